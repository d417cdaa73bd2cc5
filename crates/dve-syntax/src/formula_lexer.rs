//! The tokens of a formula: those of DVE, with operators cut out of the words that they touch.

use rowan::{TextRange, TextSize};

use crate::MAX_NESTING;
use crate::SyntaxKind::{self, *};
use crate::lexer::{self, Token};

/// What a declared name stands for, as far as splitting words cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    /// A process or a template.
    Process,
    Other,
}

pub(crate) fn lex(text: &str, declared: &dyn Fn(&str) -> Option<Declared>) -> Vec<Token> {
    let raw = lexer::lex(text);
    let closers = closers(&raw);
    let kind_at = |index: usize| raw.get(index).map(|token| token.kind);
    let mut tokens: Vec<Token> = Vec::with_capacity(raw.len());
    let mut previous = Eof;
    let mut index = 0;
    while let Some(&token) = raw.get(index) {
        let mut next = index + 1;
        let pair = match (token.kind, kind_at(next)) {
            (Lt, Some(Arrow)) if text[raw[next].range].is_ascii() => Some(Iff),
            (Lt, Some(Gt)) => Some(Eventually),
            (LBracket, Some(RBracket)) => Some(Always),
            _ => None,
        };
        if let Some(kind) = pair {
            tokens.push(Token { kind, range: token.range.cover(raw[next].range) });
            next += 1;
        } else if token.kind == LBrace
            || matches!(token.kind, LParen | LBracket) && previous == Ident
        {
            // Braces, arguments and subscripts hold plain DVE.
            next = (closers[index] + 1).min(raw.len());
            tokens.extend(&raw[index..next]);
        } else if (token.kind == Ident || token.kind.is_keyword()) && previous != Dot {
            let after_keys = if kind_at(next) == Some(LParen) { closers[next] + 1 } else { next };
            let state_follows = kind_at(after_keys) == Some(Dot);
            let operand_follows = starts_operand(&raw[next..], text);
            Word { text, declared, state_follows, operand_follows }.split(token.range, &mut tokens);
        } else if token.kind == FatArrow && !text[token.range].is_ascii() {
            tokens.push(Token { kind: Arrow, ..token });
        } else {
            tokens.push(token);
        }
        previous =
            tokens.last().map(|last| last.kind).filter(|k| !k.is_trivia()).unwrap_or(previous);
        index = next;
    }
    tokens
}

/// For each opening bracket, the index of the one that closes it, or else the end.
fn closers(tokens: &[Token]) -> Vec<usize> {
    let mut closers = vec![tokens.len(); tokens.len()];
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            LParen | LBracket | LBrace => open.push(index),
            RParen | RBracket | RBrace => open.pop().into_iter().for_each(|at| closers[at] = index),
            _ => {}
        }
    }
    closers
}

/// Whether a letter can be an operator of formulas, even inside a word.
pub fn is_operator_letter(letter: char) -> bool {
    operator(letter.encode_utf8(&mut [0; 4])).is_some()
}

fn operator(letter: &str) -> Option<SyntaxKind> {
    Some(match letter {
        "X" | "O" => Next,
        "F" => Eventually,
        "G" => Always,
        "U" => Until,
        "W" => WeakUntil,
        "R" | "V" => Release,
        _ => return None,
    })
}

fn starts_operand(tokens: &[Token], text: &str) -> bool {
    let mut tokens = tokens.iter().filter(|token| !token.kind.is_trivia());
    tokens.next().is_some_and(|token| match token.kind {
        Ident => operator(&text[token.range]).is_none_or(|it| it.formula_level().is_none()),
        Lt => tokens.next().is_some_and(|next| next.kind == Gt),
        RParen | EqEq | NotEq | LtEq | Gt | GtEq => false,
        kind => kind.formula_level().is_none(),
    })
}

struct Word<'a> {
    text: &'a str,
    declared: &'a dyn Fn(&str) -> Option<Declared>,
    /// Whether `.state` or `(keys).state` comes right after the word.
    state_follows: bool,
    operand_follows: bool,
}

impl Word<'_> {
    fn split(&self, word: TextRange, tokens: &mut Vec<Token>) {
        let text = &self.text[word];
        let is_operator = |at: usize| text.get(at..=at).and_then(operator).is_some();
        let front = (0..text.len().min(MAX_NESTING)).take_while(|&at| is_operator(at)).count();
        let name_start = (0..=front).find(|&at| (self.declared)(&text[at..]).is_some());
        let ends = (1..=text.len()).filter(|&at| {
            at == text.len()
                || name_start.map_or(is_operator(at - 1) || is_operator(at), |start| at <= start)
        });
        let mut start = word.start();
        let pieces: Option<Vec<Token>> = ends
            .map(|end| {
                let range = TextRange::new(start, word.start() + TextSize::new(end as u32));
                start = range.end();
                Some(Token { kind: self.kind(range, word)?, range })
            })
            .collect();
        // A split that leaves an unknown name is an error anyway, and the whole word says more.
        tokens.extend(pieces.unwrap_or_else(|| vec![Token { kind: Ident, range: word }]));
    }

    fn kind(&self, range: TextRange, word: TextRange) -> Option<SyntaxKind> {
        let (piece, is_last) = (&self.text[range], range.end() == word.end());
        let declared = (self.declared)(piece);
        if let Some(operator) = operator(piece) {
            let is_process = is_last && self.state_follows && declared == Some(Declared::Process);
            // The `X` of `FX` is the declared name that is left, unless it has something to apply to.
            let is_rest = is_last && range != word && declared.is_some() && !self.operand_follows;
            return Some(if is_process || is_rest { Ident } else { operator });
        }
        match piece {
            _ if declared.is_some() => Some(Ident),
            "true" => Some(TrueKw),
            "false" => Some(FalseKw),
            "not" => Some(NotKw),
            "and" => Some(AndKw),
            "or" => Some(OrKw),
            _ => piece.bytes().all(|byte| byte.is_ascii_digit()).then_some(Number),
        }
    }
}
