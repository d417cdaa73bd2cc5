//! The graph that a search walks: of concrete states, or of multi-states. Either kind is a *node*.

mod walker;

use dve_model::{
    Composition, Expr, Facts, Goal, Initial, Interpreter, Job, Model, Odometer, ProcessId, State,
    TransitionId, ValueSet, VariableId,
};
use rustc_hash::FxHashSet;

pub(crate) use walker::Walker;

use crate::budget::{Budget, Result, Stop};
use crate::cycles::Property;
use crate::data::{Hybrid, SetId};
use crate::machine::{Machine, Movers, Sign};
use crate::packing::Packing;
use crate::strategy::Attempt;

/// What a search must be able to see.
#[derive(Clone, Debug, Default)]
pub(crate) struct Watch {
    /// Each has its [`Sign`]s.
    pub(crate) conditions: Vec<Expr>,
    /// The conditions on which all members of a multi-state must agree.
    pub(crate) atoms: Vec<usize>,
    /// Whether infinite runs matter, so that a deadlock repeats.
    pub(crate) runs: bool,
    /// Whether it matters which processes move and could move.
    pub(crate) fair: bool,
}

impl Watch {
    pub(crate) fn add(&mut self, condition: &Expr) -> usize {
        self.conditions.iter().position(|it| it == condition).unwrap_or_else(|| {
            self.conditions.push(condition.clone());
            self.conditions.len() - 1
        })
    }

    /// Watches what a goal asks about, and returns the signs of its violation if it is a safety goal.
    /// `property` is the automaton of a temporal one.
    pub(crate) fn add_goal(
        &mut self,
        job: &Job,
        goal: &Goal,
        property: &mut Property,
    ) -> Vec<Sign> {
        match goal {
            Goal::Deadlock => vec![Sign::DEADLOCK],
            Goal::Assertion => vec![Sign::ASSERTION],
            Goal::RuntimeError => vec![Sign::FAILING_STEP],
            Goal::Invariant(condition) => {
                let condition = self.add(condition);
                vec![Sign::is_false(condition), Sign::fails(condition)]
            }
            Goal::Temporal(temporal) => {
                property.watch_atoms(temporal, self);
                self.runs = true;
                // Every run of a lock-step system is fair.
                self.fair = job.fair && job.model.composition == Composition::Async;
                Vec::new()
            }
        }
    }
}

pub(crate) struct Space<'m> {
    /// For the whole model. The machine runs only its control part if there is a hybrid.
    pub(crate) interpreter: Interpreter<'m>,
    pub(crate) machine: Machine<'m>,
    pub(crate) hybrid: Option<Hybrid<'m>>,
    pub(crate) watch: Watch,
    pub(crate) budget: Budget,
}

impl Space<'_> {
    /// Builds the space and lends it to `work`.
    pub(crate) fn with<T>(
        model: &Model,
        attempt: Attempt,
        watch: Watch,
        budget: &Budget,
        work: impl FnOnce(&Space) -> Result<T>,
    ) -> Result<T> {
        if watch.fair && model.processes.len() > Movers::MAX_PROCESSES {
            return Err(Stop::Capacity);
        }
        let (machine, hybrid) = match attempt.sets {
            None => (Machine::new(model, watch.conditions.clone(), false), None),
            Some((partition, domain)) => {
                let on_control = |condition: &Expr| match partition.flow.reaches_expr(condition) {
                    true => Expr::Constant(1),
                    false => condition.clone(),
                };
                let conditions = watch.conditions.iter().map(on_control).collect();
                let machine = Machine::new(&partition.control, conditions, true);
                let hybrid = Hybrid::new(partition, domain, &machine, &watch);
                (machine, Some(hybrid))
            }
        };
        let interpreter = Interpreter::new(model);
        work(&Space { interpreter, machine, hybrid, watch, budget: budget.clone() })
    }

    pub(crate) fn words(&self) -> usize {
        self.machine.words()
    }

    /// The number of processes that a run must be fair to: all or none.
    pub(crate) fn fair_processes(&self) -> usize {
        if self.watch.fair { self.interpreter.model().processes.len() } else { 0 }
    }

    /// From what a complete search saw: the values of each slot of the control part, and the sets.
    pub(crate) fn facts(
        &self,
        seen: &[FxHashSet<i32>],
        sets: &[SetId],
        has_fired: impl Fn(TransitionId) -> bool,
    ) -> Result<Facts> {
        let (model, layout) = (self.interpreter.model(), self.interpreter.layout());
        let values = |id| -> Result<ValueSet> {
            Ok(match &self.hybrid {
                Some(hybrid) if hybrid.partition.flow.reaches_variable(id) => {
                    hybrid.domain().values(sets, id)?.into_iter().collect()
                }
                _ => seen[layout.variable(id)].iter().flatten().copied().collect(),
            })
        };
        let fired = |id| model.transitions_of(id).map(&has_fired).collect();
        let reached = |id: ProcessId| {
            let states = 0..model[id].states.len() as i32;
            states.map(|state| seen[layout.process(id)].contains(&state)).collect()
        };
        Ok(Facts {
            fired: model.process_ids().map(fired).collect(),
            reached: model.process_ids().map(reached).collect(),
            values: model.variable_ids().map(values).collect::<Result<_>>()?,
        })
    }
}

pub(crate) fn initial_state(interpreter: &Interpreter, inputs: &[i32]) -> Result<State> {
    let describe = |fault: dve_model::Fault| fault.describe(interpreter.model()).into();
    interpreter.initial(inputs).map_err(|fault| Stop::Initialiser(describe(fault)))
}

/// Visits each initial state, packed, until `visit` returns `false`. Slots outside the packing are left out.
pub(crate) fn for_each_initial_state(
    interpreter: &Interpreter,
    packing: &Packing,
    budget: &Budget,
    mut visit: impl FnMut(&[u64]) -> Result<bool>,
) -> Result<()> {
    let (model, fields) = (interpreter.model(), &packing.fields);
    let is_input = |id: VariableId| matches!(model[id].initial, Initial::Input(_));
    let copies_inputs = model.variables.iter().any(|variable| match &variable.initial {
        Initial::Values(values) => values.iter().flat_map(Expr::variables).any(is_input),
        Initial::Input(_) => false,
    });
    let (slots, ranges): (Vec<_>, Vec<_>) = interpreter.inputs().unzip();
    let (mut inputs, mut packed, mut done) = (Odometer::new(ranges), vec![0; packing.words], 0);
    budget.spend(inputs.combinations())?;
    while let Some(inputs) = inputs.advance() {
        if done == 0 || copies_inputs {
            let state = initial_state(interpreter, inputs)?;
            fields.iter().zip(state).for_each(|(field, value)| field.write(&mut packed, value));
        } else {
            slots
                .iter()
                .zip(inputs)
                .for_each(|(&slot, &value)| fields[slot].write(&mut packed, value));
        }
        done += 1;
        budget.poll_at(done)?;
        if !visit(&packed)? {
            break;
        }
    }
    Ok(())
}
