//! Decides where lines break, and says how the white space of the text must change.

use dve_syntax::{Edit, TextRange, TextSize};

use crate::WIDTH;
use crate::pieces::Piece;
use crate::style::Gap;

const INDENT: usize = 2;
/// The width of what cannot be on one line.
const TOO_WIDE: usize = WIDTH + 1;

#[derive(Clone, Copy, Default)]
struct Group {
    indent: usize,
    /// The least indentation of the groups inside.
    inner_indent: usize,
    is_broken: bool,
}

struct Printer<'t> {
    text: &'t str,
    edits: Vec<Edit>,
    /// The end of the last word.
    done: TextSize,
    line_end: &'static str,
    column: usize,
    indent: usize,
    /// What goes before the next word.
    new_lines: usize,
    spaces: usize,
}

pub(crate) fn print(pieces: &[Piece], text: &str) -> Vec<Edit> {
    let mut printer = Printer::new(text);
    let mut groups: Vec<Group> = Vec::new();
    for (&piece, width) in pieces.iter().zip(widths_to_fit(pieces, text)) {
        let group = groups.last().copied().unwrap_or_default();
        let fits = printer.column + width <= WIDTH;
        match piece {
            Piece::Word(range) | Piece::Remark(range) => printer.word(range),
            Piece::Open { is_chain } => {
                let indent = printer.indent.max(group.inner_indent);
                let inner_indent = if is_chain && !fits { indent + INDENT } else { indent };
                groups.push(Group { indent, inner_indent, is_broken: !fits });
            }
            Piece::Close => drop(groups.pop()),
            Piece::Gap { gap, indents } => {
                let indent = group.indent + if indents { INDENT } else { 0 };
                match gap {
                    Gap::Tight => {}
                    Gap::Fill if group.is_broken && !fits => printer.break_line(1, indent),
                    Gap::Soft if group.is_broken => printer.break_line(1, indent),
                    Gap::Space | Gap::Fill | Gap::Soft => printer.space(),
                    Gap::Line | Gap::Paragraph => printer.break_line(1, indent),
                    Gap::BlankLine => printer.break_line(2, indent),
                }
            }
        }
    }
    printer.break_line(1, 0);
    printer.word(TextRange::empty(TextSize::of(text)));
    printer.edits
}

/// How much must fit on the line for a node to stay whole, and for a [`Gap::Fill`] to stay a space.
fn widths_to_fit(pieces: &[Piece], text: &str) -> Vec<usize> {
    let mut widths = vec![0; pieces.len()];
    // Counted from the end: the present place, the next gap that can break, and the next such gap
    // that is not inside a later child of the present node.
    let (mut here, mut next_break, mut next_own_break) = (0, 0, 0);
    let mut after_nodes = Vec::new();
    for (at, &piece) in pieces.iter().enumerate().rev() {
        match piece {
            Piece::Word(range) if text[range].contains(['\r', '\n']) => here += TOO_WIDE,
            Piece::Word(range) => here += text[range].chars().count(),
            Piece::Remark(_) => {}
            Piece::Close => after_nodes.push((next_break, next_own_break)),
            Piece::Open { .. } => {
                let (break_after, own_break_after) = after_nodes.pop().unwrap_or_default();
                (widths[at], next_own_break) = (here - break_after, own_break_after);
            }
            Piece::Gap { gap: Gap::Tight, .. } => {}
            Piece::Gap { gap: Gap::Space, .. } => {
                here += usize::from(!matches!(pieces.get(at + 1), Some(Piece::Remark(_))));
            }
            Piece::Gap { gap, .. } => {
                here += if gap >= Gap::Line { TOO_WIDE } else { 1 };
                widths[at] = here - next_own_break;
                (next_break, next_own_break) = (here, here);
            }
        }
    }
    widths
}

fn first_line_end(text: &str) -> Option<&'static str> {
    let rest = &text[text.find(['\r', '\n'])?..];
    ["\r\n", "\r", "\n"].into_iter().find(|end| rest.starts_with(end))
}

impl Printer<'_> {
    fn new(text: &str) -> Printer<'_> {
        let mark = '\u{FEFF}';
        Printer {
            text,
            edits: Vec::new(),
            done: if text.starts_with(mark) { TextSize::of(mark) } else { TextSize::new(0) },
            line_end: first_line_end(text).unwrap_or("\n"),
            column: 0,
            indent: 0,
            new_lines: 0,
            spaces: 0,
        }
    }

    fn space(&mut self) {
        self.spaces = 1;
        self.column += 1;
    }

    fn break_line(&mut self, lines: usize, indent: usize) {
        (self.new_lines, self.spaces, self.column, self.indent) = (lines, indent, indent, indent);
    }

    fn word(&mut self, word: TextRange) {
        let range = TextRange::new(self.done, word.start());
        let old = &self.text[range];
        self.line_end = first_line_end(old).unwrap_or(self.line_end);
        let text = self.line_end.repeat(self.new_lines) + &" ".repeat(self.spaces);
        if text != old {
            self.edits.push(Edit { range, text });
        }
        (self.done, self.new_lines, self.spaces) = (word.end(), 0, 0);
        self.column = match self.text[word].rsplit_once(['\r', '\n']) {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + self.text[word].chars().count(),
        };
    }
}
