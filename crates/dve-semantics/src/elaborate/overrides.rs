//! `-D NAME=VALUE` and `-D NAME=LO..HI`.

use dve_model::Interval;
use dve_syntax::{TextRange, TextSize};

use super::Elaborator;
use crate::hir::{Declaration, Header};
use crate::lower::input_range;
use crate::suggest::closest;
use crate::{Code, DefKind};

/// The new range, which for a constant has one value. `None` if the `-D` is wrong.
pub(super) type Override = Option<Interval>;

impl<'db> Elaborator<'db> {
    /// Runs while only the globals are declared.
    pub(super) fn read_overrides(&mut self, headers: &[&Header]) {
        for (item, header) in headers.iter().enumerate() {
            if let Header::Input(text) = header
                && let Err(cause) = self.read_override(text)
            {
                let range = TextRange::up_to(TextSize::of(text));
                self.report(item, Code::BadOverride, range, format!("`-D {text}`: {cause}"));
            }
        }
    }

    fn read_override(&mut self, text: &str) -> Result<(), String> {
        let (name, value) = text.split_once('=').ok_or("write `NAME=VALUE` or `NAME=LO..HI`")?;
        let input = self.global_input(name.trim())?;
        let range = new_range(input, value);
        self.overrides.insert(input.def, range.clone().ok());
        range.map(drop)
    }

    fn global_input(&self, name: &str) -> Result<&'db Declaration, String> {
        let globals = || self.declared.iter().map(|&(_, declaration)| declaration);
        let is_input = |it: &Declaration| matches!(it.kind, DefKind::Input { .. });
        match globals().find(|it| it.name == name) {
            Some(input) if is_input(input) => Ok(input),
            Some(other) => Err(format!(
                "`{name}` is {}; only an `input` can be replaced",
                other.kind.describe()
            )),
            None => {
                let inputs: Vec<_> =
                    globals().filter(|it| is_input(it)).map(|it| it.name.as_str()).collect();
                let hint = match closest(name, inputs.iter().copied()) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None if inputs.is_empty() => "it has none at all".to_owned(),
                    None => format!("it has `{}`", inputs.join("`, `")),
                };
                Err(format!("the model has no global input `{name}`; {hint}"))
            }
        }
    }
}

fn new_range(input: &Declaration, value: &str) -> Result<Interval, String> {
    let (name, ty) = (&input.name, input.types[0]);
    let number = |text: &str| match text.trim() {
        "true" => Ok(1),
        "false" => Ok(0),
        text => text
            .parse::<i32>()
            .map_err(|_| format!("`{text}` is not a whole number within {}", ty.range())),
    };
    let is_constant = !input.kind.is_variable();
    match value.split_once("..") {
        _ if is_constant && input.kind.is_array() => {
            Err(format!("`{name}` is a constant array, which cannot be replaced"))
        }
        Some(_) if is_constant => Err(format!(
            "`{name}` is declared with one value, so it is a constant and takes no range"
        )),
        Some((low, high)) => {
            input_range(number(low)?, number(high)?, name, ty).map_err(|(_, cause)| cause)
        }
        None => match number(value)? {
            value if ty.range().contains(value) => Ok(Interval::single(value)),
            value => Err(ty.misfit(value, name)),
        },
    }
}
