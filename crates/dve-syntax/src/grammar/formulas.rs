//! Formulas, and the lines of `.ltl` files. A formula reports only its first mistake.

use super::expressions::{self, LITERAL, Operators, chains, condition, path_with};
use super::name;
use crate::SyntaxKind::*;
use crate::kind::TokenSet;
use crate::parser::Parser;
use crate::{ErrorKind, Fix, SyntaxError};

const COMPARISON: TokenSet = TokenSet::of(&[EqEq, NotEq, Lt, LtEq, Gt, GtEq]);
/// Operators that mean one thing in formulas and another in expressions.
const AMBIGUOUS: TokenSet = TokenSet::of(&[Plus, Star, Caret]);
const EXPRESSION_ONLY: TokenSet = COMPARISON.with(&[Minus, Slash, Percent, Shl, Shr, Tilde]);

const FORMULAS: Operators =
    Operators { node: FormulaChain, level: |p| p.current().formula_level(), operand };

pub(crate) fn formula_root(p: &mut Parser<'_>) {
    formula(p);
    if !p.at(Eof) {
        p.unexpected("an operator of formulas");
    }
}

fn formula(p: &mut Parser<'_>) {
    chains(p, &FORMULAS, 0);
}

fn operand(p: &mut Parser<'_>) {
    match p.current() {
        Bang | NotKw | Next | Eventually | Always => p.node(FormulaUnary, |p| {
            p.bump();
            p.nested(operand);
        }),
        LParen => p.node(FormulaParen, |p| {
            p.bump();
            p.nested(formula);
            p.expect(RParen, ")");
        }),
        LBrace => p.node(Atom, |p| {
            p.bump();
            condition(p);
            p.expect(RBrace, "}");
        }),
        _ if at_term(p) => p.node(Atom, bare_atom),
        _ => p.expected("a formula"),
    }
    if p.at_any(EXPRESSION_ONLY) {
        needs_braces(p);
        p.node(Error, |p| {
            while p.at_any(EXPRESSION_ONLY) {
                p.bump();
                term(p);
            }
        });
    }
}

fn at_term(p: &Parser<'_>) -> bool {
    p.at(Ident) || p.at_any(LITERAL) || p.at(Minus) && p.nth(1) == Number
}

fn term(p: &mut Parser<'_>) {
    if p.at(Ident) {
        path_with(p, TokenSet::of(&[Dot]));
    } else if at_term(p) {
        expressions::operand(p);
    } else if p.at_any(EXPRESSION_ONLY.with(&[LParen])) {
        needs_braces(p);
    } else {
        p.expected("a name or a number");
    }
}

/// A term, or a comparison of two.
fn bare_atom(p: &mut Parser<'_>) {
    let follows_arithmetic = AMBIGUOUS.contains(p.nth(-1));
    let marker = p.start();
    term(p);
    if !p.at_any(COMPARISON.with(&[Eq])) {
        return p.abandon(marker);
    }
    if p.at(Eq) {
        expressions::assignment_in_condition(p);
    }
    p.bump();
    term(p);
    p.finish(marker, Chain);
    if follows_arithmetic || p.at_any(AMBIGUOUS) {
        needs_braces(p);
    }
}

fn needs_braces(p: &mut Parser<'_>) {
    if p.is_recovering() {
        return;
    }
    let range =
        p.token(arithmetic_end(p, -1, -1)).range.cover(p.token(arithmetic_end(p, 0, 1)).range);
    let message = format!("arithmetic in a formula needs braces: `{{{}}}`", p.text(range));
    let fix = Fix::surround("Put the expression in braces", range, "{", "}");
    p.report(SyntaxError::new(ErrorKind::NeedsBraces, range, message).with_fix(fix));
}

/// The distance of the last token, from `start` on in one direction, that is part of the arithmetic.
fn arithmetic_end(p: &Parser<'_>, start: isize, step: isize) -> isize {
    let mut open = 0;
    let mut distance = start;
    loop {
        let kind = p.nth(distance);
        open += match kind {
            LParen | LBracket => step,
            RParen | RBracket => -step,
            _ => 0,
        };
        let belongs = [EXPRESSION_ONLY, AMBIGUOUS, LITERAL].iter().any(|set| set.contains(kind))
            || matches!(kind, Ident | Dot | LParen | RParen | LBracket | RBracket);
        if kind == Eof || open < 0 || open == 0 && !belongs {
            return distance - step;
        }
        distance += step;
    }
}

pub(crate) fn ltl_file(p: &mut Parser<'_>) {
    while !p.at(Eof) {
        p.settle();
        if p.at(HashDefine) {
            p.node(Define, define);
        } else {
            p.node(PropertyLine, |p| {
                p.bump();
                if !p.eat(FormulaText) {
                    p.expected("a formula");
                }
            });
        }
        p.eat(LineEnd);
    }
}

fn define(p: &mut Parser<'_>) {
    p.bump();
    // Formulas have no use for the keywords of models, so they may define `commit` or `init`.
    if p.current().is_keyword() && !matches!(p.current(), TrueKw | FalseKw | NotKw | AndKw | OrKw) {
        p.node(Name, |p| p.bump_as(Ident));
    } else {
        name(p, Name, "the name to define");
    }
    condition(p);
    if !matches!(p.current(), LineEnd | Eof) {
        p.unexpected("the end of the line");
        p.skip_until(|p| p.at(LineEnd));
    }
}
