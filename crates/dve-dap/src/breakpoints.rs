//! Breakpoints on transitions. They can be set before there is a model, and are bound once there is.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dve_model::{Expr, Step, TransitionId};
use serde_json::{Value, json};

use crate::client::Client;
use crate::program::Program;
use crate::protocol::{Answer, BreakpointLocations, SetBreakpoints, SourceBreakpoint};
use crate::run::Run;
use crate::stop::Stop;

#[derive(Default)]
pub(crate) struct Breakpoints {
    all: Vec<Breakpoint>,
    last_id: usize,
}

struct Breakpoint {
    id: usize,
    file: PathBuf,
    wanted: SourceBreakpoint,
    /// Each with the condition, as its process reads it.
    transitions: BTreeMap<TransitionId, Option<Expr>>,
}

/// A line and a column, as the client counts them.
type Place = (u32, u32);

impl Breakpoints {
    /// Replaces the breakpoints of one file.
    pub(crate) fn set(
        &mut self,
        arguments: SetBreakpoints,
        program: Option<&Program>,
        client: &Client,
    ) -> Answer {
        let file = arguments.source.file()?;
        let plain = |&line| SourceBreakpoint { line, column: None, condition: None };
        let wanted =
            arguments.breakpoints.unwrap_or_else(|| arguments.lines.iter().map(plain).collect());
        self.all.retain(|it| it.file != file);
        let changed = first_changed_line(program, &file, client);
        let mut shown = Vec::new();
        for wanted in wanted {
            self.last_id += 1;
            let (id, file) = (self.last_id, file.clone());
            let mut breakpoint = Breakpoint { id, file, wanted, transitions: BTreeMap::new() };
            shown.push(match program {
                Some(_) if changed.is_some_and(|line| line <= breakpoint.wanted.line) => {
                    breakpoint.unverified("failed", "the model has changed since the launch")
                }
                Some(program) => breakpoint.bind(program, client),
                None => breakpoint.unverified("pending", "the model is not loaded yet"),
            });
            self.all.push(breakpoint);
        }
        Ok(json!({"breakpoints": shown}))
    }

    /// Binds the breakpoints that were set before the launch.
    pub(crate) fn bind_all(&mut self, program: &Program, client: &mut Client) {
        for breakpoint in &mut self.all {
            let shown = breakpoint.bind(program, client);
            client.event("breakpoint", json!({"reason": "changed", "breakpoint": shown}));
        }
    }

    /// The stop before `step`, if a breakpoint asks for one. So does a condition that cannot be evaluated.
    pub(crate) fn hit(&self, run: &Run, step: &Step) -> Option<Stop> {
        let holds = |condition: &Expr| run.interpreter.evaluate(condition, run.state()) != Ok(0);
        let hits = self.all.iter().filter_map(|breakpoint| {
            let is_hit = |id: &&TransitionId| {
                breakpoint.transitions.get(id).is_some_and(|it| it.as_ref().is_none_or(holds))
            };
            step.transitions.iter().find(is_hit).map(|id| (breakpoint.id, id.process))
        });
        let (ids, processes): (Vec<_>, Vec<_>) = hits.unzip();
        Some(Stop::Breakpoint(ids, *processes.first()?))
    }
}

impl Breakpoint {
    /// Finds its transitions, and says how the client should show it.
    fn bind(&mut self, program: &Program, client: &Client) -> Value {
        let SourceBreakpoint { line, column, ref condition } = self.wanted;
        if !program.is_at(&self.file) {
            return self.unverified("failed", "this file is not the model that is being debugged");
        }
        let on_line = |(_, [start, end]): &(_, [Place; 2])| (start.0..=end.0).contains(&line);
        let mut found: Vec<_> = spans(program, client).filter(on_line).collect();
        let is_meant = |[start, end]: &[Place; 2]| match column {
            Some(column) => (*start..*end).contains(&(line, column)),
            None => start.0 == line,
        };
        if found.iter().any(|(_, span)| is_meant(span)) {
            found.retain(|(_, span)| is_meant(span));
        }
        let Some(&(_, [start, end])) = found.first() else {
            return self.unverified("failed", "a breakpoint must be on a transition of a process");
        };
        let condition = condition.as_deref().filter(|text| !text.trim().is_empty());
        let lower = |&(id, _): &(TransitionId, _)| {
            Ok((id, condition.map(|text| program.expression(text, Some(id.process))).transpose()?))
        };
        match found.iter().map(lower).collect::<Result<_, String>>() {
            Ok(transitions) => self.transitions = transitions,
            Err(why) => {
                return self.unverified("failed", &format!("the condition is wrong: {why}"));
            }
        }
        let mut shown = json!({"id": self.id, "verified": true, "line": start.0});
        if column.is_some() {
            shown["column"] = start.1.into();
            shown["endLine"] = end.0.into();
            shown["endColumn"] = end.1.into();
        }
        shown
    }

    fn unverified(&self, reason: &str, message: &str) -> Value {
        let (id, line) = (self.id, self.wanted.line);
        json!({"id": id, "verified": false, "line": line, "reason": reason, "message": message})
    }
}

/// From there on, the client's lines are not those of the model that runs.
fn first_changed_line(program: Option<&Program>, file: &Path, client: &Client) -> Option<u32> {
    let line = program.filter(|it| it.is_at(file))?.first_changed_line()?;
    Some(client.numbers((line, 0)).0)
}

fn spans(program: &Program, client: &Client) -> impl Iterator<Item = (TransitionId, [Place; 2])> {
    let span = |id: TransitionId| program.span(program.map()[id]).map(|it| client.numbers(it));
    program.model().transition_ids().map(move |id| (id, span(id)))
}

/// Where transitions start within a range.
pub(crate) fn locations(
    range: &BreakpointLocations,
    program: Option<&Program>,
    client: &Client,
) -> Answer {
    let file: &Path = &range.source.file()?;
    let first = (range.line, range.column.unwrap_or(0));
    let last = (range.end_line.unwrap_or(range.line), range.end_column.unwrap_or(u32::MAX));
    let all = program.filter(|it| it.is_at(file)).into_iter().flat_map(|it| spans(it, client));
    let mut starts: Vec<_> = all.map(|(_, [start, _])| start).collect();
    let changed = first_changed_line(program, file, client).unwrap_or(u32::MAX);
    starts.retain(|start| (first..=last).contains(start) && start.0 < changed);
    starts.sort_unstable();
    starts.dedup();
    let starts = starts.iter().map(|(line, column)| json!({"line": line, "column": column}));
    Ok(json!({"breakpoints": starts.collect::<Value>()}))
}
