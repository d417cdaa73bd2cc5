//! Infinite words that end in a loop, and the truth of a formula on them.

use crate::{Connective, Formula, Modality};

/// The word `letters[..start]` followed by `letters[start..]` for ever. A letter is the truth of each atom.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    pub letters: Vec<Vec<bool>>,
    pub start: usize,
}

impl Lasso {
    pub(crate) fn after(&self, position: usize) -> usize {
        if position + 1 < self.letters.len() { position + 1 } else { self.start }
    }

    /// Solves `truth[i] = rule(i, truth[i + 1])`, starting from `assumed` everywhere.
    fn fixpoint(&self, assumed: bool, rule: impl Fn(usize, bool) -> bool) -> Vec<bool> {
        let length = self.letters.len();
        let mut truth = vec![assumed; length];
        // The first pass settles the start of the loop, and the second all the rest.
        for position in (self.start..length).rev().chain((0..length).rev()) {
            truth[position] = rule(position, truth[self.after(position)]);
        }
        truth
    }
}

impl Formula {
    pub fn holds_on(&self, word: &Lasso) -> bool {
        self.truth_along(word)[0]
    }

    /// The truth on the word that repeats one letter, which for a propositional formula is its truth there.
    pub fn holds_at(&self, letter: &[bool]) -> bool {
        match self {
            Formula::Atom(atom) => letter[*atom],
            _ => self.holds_on(&Lasso { letters: vec![letter.to_vec()], start: 0 }),
        }
    }

    /// The truth of the formula from each position of the word on.
    pub fn truth_along(&self, word: &Lasso) -> Vec<bool> {
        let each = |truth: &dyn Fn(usize) -> bool| (0..word.letters.len()).map(truth).collect();
        match self {
            Formula::Constant(value) => each(&|_| *value),
            Formula::Atom(atom) => each(&|at| word.letters[at][*atom]),
            Formula::Unary(modality, operand) => {
                let a = operand.truth_along(word);
                match modality {
                    Modality::Not => each(&|at| !a[at]),
                    Modality::Next => each(&|at| a[word.after(at)]),
                    Modality::Eventually => word.fixpoint(false, |at, later| a[at] || later),
                    Modality::Always => word.fixpoint(true, |at, later| a[at] && later),
                }
            }
            Formula::Binary(connective, left, right) => {
                let (a, b) = (left.truth_along(word), right.truth_along(word));
                let until = |at: usize, later: bool| b[at] || (a[at] && later);
                match connective {
                    Connective::And => each(&|at| a[at] && b[at]),
                    Connective::Or => each(&|at| a[at] || b[at]),
                    Connective::Xor => each(&|at| a[at] != b[at]),
                    Connective::Implies => each(&|at| !a[at] || b[at]),
                    Connective::Iff => each(&|at| a[at] == b[at]),
                    Connective::Until => word.fixpoint(false, until),
                    Connective::WeakUntil => word.fixpoint(true, until),
                    Connective::Release => {
                        word.fixpoint(true, |at, later| b[at] && (a[at] || later))
                    }
                }
            }
        }
    }
}
