//! Looks names up, records each use, and explains what is not found.

use dve_syntax::ast::{self, AstNode};
use dve_syntax::{TextRange, TextSize};

use super::{Context, Resolver, Use};
use crate::diagnostic::{Problem, count};
use crate::hir::{Expr, Named, ProcessRef};
use crate::items::items;
use crate::limits::MAX_ERRORS;
use crate::outline::{Members, Names, Symbol, members};
use crate::{Access, Code, DefId, DefKind};

/// What a place in the text needs a name to be.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    noun: &'static str,
    fits: fn(DefKind) -> bool,
}

pub(super) const VALUE: Wanted = Wanted { noun: "value", fits: DefKind::is_value };
pub(super) const CHANNEL: Wanted = Wanted { noun: "channel", fits: DefKind::is_channel };
const PROCESS: Wanted = Wanted { noun: "process", fits: DefKind::is_process };

fn fitting(names: &Names, wanted: Wanted) -> impl Iterator<Item = &str> + Clone {
    names.iter().filter(move |(_, it)| (wanted.fits)(it.kind)).map(|(name, _)| name.as_str())
}

/// Only there can operators of formulas touch a name: braces, arguments and subscripts hold plain DVE.
fn opens_atom(name: &ast::NameRef) -> bool {
    let atom = name.syntax().ancestors().find_map(ast::Atom::cast);
    atom.is_some_and(|it| it.syntax().text_range().start() == name.syntax().text_range().start())
}

impl<'db> Resolver<'db> {
    pub(super) fn lookup(&self, name: &str) -> Option<Symbol> {
        let Self { globals, outline, .. } = self;
        let mut loops = self.loop_variables.iter().rev();
        let local = loops.find(|it| outline.definitions[it.def.index].name == name);
        let (global, define) = (|| globals.model.get(name), || globals.defines.get(name));
        match self.context {
            Context::Formula => define().or_else(global),
            // `#define x (x > 0)` means the model's `x`.
            Context::Define => global().or_else(define),
            _ => local.or_else(|| self.members.locals.get(name)).or_else(global),
        }
        .copied()
    }

    /// Resolves a name that stands alone.
    pub(super) fn name(
        &mut self,
        name: &ast::NameRef,
        wanted: Wanted,
        access: Access,
    ) -> Option<Symbol> {
        let found = self.lookup(&name.text());
        self.accept(name, found, wanted, access)
    }

    /// No local or `#define` can be a process, so none hides one.
    pub(super) fn process_name(&mut self, name: &ast::NameRef) -> Option<Symbol> {
        let found = self.globals.model.get(&name.text()).copied();
        self.accept(name, found, PROCESS, Access::Mention)
    }

    fn accept(
        &mut self,
        name: &ast::NameRef,
        found: Option<Symbol>,
        wanted: Wanted,
        access: Access,
    ) -> Option<Symbol> {
        let range = self.range(name);
        let Some(symbol) = found else {
            self.unknown(name, wanted);
            return None;
        };
        self.out.uses.push(Use { symbol, range, access });
        if (wanted.fits)(symbol.kind) {
            return Some(symbol);
        }
        let (text, kind) = (name.text(), symbol.kind.describe());
        let mut message = format!("`{text}` is {kind}, not a {}", wanted.noun);
        if symbol.kind.is_process() && access == Access::Read {
            message +=
                &format!("; test a state with `{text}.state`, or read a local with `{text}->x`");
        }
        self.report(Code::WrongKind, range, message);
        None
    }

    /// Guessing what was meant is slow, and wasted on errors past those that are reported.
    fn is_worth_a_guess(&mut self) -> bool {
        self.misses += 1;
        self.misses <= MAX_ERRORS
    }

    fn unknown(&mut self, name: &ast::NameRef, wanted: Wanted) {
        let text = name.text();
        let mut problem =
            Problem::new(Code::UnknownName, self.range(name), format!("`{text}` is not declared"));
        let sees_defines = matches!(self.context, Context::Formula | Context::Define);
        if self.members.states.contains_key(&text) {
            let process = &self.outline.definitions[0].name;
            problem.message += &format!("; to test for the state, write `{process}.{text}`");
        } else if !sees_defines && self.globals.defines.contains_key(&text) {
            problem.message += "; a `#define` is for formulas only";
        } else if self.is_worth_a_guess() {
            let defines = fitting(&self.globals.defines, wanted).filter(|_| sees_defines);
            let model =
                fitting(&self.members.locals, wanted).chain(fitting(&self.globals.model, wanted));
            let candidates = defines.chain(model);
            problem = problem.suggesting(&text, candidates.clone());
            let unglued = text.trim_start_matches(dve_syntax::is_operator_letter);
            let is_glued = unglued != text && opens_atom(name);
            if problem.fix.is_none() && is_glued && self.lookup(unglued).is_none() {
                let end = problem.range.end();
                let range = TextRange::new(end - TextSize::of(unglued), end);
                let inner =
                    Problem::new(Code::UnknownName, range, format!("`{unglued}` is not declared"));
                problem = Some(inner.suggesting(unglued, candidates))
                    .filter(|it| it.fix.is_some())
                    .unwrap_or(problem);
            }
        }
        self.out.problems.push(problem);
    }

    /// The arguments of a use of `name`, if there are as many as it takes.
    pub(super) fn arguments(
        &mut self,
        name: &ast::NameRef,
        list: Option<ast::ArgList>,
        expected: Option<(usize, &str)>,
        mut resolve: impl FnMut(&mut Self, ast::Expr) -> Expr,
    ) -> Option<Vec<Expr>> {
        let given: Vec<_> =
            list.iter().flat_map(ast::ArgList::args).map(|it| resolve(self, it)).collect();
        let (number, noun) = expected?;
        if given.len() != number {
            let message =
                format!("`{}` takes {}, not {}", name.text(), count(number, noun), given.len());
            self.report(Code::ArgumentCount, self.range(name), message);
            return None;
        }
        Some(given)
    }

    /// The process before a `.` or `->`. Its members are known even if its keys are wrong.
    pub(super) fn owner(
        &mut self,
        path: &ast::Path,
    ) -> Option<(Option<Box<ProcessRef>>, &'db Members)> {
        let head = path.head()?;
        let symbol = self.process_name(&head);
        let expected = symbol.map(|symbol| match symbol.kind {
            DefKind::Template { keys, .. } => (keys, "key"),
            _ => (0, "key"),
        });
        let keys = self.arguments(&head, path.args(), expected, |this, it| this.expr(Some(it)));
        let def = symbol?.def;
        let range =
            path.args().map_or(self.range(&head), |it| self.range(&head).cover(self.range(&it)));
        let process = keys.map(|keys| Box::new(ProcessRef { def, name: head.text(), keys, range }));
        Some((process, self.members_of(def)))
    }

    fn members_of(&self, process: DefId) -> &'db Members {
        members(self.db, items(self.db, self.item.project(self.db))[process.item])
    }

    /// Resolves `P->x`.
    pub(super) fn remote(
        &mut self,
        path: &ast::Path,
        wanted: Wanted,
        access: Access,
    ) -> Option<(Named, DefKind)> {
        let (owner, members) = self.owner(path)?;
        let name = path.member()?.name()?;
        let text = name.text();
        let Some(&found) = members.locals.get(&text) else {
            let process = path.head()?.text();
            let mut problem = Problem::new(
                Code::UnknownName,
                self.range(&name),
                format!("no local `{text}` in `{process}`"),
            );
            if members.states.contains_key(&text) {
                problem.message += &format!("; to test for the state, write `{process}.{text}`");
            } else if self.is_worth_a_guess() {
                problem = problem.suggesting(&text, fitting(&members.locals, wanted));
            }
            self.out.problems.push(problem);
            return None;
        };
        let Symbol { def, kind } = self.accept(&name, Some(found), wanted, access)?;
        Some((Named { owner: Some(owner?), def }, kind))
    }

    /// The number of a state of `process`.
    pub(super) fn state(
        &mut self,
        name: &ast::NameRef,
        process: &str,
        members: &Members,
        access: Access,
    ) -> Option<usize> {
        let (text, range) = (name.text(), self.range(name));
        if let Some(&(def, number)) = members.states.get(&text) {
            self.out.uses.push(Use { symbol: Symbol { def, kind: DefKind::State }, range, access });
            return Some(number);
        }
        // A process with no states at all has been told so.
        if !members.states.is_empty() {
            let mut problem = Problem::new(
                Code::UnknownState,
                range,
                format!("no state `{text}` in `{process}`"),
            );
            if access == Access::Read && members.locals.contains_key(&text) {
                problem.message += &format!("; to read the local, write `{process}->{text}`");
            } else if self.is_worth_a_guess() {
                problem = problem.suggesting(&text, members.states.keys().map(String::as_str));
            }
            self.out.problems.push(problem);
        }
        None
    }
}
