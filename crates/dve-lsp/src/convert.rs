//! Turns the plain types that several features share into the protocol's.

use std::collections::HashMap;

use dve_ide::{Edit, FileId, Severity};
use dve_model::Binding;
use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use crate::view::View;

pub(crate) const SOURCE: &str = "dve";

pub(crate) fn diagnostic(view: &View, file: FileId, found: dve_ide::Diagnostic) -> Diagnostic {
    let mut message = found.message;
    let mut related = Vec::new();
    for item in found.related {
        let location = view.location(item.place);
        if view.client.related_information() {
            related.push(DiagnosticRelatedInformation { location, message: item.message });
        } else {
            message += &format!("\n{} (line {})", item.message, location.range.start.line + 1);
        }
    }
    Diagnostic {
        range: view.range(file, found.range),
        severity: Some(match found.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(found.code.into())),
        source: Some(SOURCE.into()),
        message,
        related_information: (!related.is_empty()).then_some(related),
        tags: (found.unnecessary && view.client.greying_out())
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

pub(crate) fn text_edit(view: &View, file: FileId, edit: Edit) -> TextEdit {
    TextEdit::new(view.range(file, edit.range), edit.text)
}

pub(crate) fn workspace_edit(
    view: &View,
    edits: impl IntoIterator<Item = (FileId, Edit)>,
) -> WorkspaceEdit {
    let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
    for (file, edit) in edits {
        changes
            .entry(view.document(file).uri.clone())
            .or_default()
            .push(text_edit(view, file, edit));
    }
    WorkspaceEdit::new(changes)
}

/// Markdown for a client that can show it, else the same without its marks.
pub(crate) fn markup(markdown: String, is_supported: bool) -> MarkupContent {
    if is_supported {
        return MarkupContent { kind: MarkupKind::Markdown, value: markdown };
    }
    let lines = markdown.lines().filter(|line| !line.starts_with("```"));
    let text = lines.collect::<Vec<_>>().join("\n").replace("**", "");
    let (mut value, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => value.extend(characters.next()),
            '`' => {}
            _ => value.push(character),
        }
    }
    MarkupContent { kind: MarkupKind::PlainText, value }
}

pub(crate) fn binding(binding: &Binding) -> Value {
    json!({"name": binding.name, "value": binding.value.to_string()})
}
