//! The style: what goes between two neighbours in a node.

use dve_syntax::SyntaxKind::{self, *};
use dve_syntax::{SyntaxElement, SyntaxNode};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    Tight,
    Space,
    /// A space, or a new line if what follows does not fit.
    Fill,
    /// A space, or a new line if the whole node does not fit.
    Soft,
    Line,
    /// A new line, after a blank one if the author left one.
    Paragraph,
    BlankLine,
}

/// Whether a new line that starts with `next` is indented within `parent`.
pub(crate) fn indents(parent: SyntaxKind, next: SyntaxKind) -> bool {
    parent != ModelFile && !matches!(next, LBrace | RBrace)
}

pub(crate) fn gap(parent: &SyntaxNode, previous: &SyntaxElement, next: &SyntaxElement) -> Gap {
    match (parent.kind(), previous.kind(), next.kind()) {
        (_, _, Comma | Semicolon) => Gap::Tight,

        (ModelFile, Process | ForLoop, _) | (ModelFile, _, Process) => Gap::BlankLine,
        (ModelFile, ..) => Gap::Paragraph,
        (Process | ForLoop | Transition, LBrace, RBrace) => Gap::Tight,
        (Process | ForLoop, LBrace, _) | (Process | ForLoop, _, RBrace) => Gap::Line,
        (Process | ForLoop, _, member) if is_member(member) => Gap::Paragraph,
        (TransDecl, TransKw, _) => Gap::Line,
        (TransDecl, ..) => Gap::Paragraph,
        (Transition | ExpressionDef, LBrace, _) | (Transition | ExpressionDef, _, RBrace) => {
            Gap::Soft
        }
        (Transition, Guard | Sync | Effect, _) => Gap::Soft,

        (_, Comma, _) => Gap::Fill,
        (Chain, _, AndKw | AmpAmp | OrKw | PipePipe | ImplyKw) => Gap::Soft,
        (Chain, _, operator) if operator.expression_level().is_some() => Gap::Fill,
        (Range, ..) if parent.children().any(|bound| bound.kind() == Chain) => Gap::Space,
        (Unary, NotKw, _) | (Unary, Minus, Unary) => Gap::Space,
        (Range | Unary | Path | Member | InputExpr, ..) => Gap::Tight,
        (Sync, Bang | Question, _) | (Sync, _, Bang | Question) => Gap::Tight,
        (ValueList | TypeList, LBrace, _) | (ValueList | TypeList, _, RBrace) => Gap::Tight,
        (_, LParen | LBracket, _) | (_, _, RParen | RBracket) => Gap::Tight,
        (_, _, Subscript | ParamList | ArgList) | (Assertion | Branches, _, Colon) => Gap::Tight,
        _ => Gap::Space,
    }
}

fn is_member(kind: SyntaxKind) -> bool {
    matches!(kind, VarDecl | ChannelDecl | Instance | ForLoop)
        || matches!(kind, StateDecl | InitDecl | CommitDecl | AcceptDecl | AssertDecl | TransDecl)
}
