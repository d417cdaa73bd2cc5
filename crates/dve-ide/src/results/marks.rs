//! What results say about each state and transition of the text.

use std::collections::HashMap;

use dve_model::{Layout, StateId};
use dve_syntax::TextRange;

use super::Results;
use super::values::state_at;
use crate::{FileId, Marks, Snapshot};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    State,
    Transition,
}

/// By the range of a state's name or of a whole transition.
#[derive(Default)]
pub(crate) struct PartMarks(HashMap<TextRange, Marks>);

impl PartMarks {
    /// Empty unless the results are current.
    pub(crate) fn of(snapshot: &Snapshot, file: FileId) -> PartMarks {
        let mut marks = PartMarks::default();
        if let Some(results) = snapshot.results(file).filter(|results| !results.out_of_date) {
            results.dead_parts().into_iter().for_each(|(range, _)| marks.entry(range).dead = true);
            marks.add_path(&results);
        }
        marks
    }

    pub(crate) fn at(&self, range: TextRange) -> Marks {
        self.0.get(&range).copied().unwrap_or_default()
    }

    fn entry(&mut self, range: TextRange) -> &mut Marks {
        self.0.entry(range).or_default()
    }

    fn add_path(&mut self, results: &Results) {
        let Some((cursor, found)) = results.selected() else { return };
        let (model, places, trace) = (results.model(), &results.places, &found.trace);
        let layout = Layout::new(model);
        for process in model.process_ids() {
            let now = layout.state_of(state_at(trace, cursor.step), process);
            self.entry(places.state(process, now).range).current = true;
            self.entry(places.state(process, model[process].initial).range).on_path = true;
        }
        for (number, step) in (1..).zip(&trace.steps) {
            for &id in &step.transitions {
                let marks = self.entry(places.transition(id).range);
                marks.on_path = true;
                marks.current |= number == cursor.step;
                let entered = layout.state_of(state_at(trace, number), id.process);
                self.entry(places.state(id.process, entered).range).on_path = true;
            }
        }
    }
}

impl Results<'_> {
    /// In the order of the text. A template's text is dead only if it is so in every instance.
    pub(super) fn dead_parts(&self) -> Vec<(TextRange, Part)> {
        let Some(facts) = self.report.facts() else { return Vec::new() };
        let mut alive: HashMap<_, bool> = HashMap::new();
        for id in self.model().transition_ids() {
            let part = (self.places.transition(id).range, Part::Transition);
            *alive.entry(part).or_default() |= facts.fired[id.process.0][id.index];
        }
        for process in self.model().process_ids() {
            for (state, &reached) in facts.reached[process.0].iter().enumerate() {
                let part = (self.places.state(process, StateId(state)).range, Part::State);
                *alive.entry(part).or_default() |= reached;
            }
        }
        alive.retain(|(range, _), is_alive| !*is_alive && !range.is_empty());
        let mut dead: Vec<_> = alive.into_keys().collect();
        dead.sort_by_key(|(range, _)| (range.start(), range.end()));
        dead
    }
}
