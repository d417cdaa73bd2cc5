//! The graph that a search walks: of concrete states, or of multi-states. Either kind is a *node*.

use dve_model::{
    Composition, Expr, Goal, Initial, Interpreter, Job, Model, Odometer, State, VariableId,
};

use crate::budget::{Budget, Result, Stop};
use crate::cycles::Property;
use crate::data::{Hybrid, Lifter};
use crate::machine::{Expansion, Machine, Movers, Runner, Sign, Tag};
use crate::packing::Packing;
use crate::store::Pages;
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

/// One thread's use of a [`Space`].
pub(crate) struct Walker<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) runner: Runner<'a>,
    pub(crate) lifter: Option<Lifter<'a>>,
    /// Of the node that was expanded last.
    pub(crate) expansion: Expansion,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(space: &'a Space<'a>) -> Result<Self> {
        let Space { machine, hybrid, budget, .. } = space;
        Ok(Walker {
            space,
            runner: Runner::new(machine, budget),
            lifter: hybrid.as_ref().map(|hybrid| Lifter::new(hybrid, machine, budget)),
            expansion: Expansion::new(machine, budget)?,
        })
    }

    /// Visits the initial nodes until `visit` returns `false`.
    pub(crate) fn for_each_initial(
        &mut self,
        mut visit: impl FnMut(&[u64]) -> Result<bool>,
    ) -> Result<()> {
        let Space { machine, budget, .. } = self.space;
        let Some(lifter) = &mut self.lifter else {
            return for_each_initial_state(&machine.interpreter, &machine.packing, budget, visit);
        };
        let control = machine.pack(&initial_state(&machine.interpreter, &[])?);
        let set = lifter.hybrid.domain().initial()?;
        self.expansion.records.truncate(0);
        lifter.emit(&mut self.runner, &control, set, Tag::STUTTER, &mut self.expansion)?;
        for record in self.expansion.records.chunks_exact(control.len() + 1) {
            if !visit(&record[..control.len()])? {
                break;
            }
        }
        Ok(())
    }

    /// Fills [`Self::expansion`], but for [`Sign::FAILING_STEP`], which is left to whoever reads the tags.
    pub(crate) fn expand(&mut self, node: &[u64]) -> Result<()> {
        if let Some(lifter) = &mut self.lifter {
            return lifter.expand(&mut self.runner, node, &mut self.expansion);
        }
        self.runner.expand(node, &mut self.expansion)?;
        if self.expansion.records.is_empty() { self.note_deadlock(node) } else { Ok(()) }
    }

    /// Like [`Self::expand`], but adds the records to others. Compiled code writes them there directly.
    #[inline(always)]
    pub(crate) fn append(&mut self, node: &[u64], records: &mut Pages<u64>) -> Result<()> {
        if let Some(code) = self.runner.direct_code().filter(|_| self.lifter.is_none()) {
            let before = records.len();
            code.append(node, records, &mut self.expansion.signs)?;
            if records.len() > before {
                return Ok(());
            }

            self.note_deadlock(node)?;
        } else {
            self.expand(node)?;
        }

        records.extend(self.expansion.records.len())?.copy_from_slice(&self.expansion.records);
        Ok(())
    }

    fn note_deadlock(&mut self, node: &[u64]) -> Result<()> {
        Sign::DEADLOCK.set(&mut self.expansion.signs);
        self.expansion.records.truncate(0);
        if self.space.watch.runs {
            self.expansion.push(node, Tag::STUTTER)?;
        }
        Ok(())
    }
}
