//! Any text gives either an error or a job that can run.

use std::sync::Arc;

use dve_semantics::{Database, Diagnostic, Location, Lowered, Source, Sources};
use dve_syntax::{TextRange, TextSize};

use crate::runs::take_some_steps;
use crate::trees::{check_edits, part};

/// From its first line that starts with `#`, the text is the model's `.ltl` file.
pub fn lowering(text: &str) {
    let (model, ltl) = text.split_at(text.find("\n#").unwrap_or(text.len()));
    let ltl = (!ltl.is_empty()).then(|| ltl.to_owned());
    let sources = Sources { ltl, ..Sources::of_model(model) };
    let Some(lowered) = compiled(&sources) else { return };
    take_some_steps(&lowered.job, text.len() as u64);

    let model = dve_format::format(model).expect("a model with a job has no syntax error");
    let again = dve_semantics::compile(&Sources { model, ..sources }).lowered;
    assert_eq!(again.map(|it| it.job).as_ref(), Some(&lowered.job), "layout changes the job");
}

/// Runs the whole front end, and checks every place that it names.
pub(crate) fn compiled(sources: &Sources) -> Option<Arc<Lowered>> {
    let snapshot = Database::new(sources.clone()).snapshot();
    let text_at = |at: Location| part(sources.text(at.source), at.range);
    let diagnostics = snapshot.diagnostics_with_lints();
    for Diagnostic { location, fixes, .. } in diagnostics {
        text_at(*location);
        fixes.iter().for_each(|fix| check_edits(sources.text(location.source), &fix.edits));
    }

    let index = snapshot.index();
    for definition in index.definitions() {
        assert_eq!(text_at(definition.location), definition.name);
        snapshot.meanings(definition.id);
    }
    for reference in index.references() {
        assert_eq!(text_at(reference.location), index.definition(reference.target).name);
    }
    let range = TextRange::up_to(TextSize::of(&sources.model));
    for constant in snapshot.constants(Location { source: Source::Model, range }) {
        part(&sources.model, constant.range);
    }

    let has_error = diagnostics.iter().any(Diagnostic::is_error);
    assert_eq!(snapshot.lowered().is_none(), has_error, "{diagnostics:?}");
    let lowered = snapshot.lowered()?;
    let (job, map) = (&lowered.job, &lowered.source_map);
    assert_eq!(map.checks.len(), job.checks.len());
    for id in job.model.variable_ids() {
        assert!(job.model[id].name.ends_with(text_at(map[id])), "a variable is misplaced");
    }
    for id in job.model.transition_ids() {
        assert!(text_at(map[id]).contains("->"), "a transition is misplaced");
    }
    Some(Arc::clone(lowered))
}
