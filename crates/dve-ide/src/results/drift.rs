//! Follows ranges from an older text into the present one.
//!
//! It compares the two texts rather than tracking edits, so it serves as well for a client that sends
//! whole texts and for a file that changed on disk.

use std::ops::Range;
use std::time::{Duration, Instant};

use dve_syntax::{TextRange, TextSize};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

/// After this the comparison settles for coarser changes.
const PATIENCE: Duration = Duration::from_millis(50);

/// The stretches that differ, in order: each as it was and as it is.
#[derive(Default)]
pub(super) struct Drift(Vec<(Range<usize>, Range<usize>)>);

impl Drift {
    pub(super) fn between(old: &str, new: &str) -> Drift {
        let (head, tail) = common_ends(old, new);
        let [(old_lines, old_starts), (new_lines, new_starts)] =
            [old, new].map(|text| lines(&text[head..text.len() - tail], head));
        let deadline = Some(Instant::now() + PATIENCE);
        let mut changes = Vec::new();
        let mut add = |was: Range<usize>, is: Range<usize>| {
            let was = old_starts[was.start]..old_starts[was.end];
            changes.push(narrow(old, was, new, new_starts[is.start]..new_starts[is.end]));
        };
        for op in capture_diff_slices_deadline(Algorithm::Myers, &old_lines, &new_lines, deadline) {
            match op.as_tag_tuple() {
                (DiffTag::Equal, ..) => {}
                (_, was, is) if was.len() == is.len() => {
                    was.zip(is).for_each(|(was, is)| add(was..was + 1, is..is + 1));
                }
                (_, was, is) => add(was, is),
            }
        }
        Drift(changes)
    }

    /// A range grows to cover the changes that it touches inside, but not text added around it.
    pub(super) fn follow(&self, range: TextRange) -> TextRange {
        let (start, end) = (usize::from(range.start()), usize::from(range.end()));
        let start = match self.0[..self.0.partition_point(|(was, _)| was.start <= start)].last() {
            Some((was, is)) if start < was.end => is.start,
            Some((was, is)) => is.end + (start - was.end),
            None => start,
        };
        let end = match self.0[..self.0.partition_point(|(was, _)| was.start < end)].last() {
            Some((was, is)) => is.end + end.saturating_sub(was.end),
            None => end,
        };
        TextRange::new(TextSize::new(start as u32), TextSize::new(end.max(start) as u32))
    }
}

/// The lengths of the whole lines that both texts start and end with. Edits are mostly close
/// together, so this leaves little to compare on each keystroke.
fn common_ends(old: &str, new: &str) -> (usize, usize) {
    fn length<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(same, _)| same.len()).sum()
    }
    let head = length(old.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let [old, new] = [old, new].map(|text| text[head..].split_inclusive('\n').rev());
    (head, length(old.zip(new)))
}

/// The lines of a stretch that begins at `offset`, and where each starts, with its end as the last.
fn lines(text: &str, offset: usize) -> (Vec<&str>, Vec<usize>) {
    let lines: Vec<&str> = text.split_inclusive(['\n', '\r']).collect();
    let ends = lines.iter().scan(offset, |end, line| {
        *end += line.len();
        Some(*end)
    });
    let starts = std::iter::once(offset).chain(ends).collect();
    (lines, starts)
}

/// Drops what two stretches have in common at either end.
fn narrow(
    old: &str,
    was: Range<usize>,
    new: &str,
    is: Range<usize>,
) -> (Range<usize>, Range<usize>) {
    fn common(pairs: impl Iterator<Item = (char, char)>) -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(same, _)| same.len_utf8()).sum()
    }
    let (old, new) = (&old[was.clone()], &new[is.clone()]);
    let tail = common(old.chars().rev().zip(new.chars().rev()));
    let head = common(old[..old.len() - tail].chars().zip(new[..new.len() - tail].chars()));
    (was.start + head..was.end - tail, is.start + head..is.end - tail)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Shows where the part of `old` in square brackets is in `new`.
    fn follow(old: &str, new: &str) -> String {
        let (start, end) = (old.find('[').unwrap() as u32, old.find(']').unwrap() as u32 - 1);
        let drift = Drift::between(&old.replace(['[', ']'], ""), new);
        let range = Range::from(drift.follow(TextRange::new(start.into(), end.into())));
        format!("{}[{}]{}", &new[..range.start], &new[range.clone()], &new[range.end..])
    }

    #[test]
    fn a_range_stays_on_its_text() {
        assert_eq!(follow("a\n[b]\nc\n", "é\n\na\nb\nz\n"), "é\n\na\n[b]\nz\n");
        assert_eq!(follow("x [b c] y\n", "long x b c y\n"), "long x [b c] y\n");
        assert_eq!(follow("[a {}]\n", "a { guard 1; }\n"), "[a { guard 1; }]\n");
        assert_eq!(follow("1 a\n2 [b]\n", "7 a\n88 b\n"), "7 a\n88 [b]\n");
    }

    #[test]
    fn a_deleted_range_is_empty() {
        assert_eq!(follow("a\n[b]\nc\n", "a\nc\n"), "a\n[]c\n");
        assert_eq!(follow("a\n[b]\nc\n", ""), "[]");
    }
}
