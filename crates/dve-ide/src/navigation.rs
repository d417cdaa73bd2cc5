//! Go to definition, references and highlights.

use dve_semantics::{Access, Definition, Location};

use crate::{FilePosition, FileRange, Snapshot, partners};

/// A place where a name stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub place: FileRange,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declaration,
    /// Also a receive, and a state that is left or tested.
    Read,
    /// Also a send, and a state that is entered.
    Write,
    Mention,
}

fn named(snapshot: &Snapshot, at: FilePosition) -> Option<&Definition> {
    Some(snapshot.semantics(at.file).index().name_at(snapshot.source(at.file), at.offset)?.1)
}

/// Where the name is declared. From a `sync`, `!` or `?`, the other ends of the message.
pub fn definition(snapshot: &Snapshot, at: FilePosition) -> Vec<FileRange> {
    match partners::at_mark(snapshot, at) {
        Some(partners) => partners,
        None => {
            Vec::from_iter(named(snapshot, at).and_then(|it| snapshot.place(at.file, it.location)))
        }
    }
}

/// The declaration and every use, in the model and its `.ltl` file. From a `sync`, `!` or `?`, the
/// other ends of the message.
pub fn references(snapshot: &Snapshot, at: FilePosition) -> Vec<Occurrence> {
    if let Some(partners) = partners::at_mark(snapshot, at) {
        return partners
            .into_iter()
            .map(|place| Occurrence { place, role: Role::Mention })
            .collect();
    }
    let Some(definition) = named(snapshot, at) else { return Vec::new() };
    let uses = snapshot.semantics(at.file).index().references_to(definition.id).map(|it| {
        let role = match it.access {
            Access::Read | Access::Receive => Role::Read,
            Access::Write | Access::Send => Role::Write,
            Access::Mention => Role::Mention,
        };
        (it.location, role)
    });
    let occurrence = |(location, role): (Location, Role)| {
        Some(Occurrence { place: snapshot.place(at.file, location)?, role })
    };
    [(definition.location, Role::Declaration)]
        .into_iter()
        .chain(uses)
        .filter_map(occurrence)
        .collect()
}

/// Those of [`references`] that are in the file of the cursor.
pub fn highlights(snapshot: &Snapshot, at: FilePosition) -> Vec<Occurrence> {
    references(snapshot, at).into_iter().filter(|it| it.place.file == at.file).collect()
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::{fixture, marked};

    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(snippet);
        let snapshot = host.snapshot();
        let found = references(&snapshot, at);
        let lines =
            found.iter().map(|it| format!("{:?}: {}\n", it.role, marked(&snapshot, it.place)));
        expected.assert_eq(&lines.collect::<String>());
        assert_eq!(definition(&snapshot, at), Vec::from_iter(found.first().map(|it| it.place)));
        let here = found.iter().filter(|it| it.place.file == at.file);
        assert_eq!(highlights(&snapshot, at), Vec::from_iter(here.copied()));
    }

    #[test]
    fn a_global_is_followed_into_formulas_and_the_ltl_file_but_not_under_a_local() {
        check(
            "byte x;\nprocess P { state a; init a; trans\na -> a { effect x = x + 1; }; }\n\
             process Q { byte x; state a; init a; assert a: x; }\nproperty ltl p 'GFx'\nsystem async;\n\
             //- ltl\n#define big (x$0 > 1)\n",
            expect![[r#"
                Declaration: byte «x»;
                Write: a -> a { effect «x» = x + 1; }; }
                Read: a -> a { effect x = «x» + 1; }; }
                Read: property ltl p 'GF«x»'
                Read: #define big («x» > 1)
            "#]],
        );
    }

    #[test]
    fn members_of_a_template_are_found_through_its_instances() {
        let model = "process T(key i) {\nbyte n;\nstate a, b; init a;\ntrans a -> b { guard T(i)->n; };\n}\nprocess T(0);\n";
        check(
            &format!("{model}property ltl p 'F T(0).$0b'"),
            expect![[r#"
            Declaration: state a, «b»; init a;
            Write: trans a -> «b» { guard T(i)->n; };
            Read: property ltl p 'F T(0).«b»'
        "#]],
        );
        check(
            &model.replace("->n", "->n$0"),
            expect![[r#"
            Declaration: byte «n»;
            Read: trans a -> b { guard T(i)->«n»; };
        "#]],
        );
        check(
            &model.replace("key i", "key $0i"),
            expect![[r#"
            Declaration: process T(key «i») {
            Read: trans a -> b { guard T(«i»)->n; };
        "#]],
        );
    }

    #[test]
    fn broken_text_still_leads_somewhere() {
        check(
            "channel c;\nprocess P { trans a -> { sync $0c!",
            expect![[r#"
            Declaration: channel «c»;
            Write: process P { trans a -> { sync «c»!
        "#]],
        );
        check("process P { trans a -> b { guard $0nothing", expect![]);
    }
}
