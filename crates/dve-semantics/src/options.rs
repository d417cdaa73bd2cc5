//! The options of `// dve:` comments, with the overrides on top.

use dve_model::{Goal, Overflow};
use dve_syntax::{OptionWord, TextRange, TextSize};

use crate::Code;
use crate::db::Project;
use crate::diagnostic::Problem;
use crate::files::model_file;

/// The checks that every model gets, unless it turns them off.
pub(crate) const STANDARD_GOALS: [Goal; 3] = [Goal::Deadlock, Goal::Assertion, Goal::RuntimeError];

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    pub(crate) overflow: Overflow,
    pub(crate) fair: bool,
    /// For each of [`STANDARD_GOALS`].
    pub(crate) is_off: [bool; 3],
    /// The `allow` and `allow-file` words.
    pub(crate) allowances: Vec<OptionWord>,
    /// With ranges in the model's text.
    pub(crate) problems: Vec<Problem>,
}

#[salsa::tracked]
pub(crate) fn options(db: &dyn salsa::Database, project: Project) -> Options {
    let mut options = Options::default();
    for word in dve_syntax::option_words(&model_file(db, project).tree.green) {
        if let Err(problem) = options.set(&word) {
            options.problems.push(problem);
        }
    }
    let overrides = project.overrides(db);
    options.overflow = overrides.overflow.unwrap_or(options.overflow);
    options.fair |= overrides.fair;
    options
}

/// The one option that lowering depends on.
#[salsa::tracked(returns(copy))]
pub(crate) fn overflow(db: &dyn salsa::Database, project: Project) -> Overflow {
    options(db, project).overflow
}

impl Options {
    fn set(&mut self, word: &OptionWord) -> Result<(), Problem> {
        let (name, value) = (word.name.as_str(), word.value.as_deref());
        let bad_value = |yes, no| {
            let message = format!("write `{name}={yes}` or `{name}={no}`");
            Problem::new(Code::BadOption, word.range, message)
        };
        let switch = || match value {
            None | Some("on" | "true") => Ok(true),
            Some("off" | "false") => Ok(false),
            Some(_) => Err(bad_value("on", "off")),
        };
        let checks = STANDARD_GOALS.map(|goal| goal.kind().as_str());
        match (name, value) {
            ("overflow", Some("error")) => self.overflow = Overflow::Error,
            ("overflow", Some("wrap")) => self.overflow = Overflow::Wrap,
            ("overflow", _) => return Err(bad_value("error", "wrap")),
            ("allow" | "allow-file", _) => self.allowances.push(word.clone()),
            ("fair", _) => self.fair = switch()?,
            _ => {
                let Some(check) = checks.iter().position(|&check| check == name) else {
                    let range = TextRange::at(word.range.start(), TextSize::of(name));
                    let problem = Problem::new(
                        Code::UnknownOption,
                        range,
                        format!("`{name}` is no option, and is ignored"),
                    );
                    return Err(problem.suggesting(
                        name,
                        ["overflow", "fair", "allow", "allow-file"].into_iter().chain(checks),
                    ));
                };
                self.is_off[check] = !switch()?;
            }
        }
        Ok(())
    }
}
