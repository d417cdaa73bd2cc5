//! The definition of a step.

use std::ops::ControlFlow;

use crate::{
    AssertionId, ChannelId, Composition, Expr, Fault, Initial, Interval, Layout, Model, Odometer,
    Overflow, Place, Process, ProcessId, Source, State, Sync, TransitionId, VariableId,
};

/// A step is a list of transitions: one, a send and its receive, or one of each process in lock step.
/// Its *choices* are the values of its mid-run inputs, in the order of that list.
#[derive(Clone, Debug)]
pub struct Interpreter<'m> {
    model: &'m Model,
    layout: Layout,
    /// For each process, each of its states.
    states: Vec<Vec<ProcessState>>,
}

#[derive(Clone, Debug, Default)]
struct ProcessState {
    outgoing: Vec<TransitionId>,
    assertions: Vec<AssertionId>,
    is_committed: bool,
}

impl<'m> Interpreter<'m> {
    pub fn new(model: &'m Model) -> Self {
        let blank = |process: &Process| vec![ProcessState::default(); process.states.len()];
        let mut states: Vec<_> = model.processes.iter().map(blank).collect();
        for id in model.transition_ids() {
            states[id.process.0][model[id].from.0].outgoing.push(id);
        }
        for id in model.assertion_ids() {
            states[id.process.0][model[id].state.0].assertions.push(id);
        }
        for (process, states) in model.processes.iter().zip(&mut states) {
            process.committed.iter().for_each(|state| states[state.0].is_committed = true);
        }
        Interpreter { model, layout: Layout::new(model), states }
    }

    fn current(&self, state: &[i32], process: ProcessId) -> &ProcessState {
        &self.states[process.0][self.layout.state_of(state, process).0]
    }

    pub fn model(&self) -> &'m Model {
        self.model
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The slot and the range of each cell of each ranged input.
    pub fn inputs(&self) -> impl Iterator<Item = (usize, Interval)> {
        let cells = self.model.input_cells();
        cells.map(|(id, cell, range)| (self.layout.variable(id).start + cell, range))
    }

    /// The initial state for one value of each of [`Self::inputs`].
    pub fn initial(&self, inputs: &[i32]) -> Result<State, Fault> {
        let mut state = vec![0; self.layout.slots()];
        for id in self.model.process_ids() {
            state[self.layout.process(id)] = self.model[id].initial.0 as i32;
        }
        for ((slot, _), &value) in self.inputs().zip(inputs) {
            state[slot] = value;
        }
        for id in self.model.variable_ids() {
            let Initial::Values(values) = &self.model[id].initial else { continue };
            for (cell, value) in values.iter().enumerate() {
                let value = self.evaluate(value, &state)?;
                self.store(&mut state, (id, cell), value, Overflow::Error)?;
            }
        }
        Ok(state)
    }

    pub fn evaluate(&self, expr: &Expr, state: &[i32]) -> Result<i32, Fault> {
        match expr {
            Expr::Constant(value) => Ok(*value),
            Expr::Read(place) => {
                let (variable, cell) = self.locate(place, state)?;
                Ok(state[self.layout.variable(variable).start + cell])
            }
            Expr::Lookup(table, index) => {
                let index = self.evaluate(index, state)?;
                let cell = usize::try_from(index).ok();
                let value = cell.and_then(|cell| self.model[*table].values.get(cell));
                value.copied().ok_or(Fault::TableIndex { table: *table, index })
            }
            Expr::InState(process, at) => Ok((self.layout.state_of(state, *process) == *at).into()),
            Expr::Unary(op, operand) => Ok(op.apply(self.evaluate(operand, state)?)),
            Expr::Chain(first, rest) => {
                rest.iter().try_fold(self.evaluate(first, state)?, |left, (op, right)| {
                    match op.short_circuit(left) {
                        Some(result) => Ok(result),
                        None => op.apply(left, self.evaluate(right, state)?),
                    }
                })
            }
        }
    }

    /// Whether `condition` can be evaluated and is not 0.
    pub fn satisfies(&self, condition: &Expr, state: &[i32]) -> bool {
        self.evaluate(condition, state).is_ok_and(|value| value != 0)
    }

    pub fn violated_assertion(&self, state: &[i32]) -> Option<AssertionId> {
        let due = self.model.process_ids().flat_map(|id| &self.current(state, id).assertions);
        due.copied().find(|&id| !self.satisfies(&self.model[id].condition, state))
    }

    /// The transitions that leave the state that `process` is in.
    pub fn outgoing(&self, state: &[i32], process: ProcessId) -> &[TransitionId] {
        &self.current(state, process).outgoing
    }

    pub fn is_committed(&self, state: &[i32], process: ProcessId) -> bool {
        self.model.composition == Composition::Async && self.current(state, process).is_committed
    }

    /// Whether a transition's guard lets it take part in a step. One that cannot be evaluated does.
    pub fn guard_passes(&self, state: &[i32], id: TransitionId) -> bool {
        self.model[id].guard.as_ref().is_none_or(|guard| self.evaluate(guard, state) != Ok(0))
    }

    /// The steps of `state`, failing ones included.
    pub fn steps(&self, state: &[i32]) -> Vec<Vec<TransitionId>> {
        let mut steps = Vec::new();
        let _: ControlFlow<()> = self.for_each_step(
            state,
            |id| self.guard_passes(state, id),
            |step| {
                steps.push(step.to_vec());
                ControlFlow::Continue(())
            },
        );
        steps
    }

    /// Whether `step` is one of the steps of `state`.
    pub fn is_enabled(&self, state: &[i32], step: &[TransitionId]) -> bool {
        let passes = |id| step.contains(&id) && self.guard_passes(state, id);
        let found = |it: &[TransitionId]| match it == step {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        self.for_each_step(state, passes, found).is_break()
    }

    /// Which processes could take part in a step of `state`.
    pub fn enabled_processes(&self, state: &[i32]) -> Vec<bool> {
        let mut enabled = vec![false; self.model.processes.len()];
        let _ = self.for_each_step(
            state,
            |id| self.guard_passes(state, id),
            |step| {
                step.iter().for_each(|id| enabled[id.process.0] = true);
                match step.len() == enabled.len() {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            },
        );
        enabled
    }

    /// Visits the steps made of transitions whose guard `passes`. Of `state` this reads only the
    /// processes' states and the buffers' lengths.
    pub fn for_each_step<B>(
        &self,
        state: &[i32],
        mut passes: impl FnMut(TransitionId) -> bool,
        mut visit: impl FnMut(&[TransitionId]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if self.model.composition == Composition::Sync {
            return self.for_each_lock_step(state, passes, visit);
        }
        let urgent = self.model.process_ids().any(|id| self.is_committed(state, id));
        let (mut sends, mut receives) = (Vec::new(), Vec::new());
        for process in self.model.process_ids() {
            if urgent && !self.is_committed(state, process) {
                continue;
            }
            for &id in self.outgoing(state, process).iter().filter(|&&id| passes(id)) {
                let Some(sync) = &self.model[id].sync else {
                    visit(&[id])?;
                    continue;
                };
                match sync {
                    _ if self.model[sync.channel()].capacity > 0 => {
                        if self.buffer_allows(state, sync) {
                            visit(&[id])?;
                        }
                    }
                    Sync::Send(channel, _) => sends.push((*channel, id)),
                    Sync::Receive(channel, _) => receives.push((*channel, id)),
                }
            }
        }
        for &(sent_on, send) in &sends {
            for &(received_on, receive) in &receives {
                if sent_on == received_on && send.process != receive.process {
                    visit(&[send, receive])?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Whether a buffer has room for a send, or a message for a receive.
    pub fn buffer_allows(&self, state: &[i32], sync: &Sync) -> bool {
        let length = state[self.layout.buffer_length(sync.channel())] as usize;
        match sync {
            Sync::Send(channel, _) => length < self.model[*channel].capacity,
            Sync::Receive(..) => length > 0,
        }
    }

    fn for_each_lock_step<B>(
        &self,
        state: &[i32],
        mut passes: impl FnMut(TransitionId) -> bool,
        mut visit: impl FnMut(&[TransitionId]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let options: Vec<Vec<TransitionId>> = (self.model.process_ids())
            .map(|it| self.outgoing(state, it).iter().copied().filter(|&id| passes(id)).collect())
            .collect();
        if options.is_empty() || options.iter().any(Vec::is_empty) {
            return ControlFlow::Continue(());
        }
        let mut picks = Odometer::new(options.iter().map(|it| Interval::indices(it.len())));
        while let Some(picks) = picks.advance() {
            let step: Vec<_> = options.iter().zip(picks).map(|(it, &at)| it[at as usize]).collect();
            visit(&step)?;
        }
        ControlFlow::Continue(())
    }

    /// Every combination of values for the mid-run inputs of `step`.
    pub fn choices(&self, step: &[TransitionId]) -> Odometer {
        Odometer::new(step.iter().flat_map(|&id| self.model[id].input_ranges()))
    }

    /// Takes an enabled step from `source`, and leaves the successor in `target`. The empty step repeats
    /// `source`. A failure names the transition at fault.
    pub fn take(
        &self,
        source: &[i32],
        step: &[TransitionId],
        choices: &[i32],
        target: &mut State,
    ) -> Result<(), (TransitionId, Fault)> {
        for &id in step {
            if let Some(guard) = &self.model[id].guard {
                self.evaluate(guard, source).map_err(|fault| (id, fault))?;
            }
        }
        if let Some(variable) = self.model.write_conflict(step) {
            return Err((step[step.len() - 1], Fault::WriteConflict { variable }));
        }
        target.clear();
        target.extend_from_slice(source);
        if self.model.composition == Composition::Sync {
            return self.take_lock_step(source, step, choices, target);
        }
        self.move_message(source, step, target)?;
        // The receiver is listed last and runs first.
        let mut earlier = choices;
        for &id in step.iter().rev() {
            let own;
            (earlier, own) =
                earlier.split_at(earlier.len() - self.model[id].input_ranges().count());
            self.run(id, own, target).map_err(|fault| (id, fault))?;
        }
        Ok(())
    }

    fn take_lock_step(
        &self,
        source: &[i32],
        step: &[TransitionId],
        mut choices: &[i32],
        target: &mut [i32],
    ) -> Result<(), (TransitionId, Fault)> {
        for &id in step {
            let own;
            (own, choices) = choices.split_at(self.model[id].input_ranges().count());
            let mut copy = source.to_vec();
            self.run(id, own, &mut copy).map_err(|fault| (id, fault))?;
            for (slot, value) in copy.into_iter().enumerate() {
                if value != source[slot] {
                    target[slot] = value;
                }
            }
        }
        Ok(())
    }

    /// The message that `step` moves, if any, and its channel.
    pub fn message(
        &self,
        source: &[i32],
        step: &[TransitionId],
    ) -> Result<Option<(ChannelId, Vec<i32>)>, Fault> {
        let Some(sync) = step.first().and_then(|&id| self.model.sync_of(id)) else {
            return Ok(None);
        };
        let fields = &self.model[sync.channel()].fields;
        let values = match sync {
            Sync::Send(_, values) => (values.iter().zip(fields))
                .map(|(value, ty)| Ok(ty.cast(self.evaluate(value, source)?)))
                .collect::<Result<_, Fault>>()?,
            Sync::Receive(channel, _) => {
                source[self.layout.buffer(*channel)][..fields.len()].to_vec()
            }
        };
        Ok(Some((sync.channel(), values)))
    }

    fn move_message(
        &self,
        source: &[i32],
        step: &[TransitionId],
        target: &mut [i32],
    ) -> Result<(), (TransitionId, Fault)> {
        let message = self.message(source, step).map_err(|fault| (step[0], fault))?;
        let Some((channel, values)) = message else { return Ok(()) };
        let last = step[step.len() - 1];
        let Some(Sync::Receive(_, places)) = &self.model[last].sync else {
            let length = self.layout.buffer_length(channel);
            let end = self.layout.buffer(channel).start + source[length] as usize * values.len();
            target[end..end + values.len()].copy_from_slice(&values);
            target[length] += 1;
            return Ok(());
        };
        if self.model[channel].capacity > 0 {
            let buffer = &mut target[self.layout.buffer(channel)];
            buffer[..values.len()].fill(0);
            buffer.rotate_left(values.len());
            target[self.layout.buffer_length(channel)] -= 1;
        }
        for (place, value) in places.iter().zip(values) {
            self.locate(place, source)
                .and_then(|cell| self.store(target, cell, value, self.model.overflow))
                .map_err(|fault| (last, fault))?;
        }
        Ok(())
    }

    /// Enters the transition's target state and runs its effects.
    fn run(&self, id: TransitionId, choices: &[i32], state: &mut [i32]) -> Result<(), Fault> {
        state[self.layout.process(id.process)] = self.model[id].to.0 as i32;
        let mut chosen = 0;
        for effect in &self.model[id].effects {
            let cell = self.locate(&effect.target, state)?;
            let value = match &effect.source {
                Source::Value(value) => self.evaluate(value, state)?,
                Source::Input(_) => {
                    chosen += 1;
                    choices[chosen - 1]
                }
            };
            self.store(state, cell, value, self.model.overflow)?;
        }
        Ok(())
    }

    fn locate(&self, place: &Place, state: &[i32]) -> Result<(VariableId, usize), Fault> {
        let Some(index) = &place.index else { return Ok((place.variable, 0)) };
        let index = self.evaluate(index, state)?;
        match usize::try_from(index) {
            Ok(cell) if cell < self.model[place.variable].cells() => Ok((place.variable, cell)),
            _ => Err(Fault::Index { array: place.variable, index }),
        }
    }

    fn store(
        &self,
        state: &mut [i32],
        (variable, cell): (VariableId, usize),
        value: i32,
        overflow: Overflow,
    ) -> Result<(), Fault> {
        let stored = self.model[variable].ty.cast(value);
        if stored != value && overflow == Overflow::Error {
            return Err(Fault::Overflow { variable, cell, value });
        }
        state[self.layout.variable(variable).start + cell] = stored;
        Ok(())
    }
}
