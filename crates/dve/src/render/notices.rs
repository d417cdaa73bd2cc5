//! Diagnostics with their source line.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use dve_semantics::Severity;

use crate::project::Notice;

pub(crate) fn print(out: &mut impl Write, notices: &[Notice]) -> io::Result<()> {
    for notice in notices {
        let level = if notice.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let snippet = notice.excerpt.as_ref().map(|excerpt| {
            Snippet::source(&excerpt.text)
                .path(&notice.file)
                .line_start(excerpt.line)
                .annotation(AnnotationKind::Primary.span(excerpt.span.clone()))
        });
        let group = Group::with_title(level.primary_title(&notice.message).id(notice.code))
            .elements(snippet)
            .elements(notice.help.iter().map(|help| Level::HELP.message(help)));
        writeln!(out, "{}\n", Renderer::styled().render(&[group]))?;
    }
    Ok(())
}
