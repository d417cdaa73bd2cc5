//! However a file was saved, it gives the results of the clean one.

use serde_json::Value;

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
    let savers: [(&str, Saver); 10] = [
        ("byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16 LE", |text| {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("UTF-16 BE, unmarked", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Latin-2", |text| [text.as_bytes(), b"// \xbelu\xbbou\xe8k\xfd\n"].concat()),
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
