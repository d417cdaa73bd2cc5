//! A process as states and arrows. It is read off the tree, so it stays while the user types.

mod dot;

use dve_syntax::ast::{self, AstNode};
use dve_syntax::{SyntaxKind, TextRange};

pub use dot::to_dot;

use crate::processes::{lists, with_sources};
use crate::results::PartMarks;
use crate::tree::whole_line;
use crate::{FileId, FilePosition, Snapshot};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagram {
    pub process: String,
    pub range: TextRange,
    pub states: Vec<DiagramState>,
    pub transitions: Vec<DiagramTransition>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiagramState {
    pub name: String,
    pub range: TextRange,
    pub initial: bool,
    pub committed: bool,
    pub accepting: bool,
    pub marks: Marks,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiagramTransition {
    /// A position in [`Diagram::states`].
    pub from: usize,
    pub to: usize,
    /// The guard, the `sync` clause and the effects, a line each.
    pub label: String,
    pub range: TextRange,
    pub marks: Marks,
}

/// What current results say of a state or a transition. A template has the marks of any of its
/// instances, but is dead only where all are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    /// It is part of the selected counterexample.
    pub on_path: bool,
    pub current: bool,
    pub dead: bool,
}

pub fn diagram_at(snapshot: &Snapshot, at: FilePosition) -> Option<Diagram> {
    let is_here = |it: &ast::Process| it.syntax().text_range().contains_inclusive(at.offset);
    let process = processes(snapshot, at.file).find(is_here)?;
    Some(diagram(&process, &PartMarks::of(snapshot, at.file)))
}

/// One for each process and template.
pub fn diagrams(snapshot: &Snapshot, file: FileId) -> Vec<Diagram> {
    let marks = PartMarks::of(snapshot, file);
    processes(snapshot, file).map(|process| diagram(&process, &marks)).collect()
}

fn processes(snapshot: &Snapshot, file: FileId) -> impl Iterator<Item = ast::Process> + use<> {
    snapshot.syntax(file).descendants().filter_map(ast::Process::cast)
}

fn diagram(process: &ast::Process, marks: &PartMarks) -> Diagram {
    let named = |kind, name: &str| lists(process, kind, name);
    let states: Vec<_> = (process.state_decls().flat_map(|decl| decl.names()))
        .map(|state| {
            let (name, range) = (state.text(), state.syntax().text_range());
            DiagramState {
                initial: named(SyntaxKind::InitDecl, &name),
                committed: named(SyntaxKind::CommitDecl, &name),
                accepting: named(SyntaxKind::AcceptDecl, &name),
                marks: marks.at(range),
                name,
                range,
            }
        })
        .collect();
    let find = |name: &str| states.iter().position(|state| state.name == name);
    let transitions = with_sources(process).filter_map(|(transition, source)| {
        let range = transition.syntax().text_range();
        let (from, to) = (find(&source)?, find(&transition.target()?.state()?.text())?);
        Some(DiagramTransition {
            from,
            to,
            label: label(&transition),
            range,
            marks: marks.at(range),
        })
    });
    Diagram {
        process: process.name().map(|name| name.text()).unwrap_or_default(),
        range: process.syntax().text_range(),
        transitions: transitions.collect(),
        states,
    }
}

fn label(transition: &ast::Transition) -> String {
    let clauses = transition.syntax().children();
    let clauses = clauses.filter(|it| {
        matches!(it.kind(), SyntaxKind::Guard | SyntaxKind::Sync | SyntaxKind::Effect)
    });
    let lines = clauses.map(|it| whole_line(&it).trim_end_matches([';', ' ']).to_owned());
    lines.collect::<Vec<_>>().join("\n")
}
