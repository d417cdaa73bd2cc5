//! Processes and their transitions.

use dve_model::BinaryOp;
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{SyntaxKind, TextRange};

use super::Resolver;
use super::expressions::Role;
use super::names::CHANNEL;
use crate::hir::{self, Assigned, Body, Expr, ExprKind, Feature, Header, Named};
use crate::{Access, Code, DefKind};

fn keyword(node: &impl AstNode) -> TextRange {
    node.syntax().first_token().map_or(TextRange::default(), |token| token.text_range())
}

impl Resolver<'_> {
    pub(super) fn process(&mut self, process: &ast::Process) {
        let declarations = process.syntax().children().filter_map(ast::Item::cast);
        let locals: Vec<_> = declarations.flat_map(|item| self.declarations(&item)).collect();
        let mut body = hir::Process::default();
        for local in &locals {
            if local.kind.is_channel() {
                body.features.push((Feature::Channel, local.range));
            } else if local.kind.is_variable() {
                body.features.push((Feature::Variable, local.range));
            }
        }
        let states = self.outline.definitions.iter().filter(|it| it.kind == DefKind::State);
        body.states = states.map(|state| (state.name.clone(), state.range)).collect();
        let initial = self.initial_state(process, &body);
        self.sections(process, &mut body);
        for transition in process.transitions() {
            let transition = self.transition(&transition, &mut body);
            body.transitions.push(transition);
        }
        self.out.body = Body::Process(body);

        let Some(name) = process.name() else { return };
        let parameters = process.params().map(|list| {
            let parameter =
                |it: ast::Param| Some((self.declared(&it.name()?)?.def, it.key_token().is_some()));
            list.params().filter_map(parameter).collect()
        });
        self.out.header = Header::Process(hir::ProcessHeader {
            def: self.def(0),
            name: name.text(),
            range: self.range(&name),
            is_property: process.property_token().is_some(),
            parameters,
            locals,
            initial,
        });
    }

    fn own_state(&mut self, name: Option<ast::NameRef>, access: Access) -> Option<usize> {
        let process = &self.outline.definitions.first()?.name;
        self.state(&name?, process, self.members, access)
    }

    fn own_states(&mut self, names: ast::AstChildren<ast::NameRef>) -> Vec<usize> {
        names.filter_map(|name| self.own_state(Some(name), Access::Mention)).collect()
    }

    fn initial_state(&mut self, process: &ast::Process, body: &hir::Process) -> Option<usize> {
        let inits: Vec<_> = process.init_decls().collect();
        let states: Vec<_> =
            inits.iter().map(|it| self.own_state(it.state(), Access::Write)).collect();
        let name = process.name()?;
        let (range, message) = match (body.states.first(), &inits[..]) {
            (None, _) => (
                self.range(&name),
                "has no states; declare them, as in `state idle, busy;`".to_owned(),
            ),
            (Some((first, _)), []) => {
                (self.range(&name), format!("has no initial state; add `init {first};`"))
            }
            (_, [_]) => return states[0],
            (_, [_, second, ..]) => (self.range(second), "already has an initial state".to_owned()),
        };
        self.report(Code::InitialState, range, format!("`{}` {message}", name.text()));
        None
    }

    fn sections(&mut self, process: &ast::Process, body: &mut hir::Process) {
        for decl in process.commit_decls() {
            body.features.push((Feature::Commit, keyword(&decl)));
            body.committed.extend(self.own_states(decl.states()));
        }
        body.committed.sort_unstable();
        body.committed.dedup();

        let mut buchi: Option<Vec<usize>> = None;
        for decl in process.accept_decls() {
            body.features.push((Feature::Accept, keyword(&decl)));
            if let Some(word) = decl.condition().filter(|word| !word.text().ends_with("buchi")) {
                let message = format!(
                    "the checker does not support `{word}` acceptance; use `buchi` or `genbuchi`"
                );
                self.report(Code::Unsupported, word.text_range(), message);
            }
            if decl.sets().next().is_none() {
                buchi.get_or_insert_default().extend(self.own_states(decl.states()));
            }
            body.accepting.extend(decl.sets().map(|set| self.own_states(set.states())));
        }
        body.accepting.extend(buchi);

        for decl in process.assert_decls() {
            body.features.push((Feature::Assert, keyword(&decl)));
            body.assertions.extend(decl.assertions().map(|assertion| hir::Assertion {
                state: self.own_state(assertion.state(), Access::Mention),
                condition: self.expr(assertion.condition()),
                range: self.range(&assertion),
            }));
        }
    }

    fn transition(
        &mut self,
        transition: &ast::Transition,
        body: &mut hir::Process,
    ) -> hir::Transition {
        let from = match (transition.source(), body.transitions.last()) {
            (Some(source), _) => self.own_state(source.state(), Access::Read),
            (None, Some(previous)) => previous.from,
            (None, None) => {
                let message = "the first transition needs a source state before its `->`";
                self.report(Code::MissingSource, keyword(transition), message);
                None
            }
        };
        if let Some(branches) = transition.branches() {
            self.own_states(branches.states());
            let message = "the checker does not support probabilistic transitions";
            self.report(Code::Unsupported, self.range(&branches), message);
        }
        let (sync, effect) = (transition.sync(), transition.effect());
        body.features.extend(sync.iter().map(|sync| (Feature::Sync, keyword(sync))));
        body.features.extend(effect.iter().map(|effect| (Feature::Effect, keyword(effect))));
        let assignments = effect.iter().flat_map(ast::Effect::assignments);
        hir::Transition {
            from,
            to: self.own_state(transition.target().and_then(|it| it.state()), Access::Write),
            guard: transition.guard().map(|guard| self.guard(&guard)),
            sync: sync.map(|sync| self.sync(&sync)),
            effects: assignments.map(|assignment| self.assignment(&assignment)).collect(),
            range: self.range(transition),
        }
    }

    fn guard(&mut self, guard: &ast::Guard) -> Expr {
        let mut conditions = guard.conditions();
        let first = self.expr(conditions.next());
        let rest: Vec<_> = conditions.map(|it| (BinaryOp::And, self.expr(Some(it)))).collect();
        let Some((_, last)) = rest.last() else { return first };
        Expr { range: first.range.cover(last.range), kind: ExprKind::Chain(Box::new(first), rest) }
    }

    fn sync(&mut self, sync: &ast::Sync) -> hir::Sync {
        let is_send = sync.direction().is_some_and(|token| token.kind() == SyntaxKind::Bang);
        let (access, role) =
            if is_send { (Access::Send, Role::Value) } else { (Access::Receive, Role::Target) };
        hir::Sync {
            channel: sync.channel().and_then(|path| self.channel(&path, access)),
            is_send,
            values: sync
                .values()
                .into_iter()
                .map(|value| self.expr_as(Some(value), role))
                .collect(),
            range: self.range(sync),
        }
    }

    fn channel(&mut self, path: &ast::Path, access: Access) -> Option<(Named, DefKind)> {
        let head = path.head()?;
        let (channel, name) = match path.member() {
            Some(member) if member.dot_token().is_some() => {
                let message =
                    format!("`.` leads to a state; a channel of `{0}` is `{0}->name`", head.text());
                self.report(Code::WrongKind, self.range(&member), message);
                return None;
            }
            Some(member) => (self.remote(path, CHANNEL, access)?, member.name()?),
            None => {
                let symbol = self.name(&head, CHANNEL, access)?;
                self.arguments(&head, path.args(), Some((0, "argument")), |this, it| {
                    this.expr(Some(it))
                })?;
                ((Named { owner: None, def: symbol.def }, symbol.kind), head)
            }
        };
        self.check_use(&name, channel.1, path.index().is_some(), Role::Value)?;
        Some(channel)
    }

    fn assignment(&mut self, assignment: &ast::Assignment) -> (Expr, Assigned) {
        let target = self.expr_as(assignment.target().map(ast::Expr::Path), Role::Target);
        let value = assignment.value();
        if let Some(ast::Expr::InputExpr(input)) = &value
            && let Some(range) = input.range()
        {
            return (target, Assigned::Input(self.bounds(&range)));
        }
        (target, Assigned::Value(self.expr(value)))
    }
}
