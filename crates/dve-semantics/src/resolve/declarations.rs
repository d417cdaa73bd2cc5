//! Declarations of variables, channels and instances.

use dve_model::Type;
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{Fix, SyntaxKind, SyntaxToken};

use super::Resolver;
use crate::diagnostic::Problem;
use crate::hir::{Declaration, Initialiser, Instantiation};
use crate::outline::Symbol;
use crate::{Code, DefKind};

fn value_type(token: SyntaxToken) -> Type {
    if token.kind() == SyntaxKind::ByteKw { Type::Byte } else { Type::Int }
}

impl Resolver<'_> {
    pub(super) fn declarations(&mut self, item: &ast::Item) -> Vec<Declaration> {
        let (declarators, types): (_, Vec<Type>) = match item {
            ast::Item::VarDecl(decl) => {
                (decl.declarators(), vec![decl.type_token().map_or(Type::Int, value_type)])
            }
            ast::Item::ChannelDecl(decl) => {
                let types = decl.type_list().into_iter().flat_map(|list| list.types());
                (decl.declarators(), types.map(value_type).collect())
            }
            _ => return Vec::new(),
        };
        declarators.filter_map(|it| self.declarator(item, &it, &types)).collect()
    }

    fn declarator(
        &mut self,
        item: &ast::Item,
        declarator: &ast::Declarator,
        types: &[Type],
    ) -> Option<Declaration> {
        let name = declarator.name()?;
        let Symbol { def, kind } = self.declared(&name)?;
        let size = declarator.size().map(|subscript| self.expr(subscript.expr()));
        let initialiser = match declarator.initialiser() {
            Some(written) => self.initialiser(item, &name.text(), kind, &written),
            None => Initialiser::Values(Vec::new()),
        };
        let (range, types) = (self.range(&name), types.to_vec());
        Some(Declaration { def, kind, name: name.text(), range, types, size, initialiser })
    }

    fn initialiser(
        &mut self,
        item: &ast::Item,
        name: &str,
        kind: DefKind,
        written: &ast::Initialiser,
    ) -> Initialiser {
        let misfit = |range, message: String| Problem::new(Code::InitialiserShape, range, message);
        let (initialiser, problem) = if let Some(range) = written.range() {
            let bounds = self.bounds(&range);
            let problem = misfit(
                bounds.range,
                format!("only an input has a range; declare `{name}` with `input`"),
            );
            let problem = match kind {
                DefKind::Input { .. } => None,
                DefKind::Variable { .. } if item.syntax().children().nth(1).is_none() => {
                    Some(problem.with_fix(Fix::insert(self.range(item).start(), "input ")))
                }
                _ => Some(problem),
            };
            (Initialiser::Range(bounds), problem)
        } else if let Some(list) = written.list() {
            let values = list.values().map(|value| self.expr(Some(value))).collect();
            let message =
                format!("`{name}` is not an array, so it takes one value, without braces");
            (
                Initialiser::Values(values),
                (!kind.is_array()).then(|| misfit(self.range(&list), message)),
            )
        } else {
            let value = self.expr(written.expr());
            let problem = kind.is_array().then(|| {
                misfit(
                    value.range,
                    format!("`{name}` is an array, so it takes a list of values in braces"),
                )
                .with_fix(Fix::surround(
                    "Put the value in braces",
                    value.range,
                    "{",
                    "}",
                ))
            });
            (Initialiser::Values(vec![value]), problem)
        };
        let Some(problem) = problem else { return initialiser };
        self.out.problems.push(problem);
        Initialiser::Broken
    }

    pub(super) fn instantiation(&mut self, item: &ast::Item) -> Instantiation {
        self.instance_or_loop(item).unwrap_or(Instantiation::Broken)
    }

    fn instance_or_loop(&mut self, item: &ast::Item) -> Option<Instantiation> {
        match item {
            ast::Item::Instance(instance) => self.instance(instance),
            ast::Item::ForLoop(repeat) => {
                let range = self.bounds(&repeat.range()?);
                let variable = self.declared(&repeat.name()?)?;
                self.loop_variables.push(variable);
                let body = repeat.items().map(|inner| self.instantiation(&inner)).collect();
                self.loop_variables.pop();
                Some(Instantiation::Loop { variable: variable.def, range, body })
            }
            _ => {
                let message = "a `for` loop holds only instances; declare the template before it";
                let keyword = item.syntax().first_token()?.text_range();
                self.report(Code::Syntax, keyword, message);
                None
            }
        }
    }

    fn instance(&mut self, instance: &ast::Instance) -> Option<Instantiation> {
        let name = instance.template()?;
        let template = self.process_name(&name);
        let expected = template.and_then(|template| {
            let DefKind::Template { parameters, .. } = template.kind else {
                let message = format!(
                    "`{}` has no parameters, so it is a process, not a template",
                    name.text()
                );
                self.report(Code::WrongKind, self.range(&name), message);
                return None;
            };
            Some((parameters, "argument"))
        });
        let arguments =
            self.arguments(&name, instance.args(), expected, |this, it| this.expr(Some(it)))?;
        let (is_property, range) = (instance.property_token().is_some(), self.range(instance));
        Some(Instantiation::One { template: template?.def, arguments, is_property, range })
    }
}
