//! Lowers expressions: writes named expressions out and folds constants.

use dve_model::{BinaryOp, Expr, Fault, Interval, Type, VariableId};
use dve_syntax::TextRange;

use crate::Code;
use crate::db::Db;
use crate::diagnostic::Problem;
use crate::hir::{self, Body, ExprKind};
use crate::items::Item;
use crate::layout::{Key, Layout};
use crate::limits::{MAX_EXPANDED_NESTING, MAX_EXPANSION};
use crate::resolve::resolve;

/// When an expression is evaluated, which decides what it may read and what a fault means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Constant,
    Initialiser(VariableId),
    Run,
}

/// A `None` from any method means that an error has been reported, or that `pending` is not empty.
pub(crate) struct Lowerer<'a> {
    pub(super) db: &'a Db,
    pub(super) items: &'a [Item<'a>],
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
pub(super) struct Call<'a> {
    item: usize,
    pub(super) arguments: &'a [hir::Expr],
    pub(super) caller: Frame<'a>,
    /// The use in the item at hand that led here, where all problems are shown.
    site: TextRange,
}

pub(super) type Frame<'a> = Option<&'a Call<'a>>;

pub(super) fn site(frame: Frame<'_>, range: TextRange) -> TextRange {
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
        Err((Code::RangeOutsideType, ty.misfit(format_args!("the range {range}"), name)))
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

    pub(super) fn constant_in(&mut self, expr: &hir::Expr, frame: Frame<'_>) -> Option<i32> {
        let outer = std::mem::replace(&mut self.phase, Phase::Constant);
        let lowered = self.lower(expr, frame);
        self.phase = outer;
        if let Expr::Constant(value) = lowered? { Some(value) } else { None }
    }

    pub(super) fn lower(&mut self, expr: &hir::Expr, frame: Frame<'_>) -> Option<Expr> {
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
}
