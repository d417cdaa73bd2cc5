//! Diagnostics with their source line.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use dve_semantics::Severity;

use super::json;
use crate::advice;
use crate::options::Format;
use crate::project::Notice;
use crate::status::Status;

/// Ends a command whose input has errors. `fields` are those that its JSON has in any case.
pub(crate) fn refuse(
    notices: &[Notice],
    format: Format,
    fields: impl IntoIterator<Item = (&'static str, serde_json::Value)>,
) -> io::Result<Status> {
    match format {
        Format::Text => print(&mut anstream::stderr(), notices)?,
        Format::Json => json::print(notices, fields)?,
    }
    Ok(Status::BadInput)
}

pub(crate) fn print(out: &mut impl Write, notices: &[Notice]) -> io::Result<()> {
    for notice in notices {
        let level = if notice.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let snippet = notice.excerpt.as_ref().map(|excerpt| {
            Snippet::source(&excerpt.text)
                .path(&notice.file)
                .line_start(excerpt.line)
                .annotation(AnnotationKind::Primary.span(excerpt.span.clone()))
        });
        let help = notice.help.iter().cloned().chain(advice::for_unreadable(notice));
        let group = Group::with_title(level.primary_title(&notice.message).id(notice.code))
            .elements(snippet)
            .elements(help.map(|help| Level::HELP.message(help)));
        writeln!(out, "{}\n", Renderer::styled().render(&[group]))?;
    }
    Ok(())
}
