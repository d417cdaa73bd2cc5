//! A document's text, addressed by the protocol's positions.

use std::sync::Arc;

use dve_files::{ColumnUnit, Lines};
use dve_ide::{TextRange, TextSize};
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

#[derive(Clone, Debug)]
pub(crate) struct Text {
    lines: Lines,
    unit: ColumnUnit,
}

impl Text {
    pub(crate) fn new(text: impl Into<Arc<str>>, unit: ColumnUnit) -> Text {
        Text { lines: Lines::new(text), unit }
    }

    pub(crate) fn as_str(&self) -> &str {
        self.lines.text()
    }

    pub(crate) fn last_line(&self) -> u32 {
        self.lines.count() as u32 - 1
    }

    pub(crate) fn offset(&self, Position { line, character }: Position) -> TextSize {
        TextSize::new(self.lines.offset(line as usize, character as usize, self.unit) as u32)
    }

    pub(crate) fn text_range(&self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        let (line, column) = self.lines.position(offset.into(), self.unit);
        Position::new(line as u32, column as u32)
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub(crate) fn changed(&self, change: TextDocumentContentChangeEvent) -> Text {
        let Some(range) = change.range else { return Text::new(change.text, self.unit) };
        let (range, old) = (self.text_range(range), self.as_str());
        let parts = [&old[..range.start().into()], &change.text, &old[range.end().into()..]];
        Text::new(parts.concat(), self.unit)
    }
}
