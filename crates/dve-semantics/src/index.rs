//! Every definition and every reference, for an editor. It needs no valid model.

use dve_model::{ChannelId, Initial, Interval, Type, VariableId};
use dve_syntax::{GreenNode, TextRange, TextSize};

use crate::db::{Db, Project};
use crate::elaborate::elaborate;
use crate::items::items;
use crate::layout::{Binding, Key};
use crate::outline::outline;
use crate::resolve::resolve;
use crate::{DefId, DefKind, Location, Source};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Index {
    definitions: Vec<Definition>,
    references: Vec<Reference>,
    formulas: Vec<FormulaTree>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub id: DefId,
    pub name: String,
    pub kind: DefKind,
    /// The name itself.
    pub location: Location,
    /// The whole declaration, in the same source.
    pub extent: TextRange,
    /// Where in the model a local, state, parameter or loop variable can be named without its owner.
    pub scope: Option<TextRange>,
    /// The process or named expression that it belongs to.
    pub owner: Option<DefId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub target: DefId,
    pub location: Location,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Also a state that is tested, or that a transition leaves.
    Read,
    /// Also a variable that receives, and a state that `init` or a transition enters.
    Write,
    Send,
    Receive,
    /// A process, or a state in `commit`, `accept` or `assert`.
    Mention,
}

/// A formula's own tree. Its ranges count from the start of `location`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormulaTree {
    pub location: Location,
    pub green: GreenNode,
}

/// What a definition amounts to in one instance, or globally.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meaning {
    pub instance: Option<String>,
    pub value: Value,
}

/// The ids are those of the same snapshot's job, if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Constant(i32),
    Table(Vec<i32>),
    /// `input` is the range of a ranged input, after any `-D`.
    Variable {
        id: VariableId,
        ty: Type,
        length: Option<usize>,
        input: Option<Interval>,
    },
    Channel {
        id: ChannelId,
        capacity: usize,
    },
}

impl Index {
    /// In the order of the items.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Ordered by source, then by position.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    pub fn formulas(&self) -> &[FormulaTree] {
        &self.formulas
    }

    /// Panics on an id from another snapshot that is none in this one.
    pub fn definition(&self, id: DefId) -> &Definition {
        &self.definitions[self.definitions.partition_point(|it| it.id < id)]
    }

    pub fn references_to(&self, id: DefId) -> impl Iterator<Item = &Reference> {
        self.references.iter().filter(move |reference| reference.target == id)
    }

    /// The reference whose name is exactly here.
    pub fn reference_at(&self, at: Location) -> Option<&Reference> {
        let start = |it: Location| (it.source, it.range.start());
        let found = self.references.binary_search_by_key(&start(at), |it| start(it.location));
        Some(&self.references[found.ok()?])
    }

    /// The parameters, locals and states of a process, or the parameters of a named expression.
    pub fn members(&self, owner: DefId) -> impl Iterator<Item = &Definition> {
        let later = &self.definitions[self.definitions.partition_point(|it| it.id <= owner)..];
        later.iter().take_while(move |definition| definition.owner == Some(owner))
    }

    /// The name that touches an offset, and the definition that it declares or refers to.
    pub fn name_at(&self, source: Source, offset: TextSize) -> Option<(TextRange, &Definition)> {
        let touches = |it: &Location| it.source == source && it.range.contains_inclusive(offset);
        let used = self.references.iter().map(|it| (it.location, it.target));
        let mut names = used.chain(self.definitions.iter().map(|it| (it.location, it.id)));
        names
            .find(|(location, _)| touches(location))
            .map(|(at, id)| (at.range, self.definition(id)))
    }

    pub fn formula_at(&self, source: Source, offset: TextSize) -> Option<&FormulaTree> {
        let mut formulas = self.formulas.iter();
        formulas
            .find(|it| it.location.source == source && it.location.range.contains_inclusive(offset))
    }

    /// What a bare name at an offset can mean. Of two with one name the earlier hides the later,
    /// except that states have a namespace of their own.
    pub fn visible_at(&self, source: Source, offset: TextSize) -> Vec<&Definition> {
        let in_formula = self.formula_at(source, offset).is_some();
        let nearness = |it: &Definition| match (it.kind, it.scope) {
            (DefKind::Property, _) => None,
            (DefKind::Define, _) if in_formula => Some((0, TextSize::new(0))),
            (DefKind::Define, _) => (source == Source::Ltl).then_some((2, TextSize::new(0))),
            (_, Some(scope)) => (source == Source::Model && scope.contains_inclusive(offset))
                .then_some((0, scope.len())),
            (_, None) => Some((1, TextSize::new(0))),
        };
        let mut visible: Vec<_> =
            self.definitions.iter().filter(|it| nearness(it).is_some()).collect();
        visible.sort_by_key(|it| nearness(it));
        visible
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn index(db: &dyn salsa::Database, project: Project) -> Index {
    let mut index = Index::default();
    for (number, &item) in items(db, project).iter().enumerate() {
        let Location { source, range } = item.location(db);
        let locate = |inner: TextRange| Location { source, range: inner + range.start() };
        let declared = &outline(db, item).definitions;
        let owner = declared
            .first()
            .filter(|it| it.scope.is_none())
            .map(|_| DefId { item: number, index: 0 });
        index.definitions.extend(declared.iter().enumerate().map(|(at, it)| Definition {
            id: DefId { item: number, index: at },
            name: it.name.clone(),
            kind: it.kind,
            location: locate(it.range),
            extent: locate(it.extent).range,
            scope: it.scope.map(|scope| locate(scope).range),
            owner: it.scope.and(owner),
        }));
        let resolved = resolve(db, item);
        let first = index.references.len();
        index.references.extend(resolved.uses.iter().map(|it| Reference {
            target: it.symbol.def,
            location: locate(it.range),
            access: it.access,
        }));
        index.references[first..].sort_by_key(|it| it.location.range.start());
        index.formulas.extend(resolved.formula.iter().map(|(green, start)| FormulaTree {
            location: locate(TextRange::at(*start, green.text_len())),
            green: green.clone(),
        }));
    }
    index
}

pub(crate) fn meanings(db: &Db, project: Project, def: DefId) -> Vec<Meaning> {
    let elaboration = elaborate(db, project);
    let layout = &elaboration.layout;
    let instances = layout.instances_of(def.item).iter().copied().map(Some);
    let meanings = instances.chain([None]).filter_map(|instance| {
        let value = match *layout.bindings.get(&Key { instance, def })? {
            Binding::Constant(value) => Value::Constant(value),
            Binding::Table(id) => Value::Table(layout.model[id].values.clone()),
            Binding::Variable(id) => {
                let input = match elaboration.variables[id.0].1 {
                    Initial::Input(range) => Some(range),
                    Initial::Values(_) => None,
                };
                Value::Variable {
                    id,
                    ty: layout.model[id].ty,
                    length: layout.model[id].length,
                    input,
                }
            }
            Binding::Channel(id) => Value::Channel { id, capacity: layout.model[id].capacity },
            Binding::Pending | Binding::Broken => return None,
        };
        Some(Meaning { instance: instance.map(|at| layout.instances[at].name.clone()), value })
    });
    meanings.collect()
}
