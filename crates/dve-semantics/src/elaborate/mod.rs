//! Evaluates the declarations of the whole model: constants, instances, variables and channels.

mod constants;
mod instances;
mod order;
mod overrides;
mod storage;

use std::sync::Arc;

use dve_model::Initial;
use dve_syntax::TextRange;
use rustc_hash::FxHashMap;

pub(crate) use storage::state_too_large;

use crate::db::{Db, Project};
use crate::diagnostic::{Problem, Problems};
use crate::hir::{Declaration, Header};
use crate::items::{Item, items};
use crate::layout::{Key, Layout};
use crate::limits::MAX_EXPANSION;
use crate::lower::{Lowerer, Phase};
use crate::resolve::header;
use crate::{Code, DefId, options};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Elaboration {
    pub(crate) layout: Arc<Layout>,
    /// The definition and the initial values of each variable.
    pub(crate) variables: Vec<(DefId, Initial)>,
    pub(crate) channels: Vec<DefId>,
    pub(crate) problems: Problems,
    /// Whether a limit was passed, so that lowering would be wasted.
    pub(crate) is_cut_short: bool,
}

struct Elaborator<'db> {
    db: &'db Db,
    items: &'db [Item<'db>],
    layout: Layout,
    /// Every global, and every local of every instance, in the order of initialisation.
    declared: Vec<(Key, &'db Declaration)>,
    constants: FxHashMap<Key, &'db Declaration>,
    overrides: FxHashMap<DefId, overrides::Override>,
    /// The item that makes each instance.
    made_by: Vec<usize>,
    /// The process that the `system` line names as a property.
    claim: Option<DefId>,
    variables: Vec<(DefId, Initial)>,
    channels: Vec<DefId>,
    problems: Problems,
    terms: usize,
    cells: usize,
    is_cut_short: bool,
}

#[salsa::tracked]
pub(crate) fn elaborate(db: &dyn salsa::Database, project: Project) -> Elaboration {
    let items = items(db, project);
    let headers: Vec<_> = items.iter().map(|&item| header(db, item)).collect();
    let mut this = Elaborator {
        db,
        items,
        layout: Layout::default(),
        declared: Vec::new(),
        constants: FxHashMap::default(),
        overrides: FxHashMap::default(),
        made_by: Vec::new(),
        claim: None,
        variables: Vec::new(),
        channels: Vec::new(),
        problems: Vec::new(),
        terms: 0,
        cells: 0,
        is_cut_short: false,
    };
    this.layout.model.overflow = options::overflow(db, project);
    for header in &headers {
        match header {
            Header::Globals(globals) => globals.iter().for_each(|it| this.declare(None, it)),
            Header::System { composition, property } => {
                this.layout.model.composition = *composition;
                this.claim = property.as_ref().map(|process| process.def);
            }
            _ => {}
        }
    }
    this.read_overrides(&headers);
    this.make_instances(&headers);
    this.order_variables();
    this.evaluate_declarations();
    let Elaborator { layout, variables, channels, problems, is_cut_short, .. } = this;
    Elaboration { layout: Arc::new(layout), variables, channels, problems, is_cut_short }
}

/// The part of [`elaborate`] that lowering depends on.
#[salsa::tracked]
pub(crate) fn layout(db: &dyn salsa::Database, project: Project) -> Arc<Layout> {
    Arc::clone(&elaborate(db, project).layout)
}

impl Elaborator<'_> {
    fn report(&mut self, item: usize, code: Code, range: TextRange, message: impl Into<String>) {
        self.problems.push((item, Problem::new(code, range, message)));
    }

    /// Lowers part of a declaration once. The error lists the constants that it has to wait for.
    fn attempt<T>(
        &mut self,
        item: usize,
        instance: Option<usize>,
        work: &impl Fn(&mut Lowerer<'_>) -> Option<T>,
    ) -> Result<Option<T>, Vec<Key>> {
        if self.is_cut_short {
            return Ok(None);
        }
        let mut lowerer = Lowerer::new(self.db, self.items, &self.layout);
        (lowerer.instance, lowerer.phase, lowerer.terms) = (instance, Phase::Constant, self.terms);
        let result = work(&mut lowerer);
        self.terms = lowerer.terms;
        self.is_cut_short = self.terms > MAX_EXPANSION;
        if !lowerer.pending.is_empty() && !self.is_cut_short {
            return Err(lowerer.pending);
        }
        self.problems.extend(lowerer.problems.into_iter().map(|problem| (item, problem)));
        Ok(result)
    }

    /// Lowers part of a declaration, after the constants that it needs.
    fn evaluate<T>(
        &mut self,
        item: usize,
        instance: Option<usize>,
        work: impl Fn(&mut Lowerer<'_>) -> Option<T>,
    ) -> Option<T> {
        loop {
            match self.attempt(item, instance, &work) {
                Ok(result) => return result,
                Err(pending) => self.force(pending),
            }
        }
    }

    /// A local's name as traces show it.
    fn qualified(&self, instance: Option<usize>, name: &str) -> String {
        instance.map_or_else(
            || name.to_owned(),
            |at| [&self.layout.instances[at].name, "->", name].concat(),
        )
    }
}
