//! Which data slots have their bits interleaved, and which come first.
//!
//! A sum or a comparison is small only if the bits of its operands alternate. Unrelated slots are better
//! kept apart, since their sizes then add up and do not multiply. An index belongs above what it selects.

use std::collections::BTreeMap;

use dve_model::{BinaryOp, ChannelId, Expr, Initial, Interval, Layout, Place, Source, Sync};

use crate::data::Partition;

/// An index with at most this many values goes on top by itself, whatever else it meets.
const MAX_SELECTOR_VALUES: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Order {
    /// Slots that meet in an expression are interleaved.
    Interleaved,
    /// One slot after the other, which suits long arrays of small values.
    Apart,
}

/// The slots that one operand may stand for, and the index that chooses among them.
#[derive(Default, PartialEq)]
struct Operand<'a> {
    slots: Vec<usize>,
    index: Option<&'a Expr>,
}

impl Operand<'_> {
    fn of(slot: usize) -> Self {
        Operand { slots: vec![slot], index: None }
    }
}

/// The data slots in groups to be interleaved, from the top of a diagram down.
pub(super) fn clusters(
    partition: &Partition,
    ranges: &BTreeMap<usize, Interval>,
    order: Order,
) -> Vec<Vec<usize>> {
    let (model, layout) = (partition.model, &Layout::new(partition.model));
    let mut survey = Survey { partition, layout, meetings: Vec::new(), selectors: Vec::new() };
    let nodes = survey.all_meetings();
    let mut is_selector = vec![false; nodes];
    survey.selectors.iter().for_each(|&slot| is_selector[slot] = true);
    let stays_alone = |slot: &usize| {
        is_selector[*slot] && ranges.get(slot).is_some_and(|it| it.count() <= MAX_SELECTOR_VALUES)
    };

    let mut leaders: Vec<usize> = (0..nodes).collect();
    for meeting in survey.meetings.iter().filter(|_| order == Order::Interleaved) {
        let slots: Vec<_> = meeting.iter().copied().filter(|it| !stays_alone(it)).collect();
        for pair in slots.windows(2) {
            let (a, b) = (leader(&mut leaders, pair[0]), leader(&mut leaders, pair[1]));
            leaders[a.max(b)] = a.min(b);
        }
    }
    // Cells of the same index lie side by side, since arrays mostly meet that way.
    let mut cell_of = vec![0; nodes];
    for id in model.variable_ids().filter(|&id| model[id].length.is_some()) {
        layout.variable(id).enumerate().for_each(|(cell, slot)| cell_of[slot] = 1 + cell);
    }
    let mut clusters = BTreeMap::<usize, Vec<usize>>::new();
    for &slot in ranges.keys() {
        clusters.entry(leader(&mut leaders, slot)).or_default().push(slot);
    }
    let mut clusters: Vec<_> = clusters.into_values().collect();
    clusters.iter_mut().for_each(|cluster| cluster.sort_by_key(|&slot| cell_of[slot]));
    clusters.sort_by_key(|it| (!it.iter().any(|&slot| is_selector[slot]), cell_of[it[0]]));
    clusters
}

fn leader(leaders: &mut [usize], mut node: usize) -> usize {
    while leaders[node] != node {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    node
}

struct Survey<'a> {
    partition: &'a Partition<'a>,
    layout: &'a Layout,
    meetings: Vec<Vec<usize>>,
    selectors: Vec<usize>,
}

impl<'a> Survey<'a> {
    /// Returns the number of nodes: the slots, and after them one for each field of each channel.
    fn all_meetings(&mut self) -> usize {
        let (model, layout) = (self.partition.model, self.layout);
        let mut nodes = layout.slots();
        let mut first_fields = Vec::new();
        for (id, channel) in model.channels.iter().enumerate() {
            let width = channel.fields.len();
            for field in (0..width).filter(|_| channel.capacity > 0) {
                let cells = layout.buffer(ChannelId(id)).skip(field).step_by(width);
                self.meetings.push(cells.chain([nodes + field]).collect());
            }
            first_fields.push(nodes);
            nodes += width;
        }
        for id in model.variable_ids() {
            let Initial::Values(values) = &model[id].initial else { continue };
            for (slot, value) in layout.variable(id).zip(values) {
                self.store(Operand::of(slot), value);
            }
        }
        for id in model.transition_ids() {
            match model.sync_of(id).filter(|it| self.partition.flow.reaches_channel(it.channel())) {
                Some(Sync::Send(channel, values)) => {
                    for (node, value) in (first_fields[channel.0]..).zip(values) {
                        self.store(Operand::of(node), value);
                    }
                }
                Some(Sync::Receive(channel, places)) => {
                    for (node, place) in (first_fields[channel.0]..).zip(places) {
                        let target = self.place(place);
                        self.meet(vec![target, Operand::of(node)]);
                    }
                }
                None => {}
            }
            for effect in &model[id].effects {
                let target = self.place(&effect.target);
                if let Source::Value(value) = &effect.source {
                    self.store(target, value);
                }
            }
        }
        let guards = model.transition_ids().filter_map(|id| model[id].guard.as_ref());
        let assertions = model.assertion_ids().map(|id| &model[id].condition);
        for condition in guards.chain(assertions).chain(&self.partition.observed) {
            self.store(Operand::default(), condition);
        }
        nodes
    }

    fn store(&mut self, target: Operand<'a>, value: &'a Expr) {
        let mut operands = self.operands(value);
        operands.push(target);
        self.meet(operands);
    }

    /// `v[i] = v[i] + 1` brings no two cells together, but `v[i] < v[j]` and `v[i] < x` do.
    fn meet(&mut self, mut operands: Vec<Operand>) {
        operands.retain(|operand| !operand.slots.is_empty());
        operands.dedup();
        if operands.len() > 1 {
            self.meetings.push(operands.into_iter().flat_map(|it| it.slots).collect());
        }
    }

    fn place(&mut self, Place { variable, index }: &'a Place) -> Operand<'a> {
        index.iter().for_each(|index| self.select_by(index));
        let cells = self.layout.variable(*variable).filter(|&slot| self.partition.is_data[slot]);
        let slots = match index.as_deref() {
            None => cells.take(1).collect(),
            Some(&Expr::Constant(cell)) => cells.skip(cell as usize).take(1).collect(),
            Some(_) => cells.collect(),
        };
        Operand { slots, index: index.as_deref() }
    }

    fn select_by(&mut self, index: &'a Expr) {
        let operands = self.operands(index);
        self.selectors.extend(operands.iter().flat_map(|it| &it.slots));
        self.meet(operands);
    }

    /// The operands whose bits make up the value of `expr`. A truth value has none.
    fn operands(&mut self, expr: &'a Expr) -> Vec<Operand<'a>> {
        match expr {
            Expr::Constant(_) | Expr::InState(..) => Vec::new(),
            Expr::Read(place) => vec![self.place(place)],
            Expr::Lookup(_, index) => {
                self.select_by(index);
                Vec::new()
            }
            Expr::Unary(_, operand) => self.operands(operand),
            Expr::Chain(first, rest) => {
                let mut operands = self.operands(first);
                for (op, right) in rest {
                    if op.is_logical() {
                        self.meet(std::mem::take(&mut operands));
                    }
                    match op {
                        BinaryOp::ShiftLeft | BinaryOp::ShiftRight => self.select_by(right),
                        _ => operands.extend(self.operands(right)),
                    }
                    if op.is_logical() || op.is_comparison() {
                        self.meet(std::mem::take(&mut operands));
                    }
                }
                operands
            }
        }
    }
}
