//! Resolves the names of one item, and finds the mistakes that need no values to be seen.

mod declarations;
mod expressions;
mod formulas;
mod names;
mod processes;
mod watch;

use dve_model::Composition;
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{GreenNode, SyntaxNode, TextRange, TextSize};

use crate::db::Db;
use crate::diagnostic::Problem;
use crate::hir::{Body, Header, ProcessRef};
use crate::items::{Content, Item};
use crate::outline::{Globals, Members, Outline, Symbol, globals, members, outline};
use crate::{Access, Code, DefId, DefKind};
pub(crate) use watch::watch;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Resolved {
    pub(crate) header: Header,
    pub(crate) body: Body,
    pub(crate) uses: Vec<Use>,
    pub(crate) problems: Vec<Problem>,
    /// The tree of the item's formula, and where it starts.
    pub(crate) formula: Option<(GreenNode, TextSize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Use {
    pub(crate) symbol: Symbol,
    pub(crate) range: TextRange,
    pub(crate) access: Access,
}

/// What kind of text is being resolved, which decides the names that it sees.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Model,
    NamedExpression,
    Define,
    Formula,
}

struct Resolver<'db> {
    db: &'db Db,
    item: Item<'db>,
    outline: &'db Outline,
    members: &'db Members,
    globals: &'db Globals,
    context: Context,
    loop_variables: Vec<Symbol>,
    /// Where the tree at hand starts in the item. Only that of a formula starts later than 0.
    offset: TextSize,
    /// How many names were not found.
    misses: usize,
    out: Resolved,
}

#[salsa::tracked]
pub(crate) fn resolve<'db>(db: &'db dyn salsa::Database, item: Item<'db>) -> Resolved {
    let mut resolver = Resolver::new(db, item);
    resolver.check_definitions();
    match item.content(db) {
        Content::Tree(green) => resolver.tree(SyntaxNode::new_root(green.clone())),
        Content::Formula(text) => resolver.property(text, TextSize::new(0)),
        Content::Invariant(text) => resolver.invariant(text),
        Content::Input(text) => resolver.out.header = Header::Input(text.clone()),
    }
    resolver.out
}

/// The part of [`resolve`] that an edit to a transition leaves as it is.
#[salsa::tracked]
pub(crate) fn header<'db>(db: &'db dyn salsa::Database, item: Item<'db>) -> Header {
    resolve(db, item).header.clone()
}

impl<'db> Resolver<'db> {
    fn new(db: &'db Db, item: Item<'db>) -> Self {
        Resolver {
            db,
            item,
            outline: outline(db, item),
            members: members(db, item),
            globals: globals(db, item.project(db)),
            context: Context::Model,
            loop_variables: Vec::new(),
            offset: TextSize::new(0),
            misses: 0,
            out: Resolved::default(),
        }
    }

    fn tree(&mut self, node: SyntaxNode) {
        if let Some(define) = ast::Define::cast(node.clone()) {
            self.context = Context::Define;
            self.out.body = Body::Expression(self.expr(define.body()));
        } else if let Some(line) = ast::PropertyLine::cast(node.clone()) {
            if let Some(formula) = line.formula() {
                self.property(formula.text(), formula.text_range().start());
            }
        } else if let Some(item) = ast::Item::cast(node) {
            self.model_item(&item);
        }
    }

    fn model_item(&mut self, item: &ast::Item) {
        match item {
            ast::Item::VarDecl(_) | ast::Item::ChannelDecl(_) => {
                self.out.header = Header::Globals(self.declarations(item));
            }
            ast::Item::ExpressionDef(def) => {
                self.context = Context::NamedExpression;
                self.out.body = Body::Expression(self.expr(def.body()));
            }
            ast::Item::Process(process) => self.process(process),
            ast::Item::Instance(_) | ast::Item::ForLoop(_) => {
                self.out.header = Header::Instances(self.instantiation(item));
            }
            ast::Item::LtlProperty(property) => {
                if let Some((text, offset)) = property.formula() {
                    self.property(&text, offset);
                }
            }
            ast::Item::System(system) => self.system(system),
        }
    }

    fn system(&mut self, system: &ast::System) {
        let composition = system.sync_token().map_or(Composition::Async, |_| Composition::Sync);
        let property = system.property().and_then(|name| {
            let Symbol { def, .. } = self.process_name(&name)?;
            Some(ProcessRef { def, name: name.text(), keys: Vec::new(), range: self.range(&name) })
        });
        self.out.header = Header::System { composition, property };
    }

    fn invariant(&mut self, text: &str) {
        let parse = dve_syntax::parse_expression(text);
        let root = ast::ExprRoot::cast(parse.syntax());
        self.out.body = Body::Invariant(self.expr(root.and_then(|root| root.expr())));
        if !parse.errors.is_empty() {
            self.out.problems = parse.errors.iter().map(Problem::from).collect();
        }
    }

    /// Reports the definitions that repeat a name or hide one.
    fn check_definitions(&mut self) {
        let is_process = self.outline.definitions.first().is_some_and(|it| it.kind.is_process());
        for (index, declared) in self.outline.definitions.iter().enumerate() {
            let name = &declared.name;
            let first = match declared.kind {
                DefKind::Property | DefKind::LoopVariable => continue,
                DefKind::State => self
                    .members
                    .states
                    .get(name)
                    .map(|&(def, _)| Symbol { def, kind: DefKind::State }),
                DefKind::Define => self.globals.defines.get(name).copied(),
                _ if declared.scope.is_some() => self.members.locals.get(name).copied(),
                _ => self.globals.model.get(name).copied(),
            };
            if let Some(first) = first.filter(|first| first.def != self.def(index)) {
                let message = format!("`{name}` is already declared, as {}", first.kind.describe());
                self.report(Code::DuplicateName, declared.range, message);
            } else if is_process
                && declared.scope.is_some()
                && declared.kind != DefKind::State
                && let Some(global) = self.globals.model.get(name)
            {
                let kind = global.kind.describe();
                let message = format!("in this process `{name}` hides the global `{name}`, {kind}");
                self.report(Code::HidesGlobal, declared.range, message);
            }
        }
    }

    fn def(&self, index: usize) -> DefId {
        DefId { item: self.item.number(self.db), index }
    }

    /// The symbol that a name of this item declares.
    fn declared(&self, name: &ast::Name) -> Option<Symbol> {
        let index = self.outline.index_of(name)?;
        Some(Symbol { def: self.def(index), kind: self.outline.definitions[index].kind })
    }

    fn range(&self, node: &impl AstNode) -> TextRange {
        node.syntax().text_range() + self.offset
    }

    fn report(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.out.problems.push(Problem::new(code, range, message));
    }
}
