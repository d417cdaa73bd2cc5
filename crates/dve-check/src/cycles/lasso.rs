//! Finds an accepting cycle among the members of a region, and a short way to it and around it.

use std::cell::Cell;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::ControlFlow::{Break, Continue};

use dve_ltl::strongly_connected;
use rustc_hash::FxHashMap;

use super::product::{Arc, Duties, Pair, Product, Region};
use crate::budget::{Reservation, Result, Stop};
use crate::machine::Movers;
use crate::search::NodeId;

/// After the first accepting component, look at this many pairs in all for one that is nearer.
const PAIRS_TO_COMPARE: usize = 20_000;
/// Roughly what a pair costs on the stacks and in the maps.
const PAIR_BYTES: usize = 48;
const PAIRS_RESERVED: usize = 256;

/// `nodes[i + 1]` follows `nodes[i]`, and the last node is `nodes[loop_start]` again.
#[derive(Clone, Debug)]
pub(crate) struct Path<N> {
    pub(crate) nodes: Vec<N>,
    /// Who takes each edge, where fairness cares.
    pub(crate) movers: Vec<Option<Movers>>,
    pub(crate) loop_start: usize,
}

impl Path<NodeId> {
    pub(crate) fn map<N>(self, node: impl Fn(NodeId) -> N) -> Path<N> {
        let Path { nodes, movers, loop_start } = self;
        Path { nodes: nodes.into_iter().map(node).collect(), movers, loop_start }
    }
}

/// An edge of a path, with what it does for each group of duties.
struct Hop {
    to: Pair,
    movers: Option<Movers>,
    fulfils: Vec<u32>,
}

pub(super) fn find(region: &Region) -> Result<Option<Path<NodeId>>> {
    let mut memory = region.product.budget.reservation();
    let homes = accepting_components(region, &mut memory)?;
    if homes.is_empty() {
        return Ok(None);
    }
    let product = region.product;
    let (root, mut hops) = match product.roots().find(|root| homes.contains_key(root)) {
        Some(root) => (root, Vec::new()),
        None => {
            shortest(product, product.roots(), &[], |_| true, |arc| homes.contains_key(&arc.to))?
        }
    };
    let loop_start = hops.len();
    let entry = hops.last().map_or(root, |hop| hop.to);
    let is_home = |pair: Pair| homes.get(&pair) == homes.get(&entry);
    let mut open = region.duties.clone();
    let mut here = entry;
    loop {
        let any_open = open.iter().any(|duties| duties.all != 0);
        if !any_open && here == entry && hops.len() > loop_start {
            break;
        }
        let is_goal = |arc: &Arc| match any_open {
            true => open.iter().any(|&duties| arc.fulfils(duties) & duties.all != 0),
            false => arc.to == entry,
        };
        for hop in shortest(product, [here], &region.duties, is_home, is_goal)?.1 {
            open.iter_mut().zip(&hop.fulfils).for_each(|(duties, done)| duties.all &= !done);
            here = hop.to;
            hops.push(hop);
        }
    }
    let nodes = std::iter::once(root).chain(hops.iter().map(|hop| hop.to)).map(|pair| pair.node);
    Ok(Some(Path {
        nodes: nodes.collect(),
        movers: hops.iter().map(|it| it.movers).collect(),
        loop_start,
    }))
}

/// The members of at least one accepting component, if there is one, each with a number for its component.
/// Each component leaves the region once it is judged.
fn accepting_components(
    region: &Region,
    memory: &mut Reservation,
) -> Result<FxHashMap<Pair, usize>> {
    let mut homes = FxHashMap::default();
    if region.members.count() == 0 {
        return Ok(homes);
    }
    let budget = region.product.budget;
    let (mut positions, mut visited, mut most_open) = (budget.reservation(), 0, 0);
    positions.grow(region.bound() * size_of::<u32>())?;
    let judged = Cell::new(0);
    let successors = |index, out: &mut Vec<usize>| {
        region.for_each_arc(index, |target, _| out.push(target));
        visited += 1;
        let mut result = budget.poll_at(visited);
        let open = visited - judged.get() + out.len() / 4;
        if open > most_open {
            let more = (open - most_open).next_multiple_of(PAIRS_RESERVED);
            most_open += more;
            result = result.and_then(|()| memory.grow(more * PAIR_BYTES));
        }
        result.map_or_else(|stop| Break(Err(stop)), Continue)
    };
    let judge = |members: &[usize]| {
        judged.set(judged.get() + members.len());
        let give_home = |(at, &index): (usize, &usize)| {
            homes.insert(region.pair(index), members[0]);
            budget.poll_at(at)
        };
        let kept = is_accepting(region, members).and_then(|is_accepting| match is_accepting {
            true => members.iter().enumerate().try_for_each(give_home),
            false => Ok(()),
        });
        if let Err(stop) = kept {
            return Break(Err(stop));
        }
        members.iter().for_each(|&index| region.members.remove(index));
        let has_enough = judged.get() > PAIRS_TO_COMPARE && !homes.is_empty();
        if has_enough { Break(Ok(())) } else { Continue(()) }
    };
    let roots = (0..region.bound()).filter(|&index| region.members.contains(index));
    strongly_connected(region.bound(), roots, successors, judge).break_value().transpose()?;
    Ok(homes)
}

/// The edges that stay in a component are those to members of the region, since all else that it leads to has left.
fn is_accepting(region: &Region, members: &[usize]) -> Result<bool> {
    let mut open: Option<Vec<u32>> = None;
    for (at, &index) in members.iter().enumerate() {
        region.product.budget.poll_at(at)?;
        region.for_each_arc(index, |target, arc| {
            if region.members.contains(target) {
                let open =
                    open.get_or_insert_with(|| region.duties.iter().map(|it| it.all).collect());
                open.iter_mut()
                    .zip(&region.duties)
                    .for_each(|(open, &it)| *open &= !arc.fulfils(it));
            }
        });
        if open.as_ref().is_some_and(|open| open.iter().all(|&duties| duties == 0)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A shortest path of at least one edge, through pairs that are `allowed`, whose last edge `is_goal`.
fn shortest(
    product: &Product,
    starts: impl IntoIterator<Item = Pair>,
    duties: &[Duties],
    allowed: impl Fn(Pair) -> bool,
    is_goal: impl Fn(&Arc) -> bool,
) -> Result<(Pair, Vec<Hop>)> {
    let hop_by = |from: Pair, chosen: &dyn Fn(&Arc) -> bool| {
        let mut hop = None;
        product.for_each_arc(
            from,
            |_| true,
            |arc| {
                if hop.is_none() && allowed(arc.to) && chosen(&arc) {
                    let fulfils = duties.iter().map(|&duties| arc.fulfils(duties)).collect();
                    hop = Some(Hop { to: arc.to, movers: arc.movers(), fulfils });
                }
            },
        );
        hop
    };
    let mut queue: VecDeque<Pair> = starts.into_iter().collect();
    let mut parents: FxHashMap<Pair, Option<Pair>> = queue.iter().map(|&it| (it, None)).collect();
    let (mut memory, mut visited) = (product.budget.reservation(), 0);
    while let Some(mut pair) = queue.pop_front() {
        if let Some(last) = hop_by(pair, &is_goal) {
            let mut hops = vec![last];
            while let Some(parent) = parents[&pair] {
                hops.extend(hop_by(parent, &|arc| arc.to == pair));
                pair = parent;
            }
            hops.reverse();
            return Ok((pair, hops));
        }
        visited += 1;
        product.budget.poll_at(visited)?;
        let known = parents.len();
        product.for_each_arc(
            pair,
            |_| true,
            |arc| {
                if allowed(arc.to)
                    && let Entry::Vacant(entry) = parents.entry(arc.to)
                {
                    entry.insert(Some(pair));
                    queue.push_back(arc.to);
                }
            },
        );
        memory.grow((parents.len() - known) * PAIR_BYTES)?;
    }
    Err(Stop::Internal("an accepting cycle has no path through it".into()))
}
