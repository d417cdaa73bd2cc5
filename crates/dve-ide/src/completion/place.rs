//! What may stand at the cursor, judged by the token before it, since the rest may be missing.

use dve_semantics::{DefId, DefKind, Definition, Source};
use dve_syntax::SyntaxKind::{self, *};
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{SyntaxToken, TextRange, TextSize, is_operator_letter};

use super::snippets::Group;
use crate::text::{is_name_character, line_before};
use crate::tree::Tree;
use crate::{FilePosition, Snapshot};

type Fits = fn(DefKind) -> bool;

#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Visible(Fits),
    Members(DefId, Fits),
    /// With spaces between them.
    Keywords(&'static str),
    Operators(&'static str),
    Snippets(Group),
}

pub(super) struct Place {
    pub(super) range: TextRange,
    pub(super) wanted: Vec<Wanted>,
    /// Where to look for the names in scope. An unfinished process ends before the cursor.
    pub(super) scope: TextSize,
    pub(super) makes_instance: bool,
    pub(super) has_arguments: bool,
}

const STATES: Wanted = Wanted::Visible(|kind| kind == DefKind::State);
const VARIABLES: Wanted = Wanted::Visible(DefKind::is_variable);
const VALUES: Wanted = Wanted::Visible(DefKind::is_value);
const PROCESSES: Wanted = Wanted::Visible(DefKind::is_process);
const TYPES: Wanted = Wanted::Keywords("byte int");
const EXPRESSION: [Wanted; 3] = [VALUES, PROCESSES, Wanted::Keywords("true false not")];
const ITEM: [Wanted; 2] = [
    Wanted::Keywords("byte int const input channel expression process for property system"),
    Wanted::Snippets(Group::Item),
];
const SECTION: Wanted =
    Wanted::Keywords("byte int const input channel state init commit accept assert trans");
const TRANSITION: [Wanted; 2] = [STATES, Wanted::Snippets(Group::Transition)];

impl Place {
    pub(super) fn at(snapshot: &Snapshot, at: FilePosition, tree: &Tree) -> Place {
        let text = snapshot.text(at.file);
        let line = line_before(text, at.offset);
        let mut word = &line[line.trim_end_matches(is_name_character).len()..];
        if tree.is_formula() {
            word = unglued(tree, &word[word.len().saturating_sub(tree.offset.into())..]);
        }
        let length = TextSize::of(word);
        let previous = tree.offset.checked_sub(length).and_then(|start| tree.word_before(start));
        let range = TextRange::at(at.offset - length, length);
        let ahead = text[at.offset.into()..].trim_start_matches(is_name_character);
        let is_line_start = line.trim_start().len() == word.len();
        let wanted = match &previous {
            _ if word.starts_with(|it: char| it.is_ascii_digit()) => Vec::new(),
            _ if tree.is_formula() => in_formula(tree, previous.as_ref()),
            _ if tree.source == Source::Ltl && is_line_start => {
                vec![Wanted::Snippets(Group::LtlLine)]
            }
            _ if is_in_comment(tree) => Vec::new(),
            Some(previous) => after(tree, previous, is_line_start),
            None if tree.source == Source::Ltl => Vec::new(),
            None => ITEM.into(),
        };
        let previous = previous.filter(|_| !tree.is_formula());
        Place {
            range,
            wanted,
            scope: previous.as_ref().map_or(at.offset, |it| it.text_range().end()),
            makes_instance: previous.is_some_and(|it| it.kind() == ProcessKw),
            has_arguments: ahead.starts_with('('),
        }
    }
}

/// `GFwo` is the start of a name after two operators, unless a name starts that way.
fn unglued<'w>(tree: &Tree, mut word: &'w str) -> &'w str {
    let names = tree.index.definitions();
    while word.starts_with(is_operator_letter) && !names.iter().any(|it| it.name.starts_with(word))
    {
        word = &word[1..];
    }
    word
}

fn is_in_comment(tree: &Tree) -> bool {
    tree.token_before(tree.offset).is_some_and(|token| match token.kind() {
        LineComment | Prose => true,
        BlockComment => tree.offset < token.text_range().end() || !token.text().ends_with("*/"),
        _ => false,
    })
}

fn in_formula(tree: &Tree, previous: Option<&SyntaxToken>) -> Vec<Wanted> {
    let operand = [VALUES, PROCESSES, Wanted::Operators("G F X"), Wanted::Keywords("true false")];
    let Some(previous) = previous else {
        return [&operand[..], &[Wanted::Snippets(Group::Formula)]].concat();
    };
    let is_closed = |node: &dve_syntax::SyntaxNode| {
        node.last_token().as_ref() == Some(previous) && ends_operand(previous.kind())
    };
    let in_plain_dve = previous.parent_ancestors().any(|node| match node.kind() {
        Atom => {
            node.first_token().is_some_and(|it| it.kind() == LBrace) && previous.kind() != RBrace
        }
        ArgList | Subscript => !is_closed(&node),
        _ => false,
    });
    match previous.kind() {
        _ if parent_kind(previous) == Member || in_plain_dve => after(tree, previous, false),
        // A word with an unknown end is not split, so this may be operators that touch the cursor.
        Ident if previous.text_range().end() >= tree.offset => operand.into(),
        kind if ends_operand(kind) => vec![Wanted::Operators("U W R -> <-> && ||")],
        _ => operand.into(),
    }
}

fn ends_operand(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | Number | TrueKw | FalseKw | RParen | RBracket | RBrace)
}

fn parent_kind(token: &SyntaxToken) -> SyntaxKind {
    token.parent().map_or(Error, |it| it.kind())
}

fn after(tree: &Tree, previous: &SyntaxToken, is_line_start: bool) -> Vec<Wanted> {
    let Some(parent) = previous.parent() else { return Vec::new() };
    let inside = |kind| parent.ancestors().find(|it| it.kind() == kind);
    let is_received = || {
        inside(Sync)
            .and_then(ast::Sync::cast)
            .and_then(|it| it.direction())
            .is_some_and(|it| it.kind() == Question)
    };
    match (parent.kind(), previous.kind()) {
        (Member, _) => Vec::from_iter(member(tree, previous)),
        (Transition, Arrow) | (InitDecl, InitKw) | (CommitDecl, CommitKw | Comma) => vec![STATES],
        (AssertDecl, AssertKw | Comma) | (AcceptDecl, AcceptanceKw | Comma) => vec![STATES],
        (StateSet, LParen | Comma | Semicolon) | (Branches, LBrace | Comma) => vec![STATES],
        (AcceptDecl, AcceptKw) => vec![STATES, Wanted::Keywords("buchi genbuchi")],
        (TransDecl, TransKw | Comma) | (Transition, RBrace) => TRANSITION.into(),

        (Transition, LBrace) => vec![Wanted::Keywords("guard sync effect")],
        (Guard, Semicolon) => vec![Wanted::Keywords("sync effect")],
        (Sync, Semicolon) => vec![Wanted::Keywords("effect")],
        (Effect | System, Semicolon) => Vec::new(),
        (Sync, SyncKw) => vec![Wanted::Visible(DefKind::is_channel), PROCESSES],
        (Sync, Question) | (Effect, EffectKw | Comma) => vec![VARIABLES],
        (ValueList, LBrace | Comma) if is_received() => vec![VARIABLES],
        (Assignment, Eq) => [&EXPRESSION[..], &[Wanted::Snippets(Group::Assigned)]].concat(),

        (VarDecl, ConstKw | InputKw) | (TypeList, LBrace | Comma) => vec![TYPES],
        (_, ConstKw) => vec![TYPES],
        (Instance | Process, ProcessKw) => {
            vec![Wanted::Visible(|it| matches!(it, DefKind::Template { .. }))]
        }
        (System, SystemKw) => vec![Wanted::Keywords("async sync")],
        (System, AsyncKw | SyncKw) => vec![Wanted::Keywords("property")],
        (System, PropertyKw) => vec![PROCESSES],
        (_, PropertyKw) => vec![Wanted::Keywords("ltl process")],
        (_, HashProperty) => in_formula(tree, None),
        // Without its closing quote a formula has no tree.
        (_, Quoted) if !is_line_start && tree.offset <= previous.text_range().end() => {
            let is_open = ast::LtlProperty::cast(parent).is_some_and(|it| it.formula().is_none());
            if is_open { in_formula(tree, None) } else { Vec::new() }
        }

        (Process, RBrace) | (ExpressionDef, RBrace) | (_, Quoted) => ITEM.into(),
        (ForLoop, RBrace) if parent.parent().is_some_and(|it| it.kind() == ModelFile) => {
            ITEM.into()
        }
        (ForLoop, LBrace | RBrace) | (_, Semicolon) if inside(ForLoop).is_some() => {
            vec![Wanted::Keywords("process for")]
        }
        (Process, LBrace) | (_, Semicolon) if inside(Process).is_some() => {
            vec![SECTION, Wanted::Snippets(Group::Section)]
        }
        (_, Semicolon) => ITEM.into(),

        (Name, _) if inside(Define).is_some() => EXPRESSION.into(),
        // A new name is being declared.
        (
            VarDecl | ChannelDecl | TypeList | StateDecl | ParamList | Param | LtlProperty | Name,
            _,
        ) => Vec::new(),
        (_, ExpressionKw | ForKw | HashDefine) | (ForLoop, LParen) => Vec::new(),
        (_, kind) if ends_operand(kind) => {
            let is_condition = [Guard, Assertion, ExpressionDef, Define, Atom]
                .into_iter()
                .any(|it| inside(it).is_some());
            Vec::from_iter(is_condition.then_some(Wanted::Keywords("and or imply")))
        }
        _ => EXPRESSION.into(),
    }
}

/// After `P.` or `P->`.
fn member(tree: &Tree, previous: &SyntaxToken) -> Option<Wanted> {
    let path = previous.parent_ancestors().find_map(ast::Path::cast)?;
    let name = path.head()?.text();
    // Nothing is resolved in a path that is unfinished, or in a formula that is.
    let is_owner = |it: &&Definition| it.kind.is_process() && it.name == name;
    let owner = tree.index.definitions().iter().find(is_owner)?;
    let sync = path.syntax().parent().and_then(ast::Sync::cast);
    let fits: Fits = match previous.kind() {
        Dot => |kind| kind == DefKind::State,
        _ if sync.is_some_and(|it| it.channel().as_ref() == Some(&path)) => DefKind::is_channel,
        _ => DefKind::is_value,
    };
    Some(Wanted::Members(owner.id, fits))
}
