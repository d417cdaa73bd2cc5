//! The search for when multi-states multiply: one set for each control state, grown by unions.
//!
//! That loses which values go round a cycle, so cycles are found by fixpoints over the sets, which never
//! take an inclusion for a cycle. Each layer holds just what is new, which keeps safety traces shortest.

mod graph;
mod lasso;
mod product;

use std::collections::BTreeMap;

use dve_model::Facts;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

pub(crate) use graph::CellGraph;
pub(crate) use lasso::Witness;
pub(crate) use product::Product;

use crate::budget::{Reservation, Result, Stop};
use crate::data::{Hybrid, SetId};
use crate::machine::{Sign, Tag};
use crate::space::{Space, Walker};
use crate::store::Store;

/// What following one edge costs besides the operations on its sets, in interpreted steps.
const EFFORT_PER_EDGE: u64 = 2;
const ENTRY_BYTES: usize = 48;

/// Sets by the number of a control state, or of a vertex of a product. None is empty.
type Layer = BTreeMap<usize, SetId>;

/// Signs that have turned up for the first time, and a node of the last full layer that has them.
pub(crate) type Sighting = (Vec<u64>, Vec<u64>);

pub(crate) struct Reach<'a> {
    hybrid: &'a Hybrid<'a>,
    walker: Walker<'a>,
    /// Nodes with an empty set. The first is the initial one.
    controls: Store,
    reached: Vec<SetId>,
    /// The last is yet to be expanded.
    layers: Vec<Layer>,
    signs: FxHashSet<Vec<u64>>,
    tags: FxHashSet<Tag>,
    memory: Reservation,
}

impl<'a> Reach<'a> {
    pub(crate) fn start(space: &'a Space<'a>) -> Result<Self> {
        let hybrid = space.hybrid.as_ref();
        let mut reach = Reach {
            hybrid: hybrid.ok_or_else(|| Stop::Internal("there are no sets to merge".into()))?,
            walker: Walker::new(space)?,
            controls: Store::new(space.words(), &space.budget)?,
            reached: Vec::new(),
            layers: Vec::new(),
            signs: FxHashSet::default(),
            tags: FxHashSet::default(),
            memory: space.budget.reservation(),
        };
        let mut first = Layer::new();
        Walker::new(space)?.for_each_initial(|node| reach.add(node, &mut first).map(|()| true))?;
        reach.push_layer(first)?;
        Ok(reach)
    }

    pub(crate) fn complete(space: &'a Space<'a>) -> Result<Self> {
        let mut reach = Reach::start(space)?;
        while !reach.is_complete() {
            reach.advance()?;
        }
        Ok(reach)
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.layers.last().is_none_or(Layer::is_empty)
    }

    /// The number of control states.
    pub(crate) fn stored(&self) -> usize {
        self.reached.len()
    }

    /// Expands one layer.
    pub(crate) fn advance(&mut self) -> Result<Vec<Sighting>> {
        let (space, mut sightings, mut next) = (self.walker.space, Vec::new(), Layer::new());
        for (control, set) in self.layers.last().cloned().unwrap_or_default() {
            let node = self.node(control, set);
            self.walker.expand(&node)?;
            let expansion = &self.walker.expansion;
            let steps: Vec<_> = expansion.steps().map(|(node, tag)| (node.to_vec(), tag)).collect();
            let mut signs = expansion.signs.to_vec();
            for (successor, tag) in steps {
                self.tags.insert(tag.step());
                match tag.is_failed() {
                    true => Sign::FAILING_STEP.set(&mut signs),
                    false => self.add(&successor, &mut next)?,
                }
            }
            if self.signs.insert(signs.clone()) {
                sightings.push((signs, node));
            }
            space.budget.poll()?;
        }
        self.push_layer(next)?;
        Ok(sightings)
    }

    fn add(&mut self, node: &[u64], layer: &mut Layer) -> Result<()> {
        self.walker.space.budget.spend(EFFORT_PER_EDGE)?;
        let control = self.control_of(node)?;
        self.reached.resize(self.controls.len(), SetId::EMPTY);
        let mut domain = self.hybrid.domain();
        let known = layer.get(&control).copied().unwrap_or(SetId::EMPTY);
        layer.insert(control, domain.union(known, self.hybrid.set_of(node))?);
        Ok(())
    }

    /// Keeps what is new of `layer`.
    fn push_layer(&mut self, layer: Layer) -> Result<()> {
        let (mut domain, mut news) = (self.hybrid.domain(), Layer::new());
        for (control, set) in layer {
            let new = domain.difference(set, self.reached[control])?;
            self.reached[control] = domain.union(self.reached[control], new)?;
            news.extend((!new.is_empty()).then_some((control, new)));
        }
        self.memory.grow((4 + news.len()) * ENTRY_BYTES)?;
        self.layers.push(news);
        Ok(())
    }

    fn control_of(&mut self, node: &[u64]) -> Result<usize> {
        let mut control = node.to_vec();
        self.hybrid.put_set(&mut control, SetId::EMPTY);
        self.controls.insert(&control)
    }

    fn node(&self, control: usize, set: SetId) -> Vec<u64> {
        let mut node = self.controls.get(control);
        self.hybrid.put_set(&mut node, set);
        node
    }

    /// The nodes of each layer before the one that was expanded last.
    pub(crate) fn earlier_layers(&self) -> Vec<Vec<Vec<u64>>> {
        let nodes = |layer: &Layer| layer.iter().map(|(&at, &set)| self.node(at, set)).collect();
        self.layers[..self.layers.len().saturating_sub(2)].iter().map(nodes).collect()
    }

    pub(crate) fn count(&self) -> Result<BigUint> {
        let mut sets: Vec<_> = self.reached.iter().map(|set| set.0).collect();
        self.hybrid.count(&mut sets, &self.walker.space.budget)
    }

    pub(crate) fn facts(&self) -> Result<Facts> {
        let Space { interpreter, machine, budget, .. } = self.walker.space;
        let mut seen = vec![FxHashSet::default(); interpreter.layout().slots()];
        for control in 0..self.stored() {
            budget.poll_at(control)?;
            for (values, value) in seen.iter_mut().zip(machine.unpack(&self.controls.get(control)))
            {
                values.insert(value);
            }
        }
        let steps = self.tags.iter().flat_map(|&tag| self.walker.runner.steps.step(tag));
        let fired: FxHashSet<_> = steps.collect();
        self.walker.space.facts(&seen, &self.reached, |id| fired.contains(&id))
    }
}
