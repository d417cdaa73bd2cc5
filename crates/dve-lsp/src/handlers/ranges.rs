//! Folding and selection ranges.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::view::View;

/// Whole lines, which every client can fold. A closing brace stays in sight.
pub(crate) fn folding(
    view: &View,
    params: FoldingRangeParams,
) -> Result<Option<Vec<FoldingRange>>> {
    let file = view.file(&params.text_document.uri)?;
    let folds = dve_ide::folds(&view.snapshot, file).into_iter().map(|fold| {
        let Range { start, end } = view.range(file, fold.range);
        let last_line = view.snapshot.text(file)[fold.range].rsplit(['\r', '\n']).next();
        let ends_in_brace = last_line.is_some_and(|line| line.trim() == "}");
        FoldingRange {
            start_line: start.line,
            end_line: end.line - u32::from(ends_in_brace),
            kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        }
    });
    Ok(Some(
        folds.filter(|it| it.start_line < it.end_line).take(view.client.fold_limit()).collect(),
    ))
}

pub(crate) fn selection(
    view: &View,
    params: SelectionRangeParams,
) -> Result<Option<Vec<SelectionRange>>> {
    let selections = params.positions.iter().map(|&position| {
        let at = view.file_position(&TextDocumentPositionParams::new(
            params.text_document.clone(),
            position,
        ))?;
        let outside_in = dve_ide::selection_ranges(&view.snapshot, at).into_iter().rev();
        let innermost = outside_in.fold(None, |parent: Option<SelectionRange>, range| {
            Some(SelectionRange { range: view.range(at.file, range), parent: parent.map(Box::new) })
        });
        Ok(innermost
            .unwrap_or(SelectionRange { range: Range::new(position, position), parent: None }))
    });
    selections.collect::<Result<_>>().map(Some)
}
