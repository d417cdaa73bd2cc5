//! Draws one run out of the region of accepted runs.
//!
//! It goes round after round, each through all duties. Now and then it looks whether it can get back to
//! where the round began, or else whether the last rounds can be repeated for ever.

use super::Layer;
use super::product::{Duty, Edge, Product, Region};
use crate::budget::Result;
use crate::cycles::Path;
use crate::data::SetId;
use crate::verdict::{Leg, lost, sustain};

/// How far the first look for a way back goes, and how often sets may shrink to sustain a round.
const FIRST_PATIENCE: usize = 32;
const HOP_BYTES: usize = 96;

pub(crate) struct Witness {
    /// Each set has one member.
    pub(crate) path: Path<Vec<u64>>,
    /// If the loop of the path does not close: a round that can be taken for ever from its start.
    pub(crate) round: Option<Vec<Leg>>,
}

/// A vertex, and a set of one member.
type Point = (usize, SetId);

/// An edge, and the one member that takes it.
type Hop<'a> = (Edge<'a>, SetId);

impl<'a> Product<'a> {
    pub(crate) fn has_accepted_run(&mut self) -> Result<bool> {
        let (_, reachable) = self.explore()?;
        for component in self.components() {
            if self.accepted(component, &reachable)?.iter().any(|set| !set.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(crate) fn accepted_run(&mut self) -> Result<Option<Witness>> {
        let (spread, reachable) = self.explore()?;
        for component in self.components() {
            let region = self.accepted(component, &reachable)?;
            for (depth, layer) in spread.layers.iter().enumerate() {
                for (&vertex, &set) in layer {
                    let entries = self.meet(set, region[vertex])?;
                    if !entries.is_empty() {
                        let entry = (vertex, self.one_of(entries)?);
                        let stem = self.way_to(&spread.layers[..depth], entry)?;
                        return self
                            .go_round(stem, entry, &region, &self.duties(component))
                            .map(Some);
                    }
                }
            }
        }
        Ok(None)
    }

    fn go_round(
        &mut self,
        mut hops: Vec<Hop<'a>>,
        mut here: Point,
        region: &Region,
        duties: &[Duty],
    ) -> Result<Witness> {
        let (mut starts, mut memory) = (Vec::new(), self.graph.space.budget.reservation());
        loop {
            let (start, origin) = (hops.len(), here);
            starts.push(start);
            for &duty in duties.iter().chain(&[Duty::Step]) {
                if !hops[start..].iter().any(|&(edge, _)| self.fulfils(edge, duty)) {
                    here = self.do_duty(&mut hops, here, region, duty)?;
                }
            }
            memory.grow((hops.len() - start) * HOP_BYTES)?;
            if !starts.len().is_power_of_two() && here != origin {
                continue;
            }
            let patience = FIRST_PATIENCE * starts.len();
            if let Some(way_back) = self.way_back(here, origin, region, patience)? {
                hops.extend(way_back);
                return Ok(Witness { path: self.path(&hops, start), round: None });
            }
            let Some(&start) = starts.iter().rfind(|&&it| hops[it].0.from == here.0) else {
                continue;
            };
            let leg = |&(Edge { cell, exit, .. }, _): &Hop| Leg {
                node: self.with_set(&cell.node, exit.enabled),
                step: self.runner.steps.step(exit.tag),
            };
            let mut round: Vec<Leg> = hops[start..].iter().map(leg).collect();
            if sustain(self.graph.space, &mut round, patience)?
                && !self.meet(self.graph.hybrid.set_of(&round[0].node), hops[start].1)?.is_empty()
            {
                return Ok(Witness { path: self.path(&hops, start), round: Some(round) });
            }
        }
    }

    /// Goes on by a shortest way until `duty` is done, and tells where that ends.
    fn do_duty(
        &mut self,
        hops: &mut Vec<Hop<'a>>,
        from: Point,
        region: &Region,
        duty: Duty,
    ) -> Result<Point> {
        let mut spread = self.spread_from(from.0, from.1);
        loop {
            let (last, earlier) = spread.layers.split_last().ok_or_else(lost)?;
            for (&vertex, &set) in last {
                for edge in self.outgoing[vertex].clone() {
                    let image =
                        if self.fulfils(edge, duty) { self.image(edge, set)? } else { continue };
                    let targets = self.meet(image, region[edge.to])?;
                    if !targets.is_empty() {
                        let target = self.one_of(targets)?;
                        let source = self.source(edge, set, target)?.ok_or_else(lost)?;
                        hops.extend(self.way_to(earlier, (vertex, source))?);
                        hops.push((edge, source));
                        return Ok((edge.to, target));
                    }
                }
            }
            self.spread(&mut spread, Some(region))?.then_some(()).ok_or_else(lost)?;
        }
    }

    fn way_back(
        &mut self,
        from: Point,
        to: Point,
        region: &Region,
        steps: usize,
    ) -> Result<Option<Vec<Hop<'a>>>> {
        let mut spread = self.spread_from(from.0, from.1);
        for depth in 0..steps {
            if let Some(&set) = spread.layers[depth].get(&to.0)
                && !self.meet(set, to.1)?.is_empty()
            {
                return self.way_to(&spread.layers[..depth], to).map(Some);
            }
            if !self.spread(&mut spread, Some(region))? {
                break;
            }
        }
        Ok(None)
    }

    /// A hop from each of the layers, to a point of the one after them.
    fn way_to(&mut self, layers: &[Layer], mut point: Point) -> Result<Vec<Hop<'a>>> {
        let mut hops = Vec::new();
        for layer in layers.iter().rev() {
            let mut found = self.incoming[point.0].clone().into_iter().filter_map(|edge| {
                let source = self.source(edge, *layer.get(&edge.from)?, point.1).transpose()?;
                Some(source.map(|source| (edge, source)))
            });
            let hop = found.next().ok_or_else(lost)??;
            point = (hop.0.from, hop.1);
            hops.push(hop);
        }
        hops.reverse();
        Ok(hops)
    }

    fn source(&mut self, edge: Edge, among: SetId, target: SetId) -> Result<Option<SetId>> {
        let sources = self.preimage(edge, target)?;
        match self.meet(sources, among)? {
            SetId::EMPTY => Ok(None),
            sources => self.one_of(sources).map(Some),
        }
    }

    fn one_of(&self, set: SetId) -> Result<SetId> {
        let blank = vec![0; self.graph.space.interpreter.layout().slots()];
        let mut domain = self.graph.hybrid.domain();
        let member = domain.pick(&blank, set);
        domain.singleton(&member)
    }

    fn with_set(&self, node: &[u64], set: SetId) -> Vec<u64> {
        let mut node = node.to_vec();
        self.graph.hybrid.put_set(&mut node, set);
        node
    }

    fn path(&self, hops: &[Hop], loop_start: usize) -> Path<Vec<u64>> {
        let space = self.graph.space;
        let all = hops.iter().chain([&hops[loop_start]]);
        let movers = |(edge, _): &Hop| {
            space.watch.fair.then(|| space.machine.numbering.movers(edge.exit.tag))
        };
        Path {
            nodes: all.map(|(edge, member)| self.with_set(&edge.cell.node, *member)).collect(),
            movers: hops.iter().map(movers).collect(),
            loop_start,
        }
    }
}
