//! The control slots on which the data part of a condition or a step depends. Results are remembered
//! under the values of just these, so they are reused across most control states.

use std::collections::BTreeSet;

use dve_model::{Expr, Layout, Place, Source, Sync, TransitionId, VariableId};

use super::Partition;

pub(super) struct Reads<'a> {
    partition: &'a Partition<'a>,
    layout: &'a Layout,
    variables: BTreeSet<VariableId>,
    pub(super) slots: BTreeSet<usize>,
}

impl<'a> Reads<'a> {
    pub(super) fn new(partition: &'a Partition<'a>, layout: &'a Layout) -> Self {
        Reads { partition, layout, variables: BTreeSet::new(), slots: BTreeSet::new() }
    }

    pub(super) fn add_expr(&mut self, expr: &Expr) {
        expr.walk(&mut |part| match part {
            Expr::InState(process, _) => {
                self.slots.insert(self.layout.process(*process));
            }
            Expr::Read(Place { variable, index }) => {
                let cells = self.layout.variable(*variable);
                self.variables.insert(*variable);
                match index.as_deref() {
                    None => self.slots.extend(cells.take(1)),
                    Some(&Expr::Constant(cell)) => {
                        self.slots.extend(cells.skip(cell as usize).take(1))
                    }
                    Some(_) => self.slots.extend(cells),
                }
            }
            _ => {}
        });
    }

    /// Adds what the step's stores into data depend on, directly or through its other stores. Tells
    /// whether there are any.
    pub(super) fn add_step(&mut self, step: &[TransitionId]) -> bool {
        let Partition { model, flow, .. } = self.partition;
        let mut touches_data = false;
        let mut matters = |reads: &mut Self, place: &Place| {
            let is_data = flow.reaches_variable(place.variable);
            touches_data |= is_data;
            let matters = is_data || reads.variables.contains(&place.variable);
            place.index.iter().filter(|_| matters).for_each(|index| reads.add_expr(index));
            matters
        };
        // Against the order of execution, in which the sender's effects come last.
        for effect in step.iter().flat_map(|&id| model[id].effects.iter().rev()) {
            if matters(self, &effect.target)
                && let Source::Value(value) = &effect.source
            {
                self.add_expr(value);
            }
        }
        let Some(first) = step.first().and_then(|&id| model.sync_of(id)) else {
            return touches_data;
        };
        let channel = first.channel();
        let mut message_matters = flow.reaches_channel(channel);
        if let Some(Sync::Receive(_, places)) = model.sync_of(step[step.len() - 1]) {
            places.iter().for_each(|place| message_matters |= matters(self, place));
        }
        match first {
            _ if !message_matters => {}
            Sync::Send(_, values) => {
                values.iter().for_each(|value| self.add_expr(value));
                let is_buffered = model[channel].capacity > 0;
                self.slots.extend(is_buffered.then(|| self.layout.buffer_length(channel)));
            }
            Sync::Receive(_, places) => {
                self.slots.extend(self.layout.buffer(channel).take(places.len()))
            }
        }
        touches_data || flow.reaches_channel(channel)
    }
}
