//! Boolean operations on diagrams, under the budget.
//!
//! The library asks a closure about every pair of nodes that it visits. That closure keeps the accounts,
//! and once a limit strikes it answers "false" to everything, which ends even a huge operation at once.
//! From then on all results are nonsense, so a [`Logic`] is only lent to a computation whose result is
//! thrown away in that case.

use std::cell::{Cell, RefCell};

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable, BddVariableSet, op_function};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Reservation, Result, Stop};

/// A tick is one question of the library. It asks about four for each pair of nodes.
const TICKS_PER_EFFORT: u64 = 4;
const TICKS_PER_OPERATION: u64 = 16;
const TICKS_PER_AUDIT: u64 = 1 << 12;
/// What the tables of a running operation take.
const BYTES_PER_TICK: usize = 24;

type Binary = fn(Option<bool>, Option<bool>) -> Option<bool>;
type Ternary = fn(Option<bool>, Option<bool>, Option<bool>) -> Option<bool>;

pub(super) struct Logic<'a> {
    variables: &'a BddVariableSet,
    budget: &'a Budget,
    allowance: u64,
    ticks: Cell<u64>,
    audited: Cell<u64>,
    operation_start: Cell<u64>,
    /// Of all results so far, since any of them may still be in use.
    result_bytes: Cell<usize>,
    memory: RefCell<(Reservation, usize)>,
    halted: Cell<bool>,
    stop: RefCell<Option<Stop>>,
}

pub(super) fn bytes_of(diagram: &Bdd) -> usize {
    diagram.size() * size_of::<BddNode>()
}

impl<'a> Logic<'a> {
    pub(super) fn compute<T>(
        variables: &'a BddVariableSet,
        budget: &'a Budget,
        work: impl FnOnce(&Logic) -> T,
    ) -> Result<T> {
        Logic::attempt(variables, budget, u64::MAX, work)?.ok_or(Stop::Capacity)
    }

    /// `None` if the work takes more than `allowance` ticks.
    pub(super) fn attempt<T>(
        variables: &'a BddVariableSet,
        budget: &'a Budget,
        allowance: u64,
        work: impl FnOnce(&Logic) -> T,
    ) -> Result<Option<T>> {
        let logic = Logic {
            variables,
            budget,
            allowance,
            ticks: Cell::new(0),
            audited: Cell::new(0),
            operation_start: Cell::new(0),
            result_bytes: Cell::new(0),
            memory: RefCell::new((budget.reservation(), 0)),
            halted: Cell::new(false),
            stop: RefCell::new(None),
        };
        let result = work(&logic);
        logic.audit();
        logic.stop.take().map_or(Ok((!logic.halted.get()).then_some(result)), Err)
    }

    /// Counts work, and tells whether to go on.
    #[inline]
    pub(super) fn tick(&self, ticks: u64) -> bool {
        self.ticks.set(self.ticks.get() + ticks);
        if self.ticks.get() - self.audited.get() >= TICKS_PER_AUDIT {
            self.audit();
        }
        !self.halted.get()
    }

    #[cold]
    fn audit(&self) {
        let ticks = self.ticks.get();
        let effort = (ticks - self.audited.replace(ticks)) / TICKS_PER_EFFORT;
        if self.halted.get() {
            return;
        }
        let running = (ticks - self.operation_start.get()) as usize * BYTES_PER_TICK;
        let (reservation, reserved) = &mut *self.memory.borrow_mut();
        let more = (running + self.result_bytes.get()).saturating_sub(*reserved);
        *reserved += more;
        let stop = (self.budget.poll())
            .and_then(|()| self.budget.spend(effort))
            .and_then(|()| reservation.grow(more))
            .err();
        self.halted.set(stop.is_some() || ticks > self.allowance);
        self.stop.replace(stop);
    }

    fn operation(&self, run: impl FnOnce() -> Bdd) -> Bdd {
        self.operation_start.set(self.ticks.get());
        if !self.tick(TICKS_PER_OPERATION) {
            return self.constant(false);
        }
        let result = run();
        self.operation_start.set(self.ticks.get());
        self.result_bytes.set(self.result_bytes.get() + bytes_of(&result));
        if self.halted.get() { self.constant(false) } else { result }
    }

    fn metered(&self, op: Binary) -> impl Fn(Option<bool>, Option<bool>) -> Option<bool> {
        move |a, b| if self.tick(1) { op(a, b) } else { Some(false) }
    }

    fn binary(&self, a: &Bdd, b: &Bdd, op: Binary) -> Bdd {
        let (other, outcomes) = match (a.as_bool(), b.as_bool()) {
            (None, None) => return self.operation(|| Bdd::binary_op(a, b, self.metered(op))),
            (known @ Some(_), _) => (b, [false, true].map(|it| op(known, Some(it)))),
            (_, known) => (a, [false, true].map(|it| op(Some(it), known))),
        };
        match outcomes.map(|it| it == Some(true)) {
            [false, true] => self.operation(|| other.clone()),
            [true, false] => self.not(other),
            [value, _] => self.constant(value),
        }
    }

    fn ternary(&self, a: &Bdd, b: &Bdd, c: &Bdd, op: Ternary) -> Bdd {
        let metered = |a, b, c| if self.tick(1) { op(a, b, c) } else { Some(false) };
        self.operation(|| Bdd::ternary_op(a, b, c, metered))
    }

    pub(super) fn constant(&self, value: bool) -> Bdd {
        if value { self.variables.mk_true() } else { self.variables.mk_false() }
    }

    pub(super) fn variable(&self, variable: BddVariable) -> Bdd {
        self.variables.mk_var(variable)
    }

    pub(super) fn not(&self, a: &Bdd) -> Bdd {
        self.operation(|| a.not())
    }

    pub(super) fn and(&self, a: &Bdd, b: &Bdd) -> Bdd {
        self.binary(a, b, op_function::and)
    }

    pub(super) fn or(&self, a: &Bdd, b: &Bdd) -> Bdd {
        self.binary(a, b, op_function::or)
    }

    pub(super) fn xor(&self, a: &Bdd, b: &Bdd) -> Bdd {
        self.binary(a, b, op_function::xor)
    }

    pub(super) fn iff(&self, a: &Bdd, b: &Bdd) -> Bdd {
        self.binary(a, b, op_function::iff)
    }

    pub(super) fn and_not(&self, a: &Bdd, b: &Bdd) -> Bdd {
        self.binary(a, b, op_function::and_not)
    }

    /// In pairs, so that no large result is copied once for each part.
    pub(super) fn all(&self, mut parts: Vec<Bdd>) -> Bdd {
        while parts.len() > 1 {
            parts = parts.chunks(2).map(|it| self.and(&it[0], &it[it.len() - 1])).collect();
        }
        parts.pop().unwrap_or_else(|| self.constant(true))
    }

    pub(super) fn select(&self, condition: &Bdd, then: &Bdd, otherwise: &Bdd) -> Bdd {
        match condition.as_bool() {
            Some(false) => self.operation(|| otherwise.clone()),
            None if then != otherwise => self.ternary(condition, then, otherwise, |c, a, b| {
                c.map_or(a.filter(|_| a == b), |c| if c { a } else { b })
            }),
            _ => self.operation(|| then.clone()),
        }
    }

    /// True where at least two of the three are.
    pub(super) fn majority(&self, a: &Bdd, b: &Bdd, c: &Bdd) -> Bdd {
        for (known, x, y) in [(a, b, c), (b, a, c), (c, a, b)] {
            if let Some(value) = known.as_bool() {
                return if value { self.or(x, y) } else { self.and(x, y) };
            }
        }
        self.ternary(a, b, c, |a, b, c| match a.is_some() && (a == b || a == c) {
            true => a,
            false => b.filter(|_| b == c),
        })
    }

    /// `a` and `b`, for some value of the variables that are `hidden`.
    pub(super) fn and_exists(&self, a: &Bdd, b: &Bdd, hidden: &dyn Fn(usize) -> bool) -> Bdd {
        if a.is_false() || b.is_false() {
            return self.constant(false);
        }
        let (and, or) = (self.metered(op_function::and), self.metered(op_function::or));
        self.operation(|| Bdd::binary_op_nested(a, b, |it| hidden(it.to_index()), and, or))
    }

    pub(super) fn exists(&self, a: &Bdd, hidden: &dyn Fn(usize) -> bool) -> Bdd {
        self.and_exists(a, &self.constant(true), hidden)
    }

    /// The new names must keep the variables of `a` in their order.
    pub(super) fn rename(&self, a: &Bdd, name: impl Fn(usize) -> usize) -> Bdd {
        let mut nodes = a.clone().to_nodes();
        for node in nodes.iter_mut().skip(2) {
            node.var = BddVariable::from_index(name(node.var.to_index()));
        }
        self.assemble(&nodes)
    }

    fn assemble(&self, nodes: &[BddNode]) -> Bdd {
        self.operation(|| {
            Bdd::from_nodes(nodes).unwrap_or_else(|flaw| {
                self.stop.borrow_mut().get_or_insert(Stop::Internal(flaw.into()));
                self.halted.set(true);
                self.constant(false)
            })
        })
    }

    /// True for just these values of these variables.
    pub(super) fn cube(&self, literals: impl Iterator<Item = (BddVariable, bool)>) -> Bdd {
        let literals: Vec<_> = literals.collect();
        let values = biodivine_lib_bdd::BddPartialValuation::from_values(&literals);
        self.operation(|| self.variables.mk_conjunctive_clause(&values))
    }
}

/// Makes a diagram of a decision tree, from its leaves up.
pub(super) struct Builder {
    nodes: Vec<BddNode>,
    unique: FxHashMap<BddNode, BddPointer>,
}

impl Builder {
    pub(super) fn new(logic: &Logic) -> Builder {
        Builder { nodes: logic.constant(true).to_nodes(), unique: FxHashMap::default() }
    }

    pub(super) fn branch(
        &mut self,
        variable: BddVariable,
        low: BddPointer,
        high: BddPointer,
    ) -> BddPointer {
        if low == high {
            return low;
        }
        *self.unique.entry(BddNode::mk_node(variable, low, high)).or_insert_with_key(|&node| {
            self.nodes.push(node);
            BddPointer::from_index(self.nodes.len() - 1)
        })
    }

    pub(super) fn finish(self, logic: &Logic, root: BddPointer) -> Bdd {
        if let Some(value) = root.as_bool() {
            return logic.constant(value);
        }
        // Equal diagrams must have their nodes in one order: that which operations leave.
        let diagram = logic.assemble(&self.nodes[..=root.to_index()]);
        logic.and(&diagram, &diagram)
    }
}
