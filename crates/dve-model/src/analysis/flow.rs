//! Where the values of inputs go: through initialisers, assignments, indices and messages.

use crate::{ChannelId, Expr, Initial, Model, Place, Source, Sync, VariableId};

/// An input is named by its variable: a ranged one, or the target of a mid-run `input(..)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputFlow {
    variables: usize,
    is_input: Vec<bool>,
    /// For each variable and then each channel, the variables and channels that it is computed from.
    sources: Vec<Vec<usize>>,
    reached: Vec<bool>,
}

impl InputFlow {
    pub fn of(model: &Model) -> InputFlow {
        let variables = model.variables.len();
        let nodes = variables + model.channels.len();
        let mut is_input = vec![false; nodes];
        let mut sources = vec![Vec::new(); nodes];
        let read = |expr: &Expr| expr.variables().into_iter().map(|id| id.0);
        let index = |place: &Place| place.index.iter().flat_map(|it| read(it)).collect::<Vec<_>>();

        for (id, variable) in model.variables.iter().enumerate() {
            match &variable.initial {
                Initial::Input(_) => is_input[id] = true,
                Initial::Values(values) => sources[id].extend(values.iter().flat_map(read)),
            }
        }
        for id in model.transition_ids() {
            match model.sync_of(id) {
                Some(Sync::Send(channel, values)) => {
                    sources[variables + channel.0].extend(values.iter().flat_map(read));
                }
                Some(Sync::Receive(channel, places)) => {
                    for place in places {
                        sources[place.variable.0].extend(index(place));
                        sources[place.variable.0].push(variables + channel.0);
                    }
                }
                None => {}
            }
            for effect in &model[id].effects {
                let target = effect.target.variable.0;
                sources[target].extend(index(&effect.target));
                match &effect.source {
                    Source::Value(value) => sources[target].extend(read(value)),
                    Source::Input(_) => is_input[target] = true,
                }
            }
        }

        let mut targets = vec![Vec::new(); nodes];
        for (target, sources) in sources.iter().enumerate() {
            sources.iter().for_each(|&source| targets[source].push(target));
        }
        let reached = closure((0..nodes).filter(|&node| is_input[node]).collect(), &targets);
        InputFlow { variables, is_input, sources, reached }
    }

    pub fn reaches_variable(&self, id: VariableId) -> bool {
        self.reached[id.0]
    }

    pub fn reaches_channel(&self, id: ChannelId) -> bool {
        self.reached[self.variables + id.0]
    }

    pub fn reaches_expr(&self, expr: &Expr) -> bool {
        expr.variables().into_iter().any(|id| self.reaches_variable(id))
    }

    /// The inputs that flow into a variable. An input is among its own.
    pub fn inputs_of(&self, id: VariableId) -> Vec<VariableId> {
        let upstream = closure(vec![id.0], &self.sources);
        (0..self.variables)
            .filter(|&it| upstream[it] && self.is_input[it])
            .map(VariableId)
            .collect()
    }
}

fn closure(mut pending: Vec<usize>, edges: &[Vec<usize>]) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&edges[node]);
        }
    }
    seen
}
