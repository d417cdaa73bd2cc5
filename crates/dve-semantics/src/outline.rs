//! The names that each item declares, and the table of globals that they add up to.

use dve_syntax::ast::{self, AstNode};
use dve_syntax::{SyntaxNode, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::db::Project;
use crate::items::{Item, items};

/// One definition. It is valid for one snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefId {
    pub(crate) item: usize,
    pub(crate) index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DefKind {
    Variable {
        is_array: bool,
    },
    Constant {
        is_array: bool,
    },
    /// A ranged input is a variable. One with a single value is a constant.
    Input {
        is_array: bool,
        is_ranged: bool,
    },
    /// `types` is the number of values of a typed channel's message.
    Channel {
        types: Option<usize>,
    },
    Process,
    Template {
        parameters: usize,
        keys: usize,
    },
    State,
    /// Of a template or a named expression.
    Parameter {
        position: usize,
        is_key: bool,
    },
    LoopVariable,
    Expression {
        parameters: usize,
    },
    Define,
    Property,
}

impl DefKind {
    /// The kind with its article, for messages.
    pub fn describe(self) -> &'static str {
        match self {
            DefKind::Variable { .. } => "a variable",
            DefKind::Constant { .. } => "a constant",
            DefKind::Input { is_ranged: true, .. } => "an input",
            DefKind::Input { .. } => "a constant input",
            DefKind::Channel { .. } => "a channel",
            DefKind::Process => "a process",
            DefKind::Template { .. } => "a template",
            DefKind::State => "a state",
            DefKind::Parameter { .. } => "a parameter",
            DefKind::LoopVariable => "a loop variable",
            DefKind::Expression { .. } => "a named expression",
            DefKind::Define => "a `#define`",
            DefKind::Property => "a property",
        }
    }

    pub fn is_array(self) -> bool {
        use DefKind::{Constant, Input, Variable};
        matches!(self, Variable { is_array } | Constant { is_array } | Input { is_array, .. } if is_array)
    }

    /// Whether a transition may store into it.
    pub fn is_variable(self) -> bool {
        matches!(self, DefKind::Variable { .. } | DefKind::Input { is_ranged: true, .. })
    }

    pub fn is_process(self) -> bool {
        matches!(self, DefKind::Process | DefKind::Template { .. })
    }

    pub fn is_channel(self) -> bool {
        matches!(self, DefKind::Channel { .. })
    }

    /// Whether it can stand in an expression.
    pub fn is_value(self) -> bool {
        !self.is_process()
            && !self.is_channel()
            && !matches!(self, DefKind::State | DefKind::Property)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declared {
    pub(crate) name: String,
    pub(crate) kind: DefKind,
    pub(crate) range: TextRange,
    /// The whole declaration.
    pub(crate) extent: TextRange,
    /// Where a local can be named. A global has none.
    pub(crate) scope: Option<TextRange>,
}

/// An item's definitions, in the order of [`DefId::index`].
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Outline {
    pub(crate) definitions: Vec<Declared>,
    by_start: FxHashMap<TextSize, usize>,
}

impl Outline {
    pub(crate) fn index_of(&self, name: &ast::Name) -> Option<usize> {
        self.by_start.get(&name.syntax().text_range().start()).copied()
    }

    fn add(
        &mut self,
        name: Option<ast::Name>,
        kind: DefKind,
        extent: &SyntaxNode,
        scope: Option<TextRange>,
    ) {
        let Some(name) = name else { return };
        let (range, extent) = (name.syntax().text_range(), extent.text_range());
        self.by_start.insert(range.start(), self.definitions.len());
        self.definitions.push(Declared { name: name.text(), kind, range, extent, scope });
    }

    fn item(&mut self, item: &ast::Item, scope: Option<TextRange>) {
        let (node, inside) = (item.syntax(), Some(item.syntax().text_range()));
        match item {
            ast::Item::VarDecl(decl) => {
                for declarator in decl.declarators() {
                    self.add(declarator.name(), variable_kind(decl, &declarator), node, scope);
                }
            }
            ast::Item::ChannelDecl(decl) => {
                let kind =
                    DefKind::Channel { types: decl.type_list().map(|it| it.types().count()) };
                decl.declarators().for_each(|it| self.add(it.name(), kind, node, scope));
            }
            ast::Item::ExpressionDef(def) => {
                let parameters = def.params().map_or(0, |list| list.params().count());
                self.add(def.name(), DefKind::Expression { parameters }, node, None);
                self.parameters(def.params(), inside);
            }
            ast::Item::Process(process) => {
                let kind = process.params().map_or(DefKind::Process, |list| DefKind::Template {
                    parameters: list.params().count(),
                    keys: list.params().filter(|it| it.key_token().is_some()).count(),
                });
                self.add(process.name(), kind, node, None);
                self.parameters(process.params(), inside);
                node.children().filter_map(ast::Item::cast).for_each(|it| self.item(&it, inside));
                for name in process.state_decls().flat_map(|decl| decl.names()) {
                    self.add(Some(name.clone()), DefKind::State, name.syntax(), inside);
                }
            }
            ast::Item::ForLoop(repeat) => {
                self.add(repeat.name(), DefKind::LoopVariable, node, inside);
                repeat.items().for_each(|inner| self.item(&inner, inside));
            }
            ast::Item::LtlProperty(property) => {
                self.add(property.name(), DefKind::Property, node, None)
            }
            ast::Item::Instance(_) | ast::Item::System(_) => {}
        }
    }

    fn parameters(&mut self, list: Option<ast::ParamList>, scope: Option<TextRange>) {
        for (position, param) in list.iter().flat_map(ast::ParamList::params).enumerate() {
            let kind = DefKind::Parameter { position, is_key: param.key_token().is_some() };
            self.add(param.name(), kind, param.syntax(), scope);
        }
    }
}

fn variable_kind(decl: &ast::VarDecl, declarator: &ast::Declarator) -> DefKind {
    let is_array = declarator.size().is_some();
    // The keyword comes first, and looking no further keeps a long declaration linear.
    match decl.syntax().first_token().map(|token| token.kind()) {
        Some(dve_syntax::SyntaxKind::ConstKw) => DefKind::Constant { is_array },
        Some(dve_syntax::SyntaxKind::InputKw) => {
            let is_ranged = declarator.initialiser().is_none_or(|it| it.range().is_some());
            DefKind::Input { is_array, is_ranged }
        }
        _ => DefKind::Variable { is_array },
    }
}

#[salsa::tracked]
pub(crate) fn outline<'db>(db: &'db dyn salsa::Database, item: Item<'db>) -> Outline {
    let mut outline = Outline::default();
    let Some(node) = item.syntax(db) else { return outline };
    if let Some(define) = ast::Define::cast(node.clone()) {
        outline.add(define.name(), DefKind::Define, &node, None);
    } else if let Some(item) = ast::Item::cast(node) {
        outline.item(&item, None);
    }
    outline
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    pub(crate) def: DefId,
    pub(crate) kind: DefKind,
}

/// Of two definitions with one name, the first counts.
pub(crate) type Names = FxHashMap<String, Symbol>;

/// The names inside a process or a named expression, without their ranges.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Members {
    pub(crate) locals: Names,
    /// Each state's definition and number.
    pub(crate) states: FxHashMap<String, (DefId, usize)>,
}

#[salsa::tracked]
pub(crate) fn members<'db>(db: &'db dyn salsa::Database, item: Item<'db>) -> Members {
    let mut members = Members::default();
    let mut states = 0..;
    for (index, declared) in outline(db, item).definitions.iter().enumerate() {
        let (def, name) = (DefId { item: item.number(db), index }, declared.name.clone());
        match declared.kind {
            DefKind::State => {
                _ = members.states.entry(name).or_insert((def, states.next().unwrap_or(0)))
            }
            DefKind::LoopVariable => {}
            kind if declared.scope.is_some() => {
                _ = members.locals.entry(name).or_insert(Symbol { def, kind })
            }
            _ => {}
        }
    }
    members
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Globals {
    pub(crate) model: Names,
    pub(crate) defines: Names,
}

#[salsa::tracked]
pub(crate) fn globals(db: &dyn salsa::Database, project: Project) -> Globals {
    let mut globals = Globals::default();
    for (number, &item) in items(db, project).iter().enumerate() {
        for (index, declared) in outline(db, item).definitions.iter().enumerate() {
            let names = match declared.kind {
                DefKind::Define => &mut globals.defines,
                kind if kind == DefKind::Property || declared.scope.is_some() => continue,
                _ => &mut globals.model,
            };
            let symbol = Symbol { def: DefId { item: number, index }, kind: declared.kind };
            names.entry(declared.name.clone()).or_insert(symbol);
        }
    }
    globals
}
