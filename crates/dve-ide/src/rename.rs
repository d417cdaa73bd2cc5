//! Rename. It tries the new text out, and refuses unless every name still means what it meant.

use std::collections::BTreeMap;

use dve_semantics::{Code, Database, Definition, Index, Location, Overrides, Source, Sources};
use dve_syntax::{Edit, Fix, SyntaxKind, TextRange, TextSize};

use crate::text::{is_name_character, line_ends};
use crate::{FileId, FilePosition, Snapshot};

/// The name that would be renamed, or why there is none.
pub fn prepare_rename(snapshot: &Snapshot, at: FilePosition) -> Result<TextRange, String> {
    Ok(subject(snapshot, at)?.0)
}

/// The edits, in the order of each file's text; or why the name cannot be had.
pub fn rename(
    snapshot: &Snapshot,
    at: FilePosition,
    name: &str,
) -> Result<Vec<(FileId, Edit)>, String> {
    let (_, definition) = subject(snapshot, at)?;
    if !dve_syntax::is_name(name) {
        return Err(format!(
            "`{name}` is a keyword or no name; a name is a letter, then letters, digits or `_`"
        ));
    }
    if let Some(problem) = snapshot.problems(at.file).next() {
        return Err(problem.to_owned());
    }
    let semantics = snapshot.semantics(at.file);
    if let Some(lost) = lost_use(semantics, definition) {
        let place = describe(semantics, lost);
        return Err(format!(
            "a syntax error hides what `{}` means {place}; mend that first",
            definition.name
        ));
    }
    let plain = Renaming::new(semantics, definition, name, false);
    // An operator may touch a name in a formula, and the new name may not bear that.
    let renaming = match plain.check() {
        Ok(()) => plain,
        Err(why) => Some(Renaming::new(semantics, definition, name, true))
            .filter(|it| it.check().is_ok())
            .ok_or(why)?,
    };
    let edits = renaming.edits.into_iter().flat_map(|(source, edits)| {
        let place = snapshot.place(at.file, Location { source, range: TextRange::default() });
        edits.into_iter().filter_map(move |edit| Some((place?.file, edit)))
    });
    Ok(edits.collect())
}

fn subject(snapshot: &Snapshot, at: FilePosition) -> Result<(TextRange, &Definition), String> {
    let found = snapshot.semantics(at.file).index().name_at(snapshot.source(at.file), at.offset);
    found.ok_or_else(|| "there is no declared name here to rename".into())
}

/// The name in text that the parser has skipped, where renaming would leave it behind.
fn lost_use(semantics: &dve_semantics::Snapshot, definition: &Definition) -> Option<Location> {
    let trees = [(Source::Model, semantics.model_tree()), (Source::Ltl, semantics.ltl_tree())];
    let broken = trees.into_iter().filter(|(_, tree)| !tree.errors.is_empty());
    let formulas = semantics.index().formulas().iter().map(|it| (it.location, it.green.clone()));
    let files = broken
        .map(|(source, it)| (Location { source, range: TextRange::default() }, it.green.clone()));
    files.chain(formulas).find_map(|(at, green)| {
        let skipped = dve_syntax::SyntaxNode::new_root(green)
            .descendants()
            .filter(|it| it.kind() == SyntaxKind::Error);
        let mut tokens =
            skipped.flat_map(|it| it.children_with_tokens()).filter_map(|it| it.into_token());
        let token = tokens.find(|it| it.text() == definition.name)?;
        Some(Location { range: token.text_range() + at.range.start(), ..at })
    })
}

fn describe(semantics: &dve_semantics::Snapshot, at: Location) -> String {
    let line = line_ends(&semantics.text(at.source)[..at.range.start().into()]) + 1;
    format!(
        "in line {line} of the {}",
        if at.source == Source::Ltl { "`.ltl` file" } else { "model" }
    )
}

struct Renaming<'a> {
    before: &'a dve_semantics::Snapshot,
    definition: &'a Definition,
    name: &'a str,
    edits: BTreeMap<Source, Vec<Edit>>,
}

impl<'a> Renaming<'a> {
    fn new(
        before: &'a dve_semantics::Snapshot,
        definition: &'a Definition,
        name: &'a str,
        is_spaced: bool,
    ) -> Self {
        let uses = before.index().references_to(definition.id).map(|it| it.location);
        let mut edits: BTreeMap<Source, Vec<Edit>> = BTreeMap::new();
        for Location { source, range } in uses.chain([definition.location]) {
            let text = before.text(source);
            let space = |touches: bool| if is_spaced && touches { " " } else { "" };
            let left = space(text[..range.start().into()].ends_with(is_name_character));
            let right = space(text[range.end().into()..].starts_with(is_name_character));
            edits
                .entry(source)
                .or_default()
                .push(Edit { range, text: format!("{left}{name}{right}") });
        }
        edits.values_mut().for_each(|edits| edits.sort_by_key(|edit| edit.range.start()));
        Renaming { before, definition, name, edits }
    }

    fn text(&self, source: Source) -> String {
        let edits = self.edits.get(&source).cloned().unwrap_or_default();
        Fix { title: String::new(), edits }.apply(self.before.text(source))
    }

    fn check(&self) -> Result<(), String> {
        let (model, ltl) = (self.text(Source::Model), Some(self.text(Source::Ltl)));
        let after =
            Database::new(Sources { model, ltl, overrides: Overrides::default() }).snapshot();
        let errors = |it: &dve_semantics::Snapshot, code: Code| {
            it.diagnostics().iter().filter(|it| it.code == code).count()
        };
        let name = self.name;
        if let Some(other) = self.clash() {
            let place = describe(self.before, other.location);
            return Err(format!("`{name}` is already {}, declared {place}", other.kind.describe()));
        }
        if let Some(captured) = self.first_changed_meaning(after.index()) {
            let (word, place) = (
                &self.before.text(captured.source)[captured.range],
                describe(self.before, captured),
            );
            return Err(format!(
                "with the name `{name}`, the `{word}` {place} would mean something else"
            ));
        }
        let mut codes =
            Code::ALL.iter().filter(|it| it.severity() == dve_semantics::Severity::Error);
        let new = codes.find(|&&code| errors(&after, code) > errors(self.before, code));
        match new.and_then(|&code| after.diagnostics().iter().rfind(|it| it.code == code)) {
            Some(error) => {
                Err(format!("the name `{name}` would cause an error: {}", error.message))
            }
            None => Ok(()),
        }
    }

    /// Another definition with the new name in the same namespace. Broken text does not report it.
    fn clash(&self) -> Option<&Definition> {
        use dve_semantics::DefKind::{Define, Property, State};
        let space = |it: &Definition| {
            (it.scope, matches!(it.kind, State | Define | Property).then_some(it.kind))
        };
        let mut others =
            self.before.index().definitions().iter().filter(|it| it.id != self.definition.id);
        others.find(|it| it.name == self.name && space(it) == space(self.definition))
    }

    /// Definitions keep their ids through a rename, so only the places have to be moved.
    fn first_changed_meaning(&self, after: &Index) -> Option<Location> {
        let mut new = after.references().iter().peekable();
        let mut shift = (Source::Model, 0, 0_i64);
        let changed = self.before.index().references().iter().find(|old| {
            let Location { source, range } = old.location;
            if shift.0 != source {
                shift = (source, 0, 0);
            }
            let edits = self.edits.get(&source).map_or(&[][..], Vec::as_slice);
            while let Some(edit) = edits.get(shift.1).filter(|it| it.range.end() <= range.start()) {
                shift = (
                    source,
                    shift.1 + 1,
                    shift.2 + edit.text.len() as i64 - i64::from(u32::from(edit.range.len())),
                );
            }
            let start = TextSize::new((i64::from(u32::from(range.start())) + shift.2) as u32);
            // A name that was unknown may have become known.
            while new
                .next_if(|it| (it.location.source, it.location.range.end()) <= (source, start))
                .is_some()
            {}
            new.next().is_none_or(|it| {
                it.target != old.target || it.location.range.start() > start + TextSize::new(1)
            })
        });
        changed.map(|it| it.location)
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::fixture;

    fn check(snippet: &str, name: &str, expected: Expect) {
        let (host, at) = fixture(&snippet.replace('@', "state a, b; init a;"));
        let snapshot = host.snapshot();
        let shown = rename(&snapshot, at, name).map(|edits| {
            assert!(prepare_rename(&snapshot, at).unwrap().contains_inclusive(at.offset));
            let files = [at.file].into_iter().chain(snapshot.partner(at.file));
            let texts = files.map(|file| {
                let edits = edits.iter().filter(|it| it.0 == file).map(|it| it.1.clone()).collect();
                Fix { title: String::new(), edits }.apply(snapshot.text(file))
            });
            texts.collect::<String>()
        });
        expected.assert_eq(&shown.unwrap_or_else(|why| format!("refused: {why}")));
    }

    #[test]
    fn every_kind_of_name_is_renamed_in_both_files() {
        check(
            "byte x$0; property ltl p 'GFx'\n//- ltl\n#define d x > 1\n#property d U {x}",
            "count",
            expect![[r#"
            byte count; property ltl p 'GFcount'
            #define d count > 1
            #property d U {count}"#]],
        );
        check(
            "process P { @ trans a -> b {}; }\n//- ltl\n#property F P.$0b",
            "done",
            expect![[r#"
            #property F P.doneprocess P { state a, done; init a; trans a -> done {}; }
        "#]],
        );
        check(
            "process T$0(key i) { @ } process T(0); property ltl p 'T(0).a'",
            "Phil",
            expect![
                "process Phil(key i) { state a, b; init a; } process Phil(0); property ltl p 'Phil(0).a'"
            ],
        );
        check(
            "expression f($0i) { i + 1 } byte i = f(1);",
            "n",
            expect!["expression f(n) { n + 1 } byte i = f(1);"],
        );
        check(
            "byte x;\n//- ltl\n#define $0x (x > 0)\n#property G x",
            "positive",
            expect![[r#"
            #define positive (x > 0)
            #property G positivebyte x;
        "#]],
        );
        check(
            "property ltl $0p 'true' system async;",
            "always",
            expect!["property ltl always 'true' system async;"],
        );
    }

    #[test]
    fn a_name_is_set_apart_from_an_operator_where_it_must_be() {
        check(
            "byte p$0, q; property ltl f 'pU(q)' system async;",
            "Full",
            expect!["byte Full, q; property ltl f 'Full U(q)' system async;"],
        );
    }

    #[test]
    fn clashes_and_captures_are_refused() {
        check(
            "byte $0x;\nchannel c;",
            "c",
            expect!["refused: `c` is already a channel, declared in line 2 of the model"],
        );
        check(
            "process P { state $0a, b; trans ->",
            "b",
            expect!["refused: `b` is already a state, declared in line 1 of the model"],
        );
        check(
            "byte g; process P { byte $0l; @ assert a: g; }",
            "g",
            expect![
                "refused: with the name `g`, the `g` in line 1 of the model would mean something else"
            ],
        );
        check(
            "byte $0g; process P { byte l; @\nassert a: g; }",
            "l",
            expect![
                "refused: with the name `l`, the `g` in line 2 of the model would mean something else"
            ],
        );
        check(
            "byte $0x;\n//- ltl\n#define d 1\n#property G x",
            "d",
            expect![
                "refused: with the name `d`, the `x` in line 2 of the `.ltl` file would mean something else"
            ],
        );
        check(
            "byte $0x; property ltl p 'F x'",
            "G",
            expect![
                "refused: with the name `G`, the `x` in line 1 of the model would mean something else"
            ],
        );
        check(
            "process P { @ } property ltl $0p 'true' system async;",
            "deadlock",
            expect![
                "refused: the name `deadlock` would cause an error: another check is already called `deadlock`; give this one another name"
            ],
        );
        check(
            "byte $0x;",
            "guard",
            expect![
                "refused: `guard` is a keyword or no name; a name is a letter, then letters, digits or `_`"
            ],
        );
        check("byte x = $01;", "y", expect!["refused: there is no declared name here to rename"]);
    }

    #[test]
    fn broken_text_is_renamed_unless_a_use_would_be_left_behind() {
        check(
            "byte $0cuont; process P { trans a -> { guard cuont + count +",
            "count",
            expect!["byte count; process P { trans a -> { guard count + count +"],
        );
        check(
            "byte $0x; process P { @ trans a -> a {\nguard 1 2 x; }; }",
            "y",
            expect![
                "refused: a syntax error hides what `x` means in line 2 of the model; mend that first"
            ],
        );
    }
}
