//! The texts that describe a job, and places in them.

use dve_model::Overflow;
use dve_syntax::TextRange;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sources {
    pub model: String,
    pub ltl: Option<String>,
    pub overrides: Overrides,
}

/// What the command line or the editor's settings add to the files.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Overrides {
    /// The text of each `-D`: `NAME=VALUE` or `NAME=LO..HI`. The last for a name counts.
    pub inputs: Vec<String>,
    pub overflow: Option<Overflow>,
    pub fair: bool,
    pub formulas: Vec<String>,
    pub invariants: Vec<String>,
}

/// One text. A number is a position in the list of [`Overrides`], from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    Model,
    Ltl,
    Formula(usize),
    Invariant(usize),
    Input(usize),
}

/// A range of bytes in one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub source: Source,
    pub range: TextRange,
}

impl Sources {
    /// A model with no `.ltl` file and no overrides.
    pub fn of_model(model: impl Into<String>) -> Sources {
        Sources { model: model.into(), ..Sources::default() }
    }

    /// The text that locations in `source` refer to; empty if there is none.
    pub fn text(&self, source: Source) -> &str {
        text_of(source, &self.model, self.ltl.as_deref(), &self.overrides)
    }
}

pub(crate) fn text_of<'a>(
    source: Source,
    model: &'a str,
    ltl: Option<&'a str>,
    overrides: &'a Overrides,
) -> &'a str {
    let nth = |texts: &'a [String], at: usize| texts.get(at).map_or("", String::as_str);
    match source {
        Source::Model => model,
        Source::Ltl => ltl.unwrap_or(""),
        Source::Formula(at) => nth(&overrides.formulas, at),
        Source::Invariant(at) => nth(&overrides.invariants, at),
        Source::Input(at) => nth(&overrides.inputs, at),
    }
}
