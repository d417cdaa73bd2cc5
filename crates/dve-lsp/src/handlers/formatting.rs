//! There is one style, so the client's options are not read.

use std::sync::Arc;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::convert;
use crate::server::Server;
use crate::view::View;

type Request = (Url, Option<Range>);

/// A refusal is a message rather than an error, which would get in the way of format-on-save.
pub(crate) async fn format(
    server: &Arc<Server>,
    request: Request,
) -> Result<Option<Vec<TextEdit>>> {
    let edits = server.run(request, edits).await?;
    Ok(edits.map_err(|why| server.tell(MessageType::WARNING, why)).ok())
}

fn edits(view: &View, (uri, range): Request) -> Result<std::result::Result<Vec<TextEdit>, String>> {
    let file = view.file(&uri)?;
    let range = range.map(|range| view.document(file).text.text_range(range));
    let edits = dve_ide::format(&view.snapshot, file, range);
    Ok(edits.map(|edits| edits.into_iter().map(|it| convert::text_edit(view, file, it)).collect()))
}
