use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Hover, HoverContents, HoverParams};

use crate::convert;
use crate::view::View;

pub(crate) fn hover(view: &View, params: HoverParams) -> Result<Option<Hover>> {
    let at = view.file_position(&params.text_document_position_params)?;
    Ok(dve_ide::hover(&view.snapshot, at).map(|hover| Hover {
        range: Some(view.range(at.file, hover.range)),
        contents: HoverContents::Markup(convert::markup(
            hover.markdown,
            view.client.markdown_hover(),
        )),
    }))
}
