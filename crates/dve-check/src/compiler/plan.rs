//! Which transitions go into which function, and how many successors they can have.

use std::collections::BTreeMap;

use dve_model::{ChannelId, Expr, Model, ProcessId, Sync, TransitionId};

use super::Blueprint;

/// Compile time grows faster than the size of a function, so larger models get several.
const FUNCTION_WEIGHT: usize = 4_000;
/// Past this the compiler would take more time and memory than it is likely to save.
const MAX_WEIGHT: usize = 1_000_000;
const MAX_PART_WEIGHT: usize = 100_000;

pub(super) struct Plan {
    /// For each function, the transitions that start its steps, in order: all but the receives of a rendezvous.
    pub(super) functions: Vec<Vec<TransitionId>>,
    /// The receives of each rendezvous channel that has any, in order.
    pub(super) receivers: BTreeMap<ChannelId, Vec<TransitionId>>,
    /// No state has more records.
    pub(super) max_records: usize,
}

pub(super) fn weight(expr: &Expr) -> usize {
    let mut nodes = 0;
    expr.walk(&mut |_| nodes += 1);
    nodes
}

/// The `sync` clause of a transition that needs a partner.
pub(super) fn rendezvous(model: &Model, id: TransitionId) -> Option<&Sync> {
    model.sync_of(id).filter(|sync| model[sync.channel()].capacity == 0)
}

impl Plan {
    /// `None` for a model that is too large to compile.
    pub(super) fn new(blueprint: &Blueprint) -> Option<Plan> {
        let Blueprint { model, layout, conditions, .. } = blueprint;
        let weight_of = |id: TransitionId| {
            let buffer = model.sync_of(id).map_or(0, |sync| layout.buffer(sync.channel()).len());
            8 + buffer
                + model[id].targets().count()
                + model[id].expressions().map(weight).sum::<usize>()
        };
        let mut plan = Plan { functions: Vec::new(), receivers: BTreeMap::new(), max_records: 0 };
        let mut room = 0_usize;
        for id in model.transition_ids() {
            if let Some(Sync::Receive(channel, _)) = rendezvous(model, id) {
                plan.receivers.entry(*channel).or_default().push(id);
                continue;
            }
            if room == 0 {
                plan.functions.push(Vec::new());
                room = FUNCTION_WEIGHT;
            }
            plan.functions.last_mut()?.push(id);
            room = room.saturating_sub(weight_of(id));
        }

        let observed =
            conditions.iter().chain(model.assertion_ids().map(|id| &model[id].condition));
        let parts = plan.functions.iter().chain(plan.receivers.values());
        let weights = parts.map(|part| part.iter().map(|&id| weight_of(id)).sum());
        let weights: Vec<usize> = weights.chain([observed.map(weight).sum()]).collect();
        if weights.iter().sum::<usize>() > MAX_WEIGHT
            || weights.iter().any(|&it| it > MAX_PART_WEIGHT)
        {
            return None;
        }

        let partners: BTreeMap<_, _> = plan
            .receivers
            .iter()
            .map(|(channel, ids)| (channel, most_at_once(model, ids, |_| 1)))
            .collect();
        plan.max_records = most_at_once(model, &plan.functions.concat(), |id| {
            rendezvous(model, id)
                .map_or(1, |sync| partners.get(&sync.channel()).copied().unwrap_or(0))
        });
        Some(plan)
    }
}

/// Each process is in one state, so only the transitions that leave one of its states add up.
fn most_at_once(
    model: &Model,
    transitions: &[TransitionId],
    records: impl Fn(TransitionId) -> usize,
) -> usize {
    let of_state =
        |leaving: &Vec<TransitionId>| leaving.iter().map(|&id| records(id)).sum::<usize>();
    by_process(model, transitions)
        .filter_map(|(_, states)| states.values().map(of_state).max())
        .sum()
}

/// For some states of one process, the transitions that leave them.
pub(super) type ByState = BTreeMap<usize, Vec<TransitionId>>;

pub(super) fn by_process(
    model: &Model,
    transitions: &[TransitionId],
) -> impl Iterator<Item = (ProcessId, ByState)> {
    transitions.chunk_by(|a, b| a.process == b.process).map(|own| {
        let mut states = ByState::new();
        own.iter().for_each(|&id| states.entry(model[id].from.0).or_default().push(id));
        (own[0].process, states)
    })
}
