//! The interpreter's evaluation and step, for all valuations at once.

use std::collections::BTreeMap;

use biodivine_lib_bdd::Bdd;
use dve_model::{
    BinaryOp, Composition, Expr, Initial, Interpreter, Interval, Overflow, Place, Source, Sync,
    TransitionId, VariableId,
};

use super::encoding::{Encoding, Lane};
use super::logic::Logic;
use super::word::Word;

/// A variable, and an index into it.
type Location = (VariableId, Word);

/// A mid-run input of a step.
pub(super) struct Choice {
    pub(super) transition: TransitionId,
    pub(super) lane: Lane,
    pub(super) range: Interval,
}

pub(super) struct Executor<'a> {
    logic: &'a Logic<'a>,
    encoding: &'a Encoding,
    interpreter: &'a Interpreter<'a>,
    control: &'a [i32],
    /// The valuations that matter. Data reads as 0 elsewhere, which bounds the size of all results.
    care: &'a Bdd,
    written: BTreeMap<usize, Word>,
    /// Where something has failed so far. All words are arbitrary there.
    pub(super) fails: Bdd,
    /// In the order in which they were made.
    pub(super) choices: Vec<Choice>,
}

impl<'a> Executor<'a> {
    pub(super) fn new(
        logic: &'a Logic<'a>,
        encoding: &'a Encoding,
        interpreter: &'a Interpreter<'a>,
        control: &'a [i32],
        care: &'a Bdd,
    ) -> Self {
        let (written, fails, choices) = (BTreeMap::new(), logic.constant(false), Vec::new());
        Executor { logic, encoding, interpreter, control, care, written, fails, choices }
    }

    /// The data slots that have been stored into, with their lanes and values.
    pub(super) fn stores(&self) -> impl Iterator<Item = (usize, &Lane, &Word)> {
        let lanes = &self.encoding.lanes;
        self.written.iter().filter_map(|(&slot, word)| Some((slot, lanes.get(&slot)?, word)))
    }

    fn read(&self, slot: usize) -> Word {
        match (self.written.get(&slot), self.encoding.lanes.get(&slot)) {
            (Some(word), _) => word.clone(),
            (None, Some(lane)) => lane.word(self.logic, self.care),
            (None, None) => self.logic.number(self.control[slot]),
        }
    }

    fn fail_where(&mut self, condition: &Bdd) {
        if !condition.is_false() {
            self.fails = self.logic.or(&self.fails, condition);
        }
    }

    pub(super) fn evaluate(&mut self, expr: &Expr) -> Word {
        let (logic, model, layout) =
            (self.logic, self.interpreter.model(), self.interpreter.layout());
        match expr {
            Expr::Constant(value) => logic.number(*value),
            Expr::Read(place) => {
                let (variable, index) = self.locate(place);
                let cells = layout.variable(variable);
                self.item(&index, cells.len(), |cell| self.read(cells.start + cell))
            }
            Expr::Lookup(table, index) => {
                let values = &model[*table].values;
                let index = self.index(index, values.len());
                self.item(&index, values.len(), |cell| logic.number(values[cell]))
            }
            Expr::InState(process, state) => {
                let (here, there) = (self.read(layout.process(*process)), state.0 as i32);
                logic.binary_word(BinaryOp::Equal, &here, &logic.number(there))
            }
            Expr::Unary(op, operand) => logic.unary_word(*op, &self.evaluate(operand)),
            Expr::Chain(first, rest) => {
                let first = self.evaluate(first);
                rest.iter().fold(first, |left, (op, right)| self.operate(&left, *op, right))
            }
        }
    }

    fn operate(&mut self, left: &Word, op: BinaryOp, right: &Expr) -> Word {
        let logic = self.logic;
        if let Some(result) = left.bound.as_single().and_then(|it| op.short_circuit(it)) {
            return logic.number(result);
        }
        let earlier = std::mem::replace(&mut self.fails, logic.constant(false));
        let right = self.evaluate(right);
        let mut fails = std::mem::replace(&mut self.fails, earlier);
        if op.is_logical() && !fails.is_false() {
            fails = match op {
                BinaryOp::Or => logic.and_not(&fails, &logic.is_nonzero(left)),
                _ => logic.and(&fails, &logic.is_nonzero(left)),
            };
        }
        self.fail_where(&logic.or(&fails, &logic.faults(op, &right)));
        logic.binary_word(op, left, &right)
    }

    fn index(&mut self, index: &Expr, length: usize) -> Word {
        let index = self.evaluate(index);
        self.confine(&index, Interval::indices(length))
    }

    /// Fails where `word` is outside `range`.
    fn confine(&mut self, word: &Word, range: Interval) -> Word {
        self.fail_where(&self.logic.is_outside(word, range));
        self.logic.narrow(word, word.bound.meet(range).unwrap_or(Interval::ZERO))
    }

    fn item(&self, index: &Word, length: usize, item: impl Fn(usize) -> Word) -> Word {
        match index.bound.as_single() {
            Some(cell) if (cell as usize) < length => item(cell as usize),
            _ => self
                .logic
                .choose(index, (0..length).take(index.bound.high as usize + 1).map(item).collect()),
        }
    }

    fn locate(&mut self, Place { variable, index }: &Place) -> Location {
        let cells = self.interpreter.model()[*variable].cells();
        (*variable, index.as_ref().map_or_else(|| self.logic.number(0), |it| self.index(it, cells)))
    }

    fn store(&mut self, (variable, index): &Location, value: &Word, overflow: Overflow) {
        let (logic, ty) = (self.logic, self.interpreter.model()[*variable].ty);
        let value = match overflow {
            Overflow::Error => self.confine(value, ty.range()),
            Overflow::Wrap => logic.cast(value, ty),
        };
        for cell in index.bound.low..=index.bound.high {
            let slot = self.interpreter.layout().variable(*variable).start + cell as usize;
            let is_hit = logic.equal(index, &logic.number(cell));
            self.written.insert(slot, logic.select_word(&is_hit, &value, &self.read(slot)));
        }
    }

    /// Stores the initial value of everything but the ranged inputs.
    pub(super) fn initialise(&mut self) {
        let (model, layout) = (self.interpreter.model(), self.interpreter.layout());
        for &slot in self.encoding.lanes.keys() {
            self.written.insert(slot, self.logic.number(0));
        }
        for (slot, _) in self.interpreter.inputs() {
            self.written.remove(&slot);
        }
        for id in model.process_ids() {
            self.written.insert(layout.process(id), self.logic.number(model[id].initial.0 as i32));
        }
        for id in model.variable_ids() {
            let Initial::Values(values) = &model[id].initial else { continue };
            for (cell, value) in (0..).zip(values) {
                let value = self.evaluate(value);
                self.store(&(id, self.logic.number(cell)), &value, Overflow::Error);
            }
        }
    }

    /// Takes a step whose control part does not fail.
    pub(super) fn take(&mut self, step: &[TransitionId]) {
        let model = self.interpreter.model();
        self.fail_where(&self.logic.constant(model.write_conflict(step).is_some()));
        for guard in step.iter().filter_map(|&id| model[id].guard.as_ref()) {
            self.evaluate(guard);
        }
        if model.composition == Composition::Sync {
            let mut merged = BTreeMap::new();
            for &id in step {
                self.run(id);
                merged.append(&mut self.written);
            }
            self.written = merged;
            return;
        }
        self.move_message(step);
        step.iter().rev().for_each(|&id| self.run(id));
    }

    fn move_message(&mut self, step: &[TransitionId]) {
        let (logic, model, layout) =
            (self.logic, self.interpreter.model(), self.interpreter.layout());
        let Some(sync) = step.first().and_then(|&id| model.sync_of(id)) else { return };
        let (channel, fields) = (sync.channel(), &model[sync.channel()].fields);
        let message: Vec<Word> = match sync {
            Sync::Send(_, values) => values
                .iter()
                .zip(fields)
                .map(|(it, &ty)| logic.cast(&self.evaluate(it), ty))
                .collect(),
            Sync::Receive(..) => {
                layout.buffer(channel).take(fields.len()).map(|it| self.read(it)).collect()
            }
        };
        let Some(Sync::Receive(_, places)) = model.sync_of(step[step.len() - 1]) else {
            let used = self.control[layout.buffer_length(channel)] as usize * fields.len();
            self.written.extend(layout.buffer(channel).skip(used).zip(message));
            return;
        };
        let locations: Vec<_> = places.iter().map(|place| self.locate(place)).collect();
        if model[channel].capacity > 0 {
            let buffer = layout.buffer(channel);
            for (slot, later) in buffer.clone().map(|slot| (slot, slot + fields.len())) {
                let word = if later < buffer.end { self.read(later) } else { logic.number(0) };
                self.written.insert(slot, word);
            }
        }
        for (location, value) in locations.iter().zip(&message) {
            self.store(location, value, model.overflow);
        }
    }

    fn run(&mut self, id: TransitionId) {
        let (logic, model, layout) =
            (self.logic, self.interpreter.model(), self.interpreter.layout());
        self.written.insert(layout.process(id.process), logic.number(model[id].to.0 as i32));
        let mut chosen = BTreeMap::<VariableId, usize>::new();
        for effect in &model[id].effects {
            let location = self.locate(&effect.target);
            let value = match effect.source {
                Source::Value(ref value) => self.evaluate(value),
                Source::Input(range) => {
                    let slot = layout.variable(location.0).start + location.1.bound.low as usize;
                    let nth = chosen.entry(location.0).and_modify(|it| *it += 1).or_default();
                    let lane = self.encoding.choices[&(slot, *nth)].clone();
                    let value = logic.narrow(&lane.word(logic, &logic.constant(true)), range);
                    self.choices.push(Choice { transition: id, lane, range });
                    value
                }
            };
            self.store(&location, &value, model.overflow);
        }
    }
}
