//! A generated model repeats one harmless oddity hundreds of times. Other warnings must not drown in it.

use rustc_hash::FxHashMap;

use crate::{Code, Diagnostic};

/// More warnings of one code than this are a crowd.
const CROWD: usize = 10;
/// How many of a crowd stay warnings.
const SHOWN: usize = 3;

pub(super) fn thin_out(diagnostics: &mut [Diagnostic]) {
    let mut by_code: FxHashMap<Code, Vec<&mut Diagnostic>> = FxHashMap::default();
    for warning in diagnostics.iter_mut().filter(|it| !it.is_error()) {
        by_code.entry(warning.code).or_default().push(warning);
    }
    for crowd in by_code.values_mut().filter(|it| it.len() > CROWD) {
        let more = crowd.len() - SHOWN;
        crowd[SHOWN - 1].message +=
            &format!(" (and {more} more like it; `dve lint --all` lists them)");
        crowd[SHOWN..].iter_mut().for_each(|it| it.is_surplus = true);
    }
}
