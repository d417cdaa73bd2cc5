//! The commands of the debug console, which make every choice of a simulation open to any client.

use dve_model::{Expr, Place};

use super::Adapter;
use super::motion::{Motion, Until};
use crate::dice::Dice;
use crate::run::{MAX_LISTED_STEPS, Run};

const HELP: &str = "\
:steps             list the enabled steps
:take N [VALUE…]   take step N of that list, with these values for its mid-run inputs
:input NAME = V    choose an input, before the first step
:run N             take N steps
:undo              go back one step
:seed N            make other random choices from here on
Anything else is evaluated as an expression.";

impl Adapter<'_> {
    /// Runs a command, given without its colon.
    pub(super) fn command(&mut self, line: &str) -> Result<String, String> {
        let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let run = self.stopped_run()?;
        match name {
            "help" => return Ok(HELP.into()),
            "steps" => return Ok(list_steps(run)),
            "input" => return self.choose_input(rest),
            "seed" => {
                run.change_dice(Dice { seed: number(rest)? })?;
                self.invalidate();
            }
            "take" => {
                let step = chosen_step(run, rest)?;
                self.set_off(Motion::Step(Some(step)));
            }
            "run" => {
                let count = number::<std::num::NonZeroUsize>(rest)?;
                let until = Until::Taken(run.taken().saturating_add(count.get()));
                self.set_off(Motion::Forward { until, checks_here: false });
            }
            "undo" => self.set_off(Motion::StepBack),
            _ => return Err(format!("`:{name}` is no command; :help lists them")),
        }
        Ok(String::new())
    }

    fn choose_input(&mut self, assignment: &str) -> Result<String, String> {
        let (program, run, _) = self.stopped()?;
        let (name, value) = assignment.split_once('=').ok_or("write `:input NAME = VALUE`")?;
        let name = name.trim();
        let Expr::Read(Place { variable, index }) = program.expression(name, None)? else {
            return Err(format!(
                "`{name}` is no ranged input; `inputs` in the launch sets constants"
            ));
        };
        let cell = index.map_or(Ok(0), |index| run.interpreter.evaluate(&index, run.state()));
        let cell = cell.ok().and_then(|cell| usize::try_from(cell).ok());
        let slot = cell.and_then(|cell| run.interpreter.layout().variable(variable).nth(cell));
        let value =
            self.set_input(slot.ok_or(format!("`{name}` is no cell of its array"))?, value)?;
        Ok(format!("{name} = {value}"))
    }
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.trim()
        .parse()
        .map_err(|_| format!("`{}` is not a number that fits here; see :help", text.trim()))
}

fn list_steps(run: &Run) -> String {
    let (model, steps) = (run.interpreter.model(), run.enabled());
    let mut lines = Vec::new();
    for (at, step) in (1..).zip(&steps) {
        let ranges = step.iter().flat_map(|&id| model[id].input_ranges());
        let inputs: String = ranges.map(|range| format!(" · input({range})")).collect();
        lines.push(format!("{at}. {}{inputs}", run.show(step)));
    }
    match steps.len() {
        0 => lines.push("no process can move".into()),
        MAX_LISTED_STEPS => lines.push("(the list ends here)".into()),
        _ => {}
    }
    lines.join("\n")
}

/// Reads `N VALUE…`. Mid-run inputs without a value get a random one.
fn chosen_step(run: &Run, text: &str) -> Result<dve_model::Step, String> {
    let (dice, mut words) = (run.dice()?, text.split([' ', ',']).filter(|it| !it.is_empty()));
    let at: usize = number(words.next().unwrap_or_default())?;
    let transitions = at.checked_sub(1).and_then(|at| run.enabled().into_iter().nth(at));
    let transitions = transitions.ok_or(format!("there is no step {at}; :steps lists them"))?;
    let model = run.interpreter.model();
    let ranges: Vec<_> = transitions.iter().flat_map(|&id| model[id].input_ranges()).collect();
    let mut step = dice.complete(&run.interpreter, run.taken(), transitions);
    for (input, word) in words.enumerate() {
        let range = ranges.get(input).ok_or(format!("step {at} has no input left for `{word}`"))?;
        step.choices[input] = number(word)?;
        if !range.contains(step.choices[input]) {
            return Err(format!("{word} is outside the input's range, {range}"));
        }
    }
    Ok(step)
}
