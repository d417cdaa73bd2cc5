//! Expressions.

use dve_model::{BinaryOp, UnaryOp};
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{Fix, SyntaxKind, TextRange};

use super::names::VALUE;
use super::{Context, Resolver};
use crate::diagnostic::Problem;
use crate::hir::{Expr, ExprKind, Named, Range};
use crate::outline::Symbol;
use crate::{Access, Code, DefKind};

/// How a path is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Value,
    /// An argument of a named expression, which may be a whole array.
    Argument,
    Target,
}

impl Resolver<'_> {
    pub(super) fn expr(&mut self, expr: Option<ast::Expr>) -> Expr {
        self.expr_as(expr, Role::Value)
    }

    pub(super) fn expr_as(&mut self, expr: Option<ast::Expr>, role: Role) -> Expr {
        let Some(expr) = expr else {
            return Expr { kind: ExprKind::Broken, range: TextRange::default() };
        };
        let kind = match &expr {
            ast::Expr::Literal(literal) => self.literal(literal),
            ast::Expr::Path(path) => self.path(path, role),
            ast::Expr::Paren(paren) => Some(self.expr(paren.inner()).kind),
            ast::Expr::Unary(unary) => self.unary(unary),
            ast::Expr::Chain(chain) => self.chain(chain),
            ast::Expr::InputExpr(input) => self.misplaced_input(input),
        };
        Expr { kind: kind.unwrap_or(ExprKind::Broken), range: self.range(&expr) }
    }

    pub(super) fn bounds(&mut self, range: &ast::Range) -> Range {
        Range {
            low: self.expr(range.low()),
            high: self.expr(range.high()),
            range: self.range(range),
        }
    }

    fn misplaced_input(&mut self, input: &ast::InputExpr) -> Option<ExprKind> {
        self.bounds(&input.range()?);
        let message = "`input(..)` must be the whole right side of an effect: `x = input(0..9)`";
        self.report(Code::MisplacedInput, self.range(input), message);
        None
    }

    fn literal(&mut self, literal: &ast::Literal) -> Option<ExprKind> {
        let token = literal.token()?;
        let value = match token.kind() {
            SyntaxKind::Number => token.text().parse().ok(),
            kind => Some((kind == SyntaxKind::TrueKw).into()),
        };
        if value.is_none() {
            let message = format!("this number is too large; the largest is {}", i32::MAX);
            self.report(Code::LiteralTooLarge, self.range(literal), message);
        }
        value.map(ExprKind::Number)
    }

    fn unary(&mut self, unary: &ast::Unary) -> Option<ExprKind> {
        let op = match unary.operator()?.kind() {
            SyntaxKind::Minus => UnaryOp::Negate,
            SyntaxKind::Tilde => UnaryOp::Complement,
            _ => UnaryOp::Not,
        };
        Some(ExprKind::Unary(op, Box::new(self.expr(unary.operand()))))
    }

    fn chain(&mut self, chain: &ast::Chain) -> Option<ExprKind> {
        let mut operands = chain.operands();
        let first = Box::new(self.expr(operands.next()));
        let mut rest = Vec::new();
        for operator in chain.operators() {
            let (op, operand) = (binary_op(operator.kind()), operands.next());
            if let Some(ast::Expr::Chain(inner)) = &operand {
                self.check_precedence(&operator, inner);
            }
            let operand = self.expr(operand);
            rest.extend(op.map(|op| (op, operand)));
        }
        Some(ExprKind::Chain(first, rest))
    }

    /// `inner` is an operand to the right of `outer`, without parentheses.
    fn check_precedence(&mut self, outer: &dve_syntax::SyntaxToken, inner: &ast::Chain) {
        let divine_level = |kind| match binary_op(kind)? {
            BinaryOp::And | BinaryOp::Or => Some(0),
            BinaryOp::BitOr | BinaryOp::BitXor | BinaryOp::BitAnd => Some(1),
            _ => None,
        };
        if let Some(level) = divine_level(outer.kind())
            && let Some(tighter) = inner.operators().next()
            && divine_level(tighter.kind()) == Some(level)
        {
            let message = format!(
                "`{tighter}` binds tighter than `{outer}` here, but DiVinE 2 reads them from the left; add parentheses"
            );
            self.grouping_differs(self.range(inner), message);
        }
    }

    pub(super) fn grouping_differs(&mut self, range: TextRange, message: String) {
        let fix = Fix::surround("Add parentheses", range, "(", ")");
        self.out.problems.push(Problem::new(Code::DivinePrecedence, range, message).with_fix(fix));
    }

    fn path(&mut self, path: &ast::Path, role: Role) -> Option<ExprKind> {
        let index = path.index().map(|subscript| Box::new(self.expr(subscript.expr())));
        let access = if role == Role::Target { Access::Write } else { Access::Read };
        let Some(member) = path.member() else { return self.plain(path, index, role, access) };
        let name = member.name();
        if member.dot_token().is_some() {
            let (owner, members) = self.owner(path)?;
            let state = self.state(name.as_ref()?, &path.head()?.text(), members, Access::Read)?;
            self.check_use(&name?, DefKind::State, index.is_some(), role)?;
            return Some(ExprKind::InState(owner?, state));
        }
        let (named, kind) = self.remote(path, VALUE, access)?;
        if role == Role::Target {
            let message = format!(
                "`{}` can only be read; a process assigns globals and its own locals",
                path.syntax()
            );
            self.report(Code::AssignsRemote, self.range(path), message);
            return None;
        }
        self.check_use(&name?, kind, index.is_some(), role)?;
        Some(ExprKind::Place(named, index))
    }

    /// A path that leads into no process.
    fn plain(
        &mut self,
        path: &ast::Path,
        index: Option<Box<Expr>>,
        role: Role,
        access: Access,
    ) -> Option<ExprKind> {
        let head = path.head()?;
        let symbol = self.name(&head, VALUE, access);
        let expected = symbol.map(|symbol| match symbol.kind {
            DefKind::Expression { parameters } => (parameters, "argument"),
            _ => (0, "argument"),
        });
        let as_argument = |this: &mut Self, it| this.expr_as(Some(it), Role::Argument);
        let arguments = self.arguments(&head, path.args(), expected, as_argument)?;
        let Symbol { def, kind } = symbol?;
        if let (DefKind::Parameter { position, .. }, Context::NamedExpression) =
            (kind, self.context)
        {
            return Some(ExprKind::Argument(position, index));
        }
        self.check_use(&head, kind, index.is_some(), role)?;
        Some(match kind {
            DefKind::Expression { .. } | DefKind::Define => ExprKind::Call(def, arguments),
            _ => ExprKind::Place(Named { owner: None, def }, index),
        })
    }

    pub(super) fn check_use(
        &mut self,
        name: &ast::NameRef,
        kind: DefKind,
        is_indexed: bool,
        role: Role,
    ) -> Option<()> {
        let (range, what) = (self.range(name), kind.describe());
        let text = name.syntax();
        if role == Role::Target && !kind.is_variable() {
            let message = format!("`{text}` is {what}, so nothing can be stored into it");
            self.report(Code::AssignsConstant, range, message);
            return None;
        }
        if is_indexed && !kind.is_array() {
            self.report(
                Code::NotAnArray,
                range,
                format!("`{text}` is {what}, not an array, so it takes no index"),
            );
            return None;
        }
        if !is_indexed && kind.is_array() && role != Role::Argument {
            let message = format!("`{text}` is an array; without an index this means `{text}[0]`");
            let problem = Problem::new(Code::ArrayWithoutIndex, range, message);
            self.out.problems.push(problem.with_fix(Fix::insert(range.end(), "[0]")));
        }
        Some(())
    }
}

fn binary_op(kind: SyntaxKind) -> Option<BinaryOp> {
    use SyntaxKind::*;
    Some(match kind {
        ImplyKw => BinaryOp::Imply,
        OrKw | PipePipe => BinaryOp::Or,
        AndKw | AmpAmp => BinaryOp::And,
        Pipe => BinaryOp::BitOr,
        Caret => BinaryOp::BitXor,
        Amp => BinaryOp::BitAnd,
        EqEq => BinaryOp::Equal,
        NotEq => BinaryOp::NotEqual,
        Lt => BinaryOp::Less,
        LtEq => BinaryOp::LessEqual,
        Gt => BinaryOp::Greater,
        GtEq => BinaryOp::GreaterEqual,
        Shl => BinaryOp::ShiftLeft,
        Shr => BinaryOp::ShiftRight,
        Plus => BinaryOp::Add,
        Minus => BinaryOp::Subtract,
        Star => BinaryOp::Multiply,
        Slash => BinaryOp::Divide,
        Percent => BinaryOp::Remainder,
        _ => return None,
    })
}
