//! The graph that a search walks: of concrete states, or of multi-states. Either kind is a *node*.

use dve_model::{Composition, DataMode, Expr, Interpreter, Model, Odometer, State};

use crate::budget::{Budget, Result, Stop};
use crate::data::{Enumerated, Hybrid, Lifter, Partition};
use crate::machine::{Expansion, Machine, Movers, Runner, Sign, Tag};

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

    /// Every run of a lock-step system is fair.
    pub(crate) fn follow_runs(&mut self, model: &Model, fair: bool) {
        self.runs = true;
        self.fair = fair && model.composition == Composition::Async;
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
    /// Builds the space and lends it to `work`. A model without inputs has no hybrid in any mode.
    pub(crate) fn with<T>(
        model: &Model,
        mode: DataMode,
        watch: Watch,
        budget: &Budget,
        work: impl FnOnce(&Space) -> Result<T>,
    ) -> Result<T> {
        if watch.fair && model.processes.len() > Movers::MAX_PROCESSES {
            return Err(Stop::Capacity);
        }
        let partition =
            (mode != DataMode::Explicit && model.is_open()).then(|| Partition::new(model));
        let (machine, hybrid) = match &partition {
            None => (Machine::new(model, watch.conditions.clone(), false), None),
            Some(partition) => {
                let on_control = |condition: &Expr| match partition.flow.reaches_expr(condition) {
                    true => Expr::Constant(1),
                    false => condition.clone(),
                };
                let conditions = watch.conditions.iter().map(on_control).collect();
                let machine = Machine::new(&partition.control, conditions, true);
                let domain = Enumerated::new(partition, budget)?;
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

/// One thread's use of a [`Space`].
pub(crate) struct Walker<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) runner: Runner<'a>,
    pub(crate) lifter: Option<Lifter<'a>>,
    /// Of the node that was expanded last.
    pub(crate) expansion: Expansion,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(space: &'a Space<'a>) -> Self {
        let Space { machine, hybrid, budget, .. } = space;
        Walker {
            space,
            runner: Runner::new(machine, budget),
            lifter: hybrid.as_ref().map(|hybrid| Lifter::new(hybrid, machine, budget)),
            expansion: Expansion::new(machine, budget),
        }
    }

    /// Visits the initial nodes until `visit` returns `false`.
    pub(crate) fn for_each_initial(
        &mut self,
        mut visit: impl FnMut(&[u64]) -> Result<bool>,
    ) -> Result<()> {
        let Space { machine, budget, .. } = self.space;
        let Some(lifter) = &mut self.lifter else {
            let mut inputs = Odometer::new(machine.interpreter.inputs().map(|(_, range)| range));
            budget.spend(inputs.combinations())?;
            let mut done = 0;
            while let Some(inputs) = inputs.advance() {
                done += 1;
                budget.poll_at(done)?;
                if !visit(&machine.pack(&initial_state(&machine.interpreter, inputs)?))? {
                    break;
                }
            }
            return Ok(());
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
    #[inline(always)]
    pub(crate) fn expand(&mut self, node: &[u64]) -> Result<()> {
        if let Some(lifter) = &mut self.lifter {
            return lifter.expand(&mut self.runner, node, &mut self.expansion);
        }
        self.runner.expand(node, &mut self.expansion)?;
        if self.expansion.records.is_empty() {
            Sign::DEADLOCK.set(&mut self.expansion.signs);
            if self.space.watch.runs {
                self.expansion.push(node, Tag::STUTTER)?;
            }
        }
        Ok(())
    }
}
