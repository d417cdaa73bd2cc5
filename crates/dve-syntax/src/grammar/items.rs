//! The top level of a model.

use super::expressions::{arguments, condition, range};
use super::{DECLARATION, ITEM_ONLY, comma_list, declarations, name, processes};
use super::{semicolon, stray_statement};
use crate::SyntaxKind::*;
use crate::parser::Parser;
use crate::{ErrorKind, Fix, SyntaxError};

pub(crate) fn model_file(p: &mut Parser<'_>) {
    let is_empty = p.at(Eof);
    while !p.at(Eof) && !p.at(SystemKw) {
        item(p);
    }
    if p.at(SystemKw) {
        system(p);
        if !p.at(Eof) {
            p.unexpected("the end of the file after the `system` line");
        }
        while !p.at(Eof) {
            if p.at(SystemKw) { system(p) } else { item(p) }
        }
        return;
    }
    let last = p.token(-1).range;
    let error = |message| SyntaxError::new(ErrorKind::MissingSystem, last, message);
    p.report(if is_empty {
        error("the model is empty; it needs a process and a last line `system async;`")
    } else {
        error("the model has no `system` line; end it with `system async;`")
            .with_fix(Fix::insert(last.end(), "\n\nsystem async;"))
    });
}

/// Whether a word that is a keyword only here begins an item.
pub(super) fn at_soft_keyword(p: &Parser<'_>) -> bool {
    declarations::at_input(p)
        || p.at_word("expression") && p.nth(1) == Ident
        || p.at_word("for") && p.nth(1) == LParen && p.nth(3) == Colon
}

fn item(p: &mut Parser<'_>) {
    if p.at_any(DECLARATION) || declarations::at_input(p) {
        declarations::declaration(p);
    } else if p.at(ProcessKw) || p.at(PropertyKw) && p.nth(1) == ProcessKw {
        p.settle();
        process_or_instance(p);
    } else if p.at(PropertyKw) {
        ltl_property(p);
    } else if p.at_word("expression") {
        expression_def(p);
    } else if p.at_word("for") {
        p.nested(for_loop);
    } else {
        let what = "a declaration, `process`, `property` or `system`";
        if p.at(Ident) && p.nth(1) == LBrace {
            p.unexpected(what);
            process_or_instance(p);
        } else if p.at(LParen) && p.nth(2) == Colon {
            p.unexpected(what);
            p.nested(for_loop);
        } else {
            stray_statement(p, what);
        }
    }
}

fn process_or_instance(p: &mut Parser<'_>) {
    let marker = p.start();
    p.eat(PropertyKw);
    p.eat(ProcessKw);
    if at_instance(p) {
        name(p, NameRef, "the name of a template");
        arguments(p);
        semicolon(p);
        p.finish(marker, Instance);
        return;
    }
    name(p, Name, "the name of the process");
    if p.at(LParen) {
        parameters(p);
    }
    processes::body(p);
    p.finish(marker, Process);
}

/// A template and an instance begin alike, and differ in what follows the parentheses.
fn at_instance(p: &Parser<'_>) -> bool {
    let ends = ITEM_ONLY.with(&[Semicolon, RBrace, Eof]);
    let body = DECLARATION.with(&[LBrace, StateKw]);
    let end = (0..).find(|&at| ends.contains(p.nth(at)) || body.contains(p.nth(at))).unwrap_or(0);
    ends.contains(p.nth(end)) && (0..end).any(|at| matches!(p.nth(at), LParen | RParen))
}

fn parameters(p: &mut Parser<'_>) {
    p.node(ParamList, |p| {
        p.bump();
        if !p.at(RParen) {
            comma_list(p, |p| {
                p.node(Param, |p| {
                    if p.at_word("key") && p.nth(1) == Ident {
                        p.bump_as(KeyKw);
                    }
                    name(p, Name, "the name of a parameter");
                });
            });
        }
        if !p.expect(RParen, ")") {
            p.skip_until(|p| matches!(p.current(), LBrace | Semicolon) || p.at_any(ITEM_ONLY));
        }
    });
}

fn expression_def(p: &mut Parser<'_>) {
    p.settle();
    p.node(ExpressionDef, |p| {
        p.bump_as(ExpressionKw);
        name(p, Name, "the name of the expression");
        if p.at(LParen) {
            parameters(p);
        }
        p.expect(LBrace, "{");
        condition(p);
        p.expect(RBrace, "}");
        p.eat(Semicolon);
    });
}

fn for_loop(p: &mut Parser<'_>) {
    p.node(ForLoop, |p| {
        if p.at(Ident) {
            p.bump_as(ForKw);
        }
        p.expect(LParen, "(");
        name(p, Name, "the name of the loop variable");
        p.expect(Colon, ":");
        range(p);
        if !p.expect(RParen, ")") {
            p.skip_until(|p| matches!(p.current(), LBrace | Semicolon) || p.at_any(ITEM_ONLY));
        }
        p.expect(LBrace, "{");
        loop {
            if p.at_word("for") {
                p.nested(for_loop);
            } else if p.at(ProcessKw) || p.at(PropertyKw) && p.nth(1) == ProcessKw {
                process_or_instance(p);
            } else if p.at_any(ITEM_ONLY.with(&[RBrace, Eof])) || p.at_any(DECLARATION) {
                break;
            } else {
                stray_statement(p, "an instance, such as `process P(i);`");
            }
        }
        p.expect(RBrace, "}");
    });
}

fn ltl_property(p: &mut Parser<'_>) {
    // After a lost `system`, this is the rest of that line.
    if p.nth(-1) != AsyncKw {
        p.settle();
    }
    p.node(LtlProperty, |p| {
        p.bump();
        if p.at_word("ltl") {
            p.bump_as(LtlKw);
        } else {
            p.expected("`ltl` or `process`");
        }
        name(p, Name, "the name of the property");
        if !p.eat(Quoted) {
            p.expected("a formula in quotes");
        }
        p.eat(Semicolon);
    });
}

fn system(p: &mut Parser<'_>) {
    p.settle();
    p.node(System, |p| {
        p.bump();
        if !p.eat(AsyncKw) && !p.eat(SyncKw) {
            p.expected("`async` or `sync`");
        }
        if p.eat(PropertyKw) {
            name(p, NameRef, "the name of the property process");
        }
        semicolon(p);
    });
}
