//! Divides a model into control and data, once and for all: whatever an input can reach is data.

use std::collections::BTreeMap;

use dve_model::{
    BinaryOp, ChannelId, Effect, Expr, Initial, InputFlow, Interval, Layout, Model, Place, Ranges,
    Source, Sync, Transition, Type,
};

use crate::packing::Group;

pub(crate) struct Partition<'m> {
    pub(crate) model: &'m Model,
    pub(crate) flow: InputFlow,
    /// The model without its data. It has no inputs and the same layout, its data slots are 0, and it
    /// has every step that any valuation has.
    pub(crate) control: Model,
    /// For each slot, whether it is data.
    pub(crate) is_data: Vec<bool>,
    /// The conditions that properties ask about.
    pub(crate) observed: Vec<Expr>,
}

impl<'m> Partition<'m> {
    /// `None` for a model without inputs.
    pub(crate) fn new(model: &'m Model, observed: Vec<Expr>) -> Option<Self> {
        if !model.is_open() {
            return None;
        }
        let (flow, layout) = (InputFlow::of(model), Layout::new(model));
        let mut is_data = vec![false; layout.slots()];
        let mut control = model.clone();
        for id in model.variable_ids().filter(|&id| flow.reaches_variable(id)) {
            is_data[layout.variable(id)].fill(true);
            let variable = &mut control.variables[id.0];
            (variable.ty, variable.initial) = (Type::Word, Initial::Values(Vec::new()));
        }
        for id in (0..model.channels.len()).map(ChannelId) {
            if model[id].capacity > 0 && flow.reaches_channel(id) {
                is_data[layout.buffer(id)].fill(true);
            }
        }
        for id in model.transition_ids() {
            let transition = &mut control.processes[id.process.0].transitions[id.index];
            transition.sync = model.sync_of(id).cloned();
            strip_data(transition, &flow);
        }
        for process in &mut control.processes {
            process.assertions.retain(|assertion| !flow.reaches_expr(&assertion.condition));
        }
        Some(Partition { model, flow, control, is_data, observed })
    }

    /// The data slots in groups, each with a bound on its values.
    pub(super) fn groups(&self) -> Vec<Group> {
        let mut groups = Group::all(self.model, &Layout::new(self.model), &Ranges::of(self.model));
        groups.retain(|group| self.is_data[group.slots[0]]);
        groups
    }

    /// A bound on the values of each data slot.
    pub(super) fn ranges(&self) -> BTreeMap<usize, Interval> {
        let bounded = |Group { slots, values }| slots.into_iter().map(move |slot| (slot, values));
        self.groups().into_iter().flat_map(bounded).collect()
    }
}

fn strip_data(transition: &mut Transition, flow: &InputFlow) {
    if let Some(guard) = transition.guard.take_if(|guard| flow.reaches_expr(guard)) {
        // Only the conjuncts in front are sure to be evaluated, whatever the data is.
        let leading = guard.conjuncts().into_iter().take_while(|it| !flow.reaches_expr(it));
        transition.guard = leading.reduce(|all, next| Expr::binary(all, BinaryOp::And, next));
    }
    transition.effects.retain(|effect| !flow.reaches_variable(effect.target.variable));
    match &mut transition.sync {
        Some(Sync::Send(channel, values)) if flow.reaches_channel(*channel) => {
            values.fill(Expr::Constant(0));
        }
        Some(Sync::Receive(_, places)) => {
            // A value has to be received somewhere, so it is stored and wiped again.
            for place in places.iter_mut().filter(|it| flow.reaches_variable(it.variable)) {
                *place = Place { variable: place.variable, index: None };
                let source = Source::Value(Expr::Constant(0));
                transition.effects.push(Effect { target: place.clone(), source });
            }
        }
        _ => {}
    }
}
