//! `dve fmt` on files.

use std::fs;

use crate::support::Folder;

const UNTIDY: &str =
    "// café\nbyte   x;\nprocess P{state a;init a;trans a->a{effect x=1;};}\nsystem async;\n";
const TIDY: &str = "// café\nbyte x;\n\nprocess P {\n  state a;\n  init a;\n  trans\n    \
                    a -> a { effect x = 1; };\n}\n\nsystem async;\n";
const BROKEN: &str = "byte   x;\nbyte y = ;\nsystem async;\n";

fn read(folder: &Folder, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    type Saver = fn(&str) -> Vec<u8>;
    let savers: [(&str, Saver); 7] = [
        ("UTF-8", |text| text.into()),
        ("byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16 LE, CRLF", |text| {
            let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("UTF-16 BE, unmarked", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Latin-1", |text| text.chars().map(|it| u8::try_from(it).unwrap()).collect()),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
    ];
    for (name, save) in savers {
        let folder = Folder::with(save(UNTIDY));
        let ran = folder.run(&["fmt", "m.dve"]);
        assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "", ""), "{name}");
        assert_eq!(read(&folder, "m.dve"), save(TIDY), "{name}");
        assert_eq!(folder.run(&["fmt", "--check", "m.dve"]).status, 0, "{name}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept_and_a_read_only_file_is_refused() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    for (mode, status, text) in [(0o640, 0, TIDY), (0o775, 0, TIDY), (0o444, 2, UNTIDY)] {
        let folder = Folder::with(UNTIDY);
        let (model, link) = (folder.path().join("m.dve"), folder.path().join("link.dve"));
        fs::set_permissions(&model, fs::Permissions::from_mode(mode)).unwrap();
        symlink(&model, &link).unwrap();
        let ran = folder.run(&["fmt", "link.dve"]);
        assert_eq!(ran.status, status, "{}", ran.stderr);
        assert_eq!(ran.stderr.contains("`link.dve`: it is read-only"), status == 2);
        assert_eq!(read(&folder, "m.dve"), text.as_bytes());
        assert_eq!(fs::metadata(&model).unwrap().permissions().mode() & 0o777, mode);
        assert!(link.is_symlink());
    }
}

#[test]
fn check_lists_what_differs_and_changes_nothing() {
    let folder = Folder::with(UNTIDY).and("tidy.dve", TIDY).and("m.ltl", "#property   G   x");
    let ran = folder.run(&["fmt", "--check", "tidy.dve", "m.dve", "m.ltl"]);
    assert_eq!((ran.status, &*ran.stdout), (1, "m.dve is not formatted\n"));
    assert_eq!(read(&folder, "m.dve"), UNTIDY.as_bytes());
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone_and_the_others_are_formatted() {
    let folder = Folder::with(UNTIDY).and("broken.dve", BROKEN);
    assert_eq!(folder.run(&["fmt", "--check", "broken.dve", "m.dve"]).status, 2);
    let ran = folder.run(&["fmt", "broken.dve", "missing.dve", "m.dve"]);
    assert_eq!(ran.status, 2);
    for part in ["broken.dve:2:", "`broken.dve` is left as it is", "cannot read `missing.dve`"] {
        assert!(ran.stderr.contains(part), "`{part}` is not in:\n{}", ran.stderr);
    }
    assert_eq!(read(&folder, "broken.dve"), BROKEN.as_bytes());
    assert_eq!(read(&folder, "m.dve"), TIDY.as_bytes());
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_file_as_it_was() {
    let text = "// A comment that makes the file long.\n".repeat(200) + UNTIDY;
    let folder = Folder::with(&text);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"trap '' XFSZ && ulimit -f 2 && exec "$0" fmt m.dve"#]);
    let ran = crate::support::finish(shell.arg(dve_tests::binary()).current_dir(folder.path()));
    assert!(ran.status == 2 && ran.stderr.contains("cannot write `m.dve`"), "{}", ran.stderr);
    assert_eq!(read(&folder, "m.dve"), text.as_bytes());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
