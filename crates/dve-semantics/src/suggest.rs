//! "Did you mean …?"

use dve_syntax::Fix;

use crate::diagnostic::Problem;

/// Past these sizes a search for every unknown name would cost more than it helps.
const MAX_CANDIDATES: usize = 1000;
const MAX_LENGTH: usize = 64;

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    if name.len() > MAX_LENGTH {
        return None;
    }
    let (name, slips) = (name.to_lowercase(), (name.len() + 1) / 3);
    let near = candidates.take(MAX_CANDIDATES).filter(|it| it.len().abs_diff(name.len()) <= slips);
    // A slip changes at most two members of the set of letters, which is far cheaper to compare.
    let own = letters(&name);
    let near = near.filter(|it| (letters(it) ^ own).count_ones() as usize <= 2 * slips);
    let scored = near.map(|it| (strsim::osa_distance(&name, &it.to_lowercase()), it));
    scored.filter(|&(distance, _)| distance <= slips && distance < name.len()).min().map(|it| it.1)
}

fn letters(name: &str) -> u128 {
    name.bytes().fold(0, |set, byte| set | 1 << (byte.to_ascii_lowercase() % 128))
}

impl Problem {
    /// Offers to replace the problem's range by the closest candidate, if one is close.
    pub(crate) fn suggesting<'a>(
        mut self,
        name: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Problem {
        if let Some(meant) = closest(name, candidates) {
            self.message += &format!("; did you mean `{meant}`?");
            self.fix = Some(Fix::replace(self.range, meant));
        }
        self
    }
}
