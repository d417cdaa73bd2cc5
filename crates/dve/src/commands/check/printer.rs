//! Gathers what a search reports. Text is printed as it comes, and JSON at the end.

use std::collections::BTreeMap;
use std::io;

use dve_model::{Event, FailingInputs, Outcome, Unknown, Verdict};

use crate::options::Format;
use crate::project::Notice;
use crate::render::{Context, json, notices, story};
use crate::terminal::ProgressLine;

pub(super) struct Printer<'a> {
    context: Context<'a>,
    format: Format,
    line: ProgressLine,
    notices: Vec<Notice>,
    outcomes: Vec<Outcome>,
    inputs: BTreeMap<usize, Result<FailingInputs, Unknown>>,
    /// A counterexample ends in an empty line.
    is_after_counterexample: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(context: Context<'a>, format: Format) -> Self {
        Printer {
            context,
            format,
            line: ProgressLine::new(),
            notices: Vec::new(),
            outcomes: Vec::new(),
            inputs: BTreeMap::new(),
            is_after_counterexample: false,
        }
    }

    pub(super) fn add_notices(&mut self, found: Vec<Notice>) -> io::Result<()> {
        self.text(|| notices::print(&mut anstream::stderr(), &found))?;
        self.notices.extend(found);
        Ok(())
    }

    pub(super) fn add(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Progress(progress) => self.line.show(&progress),
            Event::Facts(_) => {}
            Event::NoFairRun => self.add_notices(vec![self.context.no_fair_run()])?,
            Event::Inputs { check, failing } => {
                self.text(|| story::print_inputs(&self.context, check, &failing))?;
                self.is_after_counterexample = false;
                self.inputs.insert(check, failing);
            }
            Event::Decided(outcome) => {
                self.text(|| story::print_outcome(&self.context, &outcome))?;
                self.is_after_counterexample = matches!(outcome.verdict, Verdict::Violated(_));
                self.outcomes.push(outcome);
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> io::Result<Vec<Outcome>> {
        drop(self.line);
        self.outcomes.sort_by_key(|outcome| outcome.check);
        match self.format {
            Format::Text => story::print_tally(&self.outcomes, !self.is_after_counterexample)?,
            Format::Json => {
                let result =
                    |it: &Outcome| json::result(&self.context, it, self.inputs.get(&it.check));
                let results = self.outcomes.iter().map(result).collect();
                json::print(&self.notices, [("results", results)])?;
            }
        }
        Ok(self.outcomes)
    }

    fn text(&self, print: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        if self.format == Format::Text { self.line.around(print) } else { Ok(()) }
    }
}
