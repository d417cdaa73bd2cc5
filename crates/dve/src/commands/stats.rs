//! `dve stats`.

use std::io::{self, Write};
use std::path::PathBuf;

use dve_check::{Incomplete, Settings, Stats, Stop};
use dve_model::DataMode;

use crate::options::{Format, SearchOptions};
use crate::project::{Ltl, Project};
use crate::render::coverage::Coverage;
use crate::render::{Context, json, notices};
use crate::status::Status;
use crate::terminal::{ProgressLine, cancel_on_interrupt};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The model
    file: PathBuf,
    /// Also list the transitions that never fire, the states never reached, and the values of each variable
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    options: SearchOptions,
}

pub(crate) fn run(Arguments { file, coverage, options }: &Arguments) -> io::Result<Status> {
    let project = Project::load(file, Ltl::None, options.overrides());
    let Some(lowered) = &project.lowered else {
        return notices::refuse(&project.notices, options.format, []);
    };
    let (cancel, line) = (cancel_on_interrupt(), ProgressLine::new());
    let settings = Settings { facts: *coverage, ..options.settings() };
    let counted =
        dve_check::stats(&lowered.job.model, &settings, &cancel, &mut |it| line.show(&it));
    drop(line);

    let context = Context::new(&project, lowered);
    let facts = counted.as_ref().ok().and_then(|stats| stats.facts.as_ref());
    let coverage = facts.map(|facts| Coverage::new(&context, facts));
    let (fields, status) = match counted {
        Ok(stats) => (fields(&stats, options.data), Status::Success),
        Err(Incomplete { stop, stored }) => {
            let status = if matches!(stop, Stop::Initialiser(_)) {
                Status::BadInput
            } else {
                Status::Unknown
            };
            let verdict = ("verdict", "unknown".into());
            (
                vec![
                    verdict,
                    ("reason", stop.explain(&lowered.job.model).into()),
                    ("stored", json::count(stored)),
                ],
                status,
            )
        }
    };
    if options.format == Format::Json {
        let coverage = coverage.map(|coverage| ("coverage", coverage.json()));
        json::print(&project.notices, fields.into_iter().chain(coverage))?;
        return Ok(status);
    }
    for (name, value) in fields {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        writeln!(io::stdout(), "{:<13} {text}", name.replace('_', "-"))?;
    }
    coverage.map_or(Ok(()), |coverage| coverage.print())?;
    Ok(status)
}

fn fields(stats: &Stats, asked: DataMode) -> Vec<(&'static str, serde_json::Value)> {
    let has_sets = asked == DataMode::Sets || stats.data != DataMode::Explicit;
    let optional = [
        ("transitions", stats.transitions),
        ("deadlocks", stats.deadlocks),
        ("multi_states", has_sets.then_some(stats.stored)),
    ];
    let mut fields = vec![("states", json::count(&stats.states))];
    fields
        .extend(optional.into_iter().filter_map(|(name, count)| Some((name, json::count(count?)))));
    fields.push(("data", stats.data.as_str().into()));
    fields
}
