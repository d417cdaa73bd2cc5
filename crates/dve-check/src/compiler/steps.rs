//! Code that appends a record for each step of a state.
//!
//! A rendezvous is not compiled pair by pair, which would be quadratic. A send calls one function for
//! its channel, which appends a record for each receive that is ready, and then runs its own effects
//! on each of those.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, JumpTableData, Value};
use cranelift_frontend::{Switch, Variable};
use dve_model::{ChannelId, Expr, Interval, Place, ProcessId, Source, StateId, Sync, TransitionId};

use super::emitter::{Cell, Emitter, Packed};
use super::expressions::{Operand, Scope};
use super::plan::{ByState, Plan, by_process, rendezvous};
use crate::machine::Tag;

/// A send looks at so many receiving processes itself, to save most calls.
const MAX_PEEKED_PROCESSES: usize = 8;
/// More states than this are told apart by a table.
const MAX_COMPARED_STATES: usize = 2;

pub(super) struct Steps<'a, 'e> {
    pub(super) code: &'a mut Emitter<'e>,
    pub(super) plan: &'a Plan,
    /// The functions of the channels that this function sends on.
    pub(super) channels: BTreeMap<ChannelId, FuncRef>,
    pub(super) source: Packed,
    /// Where the next record goes.
    pub(super) end: Variable,
    /// Whether only committed processes may move. `None` if the model has no such states.
    pub(super) urgent: Option<Value>,
}

/// What the function of a channel is told by the send.
pub(super) struct Offer<'a> {
    pub(super) process: Value,
    /// The number of the send, and its flags. With a flag, the values mean nothing.
    pub(super) tag: Value,
    pub(super) values: &'a [Value],
}

impl Steps<'_, '_> {
    /// The steps that start with these transitions.
    pub(super) fn starts(&mut self, transitions: &[TransitionId]) {
        let model = &self.code.blueprint.model;
        for (process, states) in by_process(model, transitions) {
            let done = self.code.block();
            self.dispatch(process, &states, done, |this, id, next| match rendezvous(model, id) {
                Some(Sync::Send(channel, values)) => this.send(id, *channel, values, next),
                _ => this.alone(id, next),
            });
        }
    }

    /// The receives that can take up an offer.
    pub(super) fn receives(&mut self, channel: ChannelId, offer: &Offer) {
        for (process, states) in
            by_process(&self.code.blueprint.model, &self.plan.receivers[&channel])
        {
            let done = self.code.block();
            let is_other = self.code.compare(IntCC::NotEqual, offer.process, process.0 as i32);
            self.code.require(is_other, done);
            self.dispatch(process, &states, done, |this, id, next| this.receive(id, offer, next));
        }
    }

    /// Runs `each` on the transitions of the state that the process is in, and goes on in `done`. That
    /// gets the block to end in.
    fn dispatch(
        &mut self,
        process: ProcessId,
        states: &ByState,
        done: Block,
        mut each: impl FnMut(&mut Self, TransitionId, Block),
    ) {
        let declared = &self.code.blueprint.model[process];
        let mut urgent = self.urgent;
        if let Some(urgent) = urgent.take_if(|_| declared.committed.is_empty()) {
            self.code.leave_if(urgent, done);
        }
        let current = self.code.state_of(self.source, process);
        let blocks: BTreeMap<usize, Block> =
            states.keys().map(|&state| (state, self.code.block())).collect();
        if blocks.len() <= MAX_COMPARED_STATES {
            for (&state, &block) in &blocks {
                let is_here = self.code.compare(IntCC::Equal, current, state as i32);
                self.code.leave_if(is_here, block);
            }
            self.code.builder.ins().jump(done, &[]);
        } else {
            let builder = &mut self.code.builder;
            let mut call = |block| builder.func.dfg.block_call(block, &[]);
            let targets = (0..declared.states.len())
                .map(|state| call(blocks.get(&state).copied().unwrap_or(done)));
            let targets: Vec<_> = targets.collect();
            let table = JumpTableData::new(call(done), &targets);
            let table = builder.create_jump_table(table);
            builder.ins().br_table(current, table);
        }
        for (state, leaving) in states {
            self.code.builder.switch_to_block(blocks[state]);
            if let Some(urgent) = urgent.filter(|_| !declared.committed.contains(&StateId(*state)))
            {
                self.code.leave_if(urgent, done);
            }
            for &id in leaving {
                let next = self.code.block();
                each(self, id, next);
                self.code.jump_then(next, next);
            }
            self.code.builder.ins().jump(done, &[]);
        }
        self.code.builder.switch_to_block(done);
    }

    /// The transition's number, as deferred if it has mid-run inputs.
    fn tag_of(&self, id: TransitionId, as_second: bool) -> u64 {
        let blueprint = self.code.blueprint;
        let number = blueprint.numbering.number(id);
        let tag = if as_second { Tag::pair(0, number) } else { Tag::pair(number, 0) };
        tag.0 | blueprint.model[id].input_ranges().next().map_or(0, |_| Tag::DEFERRED)
    }

    fn guard(&mut self, id: TransitionId, fail: Block, otherwise: Block) {
        if let Some(guard) = &self.code.blueprint.model[id].guard {
            let truth = self.code.truth(Scope { state: self.source, fail }, guard);
            self.code.require(truth, otherwise);
        }
    }

    /// Starts the next record as a copy of the source.
    fn begin_record(&mut self, fail: Block) -> Scope {
        let address = self.code.builder.use_var(self.end);
        self.code.copy_state(self.source, address);
        Scope { state: Packed { address, is_source: false }, fail }
    }

    fn after(&mut self, record: Value) -> Value {
        let stride = self.code.word(8 * (self.code.blueprint.packing.words as u64 + 1));
        self.code.builder.ins().iadd(record, stride)
    }

    fn end_record(&mut self, tag: Value, flags: u64) {
        let (record, flags) = (self.code.builder.use_var(self.end), self.code.word(flags));
        let tag = self.code.builder.ins().bor(tag, flags);
        self.code.store(record, self.code.blueprint.packing.words, tag);
        let end = self.after(record);
        self.code.builder.def_var(self.end, end);
    }

    /// Ends the record, and then fills `fail` with the same for a failed step.
    fn end_record_or_fail(&mut self, tag: Value, fail: Block, next: Block) {
        self.end_record(tag, 0);
        self.code.jump_then(next, fail);
        self.end_record(tag, Tag::FAILED);
    }

    /// A transition that is a step by itself.
    fn alone(&mut self, id: TransitionId, next: Block) {
        let blueprint = self.code.blueprint;
        let sync = blueprint.model.sync_of(id);
        let (fail, own) = (self.code.cold_block(), self.tag_of(id, false));
        let tag = self.code.word(own);
        if let Some(sync) = sync {
            let (length, capacity) =
                (self.length(sync.channel()).1, blueprint.model[sync.channel()].capacity);
            let allows = match sync {
                Sync::Send(..) => {
                    self.code.compare(IntCC::UnsignedLessThan, length, capacity as i32)
                }
                Sync::Receive(..) => length,
            };
            self.code.require(allows, next);
        }
        self.guard(id, fail, next);
        if !Tag(own).is_deferred() {
            let scope = self.begin_record(fail);
            match sync {
                Some(Sync::Send(channel, values)) => self.enqueue(scope, *channel, values),
                Some(Sync::Receive(channel, places)) => self.dequeue(scope, *channel, places),
                None => {}
            }
            self.run(scope, id);
        }
        self.end_record_or_fail(tag, fail, next);
    }

    /// The cell of a buffer's length, and its value in the source.
    fn length(&mut self, channel: ChannelId) -> (Cell, Value) {
        let cell = Cell::Fixed(self.code.field(self.code.blueprint.layout.buffer_length(channel)));
        (cell, self.code.read(self.source, cell))
    }

    fn message(&mut self, fail: Block, channel: ChannelId, values: &[Expr]) -> Vec<Value> {
        let scope = Scope { state: self.source, fail };
        let typed = values.iter().zip(&self.code.blueprint.model[channel].fields);
        let cast = |(value, &ty)| {
            let value = self.code.evaluate(scope, value);
            self.code.cast(value, ty)
        };
        typed.map(cast).collect()
    }

    fn enqueue(&mut self, scope: Scope, channel: ChannelId, values: &[Expr]) {
        let blueprint = self.code.blueprint;
        let (length_cell, length) = self.length(channel);
        for (slot, value) in
            blueprint.layout.buffer(channel).zip(self.message(scope.fail, channel, values))
        {
            let cell =
                self.code.indexed(self.code.field(slot), blueprint.model[channel].capacity, length);
            self.code.write(scope.state, cell, value);
        }
        let longer = self.code.add(length, 1);
        self.code.write(scope.state, length_cell, longer);
    }

    fn dequeue(&mut self, scope: Scope, channel: ChannelId, places: &[Place]) {
        let blueprint = self.code.blueprint;
        let mut values = Vec::new();
        for slot in blueprint.layout.buffer(channel).take(places.len()) {
            let first = self.code.field(slot);
            values.push(self.code.read(self.source, Cell::Fixed(first)));
            self.code.shift_cells(scope.state, first, blueprint.model[channel].capacity);
        }
        let (length_cell, length) = self.length(channel);
        let shorter = self.code.add(length, -1);
        self.code.write(scope.state, length_cell, shorter);
        self.deliver(scope, channel, places, &values);
    }

    fn deliver(&mut self, scope: Scope, channel: ChannelId, places: &[Place], values: &[Value]) {
        for (field, (place, &value)) in places.iter().zip(values).enumerate() {
            let range = self.code.blueprint.ranges.message(channel, field).unwrap_or(Interval::ANY);
            let cell = self.code.locate(Scope { state: self.source, ..scope }, place);
            self.code.assign(scope, place.variable, cell, Operand { value, range });
        }
    }

    /// Enters the target state and runs the effects.
    fn run(&mut self, scope: Scope, id: TransitionId) {
        let blueprint = self.code.blueprint;
        let transition = &blueprint.model[id];
        if transition.to != transition.from {
            let cell = Cell::Fixed(self.code.field(blueprint.layout.process(id.process)));
            let to = self.code.int(transition.to.0 as i32);
            self.code.write(scope.state, cell, to);
        }
        for effect in &transition.effects {
            let Source::Value(value) = &effect.source else {
                unreachable!("such steps are deferred")
            };
            let cell = self.code.locate(scope, &effect.target);
            let value = self.code.evaluate(scope, value);
            self.code.assign(scope, effect.target.variable, cell, value);
        }
    }

    fn leave_if_flagged(&mut self, tag: Value, to: Block) {
        let flags = self.code.mask(tag, Tag::FAILED | Tag::DEFERRED);
        self.code.leave_if(flags, to);
    }

    fn receive(&mut self, id: TransitionId, offer: &Offer, next: Block) {
        let (fail, done, own) = (self.code.cold_block(), self.code.block(), self.tag_of(id, true));
        let number = self.code.word(own);
        let tag = self.code.builder.ins().bor(offer.tag, number);
        self.guard(id, fail, next);
        if let Some(Sync::Receive(channel, places)) = &self.code.blueprint.model[id].sync
            && !Tag(own).is_deferred()
        {
            self.leave_if_flagged(offer.tag, done);
            let scope = self.begin_record(fail);
            self.deliver(scope, *channel, places, offer.values);
            self.run(scope, id);
        }
        self.code.jump_then(done, done);
        self.end_record_or_fail(tag, fail, next);
    }

    fn send(&mut self, id: TransitionId, channel: ChannelId, values: &[Expr], next: Block) {
        let Some(&function) = self.channels.get(&channel) else { return };
        let model = &self.code.blueprint.model;
        let receivers = &self.plan.receivers[&channel];
        let others = by_process(model, receivers).filter(|(process, _)| *process != id.process);
        let others: Vec<_> = others.take(MAX_PEEKED_PROCESSES + 1).collect();
        if others.len() <= MAX_PEEKED_PROCESSES {
            let mut any_ready = self.code.word(0);
            for (process, states) in others {
                let is_ready = self.code.is_in_any(self.source, process, states.into_keys());
                any_ready = self.code.builder.ins().bor(any_ready, is_ready);
            }
            self.code.require(any_ready, next);
        }

        let (fail, own) = (self.code.cold_block(), self.tag_of(id, false));
        self.guard(id, fail, next);
        let (message, first) =
            (self.message(fail, channel, values), self.code.builder.use_var(self.end));
        self.offer(function, id, own, message);
        if !Tag(own).is_deferred() {
            self.run_on_records(id, receivers, first);
        }
        self.code.jump_then(next, fail);
        let nothing = vec![self.code.int(0); values.len()];
        self.offer(function, id, own | Tag::FAILED, nothing);
    }

    fn offer(&mut self, function: FuncRef, id: TransitionId, tag: u64, message: Vec<Value>) {
        let urgent = self.urgent.unwrap_or_else(|| self.code.word(0));
        let (process, tag) = (self.code.int(id.process.0 as i32), self.code.word(tag));
        let head = [self.source.address, self.code.builder.use_var(self.end), urgent, process, tag];
        let call = self.code.builder.ins().call(function, &[&head, message.as_slice()].concat());
        let end = self.code.builder.inst_results(call)[0];
        self.code.builder.def_var(self.end, end);
    }

    /// Runs the sender's part on each record from `first` on.
    fn run_on_records(&mut self, id: TransitionId, receivers: &[TransitionId], first: Value) {
        let blueprint = self.code.blueprint;
        let (words, cursor) = (blueprint.packing.words, self.code.builder.declare_var(I64));
        let (head, fail, done) = (self.code.block(), self.code.cold_block(), self.code.block());
        let end = self.code.builder.use_var(self.end);
        self.code.builder.def_var(cursor, first);
        self.code.jump_then(head, head);
        let address = self.code.builder.use_var(cursor);
        let is_past = self.code.builder.ins().icmp(IntCC::Equal, address, end);
        self.code.leave_if(is_past, done);
        let (state, following) = (Packed { address, is_source: false }, self.after(address));
        self.code.builder.def_var(cursor, following);
        let tag = self.code.load(state, words);
        self.leave_if_flagged(tag, head);

        let mut conflicts = Switch::new();
        for &other in receivers.iter().filter(|other| other.process != id.process) {
            if blueprint.model.write_conflict(&[id, other]).is_some() {
                conflicts.set_entry(blueprint.numbering.number(other) as u128, fail);
            }
        }
        if !conflicts.entries().is_empty() {
            let (shift, clear) = (self.code.int(Tag::NUMBER_BITS as i32), self.code.block());
            let receiver = self.code.builder.ins().ushr(tag, shift);
            let receiver = self.code.builder.ins().ireduce(I32, receiver);
            conflicts.emit(&mut self.code.builder, receiver, clear);
            self.code.builder.switch_to_block(clear);
        }
        self.run(Scope { state, fail }, id);
        self.code.jump_then(head, fail);
        let failed = self.code.word(Tag::FAILED);
        let tag = self.code.builder.ins().bor(tag, failed);
        self.code.store(address, words, tag);
        self.code.jump_then(head, done);
    }
}
