//! Counts the reachable states of a model.

use dve_model::{DataMode, Facts, Model, Progress};
use num_bigint::BigUint;

use crate::budget::{Budget, Result};
use crate::data::{Hybrid, Partition, SetId};
use crate::merged::Reach;
use crate::progress::Ticker;
use crate::search::{Keep, Labels, Search};
use crate::space::{Space, Watch};
use crate::store::{Pages, Store};
use crate::strategy::{Attempt, Strategy};
use crate::threads::on_threads;
use crate::{Cancel, Settings, Stop};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Distinct concrete states, however they were held.
    pub states: BigUint,
    /// Steps that do not fail. Known only where each state was stored by itself.
    pub transitions: Option<u64>,
    pub deadlocks: Option<u64>,
    /// What was stored: multi-states, unless `data` is `Explicit`.
    pub stored: u64,
    pub data: DataMode,
    /// Present if the settings ask for them.
    pub facts: Option<Facts>,
}

/// A count that was cut short.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Incomplete {
    pub stop: Stop,
    pub stored: u64,
}

pub fn stats(
    model: &Model,
    settings: &Settings,
    cancel: &Cancel,
    progress: &mut (dyn FnMut(Progress) + Send),
) -> std::result::Result<Stats, Incomplete> {
    let budget = Budget::new(settings, cancel);
    let (mut ticker, mut stored) = (Ticker::default(), 0);
    let count = |attempt: Attempt| {
        Space::with(model, attempt, Watch::default(), &budget, |space| {
            let data = attempt.mode;
            let mut tick = |now: usize| {
                stored = now as u64;
                ticker.tick(&budget, "exploring", stored).into_iter().for_each(&mut *progress);
            };
            if attempt.merges {
                let mut reach = Reach::start(space)?;
                while !reach.is_complete() {
                    tick(reach.stored());
                    reach.advance()?;
                }
                let (states, stored) = (reach.count()?, reach.stored() as u64);
                let facts = settings.facts.then(|| reach.facts()).transpose()?;
                return Ok(Stats {
                    states,
                    transitions: None,
                    deadlocks: None,
                    stored,
                    data,
                    facts,
                });
            }
            let labels = Labels::default();
            let mut search = Search::start(space, &labels, Keep::default())?;
            while !search.is_complete() {
                tick(search.stored());
                search.advance()?;
            }
            let stored = search.stored() as u64;
            let concrete = |count| space.hybrid.is_none().then_some(count);
            let (transitions, deadlocks) =
                (concrete(search.transitions()), concrete(search.deadlocks()));
            let states = match &space.hybrid {
                Some(hybrid) => count_members(space, hybrid, &search)?,
                None => stored.into(),
            };
            let facts = settings.facts.then(|| search.facts()).transpose()?;
            Ok(Stats { states, transitions, deadlocks, stored, data, facts })
        })
    };
    let counted = on_threads(settings, || {
        let partition = Partition::new(model, Vec::new());
        let mut strategy = Strategy::new(partition.as_ref(), &budget);
        strategy.race(strategy.methods(settings.data), count)
    });
    counted.map_err(|stop| Incomplete { stop, stored })
}

/// Multi-states overlap, so this first unites the sets of each control state.
fn count_members(space: &Space, hybrid: &Hybrid, search: &Search) -> Result<BigUint> {
    let mut controls = Store::new(space.words(), &space.budget)?;
    let mut unions = Pages::<u32>::new(&space.budget);
    let mut domain = hybrid.domain();
    for (at, mut node) in search.nodes().enumerate() {
        space.budget.poll_at(at)?;
        let set = hybrid.set_of(&node);
        hybrid.put_set(&mut node, SetId::EMPTY);
        match unions.get_mut(controls.insert(&node)?) {
            Some(union) => *union = domain.union(SetId(*union), set)?.0,
            None => unions.push(set.0)?,
        }
    }
    drop(domain);
    hybrid.count(&mut unions, &space.budget)
}
