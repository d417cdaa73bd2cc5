//! Breadth-first search on all threads.
//!
//! In a round, threads take nodes from the frontier and add their successors to one store. Whatever has to
//! grow does so between rounds. No round spans two levels, which keeps traces shortest.

mod crew;
mod facts;
mod frontier;
mod graph;
mod labels;
mod worker;

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

pub(crate) use graph::{Edges, Expanded, Graph, NodeId, NodeView, Nodes};
pub(crate) use labels::{LabelCache, Labels};

use crate::budget::Result;
use crate::space::{Space, Walker};
use crate::store::{Pages, SharedStore, with_width};
use crew::Crew;
use frontier::Frontier;
use worker::{Counts, Worker};

/// The successors that a thread stores in a round: few, so that findings are reported at once, but with
/// several threads enough to make up for waiting.
const QUOTA_ALONE: usize = 2 << 10;
const QUOTA_TOGETHER: usize = 128 << 10;
/// A search stays on one thread up to this size, so a small model has the same traces in every run.
/// Tests lower both bounds, to meet many parallel rounds in models that an oracle can judge.
const MIN_PARALLEL_NODES: usize = if cfg!(test) { 1 << 9 } else { 1 << 15 };
/// A level gets a thread for so many of its nodes.
const NODES_A_THREAD: usize = if cfg!(test) { 32 } else { 128 };

/// What a search keeps besides the nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Keep {
    pub(crate) parents: bool,
    pub(crate) graph: bool,
}

/// What all workers use during a round.
struct Shared {
    store: SharedStore,
    frontier: Frontier,
    parents: Option<Pages<AtomicU32>>,
    graph: Option<Nodes>,
    round_is_over: AtomicBool,
}

pub(crate) struct Search<'a> {
    space: &'a Space<'a>,
    labels: &'a Labels,
    shared: Shared,
    workers: Vec<Worker<'a>>,
    /// Only the first so many workers have ever run.
    engaged: usize,
    /// The first so many nodes are initial.
    roots: usize,
    /// How many nodes lie on this level or before it.
    level_end: usize,
    /// The widths of the level before, and of this one.
    widths: [usize; 2],
    crew: Crew,
}

impl<'a> Search<'a> {
    /// Stores the initial nodes. There is a worker for each thread of the current pool.
    pub(crate) fn start(space: &'a Space<'a>, labels: &'a Labels, keep: Keep) -> Result<Self> {
        let (threads, budget) = (rayon::current_num_threads(), &space.budget);
        let workers = (0..threads).map(|index| Worker::new(space, labels, index, keep.graph));
        let mut workers = workers.collect::<Result<Vec<_>>>()?;
        let (mut store, mut roots) = (SharedStore::new(space.words(), threads, budget)?, 0);
        Walker::new(space)?.for_each_initial(|node| {
            store.make_room(&mut workers[0].claim)?;
            roots = roots.max(store.insert(node, &mut workers[0].claim) + 1);
            Ok(true)
        })?;
        let shared = Shared {
            store,
            frontier: Frontier::new(threads),
            parents: keep.parents.then(|| Pages::new(budget)),
            graph: keep.graph.then(|| Nodes::new(space, threads)),
            round_is_over: AtomicBool::new(false),
        };
        let mut search = Search {
            space,
            labels,
            shared,
            workers,
            engaged: 1,
            roots,
            level_end: 0,
            widths: [0; 2],
            crew: Crew::default(),
        };
        search.shared.cover_store()?;
        Ok(search)
    }

    fn total<T: std::iter::Sum>(&self, count: impl Fn(Counts) -> T) -> T {
        self.workers[..self.engaged].iter().map(|worker| count(worker.counts)).sum()
    }

    pub(crate) fn stored(&self) -> usize {
        self.roots + self.total(|it| it.added)
    }

    pub(crate) fn transitions(&self) -> u64 {
        self.total(|it| it.transitions)
    }

    pub(crate) fn deadlocks(&self) -> u64 {
        self.total(|it| it.deadlocks)
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.total(|it| it.finished) == self.stored()
    }

    /// Whether this level is narrower than the last, as it usually is in the second half of a search.
    pub(crate) fn is_narrowing(&self) -> bool {
        self.widths[1] < self.widths[0]
    }

    /// Runs one round.
    pub(crate) fn advance(&mut self) -> Result<()> {
        let (finished, stored, before) =
            (self.total(|it| it.finished), self.stored(), self.transitions());
        if finished == self.level_end {
            self.widths = [self.widths[1], stored - finished];
            self.level_end = stored;
            let engaged = self.workers[..self.engaged].iter_mut();
            self.shared.frontier.fill(engaged.map(|worker| worker.claim.take_used()));
        }
        let wanted = if stored < MIN_PARALLEL_NODES {
            1
        } else {
            (self.level_end - finished) / NODES_A_THREAD
        };
        let busy = self.workers[..self.engaged].iter().rposition(Worker::is_busy).unwrap_or(0) + 1;
        let threads = wanted.clamp(busy, self.workers.len());
        self.engaged = self.engaged.max(threads);
        self.shared.frontier.open_to(threads);
        let workers = &mut self.workers[..threads];
        for worker in workers.iter_mut() {
            let waiting = worker.waiting();
            self.shared.store.renew(&mut worker.claim, waiting)?;
        }
        self.shared.cover_store()?;
        *self.shared.round_is_over.get_mut() = false;

        let quota = if threads == 1 { QUOTA_ALONE } else { QUOTA_TOGETHER.min(stored / 8) };
        let (words, shared) = (self.space.words(), &self.shared);
        self.crew
            .for_each(workers, |it| with_width!(words, |width| it.run(width, shared, quota)))?;
        match self.space.hybrid {
            Some(_) => Ok(()),
            None => self.space.budget.spend((self.transitions() - before).div_ceil(4)),
        }
    }

    /// The labels that have turned up since the last call, each with a node that has it.
    pub(crate) fn take_sightings(&mut self) -> Vec<(Box<[u64]>, NodeId)> {
        let sightings =
            self.workers[..self.engaged].iter_mut().flat_map(|it| it.labels.sightings.drain(..));
        sightings.map(|(label, node)| (self.labels.get(label), node)).collect()
    }

    pub(crate) fn node(&self, id: NodeId) -> Vec<u64> {
        self.shared.store.get(id as usize)
    }

    /// The numbers that belong to nodes.
    fn numbers(&self) -> Vec<Range<usize>> {
        let unused = self.workers.iter().flat_map(|it| it.claim.unused());
        let mut unused: Vec<_> = unused.filter(|it| !it.is_empty()).collect();
        unused.sort_by_key(|it| it.start);
        let starts = std::iter::once(0).chain(unused.iter().map(|it| it.end));
        let ends = unused.iter().map(|it| it.start).chain([self.shared.store.bound()]);
        starts.zip(ends).map(|(start, end)| start..end).collect()
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Vec<u64>> {
        self.numbers().into_iter().flatten().map(|number| self.shared.store.get(number))
    }

    /// A shortest path from an initial node to `id`, for a search that keeps parents.
    pub(crate) fn path_to(&self, id: NodeId) -> Vec<Vec<u64>> {
        let ancestors = std::iter::successors(Some(id), |&id| {
            let parents = self.shared.parents.as_ref().filter(|_| id as usize >= self.roots)?;
            Some(parents[id as usize].load(Relaxed))
        });
        let mut path: Vec<_> = ancestors.map(|id| self.node(id)).collect();
        path.reverse();
        path
    }

    /// The graph so far, in which the nodes that are yet to be expanded have no edges.
    pub(crate) fn graph(&self) -> Graph<'_> {
        let nodes = self.shared.graph.as_ref().expect("the search keeps its graph");
        let edges = self.workers.iter().filter_map(|worker| worker.edges.as_ref()).collect();
        Graph::new(nodes, edges, self.roots)
    }

    pub(crate) fn stop_keeping_graph(&mut self) {
        self.shared.graph = None;
        self.workers.iter_mut().for_each(|worker| worker.edges = None);
    }
}

impl Shared {
    /// Makes what is kept for each node as long as the store.
    fn cover_store(&mut self) -> Result<()> {
        let bound = self.store.bound();
        self.parents.iter_mut().try_for_each(|parents| parents.extend_to(bound))?;
        self.graph.iter_mut().try_for_each(|nodes| nodes.extend_to(bound))
    }
}
