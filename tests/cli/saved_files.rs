//! However a file was saved, it gives the results of the clean one.

use serde_json::{Value, json};

use crate::output::RELAY;
use crate::support::{Folder, Ran};

const PROPERTIES: &str = "Prose.\n#define sent Sender.sent\n#property G !sent\n";

fn essence(ran: &Ran) -> Vec<Value> {
    let results = ran.json()["results"].take();
    let parts = |it: &Value| ["name", "verdict", "line", "trace"].map(|key| it[key].clone());
    results.as_array().unwrap().iter().flat_map(parts).collect()
}

#[test]
fn encodings_line_ends_and_spaces_change_nothing() {
    type Saver = fn(&str) -> Vec<u8>;
    let savers: [(&str, Saver); 12] = [
        ("byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16 LE", |text| {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("UTF-16 BE, unmarked", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Latin-2", |text| [text.as_bytes(), b"// \xbelu\xbbou\xe8k\xfd\n"].concat()),
        ("Latin-1", |text| [text.as_bytes(), b"// caf\xe9\n"].concat()),
        ("Windows-1250", |text| [text.as_bytes(), b"// \x84\x9elu\x9d\x93 \x85 \x81\n"].concat()),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("mixed", |text| text.replacen('\n', "\r", 1).replacen('\n', "\r\n", 4).into()),
        ("no final newline", |text| text.trim_end().into()),
        ("tabs and form feeds", |text| text.replace(' ', "\t\x0c").into()),
        ("no-break spaces", |text| text.replace(' ', "\u{a0}").into()),
    ];
    let options = ["--threads", "1", "--data", "explicit"];
    let clean = essence(&Folder::with(RELAY).and("m.ltl", PROPERTIES).check(&options));
    assert_eq!(clean.len(), 5 * 4);
    for (name, save) in savers {
        assert_eq!(
            essence(&Folder::with(save(RELAY)).and("m.ltl", save(PROPERTIES)).check(&options)),
            clean,
            "{name}"
        );
    }
}

#[test]
fn odd_names_find_their_properties() {
    let folder = Folder::with("").and("můj model.DVE", RELAY).and("můj model.LTL", PROPERTIES);
    let ran = folder.run(&["check", "můj model.DVE", "--only", "property-1", "--format", "json"]);
    assert_eq!(ran.verdicts(), ["property-1=violated"]);
}

#[cfg(unix)]
#[test]
fn a_link_finds_the_properties_beside_its_target() {
    let (real, other) = (Folder::with(RELAY).and("m.ltl", PROPERTIES), Folder::with(""));
    std::os::unix::fs::symlink(real.path().join("m.dve"), other.path().join("link.dve")).unwrap();
    std::os::unix::fs::symlink(real.path(), other.path().join("složka")).unwrap();
    for path in ["link.dve", "složka/m.dve"] {
        let ran = other.run(&["check", path, "--only", "property-1", "--format", "json"]);
        assert_eq!(ran.verdicts(), ["property-1=violated"], "{path}");
    }
}

#[test]
fn columns_count_characters_in_every_encoding() {
    let model = "\r/* 😀 模型 é */ byte x = lost;\rsystem async;";
    let utf16 = format!("\u{feff}{model}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [model.as_bytes().to_vec(), utf16] {
        let diagnostics = Folder::with(bytes).check(&[]).json()["diagnostics"].take();
        let error = diagnostics.as_array().unwrap().iter().find(|it| it["code"] == "unknown-name");
        assert_eq!(error.map(|it| [&it["line"], &it["column"]]), Some([&json!(2), &json!(23)]));
    }
}

#[test]
fn what_was_pasted_from_a_pdf_is_named_with_its_fix() {
    for (typed, pasted, named, fix) in [
        ("\"F", "“F", "(U+201C) is a typographic quote", "`\"`"),
        ("start ->", "start →", "(U+2192) is an arrow", "`->`"),
        ("0..9", "–0..9", "(U+2013) is an en dash", "`-`"),
        ("!sent", "¬sent", "(U+00AC) is a negation sign", "`!`"),
    ] {
        let [model, ltl] = [RELAY, PROPERTIES].map(|text| text.replacen(typed, pasted, 1));
        let ran = Folder::with(model).and("m.ltl", ltl).run(&["check", "m.dve"]);
        let is_explained =
            ran.stderr.contains(named) && ran.stderr.contains(&format!("Change to {fix}"));
        assert!(ran.status == 2 && is_explained, "{}", ran.stderr);
    }
}

#[test]
fn other_languages_are_recognised_whatever_the_file_is_called() {
    for (text, advice) in [
        ("/* N */\ndefault(N, 3)\nbyte x[N];\nsystem async;", "expand it to plain DVE with m4"),
        ("#define N 2\nbit b;\nactive [N] proctype P() { do :: b = 1 od }", "check it with Spin"),
    ] {
        for name in ["m.dve", "m.mdve", "m.pml"] {
            let ran = Folder::with("").and(name, text).run(&["check", name]);
            assert_eq!(
                (ran.status, ran.stderr.matches("error[").count()),
                (2, 1),
                "{}",
                ran.stderr
            );
            assert!(ran.stderr.contains(advice), "{}", ran.stderr);
        }
    }
}

#[test]
fn an_ltl_file_without_a_property_gets_one_warning() {
    let folder = Folder::with(RELAY).and("m.ltl", "#define sent Sender.sent\nG sent");
    let files_warned_of = |options: &[&str]| -> Vec<Value> {
        let diagnostics = folder.check(options).json()["diagnostics"].take();
        let found = diagnostics.as_array().unwrap().iter();
        found
            .filter(|it| it["code"] != "unused-definition")
            .map(|it| json!([it["code"], it["file"]]))
            .collect()
    };
    assert_eq!(files_warned_of(&[]), [json!(["no-property", "m.ltl"])]);
    assert_eq!(files_warned_of(&["--formula", "G sent"]), [] as [Value; 0]);
}
