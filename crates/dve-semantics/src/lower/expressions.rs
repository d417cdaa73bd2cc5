//! Lowers expressions: writes named expressions out, binds names, and folds constants.

use dve_model::{BinaryOp, Expr, Fault, Interval, Place, StateId, Type, VariableId};
use dve_syntax::TextRange;

use crate::Code;
use crate::db::Db;
use crate::diagnostic::Problem;
use crate::hir::{self, Body, ExprKind, Header};
use crate::items::Item;
use crate::layout::{Binding, Key, Layout, instance_name};
use crate::limits::{MAX_EXPANDED_NESTING, MAX_EXPANSION};
use crate::resolve::{header, resolve};

/// When an expression is evaluated, which decides what it may read and what a fault means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Constant,
    Initialiser(VariableId),
    Run,
}

/// A `None` from any method means that an error has been reported, or that `pending` is not empty.
pub(crate) struct Lowerer<'a> {
    db: &'a Db,
    items: &'a [Item<'a>],
    pub(super) layout: &'a Layout,
    pub(crate) instance: Option<usize>,
    pub(crate) phase: Phase,
    /// In a guard of a property process, the state that it leaves.
    pub(super) own_state: Option<usize>,
    /// Counts towards [`MAX_EXPANSION`].
    pub(crate) terms: usize,
    depth: usize,
    pub(crate) problems: Vec<Problem>,
    /// The constants that must be evaluated before another try.
    pub(crate) pending: Vec<Key>,
}

/// A use of a named expression that is being written out. Its arguments are passed by name.
struct Call<'a> {
    item: usize,
    arguments: &'a [hir::Expr],
    caller: Frame<'a>,
    /// The use in the item at hand that led here, where all problems are shown.
    site: TextRange,
}

type Frame<'a> = Option<&'a Call<'a>>;

fn site(frame: Frame<'_>, range: TextRange) -> TextRange {
    frame.map_or(range, |call| call.site)
}

pub(crate) fn expansion_too_large(range: TextRange) -> Problem {
    let message = format!(
        "with named expressions, templates and loops written out, the model is too large; the limit is {MAX_EXPANSION} terms"
    );
    Problem::new(Code::ExpansionTooLarge, range, message)
}

/// The range `low..high` for a variable, or why it cannot have it.
pub(crate) fn input_range(
    low: i32,
    high: i32,
    name: &str,
    ty: Type,
) -> Result<Interval, (Code, String)> {
    let range = Interval::new(low, high);
    if low > high {
        Err((Code::EmptyRange, format!("the range {range} is empty; the lower bound comes first")))
    } else if !ty.range().covers(range) {
        Err((
            Code::RangeOutsideType,
            format!("the range {range} does not fit `{name}` ({ty}, {})", ty.range()),
        ))
    } else {
        Ok(range)
    }
}

impl<'a> Lowerer<'a> {
    pub(crate) fn new(db: &'a Db, items: &'a [Item<'a>], layout: &'a Layout) -> Self {
        Lowerer {
            db,
            items,
            layout,
            instance: None,
            phase: Phase::Run,
            own_state: None,
            terms: 0,
            depth: 0,
            problems: Vec::new(),
            pending: Vec::new(),
        }
    }

    pub(crate) fn report(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        // Expansion repeats a problem many times over.
        if self.problems.last().is_none_or(|last| (last.code, last.range) != (code, range)) {
            self.problems.push(Problem::new(code, range, message));
        }
    }

    /// Counts terms against the limit.
    pub(crate) fn spend(&mut self, terms: usize, range: TextRange) -> Option<()> {
        if self.terms > MAX_EXPANSION {
            return None;
        }
        self.terms += terms;
        if self.terms > MAX_EXPANSION {
            self.problems.push(expansion_too_large(range));
            return None;
        }
        Some(())
    }

    pub(crate) fn expr(&mut self, expr: &hir::Expr) -> Option<Expr> {
        self.lower(expr, None)
    }

    pub(crate) fn constant(&mut self, expr: &hir::Expr) -> Option<i32> {
        self.constant_in(expr, None)
    }

    pub(crate) fn input_range(
        &mut self,
        range: &hir::Range,
        name: &str,
        ty: Type,
    ) -> Option<Interval> {
        let (low, high) = (self.constant(&range.low), self.constant(&range.high));
        let checked = input_range(low?, high?, name, ty);
        checked.map_err(|(code, message)| self.report(code, range.range, message)).ok()
    }

    pub(super) fn binding(&mut self, named: &hir::Named) -> Option<Binding> {
        self.binding_in(named, None)
    }

    fn constant_in(&mut self, expr: &hir::Expr, frame: Frame<'_>) -> Option<i32> {
        let outer = std::mem::replace(&mut self.phase, Phase::Constant);
        let lowered = self.lower(expr, frame);
        self.phase = outer;
        if let Expr::Constant(value) = lowered? { Some(value) } else { None }
    }

    fn lower(&mut self, expr: &hir::Expr, frame: Frame<'_>) -> Option<Expr> {
        let here = site(frame, expr.range);
        self.spend(1, here)?;
        if self.depth >= MAX_EXPANDED_NESTING {
            return self.too_deep(here);
        }
        self.depth += 1;
        let lowered = match &expr.kind {
            ExprKind::Broken => None,
            ExprKind::Number(value) => Some(Expr::Constant(*value)),
            ExprKind::Place(..) | ExprKind::Argument(_, Some(_)) => self.place(expr, frame),
            ExprKind::Argument(at, None) => {
                frame.and_then(|call| self.lower(call.arguments.get(*at)?, call.caller))
            }
            ExprKind::Call(def, arguments) => {
                self.call(&Call { item: def.item, arguments, caller: frame, site: here })
            }
            ExprKind::InState(process, state) => self.in_state(process, *state, frame, here),
            ExprKind::Unary(op, operand) => {
                self.lower(operand, frame).map(|operand| match operand {
                    Expr::Constant(value) => Expr::Constant(op.apply(value)),
                    operand => Expr::unary(*op, operand),
                })
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest, frame),
        };
        self.depth -= 1;
        lowered
    }

    fn too_deep(&mut self, here: TextRange) -> Option<Expr> {
        let message = format!(
            "with named expressions written out, this nests too deeply; the limit is {MAX_EXPANDED_NESTING} levels"
        );
        self.report(Code::TooDeep, here, message);
        // Going on would only reach the same depth along exponentially many paths.
        self.terms = MAX_EXPANSION + 1;
        None
    }

    fn call(&mut self, call: &Call<'_>) -> Option<Expr> {
        if crate::consistency::recursive(self.db, self.items[call.item].project(self.db))
            .contains(&call.item)
        {
            return None;
        }
        let Body::Expression(body) = &resolve(self.db, self.items[call.item]).body else {
            return None;
        };
        self.lower(body, Some(call))
    }

    fn chain(
        &mut self,
        first: &hir::Expr,
        rest: &[(BinaryOp, hir::Expr)],
        frame: Frame<'_>,
    ) -> Option<Expr> {
        let mut left = self.lower(first, frame);
        for (op, operand) in rest {
            if let Some(Expr::Constant(value)) = left
                && let Some(decided) = op.short_circuit(value)
            {
                // What is never evaluated cannot fail: `i == 0 || P(i - 1).done`.
                left = Some(Expr::Constant(decided));
            } else if left.is_some() || !op.is_logical() || self.phase == Phase::Run {
                let right = self.lower(operand, frame);
                let here = site(frame, first.range.cover(operand.range));
                left =
                    left.zip(right).and_then(|(left, right)| self.binary(left, *op, right, here));
            }
        }
        left
    }

    fn binary(&mut self, left: Expr, op: BinaryOp, right: Expr, here: TextRange) -> Option<Expr> {
        if let Expr::Constant(right) = right {
            // Whether an operator fails depends on its right operand alone.
            let known = if let Expr::Constant(left) = left { Some(left) } else { None };
            match op.apply(known.unwrap_or(0), right) {
                Ok(value) if known.is_some() => return Some(Expr::Constant(value)),
                Ok(_) => {}
                Err(fault) => self.fault(fault, here)?,
            }
        }
        Some(Expr::binary(left, op, right))
    }

    /// Reports a fault that is certain. `None` if that is an error.
    pub(super) fn fault(&mut self, fault: Fault, here: TextRange) -> Option<()> {
        let cause = match fault {
            Fault::DivisionByZero { .. } => "this divides by zero".to_owned(),
            fault => fault.describe(&self.layout.model),
        };
        match self.phase {
            Phase::Constant => {
                self.report(Code::ConstantFault, here, cause);
                return None;
            }
            // Initialisers are checked exactly, once all are known.
            Phase::Initialiser(_) => {}
            Phase::Run => self.report(
                Code::CertainFault,
                here,
                format!("{cause}; it fails whenever it is evaluated"),
            ),
        }
        Some(())
    }

    fn place<'f>(&mut self, mut expr: &'f hir::Expr, mut frame: Frame<'f>) -> Option<Expr> {
        let here = site(frame, expr.range);
        let mut index = None;
        // An indexed parameter stands for the array that was passed to it.
        let named = loop {
            let (ExprKind::Place(_, own) | ExprKind::Argument(_, own)) = &expr.kind else {
                return if expr.kind == ExprKind::Broken { None } else { self.not_an_array(here) };
            };
            if let Some(own) = own {
                if index.is_some() {
                    return self.not_an_array(here);
                }
                index = Some(self.lower(own, frame)?);
            }
            match &expr.kind {
                ExprKind::Argument(at, _) => {
                    (expr, frame) = (frame?.arguments.get(*at)?, frame?.caller)
                }
                ExprKind::Place(named, _) => break named,
                _ => return None,
            }
        };
        let binding = self.binding_in(named, frame)?;
        self.read(binding, index, here)
    }

    fn not_an_array(&mut self, here: TextRange) -> Option<Expr> {
        let message = "this named expression indexes a parameter, so its argument must be an array";
        self.report(Code::NotAnArray, here, message);
        None
    }

    fn read(&mut self, binding: Binding, index: Option<Expr>, here: TextRange) -> Option<Expr> {
        let model = &self.layout.model;
        match binding {
            Binding::Constant(value) if index.is_none() => Some(Expr::Constant(value)),
            Binding::Table(table) => {
                let index = index.unwrap_or(Expr::Constant(0));
                if let Expr::Constant(index) = index {
                    match usize::try_from(index).ok().and_then(|at| model[table].values.get(at)) {
                        Some(&value) => return Some(Expr::Constant(value)),
                        None => self.fault(Fault::TableIndex { table, index }, here)?,
                    }
                }
                Some(Expr::Lookup(table, Box::new(index)))
            }
            Binding::Variable(variable) => {
                self.check_readable(variable, here)?;
                match (&index, model[variable].length) {
                    (Some(_), None) => return self.not_an_array(here),
                    (&Some(Expr::Constant(index)), Some(length))
                        if !Interval::indices(length).contains(index) =>
                    {
                        self.fault(Fault::Index { array: variable, index }, here)?;
                    }
                    _ => {}
                }
                Some(Expr::Read(Place { variable, index: index.map(Box::new) }))
            }
            Binding::Constant(_) => self.not_an_array(here),
            Binding::Channel(_) | Binding::Pending | Binding::Broken => None,
        }
    }

    fn check_readable(&mut self, variable: VariableId, here: TextRange) -> Option<()> {
        let name = &self.layout.model[variable].name;
        let (code, message) = match self.phase {
            Phase::Constant => (
                Code::NotConstant,
                format!("a constant is needed here, but `{name}` is a variable"),
            ),
            Phase::Initialiser(target) if variable >= target => (
                Code::InitialiserOrder,
                format!(
                    "`{name}` has no value yet; an initialiser can only read variables that are declared before it"
                ),
            ),
            _ => return Some(()),
        };
        self.report(code, here, message);
        None
    }

    fn binding_in(&mut self, named: &hir::Named, frame: Frame<'_>) -> Option<Binding> {
        let instance = match &named.owner {
            Some(owner) => Some(self.find_instance(owner, frame)?),
            None => {
                self.instance.filter(|&at| self.layout.instances[at].process.item == named.def.item)
            }
        };
        let key = Key { instance, def: named.def };
        let binding = *self.layout.bindings.get(&key)?;
        if binding == Binding::Pending {
            self.pending.push(key);
        }
        Some(binding)
    }

    fn find_instance(&mut self, process: &hir::ProcessRef, frame: Frame<'_>) -> Option<usize> {
        let keys: Vec<_> = process.keys.iter().map(|key| self.constant_in(key, frame)).collect();
        let wanted = (process.def, keys.into_iter().collect::<Option<Vec<_>>>()?);
        let found = self.layout.by_keys.get(&wanted).copied();
        if found.is_none() && !self.layout.lacks_instances {
            let mut message =
                format!("there is no instance `{}`", instance_name(&process.name, &wanted.1));
            if let Some(user) = self.instance {
                message += &format!(", which `{}` needs", self.layout.instances[user].name);
            }
            self.report(Code::UnknownInstance, site(frame, process.range), message);
        }
        found
    }

    fn in_state(
        &mut self,
        process: &hir::ProcessRef,
        state: usize,
        frame: Frame<'_>,
        here: TextRange,
    ) -> Option<Expr> {
        if self.phase == Phase::Constant {
            self.report(
                Code::NotConstant,
                here,
                "a constant is needed here, but this tests a state",
            );
            return None;
        }
        let at = self.find_instance(process, frame)?;
        let instance = &self.layout.instances[at];
        let current = match instance.id {
            Some(id) if self.phase == Phase::Run => return Some(Expr::InState(id, StateId(state))),
            Some(_) => match header(self.db, self.items[instance.process.item]) {
                Header::Process(header) => header.initial?,
                _ => return None,
            },
            None if self.instance == Some(at) && self.phase == Phase::Run => self.own_state?,
            None => {
                let name = &instance.name;
                let message = format!(
                    "`{name}` is a property process; only its own guards can test its states"
                );
                self.report(Code::PropertyState, here, message);
                return None;
            }
        };
        Some(Expr::Constant((current == state).into()))
    }
}
