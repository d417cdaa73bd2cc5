//! The body of a process.

use super::expressions::{at_expression, condition, expression, path, value_list};
use super::{CLAUSE, DECLARATION, ITEM_ONLY, SECTION, at_boundary, comma_list, declarations};
use super::{items, name, semicolon, stray_statement};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;
use crate::{ErrorKind, Fix, SyntaxError};

pub(super) fn body(p: &mut Parser<'_>) {
    if !p.expect(LBrace, "{") {
        p.skip_until(|p| p.at(LBrace) || at_boundary(p));
        p.eat(LBrace);
    }
    loop {
        if p.at_any(DECLARATION) || declarations::at_input(p) {
            declarations::declaration(p);
        } else if p.at_any(SECTION) {
            section(p);
        } else if at_transition(p) {
            lost_transitions(p);
        } else if p.at(RBrace) && p.nth(1) == Semicolon && p.is_recovering() {
            stray_statement(p, "`;`");
        } else if p.at_any(ITEM_ONLY.with(&[RBrace, Eof])) || items::at_soft_keyword(p) {
            break;
        } else {
            stray_statement(p, "a declaration, `state`, `init`, `trans` or `}`");
        }
    }
    p.expect(RBrace, "}");
}

fn section(p: &mut Parser<'_>) {
    let (kind, content): (SyntaxKind, fn(&mut Parser<'_>)) = match p.current() {
        StateKw => (StateDecl, |p| comma_list(p, |p| _ = name(p, Name, "the name of a state"))),
        InitKw => (InitDecl, state),
        CommitKw => (CommitDecl, |p| comma_list(p, state)),
        AcceptKw => (AcceptDecl, acceptance),
        AssertKw => (AssertDecl, |p| comma_list(p, assertion)),
        _ => (TransDecl, transitions),
    };
    p.settle();
    p.node(kind, |p| {
        p.bump();
        content(p);
        if kind != TransDecl {
            semicolon(p);
        }
    });
}

fn state(p: &mut Parser<'_>) {
    name(p, NameRef, "the name of a state");
}

fn acceptance(p: &mut Parser<'_>) {
    let conditions = ["buchi", "genbuchi", "muller", "rabin", "streett"];
    if !matches!(p.nth(1), Ident | LParen) || !conditions.iter().any(|word| p.at_word(word)) {
        return comma_list(p, state);
    }
    let has_sets = !p.at_word("buchi");
    let has_pairs = p.at_word("rabin") || p.at_word("streett");
    p.bump_as(AcceptanceKw);
    if !has_sets {
        return comma_list(p, state);
    }
    comma_list(p, |p| {
        p.node(StateSet, |p| {
            p.expect(LParen, "(");
            for half in 0..=usize::from(has_pairs) {
                if half == 1 {
                    p.expect(Semicolon, ";");
                }
                if p.at(Ident) {
                    comma_list(p, state);
                }
            }
            p.expect(RParen, ")");
        });
    });
}

fn assertion(p: &mut Parser<'_>) {
    p.node(Assertion, |p| {
        state(p);
        p.expect(Colon, ":");
        condition(p);
    });
}

/// Whether this can only be a transition, and not `P->x`.
pub(super) fn at_transition(p: &Parser<'_>) -> bool {
    let arrow = isize::from(p.at(Ident));
    p.nth(arrow) == Arrow && p.nth(arrow + 1) == Ident && p.nth(arrow + 2) == LBrace
}

/// Transitions with no `trans` before them, or after a `;` that ended the list too early.
fn lost_transitions(p: &mut Parser<'_>) {
    if p.nth(-1) == Semicolon && p.nth(-2) == RBrace {
        let range = p.token(-1).range;
        let message = "a `;` ends the list of transitions; put a `,` between them";
        let error = SyntaxError::new(ErrorKind::Syntax, range, message);
        p.report(error.with_fix(Fix::replace(range, ",")));
    } else {
        p.unexpected("`trans` before the first transition");
    }
    p.node(TransDecl, transitions);
}

fn transitions(p: &mut Parser<'_>) {
    loop {
        if at_transition(p) && p.nth(-1) != Ident {
            p.settle();
        }
        if matches!(p.current(), Ident | Arrow | FatArrow | LBrace) && !items::at_soft_keyword(p) {
            p.node(Transition, transition);
            p.eat(Comma);
        } else if p.eat(Semicolon) || at_boundary(p) {
            return;
        } else {
            p.unexpected("a transition");
            p.skip_until(|p| p.at(Semicolon) || p.at(LBrace) || at_boundary(p));
        }
    }
}

fn transition(p: &mut Parser<'_>) {
    if p.at(Ident) {
        p.node(Source, state);
    }
    if p.at(FatArrow) && p.nth(1) == LBrace {
        return p.node(Branches, branches);
    }
    if p.at(FatArrow) {
        p.unexpected("`->`");
        p.node(Error, Parser::bump);
    } else {
        p.expect(Arrow, "->");
    }
    if p.at(Ident) && !at_transition(p) {
        p.node(Target, state);
    } else {
        p.expected("the name of the target state");
    }
    // Without its `{`, a `}` that nothing of the list follows is the process's own.
    let closes = p.at(RBrace) && matches!(p.nth(1), Comma | Semicolon | RBrace | Ident | Arrow);
    if p.expect(LBrace, "{") || p.at_any(CLAUSE) || closes {
        clauses(p);
    }
}

fn branches(p: &mut Parser<'_>) {
    p.bump();
    p.bump();
    comma_list(p, |p| {
        state(p);
        p.expect(Colon, ":");
        expression(p);
    });
    p.expect(RBrace, "}");
}

fn clauses(p: &mut Parser<'_>) {
    let mut last = None;
    loop {
        let (kind, content): (SyntaxKind, fn(&mut Parser<'_>)) = match p.current() {
            GuardKw => (Guard, |p| comma_list(p, condition)),
            SyncKw => (Sync, sync),
            EffectKw => (Effect, |p| comma_list(p, assignment)),
            RBrace if p.is_recovering() && p.nth(1) == Semicolon && in_clauses(p, 2) => {
                stray_statement(p, "`;`");
                continue;
            }
            Semicolon if !in_clauses(p, 1) => break,
            Comma => break,
            _ if at_boundary(p) => break,
            _ => {
                stray_statement(p, "`guard`, `sync`, `effect` or `}`");
                continue;
            }
        };
        p.settle();
        if last >= Some(kind) {
            let message =
                "a transition has at most one `guard`, `sync` and `effect`, in that order";
            p.report(SyntaxError::new(ErrorKind::ClauseOrder, p.token(0).range, message));
        }
        last = Some(kind);
        p.node(kind, |p| {
            p.bump();
            content(p);
            semicolon(p);
        });
    }
    p.expect(RBrace, "}");
}

/// Whether the token at this distance is still inside the braces of a transition.
fn in_clauses(p: &Parser<'_>, distance: isize) -> bool {
    CLAUSE.contains(p.nth(distance))
        || p.nth(distance) == RBrace
            && matches!(p.nth(distance + 1), Comma | Semicolon | RBrace | Arrow)
}

fn sync(p: &mut Parser<'_>) {
    place(p, "the name of a channel");
    let value: fn(&mut Parser<'_>) = if p.eat(Question) {
        |p| place(p, "a variable to receive into")
    } else if p.eat(Bang) {
        expression
    } else {
        return p.expected("`!` to send or `?` to receive");
    };
    if p.at(LBrace) {
        value_list(p, value);
    } else if at_expression(p) {
        value(p);
    }
}

fn place(p: &mut Parser<'_>, what: &str) {
    if p.at(Ident) { path(p) } else { p.expected(what) }
}

fn assignment(p: &mut Parser<'_>) {
    if !p.at(Ident) {
        return p.expected("an assignment");
    }
    p.node(Assignment, |p| {
        path(p);
        if p.at(EqEq) {
            let range = p.token(0).range;
            let error = SyntaxError::new(ErrorKind::Syntax, range, "`==` compares; `=` assigns");
            p.report(error.with_fix(Fix::replace(range, "=")));
            p.bump();
        } else if !p.eat(Eq) {
            return p.expected("`=`");
        }
        expression(p);
    });
}
