//! The grammar: one function for each rule, and here the rules that the others share.

mod declarations;
mod expressions;
mod formulas;
mod items;
mod processes;

pub(crate) use expressions::expression_root;
pub(crate) use formulas::{formula_root, ltl_file};
pub(crate) use items::model_file;

use crate::SyntaxKind::{self, *};
use crate::kind::TokenSet;
use crate::parser::Parser;
use crate::{ErrorKind, Fix, SyntaxError};

/// Keywords that begin an item and can be in no process.
const ITEM_ONLY: TokenSet = TokenSet::of(&[ProcessKw, PropertyKw, SystemKw]);
const DECLARATION: TokenSet = TokenSet::of(&[ByteKw, IntKw, ConstKw, ChannelKw]);
const SECTION: TokenSet = TokenSet::of(&[StateKw, InitKw, CommitKw, AcceptKw, AssertKw, TransKw]);
const CLAUSE: TokenSet = TokenSet::of(&[GuardKw, SyncKw, EffectKw]);

/// Whether recovery must stop here, since something new begins or a block ends.
fn at_boundary(p: &Parser<'_>) -> bool {
    [ITEM_ONLY, DECLARATION, SECTION, CLAUSE.with(&[RBrace, Eof])].iter().any(|&set| p.at_any(set))
        || items::at_soft_keyword(p)
        || processes::at_transition(p)
}

/// Parses an identifier into a node of the given kind.
fn name(p: &mut Parser<'_>, kind: SyntaxKind, what: &str) -> bool {
    if p.at(Ident) {
        p.node(kind, Parser::bump);
        return true;
    }
    p.expected(what);
    if p.current().is_keyword() && matches!(p.nth(1), Comma | Semicolon | Eq | LBracket) {
        p.node(Error, Parser::bump);
    }
    false
}

/// One or more elements with commas between them.
fn comma_list(p: &mut Parser<'_>, mut element: impl FnMut(&mut Parser<'_>)) {
    loop {
        element(p);
        if p.at(Ident) && matches!(p.nth(1), Comma | Eq | Colon) && !p.at_line_start() {
            if p.is_recovering() {
                return;
            }
            p.missing(",");
        } else if !p.eat(Comma) {
            return;
        }
    }
}

/// Ends a statement, skipping whatever is left of it.
fn semicolon(p: &mut Parser<'_>) {
    if p.eat(Semicolon) {
        return;
    }
    if at_boundary(p) || p.at_line_start() && p.at(Ident) {
        let last = p.token(-1).range;
        let error = SyntaxError::new(ErrorKind::MissingSemicolon, last, "missing `;` after this");
        p.report(error.with_fix(Fix::insert(last.end(), ";")));
    } else {
        p.expected("`;`");
    }
    skip_statement(p);
}

/// Skips past the next `;`, or to the next boundary. Braces are skipped in pairs.
fn skip_statement(p: &mut Parser<'_>) {
    let mut open = 0_usize;
    p.skip_until(|p| {
        if p.at_any(ITEM_ONLY) || open == 0 && (p.at(Semicolon) || at_boundary(p)) {
            return true;
        }
        open = open + usize::from(p.at(LBrace)) - usize::from(p.at(RBrace));
        false
    });
    p.eat(Semicolon);
}

/// Skips a statement that does not belong here. It always advances.
fn stray_statement(p: &mut Parser<'_>, instead_of: &str) {
    p.unexpected(instead_of);
    if at_boundary(p) {
        p.node(Error, Parser::bump);
    }
    skip_statement(p);
}
