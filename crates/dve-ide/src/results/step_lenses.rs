//! The steps of the selected counterexample, above its transitions.

use std::collections::BTreeMap;

use dve_model::{Binding, Interpreter, Model, Sync, Trace, TransitionId};
use dve_syntax::TextRange;

use super::{Cursor, Lens, LensAction, Results, words};

/// Only this many steps around the current one get lenses.
const WINDOW: usize = 100;
const STEPS_ON_A_TRANSITION: usize = 3;
/// How many characters of values a step has, unless it is the current one.
const BRIEF_WIDTH: usize = 24;

impl Results<'_> {
    pub(super) fn step_lenses(&self, lenses: &mut Vec<Lens>) {
        let Some((current, found)) = self.selected() else { return };
        let (trace, interpreter) = (&found.trace, self.interpreter());
        let last = trace.steps.len();
        let first = current.step.saturating_sub(WINDOW / 2).min(last.saturating_sub(WINDOW));
        let is_landmark = |step: usize| step == last || trace.loop_start() == Some(step - 1);

        // For each transition of the text, the steps that take it and its part in each.
        let mut visits: BTreeMap<_, Vec<(usize, usize)>> = BTreeMap::new();
        for (step, taken) in (1..).zip(&trace.steps) {
            for part in 0..taken.transitions.len().max(1) {
                let range = self.step_place(Cursor { step, ..current }, part).range;
                let visits = visits.entry((range.start(), range.end())).or_default();
                if visits.last().is_none_or(|&(last, _)| last != step) {
                    visits.push((step, part));
                }
            }
        }
        if current.step == 0 && last > 0 {
            self.step(&interpreter, trace, current, 0, lenses);
        }
        for ((start, end), visits) in visits {
            let is_near = |step: usize| first <= step && step <= first + WINDOW;
            let mut shown = visits.clone();
            shown.retain(|&(step, _)| is_near(step) || is_landmark(step));
            shown.sort_by_key(|&(step, _)| {
                (step != current.step, !is_landmark(step), step.abs_diff(current.step))
            });
            shown.truncate(STEPS_ON_A_TRANSITION);
            shown.sort_unstable();
            for &(step, part) in &shown {
                self.step(&interpreter, trace, Cursor { step, ..current }, part, lenses);
            }
            let hidden = || visits.iter().filter(|visit| !shown.contains(visit));
            let next = hidden().find(|(step, _)| *step > current.step).or_else(|| hidden().next());
            if let Some(&(step, part)) = next.filter(|_| !shown.is_empty()) {
                lenses.push(Lens {
                    range: TextRange::new(start, end),
                    title: format!("+{} more", visits.len() - shown.len()),
                    action: self.show_step(Cursor { step, ..current }, part),
                });
            }
        }
    }

    fn step(
        &self,
        interpreter: &Interpreter,
        trace: &Trace,
        cursor: Cursor,
        part: usize,
        lenses: &mut Vec<Lens>,
    ) {
        let (step, last) = (cursor.step, trace.steps.len());
        let is_current = self.report.cursor() == Some(cursor);
        let (mark, total) = match trace.loop_start() {
            _ if is_current => ("▶ ", format!(" of {last}")),
            Some(start) if step > start => ("↻ ", String::new()),
            _ => ("", String::new()),
        };
        let mut title = format!("{mark}{}", words::step_name(trace, step, &total));
        let taken = step.checked_sub(1).and_then(|index| trace.steps[index].transitions.get(part));
        // The text of a template does not tell which instance moves.
        if let Some(process) = taken.map(|id| &self.model()[id.process].name)
            && process.contains('(')
        {
            title += &format!(" by {process}");
        }
        let show = |mut values| {
            if let Some(&own) = taken {
                values = own_changes(self.model(), &trace.steps[step - 1].transitions, own, values);
            }
            if is_current { words::list(&values) } else { brief(&values) }
        };
        if let Some(effect) = words::effect_with(interpreter, trace, step, show) {
            title += &format!(": {effect}");
        }
        let range = self.step_place(cursor, part).range;
        lenses.push(Lens { range, title, action: self.show_step(cursor, part) });
        if is_current && step > 0 {
            lenses.push(Lens {
                range,
                title: "← previous".into(),
                action: LensAction::PreviousStep,
            });
        }
        if is_current && (step < last || trace.loop_start().is_some()) {
            lenses.push(Lens { range, title: "next →".into(), action: LensAction::NextStep });
        }
    }
}

/// What is left of a step's changes without those that only its other transitions make. The locals
/// of its own process lose their `P->`.
fn own_changes(
    model: &Model,
    taken: &[TransitionId],
    own: TransitionId,
    mut changes: Vec<Binding>,
) -> Vec<Binding> {
    changes.retain(|change| {
        let variable = change.name.split('[').next().unwrap_or_default();
        let writes = |&id: &TransitionId| writes(model, id, variable);
        writes(&own) || !taken.iter().any(writes)
    });
    let prefix = format!("{}->", model[own.process].name);
    for change in &mut changes {
        change.name = change.name.strip_prefix(&prefix).unwrap_or(&change.name).into();
    }
    changes
}

fn writes(model: &Model, id: TransitionId, variable: &str) -> bool {
    let received = match &model[id].sync {
        Some(Sync::Receive(_, places)) => &places[..],
        _ => &[],
    };
    let mut places = model[id].effects.iter().map(|effect| &effect.target).chain(received);
    places.any(|place| model[place.variable].name == variable)
}

/// The first value, and as many more as fit.
fn brief(values: &[Binding]) -> String {
    let fits = |&count: &usize| words::list(&values[..count]).chars().count() <= BRIEF_WIDTH;
    let count = (2..=values.len()).take_while(fits).last().unwrap_or(1).min(values.len());
    words::list(&values[..count]) + if count < values.len() { ", …" } else { "" }
}
