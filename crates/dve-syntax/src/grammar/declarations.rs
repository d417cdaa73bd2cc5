//! Variables, constants, inputs and channels.

use super::expressions::{expression, subscript, value_list};
use super::{comma_list, name, semicolon};
use crate::SyntaxKind::*;
use crate::parser::Parser;
use crate::{Edit, ErrorKind, Fix, SyntaxError, TextRange};

pub(super) fn at_input(p: &Parser<'_>) -> bool {
    matches!(p.nth(1), ByteKw | IntKw) && p.at_word("input")
}

pub(super) fn declaration(p: &mut Parser<'_>) {
    p.settle();
    if p.at(ChannelKw) { p.node(ChannelDecl, channels) } else { p.node(VarDecl, variables) }
}

fn variables(p: &mut Parser<'_>) {
    if p.at(Ident) {
        p.bump_as(InputKw);
    } else {
        p.eat(ConstKw);
    }
    value_type(p);
    declarators(p, "the name of a variable", |p| {
        if p.at(LBracket) {
            subscript(p);
        }
        if p.at(LBracket) {
            let message = "an array has only one dimension";
            p.report(SyntaxError::new(ErrorKind::Syntax, p.token(0).range, message));
        }
        if p.at(Eq) {
            p.node(Initialiser, initialiser);
        }
    });
}

/// The names of one declaration up to its `;`, each with the `rest` that follows it.
fn declarators(p: &mut Parser<'_>, what: &str, rest: fn(&mut Parser<'_>)) {
    comma_list(p, |p| {
        p.node(Declarator, |p| {
            name(p, Name, what);
            rest(p);
        });
    });
    semicolon(p);
}

fn value_type(p: &mut Parser<'_>) {
    if !p.eat(ByteKw) && !p.eat(IntKw) {
        p.expected("`byte` or `int`");
    }
}

fn initialiser(p: &mut Parser<'_>) {
    p.bump();
    if p.at(LBrace) {
        value_list(p, expression);
        return;
    }
    let marker = p.start();
    expression(p);
    if p.eat(DotDot) {
        expression(p);
        p.finish(marker, Range);
    } else {
        p.abandon(marker);
    }
}

fn channels(p: &mut Parser<'_>) {
    p.bump();
    if p.at(LBrace) || matches!(p.current(), ByteKw | IntKw) && !p.at_line_start() {
        type_list(p);
    }
    declarators(p, "the name of a channel", |p| {
        if p.at(LBrace) {
            misplaced_types(p);
        }
        if p.at(LBracket) {
            subscript(p);
        }
    });
}

fn type_list(p: &mut Parser<'_>) {
    p.node(TypeList, |p| {
        p.expect(LBrace, "{");
        value_type(p);
        while matches!(p.current(), Comma | ByteKw | IntKw) {
            p.expect(Comma, ",");
            value_type(p);
        }
        p.expect(RBrace, "}");
    });
}

/// `channel c {byte} [2];`
fn misplaced_types(p: &mut Parser<'_>) {
    let (is_first, channel) = (p.nth(-2) == ChannelKw, p.token(-1).range);
    let open = p.token(0).range;
    type_list(p);
    let types = open.cover(p.token(-1).range);
    let message = "the types of a channel come before its name: `channel {byte} c[2];`";
    let mut error = SyntaxError::new(ErrorKind::ChannelTypeOrder, types, message);
    if is_first {
        let end = if p.at(LBracket) { p.token(0).range.start() } else { types.end() };
        let edits = vec![
            Edit::insert(channel.start(), &format!("{} ", p.text(types))),
            Edit { range: TextRange::new(channel.end(), end), text: String::new() },
        ];
        error = error.with_fix(Fix { title: "Put the types before the name".to_owned(), edits });
    }
    p.report(error);
}
