//! Items with their names resolved, before constants are known and templates are expanded.
//!
//! Ranges are relative to the item. A `None` or a `Broken` stands for something already reported.

use dve_ltl::Formula;
use dve_model::{BinaryOp, Composition, Type, UnaryOp};
use dve_syntax::TextRange;

use crate::{DefId, DefKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ExprKind {
    Broken,
    Number(i32),
    /// A variable, constant or channel, or a cell of an array.
    Place(Named, Option<Box<Expr>>),
    /// A parameter of the named expression around it, by position.
    Argument(usize, Option<Box<Expr>>),
    /// A use of a named expression or a `#define`.
    Call(DefId, Vec<Expr>),
    InState(Box<ProcessRef>, usize),
    Unary(UnaryOp, Box<Expr>),
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
}

impl Expr {
    /// Appends the expressions that are directly inside this one.
    pub(crate) fn push_parts<'a>(&'a self, all: &mut Vec<&'a Expr>) {
        match &self.kind {
            ExprKind::Broken | ExprKind::Number(_) => {}
            ExprKind::Place(named, index) => {
                all.extend(named.owner.iter().flat_map(|it| &it.keys).chain(index.as_deref()));
            }
            ExprKind::Argument(_, index) => all.extend(index.as_deref()),
            ExprKind::Call(_, arguments) => all.extend(arguments),
            ExprKind::InState(process, _) => all.extend(&process.keys),
            ExprKind::Unary(_, operand) => all.push(operand),
            ExprKind::Chain(first, rest) => {
                all.extend(rest.iter().map(|it| &it.1).chain([&**first]))
            }
        }
    }
}

/// `x`, or with an owner `P->x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Named {
    pub(crate) owner: Option<Box<ProcessRef>>,
    pub(crate) def: DefId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ProcessRef {
    pub(crate) def: DefId,
    pub(crate) name: String,
    pub(crate) keys: Vec<Expr>,
    pub(crate) range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) low: Expr,
    pub(crate) high: Expr,
    pub(crate) range: TextRange,
}

/// What an item adds to the layout of the model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Header {
    #[default]
    None,
    Globals(Vec<Declaration>),
    Process(ProcessHeader),
    Instances(Instantiation),
    System {
        composition: Composition,
        property: Option<ProcessRef>,
    },
    /// The text of a `-D`.
    Input(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub(crate) def: DefId,
    pub(crate) kind: DefKind,
    pub(crate) name: String,
    pub(crate) range: TextRange,
    /// A variable's one type, or those of a channel.
    pub(crate) types: Vec<Type>,
    /// An array's size or a channel's capacity.
    pub(crate) size: Option<Expr>,
    pub(crate) initialiser: Initialiser,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Initialiser {
    /// For the first cells; none if nothing is written.
    Values(Vec<Expr>),
    Range(Range),
    Broken,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ProcessHeader {
    pub(crate) def: DefId,
    pub(crate) name: String,
    pub(crate) range: TextRange,
    pub(crate) is_property: bool,
    /// A template's parameters, and whether each is a key.
    pub(crate) parameters: Option<Vec<(DefId, bool)>>,
    pub(crate) locals: Vec<Declaration>,
    pub(crate) initial: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Instantiation {
    Broken,
    One { template: DefId, arguments: Vec<Expr>, is_property: bool, range: TextRange },
    Loop { variable: DefId, range: Range, body: Vec<Instantiation> },
}

/// What an item adds to the behaviour of the model, or asks about it.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) enum Body {
    #[default]
    None,
    Expression(Expr),
    Process(Process),
    Formula(Property),
    Invariant(Expr),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Process {
    pub(crate) states: Vec<(String, TextRange)>,
    pub(crate) committed: Vec<usize>,
    pub(crate) accepting: Vec<Vec<usize>>,
    pub(crate) assertions: Vec<Assertion>,
    pub(crate) transitions: Vec<Transition>,
    /// Where it uses what some kinds of process have no use for.
    pub(crate) features: Vec<(Feature, TextRange)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    Variable,
    Channel,
    Commit,
    Accept,
    Assert,
    Sync,
    Effect,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Assertion {
    pub(crate) state: Option<usize>,
    pub(crate) condition: Expr,
    pub(crate) range: TextRange,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(crate) from: Option<usize>,
    pub(crate) to: Option<usize>,
    pub(crate) guard: Option<Expr>,
    pub(crate) sync: Option<Sync>,
    pub(crate) effects: Vec<(Expr, Assigned)>,
    pub(crate) range: TextRange,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Sync {
    pub(crate) channel: Option<(Named, DefKind)>,
    pub(crate) is_send: bool,
    pub(crate) values: Vec<Expr>,
    pub(crate) range: TextRange,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Assigned {
    Value(Expr),
    Input(Range),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Property {
    /// Its atoms are positions in `atoms`.
    pub(crate) formula: Option<Formula>,
    /// Each occurrence, with its spelling.
    pub(crate) atoms: Vec<(String, Expr)>,
}
