//! Checks on a folder of models that formatting and renaming keep what each model means.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use dve_ide::{FileKind, FilePosition, Fix, Host};
use dve_semantics::{Sources, compile};
use dve_syntax::SyntaxKind;

/// No model has this name, and it has no letter that is an operator of formulas.
const FRESH: &str = "zq_renamed_qz";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Searched for models, but for folders named `invalid`
    #[arg(default_value = "../shared/corpus")]
    folder: PathBuf,
    /// How many names of each kind are renamed in each model
    #[arg(long, default_value_t = 2)]
    names: usize,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let models = models_in(&arguments.folder)
        .with_context(|| format!("cannot list {}", arguments.folder.display()))?;
    ensure!(!models.is_empty(), "there are no models in {}", arguments.folder.display());
    let (mut renames, mut failures) = (0, 0);
    for path in &models {
        match check(path, arguments.names) {
            Ok(count) => renames += count,
            Err(error) => {
                println!("{}: {error:#}", path.display());
                failures += 1;
            }
        }
    }
    println!("{} models, {renames} renames, {failures} failures", models.len());
    ensure!(failures == 0, "a rewrite changed a model");
    Ok(())
}

fn models_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut models = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() && !path.ends_with("invalid") {
            models.extend(models_in(&path)?);
        } else if dve_files::is_model(&path) {
            models.push(path);
        }
    }
    models.sort();
    Ok(models)
}

fn check(path: &Path, names: usize) -> Result<usize> {
    let ltl = dve_files::ltl_beside(path).map(|it| dve_files::read(&it)).transpose()?;
    let sources =
        Sources { ltl: ltl.map(|it| it.text), ..Sources::of_model(dve_files::read(path)?.text) };
    let format = |text: &str| dve_format::format(text).map_err(|error| anyhow!(error.message));
    let formatted = format(&sources.model)?;
    ensure!(tokens(&formatted) == tokens(&sources.model), "formatting changes the tokens");
    ensure!(format(&formatted)? == formatted, "a second formatting differs");
    check_renames(&sources, names)
}

fn tokens(text: &str) -> Vec<String> {
    let all = dve_syntax::parse_model(text)
        .syntax()
        .descendants_with_tokens()
        .filter_map(|it| it.into_token());
    all.filter(|it| it.kind() != SyntaxKind::Whitespace).map(|it| it.to_string()).collect()
}

/// The whole job, names included, as text.
fn job(sources: &Sources) -> Result<String> {
    Ok(format!("{:?}", compile(sources).lowered.context("the model has errors")?.job))
}

fn check_renames(sources: &Sources, names: usize) -> Result<usize> {
    let mut host = Host::default();
    let (model, ltl) = (host.add_file(FileKind::Model), host.add_file(FileKind::Ltl));
    host.set_text(model, &sources.model);
    host.set_text(ltl, sources.ltl.as_deref().unwrap_or_default());
    host.set_ltl(model, Some(ltl));
    let (snapshot, before) = (host.snapshot(), job(sources)?);

    let mut chosen: Vec<&dve_semantics::Definition> = Vec::new();
    for definition in snapshot.semantics(model).index().definitions() {
        if chosen.iter().filter(|it| it.kind.describe() == definition.kind.describe()).count()
            < names
        {
            chosen.push(definition);
        }
    }
    for definition in &chosen {
        let (name, place) = (
            &definition.name,
            snapshot.place(model, definition.location).context("a name is in no file")?,
        );
        let at = FilePosition { file: place.file, offset: place.range.start() };
        let edits =
            dve_ide::rename(&snapshot, at, FRESH).map_err(|why| anyhow!("`{name}`: {why}"))?;
        let [model, ltl] = [model, ltl].map(|file| {
            let edits = edits.iter().filter(|it| it.0 == file).map(|it| it.1.clone()).collect();
            Fix { title: String::new(), edits }.apply(snapshot.text(file))
        });
        let after = job(&Sources { ltl: Some(ltl), ..Sources::of_model(model) })?;
        ensure!(after.replace(FRESH, name) == before, "renaming `{name}` changes the job");
    }
    Ok(chosen.len())
}
