//! The salsa database, and the two handles on it: one that writes and many that read.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use dve_model::{Expr, ProcessId};
use dve_syntax::Parse;
use salsa::{Cancelled, Setter};

use crate::{
    Constant, DefId, Diagnostic, Index, Location, Lowered, Meaning, Overrides, Source, Sources,
};
use crate::{files, folding, index, job, lints, report, resolve, source};

pub(crate) type Db = dyn salsa::Database;

#[salsa::input]
pub(crate) struct Project {
    pub(crate) model: String,
    pub(crate) ltl: Option<String>,
    pub(crate) overrides: Overrides,
}

impl Project {
    pub(crate) fn text(self, db: &Db, source: Source) -> &str {
        source::text_of(source, self.model(db), self.ltl(db).as_deref(), self.overrides(db))
    }
}

#[salsa::db]
#[derive(Clone)]
struct Store {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Store {}

/// One model with its `.ltl` file and overrides, as they change.
///
/// A setter cancels the queries of every [`Snapshot`] and **waits until all are dropped**.
pub struct Database {
    store: Store,
    project: Project,
}

/// A view for any thread. Its queries unwind when the database changes: see [`Snapshot::catch`].
#[derive(Clone)]
pub struct Snapshot {
    store: Store,
    project: Project,
}

impl Database {
    pub fn new(sources: Sources) -> Database {
        Database::with_storage(sources, salsa::Storage::default())
    }

    /// Tells `observer` the name of each query that runs instead of being reused.
    pub fn observed(sources: Sources, observer: impl Fn(&str) + Send + Sync + 'static) -> Database {
        let on_event = move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                let key = format!("{database_key:?}");
                observer(key.split_once('(').map_or(&key, |(name, _)| name));
            }
        };
        Database::with_storage(sources, salsa::Storage::new(Some(Box::new(on_event))))
    }

    fn with_storage(sources: Sources, storage: salsa::Storage<Store>) -> Database {
        let store = Store { storage };
        let project = Project::new(&store, sources.model, sources.ltl, sources.overrides);
        Database { store, project }
    }

    pub fn set_model(&mut self, text: String) {
        if *self.project.model(&self.store) != text {
            self.project.set_model(&mut self.store).to(text);
        }
    }

    pub fn set_ltl(&mut self, text: Option<String>) {
        if *self.project.ltl(&self.store) != text {
            self.project.set_ltl(&mut self.store).to(text);
        }
    }

    pub fn set_overrides(&mut self, overrides: Overrides) {
        if *self.project.overrides(&self.store) != overrides {
            self.project.set_overrides(&mut self.store).to(overrides);
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { store: self.store.clone(), project: self.project }
    }
}

impl Snapshot {
    /// Runs `read`, unless a change to the database cancels it.
    pub fn catch<T>(&self, read: impl FnOnce(&Snapshot) -> T) -> Result<T, Cancelled> {
        Cancelled::catch(AssertUnwindSafe(|| read(self)))
    }

    /// Cancels the queries of this snapshot alone, from any thread.
    pub fn cancellation_token(&self) -> salsa::CancellationToken {
        salsa::Database::cancellation_token(&self.store)
    }

    pub fn text(&self, source: Source) -> &str {
        self.project.text(&self.store, source)
    }

    /// A copy of everything that the results depend on.
    pub fn sources(&self) -> Sources {
        Sources {
            model: self.project.model(&self.store).clone(),
            ltl: self.project.ltl(&self.store).clone(),
            overrides: self.project.overrides(&self.store).clone(),
        }
    }

    /// The model's tree. That of a file past a limit is empty.
    pub fn model_tree(&self) -> &Parse {
        &files::model_file(&self.store, self.project).tree
    }

    /// The `.ltl` file's tree, which is empty if there is no such file.
    pub fn ltl_tree(&self) -> &Parse {
        &files::ltl_file(&self.store, self.project).tree
    }

    /// Ordered by source, then by position.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        report::diagnostics(&self.store, self.project)
    }

    /// [`Self::diagnostics`] and the lints, in the same order.
    pub fn diagnostics_with_lints(&self) -> &[Diagnostic] {
        lints::with_lints(&self.store, self.project)
    }

    /// The largest constant expressions that touch a part of a file, in order, but for plain numbers.
    pub fn constants(&self, within: Location) -> Vec<Constant> {
        folding::constants(&self.store, self.project, within)
    }

    /// The job and its source map, unless there is an error.
    pub fn lowered(&self) -> Option<&Arc<Lowered>> {
        job::lowered(&self.store, self.project).as_ref()
    }

    /// Lowers an expression over the job's model. The locals of `process` need no `P->`, and the
    /// `#define`s of the `.ltl` file can be used. An error is given as its message.
    pub fn expression(&self, text: &str, process: Option<ProcessId>) -> Result<Expr, String> {
        resolve::watch(&self.store, self.project, text, process)
    }

    /// Every definition and reference, also in a broken file.
    pub fn index(&self) -> &Index {
        index::index(&self.store, self.project)
    }

    /// What a constant, parameter, variable, input or channel amounts to: once for a global, and once
    /// for each instance for a local. Those that cannot be evaluated are left out.
    pub fn meanings(&self, def: DefId) -> Vec<Meaning> {
        index::meanings(&self.store, self.project, def)
    }
}
