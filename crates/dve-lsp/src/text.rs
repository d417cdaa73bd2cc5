//! A document's text, addressed by the protocol's lines and columns.

use std::sync::Arc;

use dve_ide::{TextRange, TextSize};
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

/// A line ends at `\n`, `\r\n` or a lone `\r`, as the protocol has it.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    text: Arc<str>,
    line_starts: Vec<usize>,
    encoding: Encoding,
}

impl Text {
    pub(crate) fn new(text: impl Into<Arc<str>>, encoding: Encoding) -> Text {
        let text: Arc<str> = text.into();
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        let after_ends = (0..bytes.len()).filter(ends_line).map(|at| at + 1);
        Text { line_starts: std::iter::once(0).chain(after_ends).collect(), text, encoding }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// The number of lines, a last empty one included.
    pub(crate) fn lines(&self) -> u32 {
        self.line_starts.len() as u32
    }

    /// A position past the end of its line means that end, and likewise for the text. One inside a
    /// character means the character's start.
    pub(crate) fn offset(&self, position: Position) -> TextSize {
        let line = position.line as usize;
        let Some(&start) = self.line_starts.get(line) else { return TextSize::of(self.as_str()) };
        let end = self.line_starts.get(line + 1).copied().unwrap_or(self.text.len());
        let line = self.text[start..end].trim_end_matches(['\n', '\r']);
        let column = position.character as usize;
        let within = match self.encoding {
            Encoding::Utf16 if !line.is_ascii() => {
                let mut units = 0;
                let reached = line.char_indices().find(|(_, character)| {
                    units += character.len_utf16();
                    units > column
                });
                reached.map_or(line.len(), |(at, _)| at)
            }
            _ => line.floor_char_boundary(column),
        };
        TextSize::new((start + within) as u32)
    }

    pub(crate) fn text_range(&self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        let offset = self.text.floor_char_boundary(offset.into());
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text[self.line_starts[line]..offset];
        let column = match self.encoding {
            Encoding::Utf16 if !before.is_ascii() => before.encode_utf16().count(),
            _ => before.len(),
        };
        Position::new(line as u32, column as u32)
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub(crate) fn changed(&self, change: TextDocumentContentChangeEvent) -> Text {
        let Some(range) = change.range else { return Text::new(change.text, self.encoding) };
        let range = std::ops::Range::<usize>::from(self.text_range(range));
        let parts = [&self.text[..range.start], &change.text, &self.text[range.end..]];
        Text::new(parts.concat(), self.encoding)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "a😀é=\r\nb\rc\n";

    fn offset(encoding: Encoding, line: u32, column: u32) -> u32 {
        Text::new(SAMPLE, encoding).offset(Position::new(line, column)).into()
    }

    #[test]
    fn columns_count_units_of_the_encoding() {
        assert_eq!(offset(Encoding::Utf16, 0, 4), 7);
        assert_eq!(offset(Encoding::Utf8, 0, 7), 7);
        assert_eq!(Text::new(SAMPLE, Encoding::Utf16).position(7.into()), Position::new(0, 4));
        assert_eq!(Text::new(SAMPLE, Encoding::Utf8).position(7.into()), Position::new(0, 7));
    }

    #[test]
    fn every_kind_of_line_end_counts() {
        assert_eq!([1, 2, 3].map(|line| offset(Encoding::Utf16, line, 0)), [10, 12, 14]);
    }

    #[test]
    fn impossible_positions_move_to_the_nearest_before() {
        for encoding in [Encoding::Utf8, Encoding::Utf16] {
            assert_eq!(offset(encoding, 0, 2), 1);
            assert_eq!(offset(encoding, 0, u32::MAX), 8);
            assert_eq!(offset(encoding, u32::MAX, 0), 14);
        }
    }
}
