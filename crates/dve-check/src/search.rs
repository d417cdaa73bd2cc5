//! Breadth-first search on all threads.
//!
//! Each thread owns the nodes that hash to it. In a round, every thread first expands some of its nodes
//! into one mailbox for each owner, and then stores what is addressed to it. So nothing is shared while
//! it changes, and no round spans two levels, which keeps traces shortest.

mod crew;
mod facts;
mod graph;
mod labels;
mod worker;

pub(crate) use graph::{Graph, GraphPart, NodeId, NodeView, Sharding};
pub(crate) use labels::{LabelCache, Labels};

use crate::budget::Result;
use crate::space::{Space, Walker};
use crate::store::with_width;
use crew::Crew;
use worker::Worker;

/// Words of successors that a thread gathers in a round: few enough to stay in its fastest cache when it is
/// alone, and enough to make up for waiting when it is not.
const QUOTA_ALONE: usize = 4 << 10;
const QUOTA_TOGETHER: usize = 64 << 10;
/// A level narrower than this is not worth waking the other threads.
const MIN_PARALLEL_NODES: usize = 1024;

/// What a search keeps besides the nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Keep {
    pub(crate) parents: bool,
    pub(crate) graph: bool,
}

pub(crate) struct Search<'a> {
    space: &'a Space<'a>,
    labels: &'a Labels,
    sharding: Sharding,
    workers: Vec<Worker<'a>>,
    roots: Vec<usize>,
    crew: Crew,
}

impl<'a> Search<'a> {
    /// Stores the initial nodes. There is a worker for each thread of the current pool.
    pub(crate) fn start(space: &'a Space<'a>, labels: &'a Labels, keep: Keep) -> Result<Self> {
        let sharding = Sharding::new(rayon::current_num_threads());
        let workers = (0..sharding.shards).map(|it| Worker::new(space, labels, sharding, it, keep));
        let mut workers = workers.collect::<Result<Vec<_>>>()?;
        Walker::new(space).for_each_initial(|node| {
            workers[sharding.owner(crate::store::hash(node))].add_root(node)?;
            Ok(true)
        })?;
        let roots = workers.iter().map(|worker| worker.store.len()).collect();
        Ok(Search { space, labels, sharding, workers, roots, crew: Crew::default() })
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.workers.iter().all(|worker| worker.expanded == worker.store.len())
    }

    /// Runs one round.
    pub(crate) fn advance(&mut self) -> Result<()> {
        self.space.budget.poll()?;
        if self.workers.iter().all(|worker| worker.expanded == worker.level_end) {
            self.workers.iter_mut().for_each(|worker| worker.level_end = worker.store.len());
        }
        let waiting: usize = self.workers.iter().map(|it| it.level_end - it.expanded).sum();
        let parallel = self.workers.len() > 1 && waiting >= MIN_PARALLEL_NODES;
        // Early rounds are short, so that what is near the start is reported at once.
        let quota = if parallel { QUOTA_TOGETHER.min(self.stored()) } else { QUOTA_ALONE };
        let (words, before) = (self.space.words(), self.transitions());
        let quota = quota.div_ceil(words + 1);
        self.on_each(parallel, |it| with_width!(words, |width| it.expand_some(width, quota)))?;
        self.exchange_mail();
        // All stores grow in the same round, so that no thread waits while another refills its table.
        let fullest = self.workers.iter().map(Worker::most_after_mail).max().unwrap_or(0);
        self.on_each(parallel, |worker| {
            worker.store.make_room(fullest - worker.store.len())?;
            with_width!(words, |width| worker.store_mail(width))
        })?;
        self.exchange_mail();
        match self.space.hybrid {
            Some(_) => Ok(()),
            None => self.space.budget.spend((self.transitions() - before).div_ceil(4)),
        }
    }

    fn on_each(
        &mut self,
        parallel: bool,
        work: impl Fn(&mut Worker) -> Result<()> + Sync,
    ) -> Result<()> {
        match parallel {
            true => self.crew.for_each(&mut self.workers, work),
            false => self.workers.iter_mut().try_for_each(work),
        }
    }

    /// Swaps each worker's mailbox for another with that one's mailbox for it.
    fn exchange_mail(&mut self) {
        for later in 1..self.workers.len() {
            let (front, back) = self.workers.split_at_mut(later);
            for (earlier, worker) in front.iter_mut().enumerate() {
                std::mem::swap(&mut worker.mail[later], &mut back[0].mail[earlier]);
            }
        }
    }

    pub(crate) fn stored(&self) -> usize {
        self.workers.iter().map(|worker| worker.store.len()).sum()
    }

    pub(crate) fn transitions(&self) -> u64 {
        self.workers.iter().map(|worker| worker.transitions).sum()
    }

    pub(crate) fn deadlocks(&self) -> u64 {
        self.workers.iter().map(|worker| worker.deadlocks).sum()
    }

    /// The labels that have turned up since the last call, each with a node that has it.
    pub(crate) fn take_sightings(&mut self) -> Vec<(Box<[u64]>, NodeId)> {
        let sightings = self.workers.iter_mut().flat_map(|it| it.labels.sightings.drain(..));
        sightings.map(|(label, node)| (self.labels.get(label), node)).collect()
    }

    pub(crate) fn node(&self, id: NodeId) -> Vec<u64> {
        let (shard, index) = self.sharding.locate(id);
        self.workers[shard].store.get(index)
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Vec<u64>> {
        self.workers.iter().flat_map(|it| (0..it.store.len()).map(|index| it.store.get(index)))
    }

    /// A shortest path from an initial node to `id`.
    pub(crate) fn path_to(&self, id: NodeId) -> Vec<Vec<u64>> {
        let ancestors = std::iter::successors(Some(id), |&id| {
            let (shard, index) = self.sharding.locate(id);
            (index >= self.roots[shard]).then(|| self.workers[shard].parents[index])
        });
        let mut path: Vec<_> = ancestors.map(|id| self.node(id)).collect();
        path.reverse();
        path
    }

    /// The graph so far, in which the nodes that are yet to be expanded have no edges.
    pub(crate) fn graph(&mut self) -> Graph<'_> {
        self.workers.iter_mut().for_each(Worker::collect_replies);
        let parts = self.workers.iter().filter_map(|worker| worker.graph.as_ref()).collect();
        let nodes = self.workers.iter().map(|worker| worker.store.len()).max().unwrap_or(0);
        Graph::new(self.sharding, parts, self.roots.clone(), nodes)
    }

    pub(crate) fn stop_keeping_graph(&mut self) {
        self.workers.iter_mut().for_each(|worker| worker.graph = None);
    }
}
