//! `dve check`.

mod printer;

use std::io;
use std::path::PathBuf;

use dve_check::Settings;
use dve_model::{Check, Goal, Outcome, Verdict};
use dve_semantics::{Lowered, Overrides};
use serde_json::json;

use self::printer::Printer;
use crate::options::SearchOptions;
use crate::project::{Ltl, Notice, Project};
use crate::render::{Context, notices};
use crate::status::Status;
use crate::terminal::cancel_on_interrupt;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The model
    file: PathBuf,
    /// Take properties from this file [default: the .ltl file beside the model]
    #[arg(long, value_name = "FILE")]
    ltl: Option<PathBuf>,
    /// Also check this LTL formula; may be repeated
    #[arg(long, value_name = "TEXT")]
    formula: Vec<String>,
    /// Also check that this expression is true in every state; may be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    invariant: Vec<String>,
    /// Check just these results
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,
    /// Count only weakly fair runs
    #[arg(long)]
    fair: bool,
    /// Also find every initial input that can lead to each violation
    #[arg(long)]
    all_inputs: bool,
    #[command(flatten)]
    options: SearchOptions,
}

pub(crate) fn run(arguments: &Arguments) -> io::Result<Status> {
    let Arguments { file, options, .. } = arguments;
    let overrides = Overrides {
        fair: arguments.fair,
        formulas: arguments.formula.clone(),
        invariants: arguments.invariant.clone(),
        ..options.overrides()
    };
    let mut project =
        Project::load(file, arguments.ltl.as_deref().map_or(Ltl::Beside, Ltl::Given), overrides);
    let mut found = std::mem::take(&mut project.notices);
    let refuse =
        |found: &[Notice]| notices::refuse(found, options.format, [("results", json!([]))]);
    let Some(mut lowered) = project.lowered.take() else { return refuse(&found) };
    if let Err(message) = select(&mut lowered, &arguments.only) {
        found.push(Notice::error("unknown-result", message, file));
        return refuse(&found);
    }

    let mut printer = Printer::new(Context::new(&project, &lowered), options.format);
    printer.add_notices(found)?;
    let (cancel, mut printed) = (cancel_on_interrupt(), Ok(()));
    let settings = Settings { all_inputs: arguments.all_inputs, ..options.settings() };
    dve_check::check(&lowered.job, &settings, &cancel, &mut |event| {
        if let Err(error) = printer.add(event) {
            cancel.cancel();
            printed = Err(error);
        }
    });
    printed?;
    Ok(status(&printer.finish()?))
}

/// Keeps the checks that `--only` names. It may name one that the file turns off.
fn select(Lowered { job, source_map }: &mut Lowered, names: &[String]) -> Result<(), String> {
    if names.is_empty() {
        return Ok(());
    }
    let mut checks: Vec<_> = job.checks.drain(..).zip(source_map.checks.drain(..)).collect();
    for (at, goal) in [Goal::Deadlock, Goal::Assertion, Goal::RuntimeError].into_iter().enumerate()
    {
        let name = goal.kind().as_str().to_owned();
        if !checks.iter().any(|(check, _)| check.name == name) {
            checks.insert(at.min(checks.len()), (Check { name, goal }, source_map.system));
        }
    }
    let names: Vec<&str> = names.iter().map(|name| name.trim()).collect();
    let known: Vec<&str> = checks.iter().map(|(check, _)| check.name.as_str()).collect();
    if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
        return Err(format!(
            "`--only` names `{unknown}`, but the results are {}",
            known.join(", ")
        ));
    }
    checks.retain(|(check, _)| names.contains(&check.name.as_str()));
    (job.checks, source_map.checks) = checks.into_iter().unzip();
    Ok(())
}

fn status(outcomes: &[Outcome]) -> Status {
    let mut verdicts = outcomes.iter().map(|outcome| &outcome.verdict);
    if verdicts.clone().any(|verdict| matches!(verdict, Verdict::Violated(_))) {
        Status::Violated
    } else if verdicts.all(|verdict| *verdict == Verdict::Holds) {
        Status::Success
    } else {
        Status::Unknown
    }
}
