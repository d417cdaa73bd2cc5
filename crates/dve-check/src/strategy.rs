//! Runs a piece of work by whichever method suits the model.
//!
//! No method always wins, and no look at a model tells for sure which one will. So the methods take
//! turns of growing length until one finishes. A turn is measured in work, not time, so a busy
//! machine does not change the winner.

use std::sync::Mutex;

use dve_model::{Composition, DataMode, Interpreter, Model, Odometer, Sync, TransitionId};

use crate::budget::{Budget, Result, Stop};
use crate::data::{Diagrams, Enumerated, Order, Partition, SharedDomain, largest_cluster};

/// In interpreted steps. A model that is done within a glance is not worth any sets.
const GLANCE: u64 = 1 << 9;
const FIRST_TURN: u64 = 1 << 17;
const TURN_GROWTH: u64 = 4;
/// Compiled code does this much more in the same time.
const EXPLICIT_SHARE: u64 = 4;
/// With fewer sets than this, it is the diagrams that are costly, and merging them would not help.
const MANY_SETS: usize = 64;
/// Interleaving more slots than this can go so badly that the other order gets turns as well.
const MAX_SAFE_CLUSTER: usize = 8;
/// No more values than this can be numbered one by one.
const MAX_BREADTH: u64 = 1 << 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holding {
    Explicit,
    Listed,
    Diagrams(Order),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Method {
    pub(crate) holding: Holding,
    /// Whether each control state has one set, grown by unions, and not many multi-states.
    pub(crate) merges: bool,
}

impl Method {
    const EXPLICIT: Method = Method { holding: Holding::Explicit, merges: false };
}

/// A method, ready for use.
#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    pub(crate) mode: DataMode,
    pub(crate) merges: bool,
    pub(crate) sets: Option<(&'a Partition<'a>, &'a dyn SharedDomain)>,
}

impl Attempt<'_> {
    pub(crate) const EXPLICIT: Attempt<'static> =
        Attempt { mode: DataMode::Explicit, merges: false, sets: None };
}

pub(crate) struct Strategy<'m> {
    /// A model without inputs has none, and is always searched state by state.
    partition: Option<&'m Partition<'m>>,
    budget: &'m Budget,
    /// Kept from turn to turn, so that no operation on diagrams is done twice.
    diagrams: Vec<(Order, Mutex<Diagrams<'m>>)>,
}

impl<'m> Strategy<'m> {
    pub(crate) fn new(partition: Option<&'m Partition<'m>>, budget: &'m Budget) -> Self {
        Strategy { partition, budget, diagrams: Vec::new() }
    }

    /// The methods that may decide verdicts and count states.
    pub(crate) fn methods(&self, mode: DataMode) -> Vec<Method> {
        let Some(partition) = self.partition else { return vec![Method::EXPLICIT] };
        let listed = Method { holding: Holding::Listed, merges: false };
        let diagrams = || {
            let apart = (largest_cluster(partition) > MAX_SAFE_CLUSTER).then_some(Order::Apart);
            let orders = std::iter::once(Order::Interleaved).chain(apart).map(Holding::Diagrams);
            orders.flat_map(|holding| [false, true].map(|merges| Method { holding, merges }))
        };
        match mode {
            DataMode::Explicit => vec![Method::EXPLICIT],
            DataMode::Sets => vec![listed],
            DataMode::Bdd => diagrams().collect(),
            DataMode::Auto if breadth(partition.model) > MAX_BREADTH => diagrams().collect(),
            DataMode::Auto => diagrams().chain([Method::EXPLICIT, listed]).collect(),
        }
    }

    /// The methods that can follow a violation back to all of its inputs, which multi-states cannot.
    pub(crate) fn methods_for_inputs(&self, mode: DataMode) -> Vec<Method> {
        let mut methods = self.methods(mode);
        methods.iter_mut().for_each(|it| it.merges = it.holding != Holding::Explicit);
        methods.dedup();
        methods.extend((mode == DataMode::Sets).then_some(Method::EXPLICIT));
        methods
    }

    pub(crate) fn race<T>(
        &mut self,
        mut methods: Vec<Method>,
        mut work: impl FnMut(Attempt) -> Result<T>,
    ) -> Result<T> {
        let breadth = self.partition.map_or(1, |it| breadth(it.model));
        let mut effort = if methods.contains(&Method::EXPLICIT) { GLANCE } else { FIRST_TURN };
        loop {
            for method in methods.clone() {
                let is_alone = methods.len() == 1;
                let share = if method == Method::EXPLICIT { EXPLICIT_SHARE } else { 1 };
                let turn = effort.saturating_mul(share);
                let has_chance = match method.holding {
                    Holding::Explicit => breadth <= turn,
                    Holding::Listed => breadth <= turn && effort > GLANCE,
                    Holding::Diagrams(order) => {
                        let follows =
                            method.merges && methods.contains(&Method { merges: false, ..method });
                        effort > GLANCE && (!follows || self.has_many_sets(order))
                    }
                };
                if !has_chance && !is_alone {
                    continue;
                }
                self.budget.allow_effort(if is_alone { u64::MAX } else { turn });
                match self.attempt(method, &mut work) {
                    Err(Stop::Outgrown) if !is_alone => {}
                    Err(stop) if stop.is_lack_of_room() && !is_alone => {
                        methods.retain(|&it| it != method);
                        self.diagrams.clear();
                    }
                    result => return result,
                }
            }
            effort = effort.saturating_mul(TURN_GROWTH).max(FIRST_TURN);
        }
    }

    fn has_many_sets(&mut self, order: Order) -> bool {
        let mut diagrams = self.diagrams.iter_mut().filter(|it| it.0 == order);
        diagrams.any(|it| it.1.get_mut().is_ok_and(|diagrams| diagrams.sets() >= MANY_SETS))
    }

    fn attempt<T>(
        &mut self,
        Method { holding, merges }: Method,
        work: impl FnOnce(Attempt) -> Result<T>,
    ) -> Result<T> {
        match (self.partition, holding) {
            (None, _) | (_, Holding::Explicit) => work(Attempt::EXPLICIT),
            (Some(partition), Holding::Listed) => {
                let domain = Mutex::new(Enumerated::new(partition, self.budget)?);
                work(Attempt { mode: DataMode::Sets, merges, sets: Some((partition, &domain)) })
            }
            (Some(partition), Holding::Diagrams(order)) => {
                let known = self.diagrams.iter().position(|it| it.0 == order);
                if known.is_none() {
                    let diagrams = Diagrams::new(partition, order, self.budget)?;
                    self.diagrams.push((order, Mutex::new(diagrams)));
                }
                let domain = &self.diagrams[known.unwrap_or(self.diagrams.len() - 1)].1;
                work(Attempt { mode: DataMode::Bdd, merges, sets: Some((partition, domain)) })
            }
        }
    }
}

/// The most combinations of values that the start or one step can bring.
fn breadth(model: &Model) -> u64 {
    let initial = Odometer::new(Interpreter::new(model).inputs().map(|(_, range)| range));
    let choices = |id: TransitionId| Odometer::new(model[id].input_ranges()).combinations();
    let widest = |wanted: fn(Option<&Sync>) -> bool| {
        let transitions = model.transition_ids().filter(|&id| wanted(model.sync_of(id)));
        transitions.map(choices).max().unwrap_or(1)
    };
    let step = match model.composition {
        Composition::Async => {
            let sending = widest(|it| matches!(it, Some(Sync::Send(..))));
            let receiving = widest(|it| matches!(it, Some(Sync::Receive(..))));
            widest(|it| it.is_none()).max(sending.saturating_mul(receiving))
        }
        Composition::Sync => (model.process_ids())
            .filter_map(|id| model.transitions_of(id).map(choices).max())
            .fold(1, u64::saturating_mul),
    };
    initial.combinations().max(step)
}
