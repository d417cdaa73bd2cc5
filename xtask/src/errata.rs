//! Corrections to verdicts that a corpus lists wrongly. The corrected verdict is then checked like any other.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::corpus::Case;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Erratum {
    models: Vec<PathBuf>,
    result: String,
    listed: String,
    correct: String,
    reason: String,
}

/// Prints each correction that it makes.
pub(crate) fn apply(file: &Path, cases: &mut [Case]) -> Result<()> {
    let read = || anyhow::Ok(serde_json::from_slice::<Vec<Erratum>>(&std::fs::read(file)?)?);
    for erratum in read().with_context(|| format!("cannot read {}", file.display()))? {
        let Erratum { models, result, listed, correct, reason } = &erratum;
        let mut corrected = 0;
        for case in cases.iter_mut().filter(|case| models.iter().any(|it| case.model.ends_with(it)))
        {
            if let Some(verdict) = case.verdicts.get_mut(result).filter(|it| *it == listed) {
                verdict.clone_from(correct);
                corrected += 1;
            }
        }
        println!("ERRATUM for {corrected} cases: {result} is {correct}, not {listed}. {reason}");
    }
    Ok(())
}
