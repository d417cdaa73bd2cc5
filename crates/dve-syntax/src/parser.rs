//! The machinery under the grammar: a cursor, markers, and error recovery.
//!
//! After an error the parser is *recovering* and reports nothing, until the grammar reaches a
//! place that it trusts and calls [`Parser::settle`].

use rowan::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::builder::{Builder, Checkpoint};
use crate::kind::TokenSet;
use crate::lexer::Token;
use crate::{ErrorKind, Fix, MAX_ERRORS, MAX_NESTING, Parse, SyntaxError, typography};

pub(crate) struct Parser<'t> {
    text: &'t str,
    all: &'t [Token],
    /// How many of `all` are in the tree.
    emitted: usize,
    /// The tokens that the grammar sees.
    tokens: Vec<Token>,
    position: usize,
    builder: Builder<'t>,
    errors: Vec<SyntaxError>,
    recovering: bool,
    /// How many nested constructs are open.
    depth: usize,
    /// The height of the tallest node since the innermost open marker.
    height: usize,
    /// Whether `=` can only be a misspelt `==` here.
    pub(crate) in_condition: bool,
}

/// Where a node may begin.
#[must_use]
pub(crate) struct Marker {
    checkpoint: Checkpoint,
    outer_height: usize,
}

impl<'t> Parser<'t> {
    pub(crate) fn run(
        text: &'t str,
        all: &'t [Token],
        root: SyntaxKind,
        grammar: fn(&mut Parser<'_>),
    ) -> Parse {
        let mut parser = Parser {
            text,
            all,
            emitted: 0,
            tokens: all.iter().copied().filter(|token| !token.kind.is_trivia()).collect(),
            position: 0,
            builder: Builder::default(),
            errors: Vec::new(),
            recovering: false,
            depth: 0,
            height: 0,
            in_condition: false,
        };
        grammar(&mut parser);
        parser.skip_until(|_| false);
        parser.emit_trivia();
        parser.errors.sort_by_key(|error| error.range.start());
        Parse { green: parser.builder.finish(root), errors: parser.errors }
    }

    /// The token at a distance from the current one, or an empty `Eof`.
    pub(crate) fn token(&self, distance: isize) -> Token {
        let token = self.position.checked_add_signed(distance).and_then(|at| self.tokens.get(at));
        let edge = if distance < 0 { TextSize::new(0) } else { TextSize::of(self.text) };
        token.copied().unwrap_or(Token { kind: Eof, range: TextRange::empty(edge) })
    }

    pub(crate) fn nth(&self, distance: isize) -> SyntaxKind {
        self.token(distance).kind
    }

    pub(crate) fn current(&self) -> SyntaxKind {
        self.tokens.get(self.position).map_or(Eof, |token| token.kind)
    }

    pub(crate) fn text(&self, range: TextRange) -> &'t str {
        &self.text[range]
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    pub(crate) fn at_any(&self, set: TokenSet) -> bool {
        set.contains(self.current())
    }

    pub(crate) fn at_word(&self, word: &str) -> bool {
        self.at(Ident) && self.text(self.token(0).range) == word
    }

    pub(crate) fn at_line_start(&self) -> bool {
        let gap = TextRange::new(self.token(-1).range.end(), self.token(0).range.start());
        self.text(gap).contains(['\r', '\n'])
    }

    pub(crate) fn bump(&mut self) {
        self.bump_as(self.current());
    }

    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        if !self.at(Eof) {
            self.emit_trivia();
            self.emit(kind);
            self.position += 1;
        }
    }

    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn emit(&mut self, kind: SyntaxKind) {
        let token = self.all[self.emitted];
        self.emitted += 1;
        self.builder.token(kind, &self.text[token.range]);
        if let Some(error) = typography::token_error(token, self.text) {
            // These hide whatever is missing around them, so they are the cause to name.
            if error.kind != ErrorKind::UnknownCharacter || !self.recovering {
                self.record(error);
            }
            self.recovering = true;
        }
    }

    fn emit_trivia(&mut self) {
        while let Some(token) = self.all.get(self.emitted).filter(|token| token.kind.is_trivia()) {
            self.emit(token.kind);
        }
    }

    pub(crate) fn start(&mut self) -> Marker {
        self.emit_trivia();
        let outer_height = std::mem::take(&mut self.height);
        Marker { checkpoint: self.builder.checkpoint(), outer_height }
    }

    /// Makes a node of everything since the marker, which stays open for a node around that one.
    pub(crate) fn wrap(&mut self, marker: &Marker, kind: SyntaxKind) {
        if self.height >= MAX_NESTING && matches!(kind, Chain | FormulaChain) {
            // Chains grow to the left without any recursion that `nested` could count.
            self.too_deep();
            return;
        }
        self.builder.wrap(marker.checkpoint, kind);
        self.height += 1;
    }

    pub(crate) fn abandon(&mut self, marker: Marker) {
        self.height = self.height.max(marker.outer_height);
    }

    pub(crate) fn finish(&mut self, marker: Marker, kind: SyntaxKind) {
        self.wrap(&marker, kind);
        self.abandon(marker);
    }

    pub(crate) fn node(&mut self, kind: SyntaxKind, content: impl FnOnce(&mut Self)) {
        let marker = self.start();
        content(self);
        self.finish(marker, kind);
    }

    /// Runs a rule that can reach itself, unless the text nests too deeply.
    pub(crate) fn nested(&mut self, rule: impl FnOnce(&mut Self)) {
        if self.depth >= MAX_NESTING {
            self.too_deep();
            self.skip_until(|p| matches!(p.current(), Semicolon | LineEnd | SystemKw));
            return;
        }
        self.depth += 1;
        rule(self);
        self.depth -= 1;
    }

    fn too_deep(&mut self) {
        let message = format!("this nests too deeply; the limit is {MAX_NESTING} levels");
        self.report(SyntaxError::new(ErrorKind::TooDeep, self.here(), message));
    }

    pub(crate) fn is_recovering(&self) -> bool {
        self.recovering
    }

    /// Ends recovery: the next error is a new mistake.
    pub(crate) fn settle(&mut self) {
        self.emit_trivia();
        self.recovering = false;
    }

    pub(crate) fn report(&mut self, error: SyntaxError) {
        // An unknown character or an open comment just ahead is the real cause.
        let mut ahead = self.all[self.emitted..].iter().enumerate().take_while(|(index, _)| {
            *index == 0 || self.all[self.emitted + index - 1].kind.is_trivia()
        });
        if !self.recovering
            && !ahead.any(|(_, &token)| typography::token_error(token, self.text).is_some())
        {
            self.record(error);
            self.recovering = true;
        }
    }

    fn record(&mut self, error: SyntaxError) {
        if self.errors.len() <= MAX_ERRORS {
            self.errors.push(error);
        }
    }

    /// Where to show that something is missing: never on a later line than the gap.
    fn here(&self) -> TextRange {
        let past_gap = matches!(self.current(), Eof | LineEnd) || self.at_line_start();
        self.token(if past_gap && self.position > 0 { -1 } else { 0 }).range
    }

    fn expectation(&self, what: &str, range: TextRange) -> SyntaxError {
        let text = self.text(self.token(0).range);
        let found = match self.current() {
            Eof => "the end of the text".to_owned(),
            LineEnd => "the end of the line".to_owned(),
            Quoted => "a quoted formula".to_owned(),
            kind if kind.is_keyword() => format!("the keyword `{text}`"),
            _ => format!("`{}`", text.chars().take(40).collect::<String>()),
        };
        SyntaxError::new(ErrorKind::Syntax, range, format!("expected {what}, found {found}"))
    }

    /// Reports that something is missing before the current token.
    pub(crate) fn expected(&mut self, what: &str) {
        if !self.recovering {
            self.report(self.expectation(what, self.here()));
        }
    }

    /// Reports that the current token does not belong here.
    pub(crate) fn unexpected(&mut self, instead_of: &str) {
        self.report(self.expectation(instead_of, self.token(0).range));
    }

    /// Reports a missing token that can simply be inserted.
    pub(crate) fn missing(&mut self, text: &str) {
        if !self.recovering {
            let fix = Fix::insert(self.token(-1).range.end(), text);
            self.report(self.expectation(&format!("`{text}`"), self.here()).with_fix(fix));
        }
    }

    pub(crate) fn expect(&mut self, kind: SyntaxKind, text: &str) -> bool {
        let found = self.eat(kind);
        if !found {
            self.missing(text);
        }
        found
    }

    /// Puts tokens into an error node until `stop` holds.
    pub(crate) fn skip_until(&mut self, mut stop: impl FnMut(&Self) -> bool) {
        if self.at(Eof) || stop(self) {
            return;
        }
        self.node(Error, |p| {
            p.bump();
            while !p.at(Eof) && !stop(p) {
                p.bump();
            }
        });
    }
}
