//! The answers by the most naive means: every concrete state in a map, and a greatest fixpoint for cycles.

use std::collections::{BTreeSet, HashMap};

use dve_model::{
    Atom, Facts, Goal, Interpreter, Job, Model, Odometer, State, Temporal, TransitionId,
};

use crate::cycles::Property;

pub(super) struct Node {
    pub(super) state: State,
    depth: usize,
    /// Each step with each of its choices. A failing one has no target.
    steps: Vec<(Vec<TransitionId>, Option<usize>)>,
}

pub(super) struct Oracle<'m> {
    pub(super) interpreter: Interpreter<'m>,
    pub(super) nodes: Vec<Node>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Holds,
    /// With the length of a shortest trace, for a safety goal.
    Violated(Option<usize>),
    Unknown,
}

impl<'m> Oracle<'m> {
    /// `None` for a model with more than `limit` states.
    pub(super) fn new(model: &'m Model, limit: usize) -> Option<Self> {
        let interpreter = Interpreter::new(model);
        let (mut nodes, mut ids) = (Vec::new(), HashMap::new());
        let mut intern = |nodes: &mut Vec<Node>, state: State, depth| {
            *ids.entry(state.clone()).or_insert_with(|| {
                nodes.push(Node { state, depth, steps: Vec::new() });
                nodes.len() - 1
            })
        };
        let mut inputs = Odometer::new(interpreter.inputs().map(|(_, range)| range));
        while let Some(inputs) = inputs.advance() {
            intern(&mut nodes, interpreter.initial(inputs).unwrap(), 0);
        }
        for at in 0..=limit {
            let Some(node) = nodes.get(at) else { return Some(Oracle { interpreter, nodes }) };
            let (source, depth) = (node.state.clone(), node.depth);
            for step in interpreter.steps(&source) {
                let mut choices = interpreter.choices(&step);
                while let Some(choices) = choices.advance() {
                    let mut target = State::new();
                    let taken = interpreter.take(&source, &step, choices, &mut target);
                    let target = taken.ok().map(|()| intern(&mut nodes, target, depth + 1));
                    nodes[at].steps.push((step.clone(), target));
                }
            }
        }
        None
    }

    pub(super) fn transitions(&self) -> u64 {
        self.nodes.iter().flat_map(|node| &node.steps).filter(|step| step.1.is_some()).count()
            as u64
    }

    pub(super) fn deadlocks(&self) -> u64 {
        self.nodes.iter().filter(|node| node.steps.is_empty()).count() as u64
    }

    pub(super) fn facts(&self) -> Facts {
        let (model, layout) = (self.interpreter.model(), self.interpreter.layout());
        let fired: BTreeSet<_> =
            self.nodes.iter().flat_map(|it| &it.steps).flat_map(|it| &it.0).collect();
        let is_reached =
            |id, state| self.nodes.iter().any(|it| layout.state_of(&it.state, id).0 == state);
        let values =
            |id| self.nodes.iter().flat_map(|it| &it.state[layout.variable(id)]).copied().collect();
        Facts {
            fired: model
                .process_ids()
                .map(|id| model.transitions_of(id).map(|it| fired.contains(&it)).collect())
                .collect(),
            reached: model
                .process_ids()
                .map(|id| (0..model[id].states.len()).map(|it| is_reached(id, it)).collect())
                .collect(),
            values: model.variable_ids().map(values).collect(),
        }
    }

    pub(super) fn answer(&self, job: &Job, goal: &Goal) -> Answer {
        let Goal::Temporal(temporal) = goal else {
            let nearest = self.nodes.iter().find(|node| self.violates(node, goal));
            let extra = usize::from(*goal == Goal::RuntimeError);
            return nearest
                .map_or(Answer::Holds, |node| Answer::Violated(Some(node.depth + extra)));
        };
        if !self.failing_inputs(job, goal).is_empty() {
            Answer::Violated(None)
        } else if self.nodes.iter().any(|node| self.letter(temporal, node).is_none()) {
            Answer::Unknown
        } else {
            Answer::Holds
        }
    }

    /// The values of the inputs in each initial state that can lead to a violation.
    pub(super) fn failing_inputs(&self, job: &Job, goal: &Goal) -> BTreeSet<Vec<i32>> {
        let mut is_doomed = match goal {
            Goal::Temporal(temporal) => self.have_bad_runs(temporal, job.fair),
            _ => self.nodes.iter().map(|node| self.violates(node, goal)).collect(),
        };
        let mut has_grown = !matches!(goal, Goal::Temporal(_));
        while std::mem::take(&mut has_grown) {
            for (at, node) in self.nodes.iter().enumerate().rev() {
                if !is_doomed[at] && node.steps.iter().filter_map(|it| it.1).any(|it| is_doomed[it])
                {
                    (is_doomed[at], has_grown) = (true, true);
                }
            }
        }
        let roots = self
            .nodes
            .iter()
            .zip(is_doomed)
            .filter(|(node, is_doomed)| node.depth == 0 && *is_doomed);
        roots
            .map(|(node, _)| self.interpreter.inputs().map(|it| node.state[it.0]).collect())
            .collect()
    }

    fn violates(&self, node: &Node, goal: &Goal) -> bool {
        match goal {
            Goal::Deadlock => node.steps.is_empty(),
            Goal::Assertion => self.interpreter.violated_assertion(&node.state).is_some(),
            Goal::RuntimeError => node.steps.iter().any(|step| step.1.is_none()),
            Goal::Invariant(condition) => !self.interpreter.satisfies(condition, &node.state),
            Goal::Temporal(_) => unreachable!("a state alone violates no temporal property"),
        }
    }

    fn letter(&self, temporal: &Temporal, node: &Node) -> Option<Vec<bool>> {
        let truth =
            |it: &Atom| Some(self.interpreter.evaluate(&it.condition, &node.state).ok()? != 0);
        temporal.atoms.iter().map(truth).collect()
    }

    /// For each node, whether a run that starts there violates the property.
    fn have_bad_runs(&self, temporal: &Temporal, fair: bool) -> Vec<bool> {
        let automaton = Property::new(temporal).unwrap().automaton;
        let letter = |node| self.letter(temporal, node);
        let processes = if fair { self.interpreter.model().processes.len() } else { 0 };
        let width = automaton.edges.len();

        // For each pair, the edges into it: their source, and a bit for each duty that they fulfil.
        let mut incoming: Vec<Vec<(usize, u128)>> = vec![Vec::new(); self.nodes.len() * width];
        for (at, node) in self.nodes.iter().enumerate() {
            let Some(conditions) = letter(node).map(|it| automaton.conditions_at(&it)) else {
                continue;
            };
            let movers =
                |step: &[TransitionId]| step.iter().fold(0_u128, |all, id| all | 1 << id.process.0);
            let enabled = node.steps.iter().fold(0, |all, step| all | movers(&step.0));
            let stutter = node.steps.is_empty().then_some((0, at));
            for (moved, target) in
                node.steps.iter().filter_map(|it| Some((movers(&it.0), it.1?))).chain(stutter)
            {
                for (state, edges) in automaton.edges.iter().enumerate() {
                    for edge in edges.iter().filter(|edge| edge.allows(&conditions)) {
                        let duties = u128::from(edge.marks) | (moved | !enabled) << automaton.sets;
                        incoming[target * width + edge.to]
                            .push((at * width + state, duties << 1 | 1));
                    }
                }
            }
        }
        let mut alive = vec![true; incoming.len()];
        loop {
            let before = alive.clone();
            for duty in 0..1 + automaton.sets + processes {
                let into_alive =
                    (0..alive.len()).filter(|&pair| alive[pair]).flat_map(|pair| &incoming[pair]);
                let mut pending: Vec<_> =
                    into_alive.filter(|it| it.1 >> duty & 1 == 1).map(|it| it.0).collect();
                alive.fill(false);
                while let Some(pair) = pending.pop() {
                    if !std::mem::replace(&mut alive[pair], true) {
                        pending.extend(incoming[pair].iter().map(|it| it.0));
                    }
                }
            }
            if alive == before {
                break;
            }
        }
        (0..self.nodes.len()).map(|at| alive[at * width + automaton.initial]).collect()
    }
}
