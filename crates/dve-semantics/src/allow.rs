//! Comments that turn warnings off: `// dve: allow=CODE` and `// dve: allow-file=CODE`.

use dve_syntax::{OptionWord, SyntaxKind, SyntaxNode, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::db::Project;
use crate::diagnostic::Problem;
use crate::files::model_file;
use crate::options::options;
use crate::{Code, Diagnostic, Severity, Source};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Allowances {
    everywhere: FxHashSet<Code>,
    /// Parts of the model, in order and apart.
    places: FxHashMap<Code, Vec<TextRange>>,
    /// With ranges in the model's text.
    pub(crate) problems: Vec<Problem>,
}

impl Allowances {
    pub(crate) fn cover(&self, diagnostic: &Diagnostic) -> bool {
        let start = diagnostic.location.range.start();
        let places = self.places.get(&diagnostic.code).map_or(&[][..], Vec::as_slice);
        let before = &places[..places.partition_point(|it| it.start() <= start)];
        self.everywhere.contains(&diagnostic.code)
            || diagnostic.location.source == Source::Model
                && before.last().is_some_and(|it| it.contains(start))
    }

    fn add_place(&mut self, code: Code, place: TextRange) {
        let places = self.places.entry(code).or_default();
        match places.last_mut() {
            Some(last) if place.start() <= last.end() => *last = last.cover(place),
            _ => places.push(place),
        }
    }
}

#[salsa::tracked]
pub(crate) fn allowances(db: &dyn salsa::Database, project: Project) -> Allowances {
    let mut allowances = Allowances::default();
    let root = model_file(db, project).tree.syntax();
    for word in &options(db, project).allowances {
        for name in word.value.as_deref().unwrap_or_default().split(',') {
            match warning_named(name, word) {
                Ok(code) if word.name == "allow-file" => _ = allowances.everywhere.insert(code),
                Ok(code) => allowances.add_place(code, scope(&root, project.model(db), word.range)),
                Err(problem) => allowances.problems.push(problem),
            }
        }
    }
    allowances
}

fn warning_named(name: &str, word: &OptionWord) -> Result<Code, Problem> {
    let warnings = Code::ALL.iter().filter(|code| code.severity() == Severity::Warning);
    warnings.clone().copied().find(|code| code.as_str() == name).ok_or_else(|| {
        let example = crate::suggest::closest(name, warnings.map(|code| code.as_str()));
        let example = example.unwrap_or(Code::UnusedVariable.as_str());
        let message =
            format!("`{0}` takes the code of a warning, as in `{0}={example}`", word.name);
        Problem::new(Code::UnknownOption, word.range, message)
    })
}

/// A comment after other text is about its line. One on its own is about what comes next: the whole
/// of a declaration, process or transition, and at least a line.
fn scope(root: &SyntaxNode, text: &str, word: TextRange) -> TextRange {
    let Some(comment) = root.covering_element(word).into_token() else { return word };
    let start = comment.text_range().start();
    let head = text[..start.into()].rsplit(['\r', '\n']).next().unwrap_or_default();
    if !head.trim().is_empty() {
        return TextRange::new(start - TextSize::of(head), start);
    }
    let mut later =
        std::iter::successors(comment.next_sibling_or_token(), |it| it.next_sibling_or_token());
    let Some(next) = later.find(|it| !it.kind().is_trivia() && it.kind() != SyntaxKind::Comma)
    else {
        return word;
    };
    let next = next.text_range();
    let tail = text[next.end().into()..].split(['\r', '\n']).next().unwrap_or_default();
    TextRange::new(next.start(), next.end() + TextSize::of(tail))
}
