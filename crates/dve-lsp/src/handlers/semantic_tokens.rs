use dve_ide::{DefKind, FileRange, TextRange, TextSize, TokenClass};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::view::View;

const TYPES: [&str; 13] = [
    "variable",
    "parameter",
    "function",
    "macro",
    "class",
    "enumMember",
    "event",
    "property",
    "keyword",
    "type",
    "number",
    "operator",
    "comment",
];
const MODIFIERS: [&str; 4] = ["declaration", "readonly", "modification", "input"];

pub(crate) fn options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: TYPES.map(SemanticTokenType::new).into(),
            token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
        },
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    }
}

pub(crate) fn full(
    view: &View,
    params: SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    let file = view.file(&params.text_document.uri)?;
    Ok(Some(encode(view, view.whole(file)).into()))
}

pub(crate) fn range(
    view: &View,
    params: SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    Ok(Some(encode(view, view.file_range(&params.text_document.uri, params.range)?).into()))
}

/// Not every client takes a token that spans lines, so each line gets its own.
fn encode(view: &View, within: FileRange) -> SemanticTokens {
    let text = view.snapshot.text(within.file);
    let (mut data, mut last) = (Vec::new(), Position::default());
    for token in dve_ide::semantic_tokens(&view.snapshot, within) {
        let (token_type, token_modifiers_bitset) = numbers(token.class);
        let mut offset = token.range.start();
        for line in text[token.range].split(['\r', '\n']) {
            if !line.is_empty() {
                let Range { start, end } =
                    view.range(within.file, TextRange::at(offset, TextSize::of(line)));
                let delta_line = start.line - last.line;
                let delta_start =
                    start.character - if delta_line == 0 { last.character } else { 0 };
                let length = end.character - start.character;
                data.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset,
                });
                last = start;
            }
            offset += TextSize::of(line) + TextSize::new(1);
        }
    }
    SemanticTokens { result_id: None, data }
}

/// The position in [`TYPES`], and a bit for each of [`MODIFIERS`].
fn numbers(class: TokenClass) -> (u32, u32) {
    let (name, kind) = match class {
        TokenClass::Declaration(kind) | TokenClass::Use(kind) | TokenClass::Store(kind) => {
            (type_of(kind), Some(kind))
        }
        TokenClass::Keyword => ("keyword", None),
        TokenClass::Type => ("type", None),
        TokenClass::Number => ("number", None),
        TokenClass::Operator => ("operator", None),
        TokenClass::Comment => ("comment", None),
    };
    let modifiers = [
        matches!(class, TokenClass::Declaration(_)),
        name == "variable" && kind.is_some_and(|kind| !kind.is_variable()),
        matches!(class, TokenClass::Store(_)),
        matches!(kind, Some(DefKind::Input { .. })),
    ];
    let position = TYPES.iter().position(|it| *it == name).expect("the legend has every type");
    (position as u32, modifiers.iter().rev().fold(0, |bits, &is_set| bits << 1 | u32::from(is_set)))
}

fn type_of(kind: DefKind) -> &'static str {
    match kind {
        DefKind::Variable { .. } | DefKind::Constant { .. } | DefKind::Input { .. } => "variable",
        DefKind::Parameter { .. } | DefKind::LoopVariable => "parameter",
        DefKind::Expression { .. } => "function",
        DefKind::Define => "macro",
        DefKind::Process | DefKind::Template { .. } => "class",
        DefKind::State => "enumMember",
        DefKind::Channel { .. } => "event",
        DefKind::Property => "property",
    }
}
