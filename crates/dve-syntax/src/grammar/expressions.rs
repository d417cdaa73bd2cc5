//! Expressions.

use super::{comma_list, name};
use crate::SyntaxKind::{self, *};
use crate::kind::TokenSet;
use crate::parser::Parser;
use crate::{ErrorKind, Fix, SyntaxError};

const UNARY: TokenSet = TokenSet::of(&[Minus, Tilde, Bang, NotKw]);
pub(super) const LITERAL: TokenSet = TokenSet::of(&[Number, TrueKw, FalseKw]);

pub(crate) fn expression_root(p: &mut Parser<'_>) {
    condition(p);
    if !p.at(Eof) {
        p.unexpected("an operator");
    }
}

pub(super) fn at_expression(p: &Parser<'_>) -> bool {
    p.at_any(UNARY.with(&[Ident, LParen])) || p.at_any(LITERAL)
}

/// An expression in a place where `=` cannot follow.
pub(super) fn condition(p: &mut Parser<'_>) {
    let outer = std::mem::replace(&mut p.in_condition, true);
    expression(p);
    p.in_condition = outer;
}

pub(super) fn expression(p: &mut Parser<'_>) {
    chains(p, &EXPRESSIONS, 0);
}

/// What tells the binary operators of expressions from those of formulas.
pub(super) struct Operators {
    pub(super) node: SyntaxKind,
    pub(super) level: fn(&Parser<'_>) -> Option<u8>,
    pub(super) operand: fn(&mut Parser<'_>),
}

const EXPRESSIONS: Operators = Operators {
    node: Chain,
    level: |p| if p.at(Eq) && p.in_condition { EqEq } else { p.current() }.expression_level(),
    operand,
};

/// Parses operators of `lowest` level and above, into one flat node for each run of one level.
pub(super) fn chains(p: &mut Parser<'_>, operators: &Operators, lowest: u8) {
    let marker = p.start();
    (operators.operand)(p);
    while let Some(level) = (operators.level)(p).filter(|&level| level >= lowest) {
        while (operators.level)(p) == Some(level) {
            if p.at(Eq) {
                assignment_in_condition(p);
            }
            p.bump();
            p.nested(|p| chains(p, operators, level + 1));
        }
        p.wrap(&marker, operators.node);
    }
    p.abandon(marker);
}

pub(super) fn assignment_in_condition(p: &mut Parser<'_>) {
    let range = p.token(0).range;
    let message = "`=` assigns, which only an effect can do; compare with `==`";
    let error = SyntaxError::new(ErrorKind::AssignmentInCondition, range, message);
    p.report(error.with_fix(Fix::replace(range, "==")));
}

pub(super) fn operand(p: &mut Parser<'_>) {
    if p.at_any(LITERAL) {
        p.node(Literal, Parser::bump);
    } else if at_fresh_input(p) {
        p.node(InputExpr, |p| {
            p.bump_as(InputKw);
            p.bump();
            p.nested(range);
            p.expect(RParen, ")");
        });
    } else if p.at(Ident) {
        path(p);
    } else if p.at_any(UNARY) {
        p.node(Unary, |p| {
            p.bump();
            p.nested(operand);
        });
    } else if p.at(LParen) {
        p.node(Paren, |p| {
            p.bump();
            p.nested(expression);
            p.expect(RParen, ")");
        });
    } else {
        p.expected("an expression");
    }
}

/// `input(` begins a fresh input only if a range follows: a named expression may be called `input`.
fn at_fresh_input(p: &Parser<'_>) -> bool {
    if !p.at_word("input") || p.nth(1) != LParen {
        return false;
    }
    let mut open = 1;
    for distance in 2.. {
        match p.nth(distance) {
            DotDot => return true,
            LParen => open += 1,
            RParen if open > 1 => open -= 1,
            RParen | Semicolon | LBrace | RBrace | Eof => break,
            _ => {}
        }
    }
    false
}

pub(super) fn path(p: &mut Parser<'_>) {
    path_with(p, TokenSet::of(&[Dot, Arrow]));
}

/// A name with whatever follows it. `members` are the tokens that may lead into a process.
pub(super) fn path_with(p: &mut Parser<'_>, members: TokenSet) {
    p.node(Path, |p| {
        name(p, NameRef, "a name");
        if p.at(LParen) {
            arguments(p);
        }
        if p.at_any(members) {
            p.node(Member, |p| {
                let what = if p.at(Dot) { "the name of a state" } else { "the name of a local" };
                p.bump();
                name(p, NameRef, what);
            });
        }
        if p.at(LBracket) {
            subscript(p);
        }
    });
}

pub(super) fn arguments(p: &mut Parser<'_>) {
    p.node(ArgList, |p| {
        p.expect(LParen, "(");
        if !p.at(RParen) {
            comma_list(p, |p| p.nested(expression));
        }
        p.expect(RParen, ")");
    });
}

pub(super) fn subscript(p: &mut Parser<'_>) {
    p.node(Subscript, |p| {
        p.bump();
        p.nested(expression);
        p.expect(RBracket, "]");
    });
}

pub(super) fn range(p: &mut Parser<'_>) {
    p.node(Range, |p| {
        expression(p);
        p.expect(DotDot, "..");
        expression(p);
    });
}

pub(super) fn value_list(p: &mut Parser<'_>, value: fn(&mut Parser<'_>)) {
    p.node(ValueList, |p| {
        p.bump();
        if !p.at(RBrace) {
            comma_list(p, value);
        }
        if !p.at(RBrace) {
            p.expected("`,` or `}`");
            p.skip_until(|p| p.at(Semicolon) || super::at_boundary(p));
        }
        p.eat(RBrace);
    });
}
