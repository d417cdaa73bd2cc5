//! Lines and columns of a text, whether its lines end in LF, CRLF or CR.

use std::sync::Arc;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Byte,
    Utf16,
}

/// A text that knows where its lines start. Lines and columns count from 0, and offsets are in bytes.
#[derive(Clone, Debug)]
pub struct Lines {
    text: Arc<str>,
    starts: Vec<usize>,
    /// Then a column costs nothing, however long its line.
    is_ascii: bool,
}

impl Lines {
    pub fn new(text: impl Into<Arc<str>>) -> Lines {
        let text: Arc<str> = text.into();
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        let after_ends = (0..bytes.len()).filter(ends_line).map(|at| at + 1);
        let starts = std::iter::once(0).chain(after_ends).collect();
        Lines { starts, is_ascii: text.is_ascii(), text }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A last empty line counts.
    pub fn count(&self) -> usize {
        self.starts.len()
    }

    /// Without its line end. Past the last line it is empty.
    pub fn line(&self, line: usize) -> &str {
        self.text[self.start(line)..self.start(line.saturating_add(1))]
            .trim_end_matches(['\n', '\r'])
    }

    /// The line and the column. An offset inside a character or a line end means its start.
    pub fn position(&self, offset: usize, unit: ColumnUnit) -> (usize, usize) {
        let number = self.starts.partition_point(|&start| start <= offset) - 1;
        let line = self.line(number);
        let before = &line[..line.floor_char_boundary(offset - self.starts[number])];
        match self.counts_bytes(unit) {
            true => (number, before.len()),
            false => (number, before.encode_utf16().count()),
        }
    }

    /// A position past the end of its line means that end, and likewise for the text. One inside a
    /// character means the character's start.
    pub fn offset(&self, line: usize, column: usize, unit: ColumnUnit) -> usize {
        let (start, line) = (self.start(line), self.line(line));
        if self.counts_bytes(unit) {
            return start + line.floor_char_boundary(column);
        }
        let mut units = 0;
        let reached = line.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > column
        });
        start + reached.map_or(line.len(), |(at, _)| at)
    }

    fn start(&self, line: usize) -> usize {
        self.starts.get(line).copied().unwrap_or(self.text.len())
    }

    fn counts_bytes(&self, unit: ColumnUnit) -> bool {
        unit == ColumnUnit::Byte || self.is_ascii
    }
}

#[cfg(test)]
mod tests {
    use super::ColumnUnit::{Byte, Utf16};
    use super::*;

    fn sample() -> Lines {
        Lines::new("a😀é=\r\nb\rc\n")
    }

    #[test]
    fn columns_count_their_unit() {
        for (unit, column) in [(Utf16, 4), (Byte, 7)] {
            assert_eq!(sample().offset(0, column, unit), 7);
            assert_eq!(sample().position(7, unit), (0, column));
        }
    }

    #[test]
    fn every_kind_of_line_end_counts() {
        let lines = sample();
        assert_eq!(lines.count(), 4);
        assert_eq!([0, 1, 2, 3].map(|line| lines.line(line)), ["a😀é=", "b", "c", ""]);
        assert_eq!([1, 2, 3].map(|line| lines.offset(line, 0, Utf16)), [10, 12, 14]);
    }

    #[test]
    fn impossible_places_move_to_the_nearest_before() {
        for unit in [Byte, Utf16] {
            assert_eq!(sample().offset(0, 2, unit), 1);
            assert_eq!(sample().offset(0, usize::MAX, unit), 8);
            assert_eq!(sample().offset(usize::MAX, 0, unit), 14);
        }
        assert_eq!([2, 9, 99].map(|at| sample().position(at, Byte)), [(0, 1), (0, 8), (3, 0)]);
    }
}
