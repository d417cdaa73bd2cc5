//! The changes on offer at a place: the fixes of its diagnostics, and ways to turn a warning off.

use dve_semantics::{Code, DefKind, Source};
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{Edit, Fix, SyntaxKind, TextSize};

use crate::text::{first_line, line_before, line_end};
use crate::tree::Tree;
use crate::{
    Diagnostic, FileId, FilePosition, FileRange, Snapshot, declaration, diagnostics, results,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeAction {
    /// The file to change.
    pub file: FileId,
    pub fix: Fix,
    /// What it repairs or turns off.
    pub diagnostic: Option<Diagnostic>,
    /// Whether it is the obvious repair.
    pub is_preferred: bool,
}

/// The codes in `disabled` are not shown, so they have none.
pub fn code_actions(snapshot: &Snapshot, at: FileRange, disabled: &[String]) -> Vec<CodeAction> {
    let (mut repairs, mut silencers) = (Vec::new(), Vec::new());
    let all = snapshot.semantics(at.file).diagnostics_with_lints().iter();
    for found in all.filter(|it| {
        it.location.source == snapshot.source(at.file)
            && it.location.range.intersect(at.range).is_some()
    }) {
        let Some(shown) =
            diagnostics::placed(snapshot, at.file, found).filter(|it| it.is_shown(disabled))
        else {
            continue;
        };
        let action = |(file, fix), is_preferred| CodeAction {
            file,
            fix,
            diagnostic: Some(shown.clone()),
            is_preferred,
        };
        let place = FileRange { range: found.location.range, ..at };
        repairs.extend(found.fixes.iter().map(|fix| action((at.file, fix.clone()), true)));
        let addition = match found.code {
            Code::UnknownState => declare_state(snapshot, place),
            Code::InitialState => add_init(snapshot, place),
            _ => None,
        };
        repairs.extend(addition.map(|it| action(it, found.fixes.is_empty())));
        if !found.is_error() {
            silencers.extend(
                allowances(snapshot, place, found.code).into_iter().map(|it| action(it, false)),
            );
        }
    }
    repairs.into_iter().chain(results::fairness_fix(snapshot, at)).chain(silencers).collect()
}

fn insertion(title: String, offset: TextSize, text: &str) -> Fix {
    Fix { title, edits: vec![Edit::insert(offset, text)] }
}

fn declare_state(snapshot: &Snapshot, name: FileRange) -> Option<(FileId, Fix)> {
    let tree = Tree::at(snapshot, FilePosition { file: name.file, offset: name.range.start() });
    let token = tree.token()?;
    let process = match token.parent_ancestors().find_map(ast::Path::cast) {
        Some(path) => tree.target(path.head()?.syntax())?,
        None => {
            let mut all = tree.index.definitions().iter();
            all.find(|it| it.kind.is_process() && it.extent.contains_range(name.range))?
        }
    };
    let last = tree.index.members(process.id).filter(|it| it.kind == DefKind::State).last()?;
    let last = snapshot.place(name.file, last.location)?;
    let title = format!("Declare the state `{token}` in `{}`", process.name);
    Some((last.file, insertion(title, last.range.end(), &format!(", {token}"))))
}

fn add_init(snapshot: &Snapshot, name: FileRange) -> Option<(FileId, Fix)> {
    let (_, process) =
        snapshot.semantics(name.file).index().name_at(Source::Model, name.range.start())?;
    let process = ast::Process::cast(declaration::node(snapshot, name.file, process)?)?;
    let states = process.state_decls().next().filter(|_| process.init_decls().next().is_none())?;
    let (text, range) = (snapshot.text(name.file), states.syntax().text_range());
    let line = line_before(text, range.start());
    let gap = if line.trim().is_empty() { format!("{}{line}", line_end(text)) } else { " ".into() };
    let init = format!("init {};", states.names().next()?.text());
    Some((name.file, insertion(format!("Add `{init}`"), range.end(), &format!("{gap}{init}"))))
}

fn allowances(snapshot: &Snapshot, at: FileRange, code: Code) -> Vec<(FileId, Fix)> {
    let Some(model) = snapshot.model_of(at.file) else { return Vec::new() };
    let text = snapshot.text(model);
    let end = line_end(text);
    let here =
        (model == at.file).then(|| own_line(snapshot, at)).flatten().map(|(offset, indent)| {
            insertion(
                format!("Allow `{code}` here"),
                offset,
                &format!("// dve: allow={code}{end}{indent}"),
            )
        });
    let edits = vec![first_line(text, &format!("// dve: allow-file={code}"))];
    let everywhere = Fix { title: format!("Allow `{code}` in this model"), edits };
    here.into_iter().chain([everywhere]).map(|fix| (model, fix)).collect()
}

/// The start and the indentation of the smallest statement around `at` that starts a line.
fn own_line(snapshot: &Snapshot, at: FileRange) -> Option<(TextSize, &str)> {
    let around = snapshot.syntax(at.file).covering_element(at.range).ancestors();
    let mut statements = around.filter(|it| {
        let parent = it.parent().map(|parent| parent.kind());
        matches!(parent, Some(SyntaxKind::ModelFile | SyntaxKind::Process | SyntaxKind::TransDecl))
    });
    statements.find_map(|it| {
        let start = it.text_range().start();
        Some((start, line_before(snapshot.text(at.file), start)))
            .filter(|(_, line)| line.trim().is_empty())
    })
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::TextRange;
    use crate::fixture::fixture;

    /// Shows the lines that each action changes. Each must make its diagnostic go away.
    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(snippet);
        let snapshot = host.snapshot();
        let mut shown = String::new();
        for action in code_actions(
            &snapshot,
            FileRange { file: at.file, range: TextRange::empty(at.offset) },
            &[],
        ) {
            let (old, new) =
                (snapshot.text(action.file), action.fix.apply(snapshot.text(action.file)));
            let changed: Vec<_> =
                new.lines().filter(|line| !old.lines().any(|it| it == *line)).collect();
            shown += format!("{}: {}", action.fix.title, changed.join("⏎")).trim_end();
            shown += "\n";
            let (mut fixed, _) = fixture(snippet);
            fixed.set_text(action.file, &new);
            let (left, repaired) =
                (crate::diagnostics(&fixed.snapshot(), at.file, &[]), action.diagnostic.unwrap());
            assert!(left.iter().all(|it| it.message != repaired.message), "{new}");
        }
        expected.assert_eq(&shown);
    }

    #[test]
    fn a_state_is_respelt_or_declared() {
        check(
            "process P {\nstate idle, wait;\ninit idle;\ntrans idle -> $0wiat {};\n}",
            expect![[r#"
            Change to `wait`: trans idle -> wait {};
            Declare the state `wiat` in `P`: state idle, wait, wiat;
        "#]],
        );
        check(
            "process P {\nstate a;\ninit a; }\n//- ltl\n#property F P.$0done",
            expect![[r#"
            Declare the state `done` in `P`: state a, done;
        "#]],
        );
        check(
            "process $0P {\n  state a, b;\n}",
            expect![[r#"
            Add `init a;`:   init a;
        "#]],
        );
    }

    #[test]
    fn syntax_errors_have_fixes() {
        check(
            "byte x$0\nbyte y = x;",
            expect![[r#"
            Insert `;`: byte x;
        "#]],
        );
        check(
            "byte x; process P { trans\na -> a { guard x $0= 1; }; }",
            expect![[r#"
            Change to `==`: a -> a { guard x == 1; }; }
        "#]],
        );
        check(
            "channel c $0{byte} [2];",
            expect![[r#"
            Put the types before the name: channel {byte} c[2];
        "#]],
        );
        check(
            "byte x;\nproperty ltl p 'G (x $0+ 1 < 3)'",
            expect![[r#"
            Insert `system async;`: ⏎system async;
            Put the expression in braces: property ltl p 'G ({x + 1 < 3})'
        "#]],
        );
    }

    #[test]
    fn a_warning_is_fixed_or_allowed() {
        check(
            "process P {\n  state a; init a;\n  trans\n    a -> a { guard $01; };\n}\nsystem async;",
            expect![[r#"
            Remove the guard:     a -> a { };
            Allow `constant-guard` here:     // dve: allow=constant-guard
            Allow `constant-guard` in this model: // dve: allow-file=constant-guard
        "#]],
        );
        check(
            "byte x;\n//- ltl\n#define $0spare x\n",
            expect![[r#"
            Remove `spare`:
            Allow `unused-definition` in this model: // dve: allow-file=unused-definition
        "#]],
        );
    }
}
