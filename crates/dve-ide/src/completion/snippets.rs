//! Snippets, in the syntax that editors share: `${1:placeholder}`, and `$0` for the cursor.

use super::{Completion, CompletionKind};

/// Where a snippet fits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    Item,
    Section,
    Transition,
    Assigned,
    Formula,
    LtlLine,
}

/// A label, what it is for, and the snippet.
type Row = (&'static str, &'static str, &'static str);

const INPUT: Row = (
    "input …",
    "a variable that starts with any value of a range",
    "input ${1:byte} ${2:amount} = ${3:0}..${4:9};$0",
);

const ITEMS: &[Row] = &[
    (
        "process …",
        "a process with two states",
        "process ${1:P} {\n  state ${2:idle}, ${3:busy};\n  init ${2:idle};\n  trans\n    \
         ${2:idle} -> ${3:busy} {$0},\n    ${3:busy} -> ${2:idle} {};\n}",
    ),
    (
        "template …",
        "a process with several instances",
        "process ${1:P}(key i) {\n  state ${2:idle};\n  init ${2:idle};\n  trans\n    \
         ${2:idle} -> ${2:idle} {$0};\n}\n\nfor (i : 0..${3:1}) {\n  process ${1:P}(i);\n}",
    ),
    INPUT,
    ("channel …", "a buffered channel", "channel {${1:byte}} ${2:queue}[${3:2}];$0"),
];

const PATTERNS: &[Row] = &[
    ("invariance", "p is always true", "G ${1:p}"),
    ("response", "every p is followed by a q", "G (${1:p} -> F ${2:q})"),
    ("precedence", "no q comes before the first p", "!${2:q} W ${1:p}"),
    ("absence", "p is never true", "G !${1:p}"),
    ("recurrence", "p is true again and again", "G F ${1:p}"),
];

pub(super) fn of(group: Group) -> Vec<Completion> {
    let completion = |(label, detail, snippet): (&str, &str, &str)| Completion {
        label: label.into(),
        kind: CompletionKind::Snippet,
        detail: Some(detail.into()),
        snippet: Some(snippet.into()),
    };
    let rows: &[Row] = match group {
        Group::Item => ITEMS,
        Group::Section => &[INPUT],
        Group::Transition => &[(
            "transition …",
            "a transition with a guard and an effect",
            "${1:from} -> ${2:to} { guard ${3:true}; effect ${4:x} = ${5:0}; }$0",
        )],
        Group::Assigned => &[("input(…)", "any value of a range", "input(${1:0}..${2:9})$0")],
        Group::Formula => PATTERNS,
        Group::LtlLine => &[
            ("#define", "a name for an expression", "#define ${1:name} (${2:true})"),
            ("#property", "a formula to check", "#property $0"),
        ],
    };
    let properties = PATTERNS.iter().filter_map(|&(name, detail, formula)| match group {
        Group::Item => Some((
            format!("property {name}"),
            detail,
            format!("property ltl ${{9:{name}}} \"{formula}\"$0"),
        )),
        Group::LtlLine => {
            Some((format!("#property {name}"), detail, format!("#property {formula}$0")))
        }
        _ => None,
    });
    let properties =
        properties.map(|(label, detail, snippet)| completion((&label, detail, &snippet)));
    rows.iter().copied().map(completion).chain(properties).collect()
}

pub(super) fn without_placeholders(snippet: &str) -> String {
    let snippet = snippet.replace("$0", "");
    let mut parts = snippet.split("${");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| {
        text + &part.split_once(':').map_or(part, |it| it.1).replacen('}', "", 1)
    })
}
