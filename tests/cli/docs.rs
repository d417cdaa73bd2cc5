//! Runs the models and commands of the manual, by the convention in `docs/contributing.md`.

use std::fs;
use std::path::PathBuf;

use dve_tests::repository;

use crate::support::{Folder, Ran};

const BAD_INPUT: i32 = 2;

/// A fenced block.
struct Block<'a> {
    /// Its page and line.
    place: String,
    language: &'a str,
    file: Option<&'a str>,
    body: String,
}

pub(crate) fn pages() -> Vec<PathBuf> {
    let docs = repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.chain([repository().join("README.md")]).collect()
}

fn blocks<'a>(page: &str, text: &'a str) -> Vec<Block<'a>> {
    let (mut lines, mut blocks) = (text.lines().zip(1..), Vec::new());
    while let Some((line, number)) = lines.next() {
        let Some(heading) = line.strip_prefix("```") else { continue };
        let mut words = heading.split_whitespace();
        let body = lines.by_ref().map(|(line, _)| line).take_while(|&line| line != "```");
        blocks.push(Block {
            place: format!("{page}:{number}"),
            language: words.next().unwrap_or_default(),
            file: words.next(),
            body: body.flat_map(|line| [line, "\n"]).collect(),
        });
    }
    blocks
}

/// Someone who follows one page from the top, in a folder that has the examples.
struct Reader {
    folder: Folder,
    models: usize,
    commands: usize,
}

impl Reader {
    fn new() -> Reader {
        let folder = Folder::with("");
        let examples = folder.path().join("examples");
        fs::create_dir(&examples).unwrap();
        for entry in repository().join("examples").read_dir().unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), examples.join(entry.file_name())).unwrap();
        }
        Reader { folder, models: 0, commands: 0 }
    }

    fn follow(&mut self, Block { place, language, file, body }: &Block) {
        match (*language, *file) {
            ("dve", file) => self.save(place, file.unwrap_or("m.dve"), body),
            ("diff", Some(file)) => {
                let text = fs::read_to_string(self.folder.path().join(file)).expect(place);
                self.save(place, file, &patched(place, &text, body));
            }
            (_, Some(file)) => self.save(place, file, body),
            ("console", None) => {
                for exchange in format!("\n{body}").split("\n$ ").skip(1) {
                    let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    let arguments = arguments_of_dve(line).expect(place);
                    match shown.trim().is_empty() {
                        true => self.accept(place, &arguments),
                        false => self.compare(place, &arguments, shown),
                    }
                }
            }
            ("sh", None) => {
                for arguments in body.lines().filter_map(arguments_of_dve) {
                    self.accept(place, &arguments);
                }
            }
            _ => {}
        }
    }

    fn save(&mut self, place: &str, file: &str, text: &str) {
        fs::write(self.folder.path().join(file), text).unwrap();
        let ran = self.folder.run(&["lint", file]);
        assert_ne!(ran.status, BAD_INPUT, "{place}: {}{}", ran.stdout, ran.stderr);
        self.models += 1;
    }

    fn accept(&mut self, place: &str, arguments: &[String]) {
        let ran = self.run(arguments);
        assert_ne!(ran.status, BAD_INPUT, "{place}: {}", ran.stderr);
    }

    /// A search must print the same on any machine, so it runs with one thread and with several.
    fn compare(&mut self, place: &str, written: &[String], shown: &str) {
        let takes_threads = matches!(&*written[0], "check" | "stats")
            && !written.iter().any(|it| it.starts_with("--threads"));
        let variants = match takes_threads {
            true => Vec::from([1, 3].map(|n| [written, &[format!("--threads={n}")]].concat())),
            false => vec![written.to_vec()],
        };
        for arguments in variants {
            let ran = self.run(&arguments);
            let (line, printed) = (arguments.join(" "), ran.stderr + &ran.stdout);
            assert!(
                fits(&without_cost(&printed), &without_cost(shown)),
                "{place}: `dve {line}` prints\n{printed}"
            );
        }
    }

    fn run(&mut self, arguments: &[String]) -> Ran {
        self.commands += 1;
        self.folder.run(&Vec::from_iter(arguments.iter().map(String::as_str)))
    }
}

/// The arguments, if the line runs `dve`, directly or through Cargo.
fn arguments_of_dve(line: &str) -> Option<Vec<String>> {
    let through_cargo = || line.strip_prefix("cargo run ")?.split_once("-p dve -- ").map(|it| it.1);
    let arguments = line.strip_prefix("dve ").or_else(through_cargo)?;
    Some(shlex::split(arguments).unwrap_or_else(|| panic!("a quote is left open in {line}")))
}

/// Each hunk must fit in exactly one place.
fn patched(place: &str, text: &str, diff: &str) -> String {
    diff.split("@@\n").fold(text.to_owned(), |text, hunk| {
        let without = |sign: char| -> String {
            let lines = hunk.lines().filter(|line| !line.starts_with(sign));
            lines.flat_map(|line| [line.get(1..).unwrap_or_default(), "\n"]).collect()
        };
        let (old, new) = (without('+'), without('-'));
        assert_eq!(text.matches(&old).count(), 1, "{place}: places that have\n{old}");
        text.replace(&old, &new)
    })
}

/// `…` stands for any text, of any number of lines.
fn fits(printed: &str, shown: &str) -> bool {
    let Some((start, later)) = shown.split_once('…') else { return printed == shown };
    let Some(rest) = printed.strip_prefix(start) else { return false };
    (0..=rest.len()).filter_map(|skipped| rest.get(skipped..)).any(|rest| fits(rest, later))
}

/// Drops the end of a summary like `3 hold  10 states in 0.01 s`.
fn without_cost(output: &str) -> String {
    let is_timed = |line: &str| {
        let time = line.strip_suffix(" s").and_then(|line| line.rsplit_once(" in "));
        time.is_some_and(|(_, seconds)| seconds.parse::<f64>().is_ok())
    };
    let lines = output.trim_end().lines().map(str::trim_end);
    let kept = lines.map(|it| if is_timed(it) { it.split("  ").next().unwrap() } else { it });
    Vec::from_iter(kept).join("\n")
}

#[test]
fn the_models_are_valid_and_the_commands_print_what_is_shown() {
    let (mut models, mut commands) = (0, 0);
    for page in pages() {
        let (text, mut reader) = (fs::read_to_string(&page).unwrap(), Reader::new());
        blocks(&page.display().to_string(), &text).iter().for_each(|block| reader.follow(block));
        models += reader.models;
        commands += reader.commands;
    }
    assert!(models >= 10 && commands >= 10, "found {models} models and {commands} commands");
}

#[test]
#[should_panic = "page:4: `dve check m.dve --threads=1` prints\nviolated"]
fn a_wrong_verdict_on_a_page_is_caught() {
    let page = "```dve\nprocess P { state s; init s; } system async;\n```\n\
                ```console\n$ dve check m.dve\nholds     deadlock\n```\n";
    let mut reader = Reader::new();
    blocks("page", page).iter().for_each(|block| reader.follow(block));
}

#[test]
fn only_what_is_left_out_may_differ() {
    assert!(fits("a\n  b\nc\nd: é", "a\n  …\nd: …"));
    for shown in ["a", "b…", "…b", "a…x…", "…c…b…"] {
        assert!(!fits("a b c", shown), "{shown}");
    }
}
