//! No result is ever shown as current for other text than it was computed from.
//!
//! The model counts up to a limit and deadlocks, so the length of a counterexample betrays which
//! text and which settings it came from. Likewise, each text of the `.ltl` file has its own verdict.

use std::collections::HashMap;
use std::time::Duration;

use dve_tests::Editor;
use serde_json::{Value, json};

use crate::support::*;

const MODEL: &str = "m.dve";
const LTL: &str = "m.ltl";

/// What decides the results.
#[derive(Clone, Copy, Debug)]
struct World {
    limit: u32,
    extra: u32,
    bound: u32,
    is_broken: bool,
}

impl World {
    fn steps(self) -> u32 {
        self.limit + self.extra
    }

    fn model(self, blank_lines: usize) -> String {
        let text = counter(self.limit).replace("n < ", "n < EXTRA + ");
        let semicolon = if self.is_broken { "" } else { ";" };
        format!("{}input int EXTRA = 0{semicolon}\n{text}", "\n".repeat(blank_lines))
    }

    fn ltl(self) -> String {
        format!("#property G (n < {})\n", self.bound)
    }

    fn verdict(self) -> &'static str {
        if self.steps() < self.bound { "holds" } else { "violated" }
    }

    /// Whether all that `status` presents as current is true of this world.
    fn agrees_with_status(self, status: &Value) -> bool {
        if status["outOfDate"] == true || status["search"].is_null() {
            return matches!(text(&status["state"]), "outOfDate" | "errors" | "unverified");
        }
        let selection = &status["selection"];
        let verdict = text(&result(status, "property-1")["verdict"]);
        !self.is_broken
            && [self.verdict(), "pending", "unknown"].contains(&verdict)
            && (selection["result"] != "deadlock" || selection["steps"] == self.steps())
    }

    fn agrees_with_diagnostic(self, diagnostic: &Value) -> bool {
        match text(&diagnostic["code"]) {
            _ if text(&diagnostic["message"]).starts_with("(out of date)") => true,
            "deadlock" => {
                !self.is_broken
                    && list(&diagnostic["relatedInformation"]).len() == self.steps() as usize
            }
            "ltl" => !self.is_broken && self.verdict() == "violated",
            _ => true,
        }
    }

    fn agrees_with_hover(self, hover: &str) -> bool {
        let values = format!("Takes the values `0..{}`.", self.steps());
        let mut claims = hover.lines().filter(|line| line.starts_with("Takes"));
        claims.all(|claim| claim == values && !self.is_broken)
    }

    fn agrees_with_lens(self, title: &str) -> bool {
        let claims = [
            ("✗ deadlock", title.starts_with(&format!("✗ deadlock in {} step", self.steps()))),
            ("✓ property-1", self.verdict() == "holds"),
            ("✗ property-1", self.verdict() == "violated"),
        ];
        claims
            .iter()
            .all(|(claim, is_true)| !title.starts_with(claim) || (*is_true && !self.is_broken))
    }
}

struct Session {
    editor: Editor,
    random: fastrand::Rng,
    world: World,
    /// That of the `.ltl` file on disk, which counts while the editor does not have the file.
    saved_bound: u32,
    /// The worlds that each version of the model has been part of.
    history: HashMap<i64, Vec<World>>,
}

/// A server that lags behind would read the disk of a later world than the one that it is in.
fn catch_up(editor: &mut Editor) {
    editor.status(MODEL);
}

impl Session {
    fn act(&mut self) {
        let Session { editor, random, world, saved_bound, .. } = self;
        match random.u32(..13) {
            0..3 => {
                world.limit = random.u32(1..4);
                world.is_broken = random.u32(..6) == 0;
                editor.replace(MODEL, &world.model(random.usize(..3)));
            }
            3 => {
                world.bound = random.u32(2..6);
                if editor.is_open(LTL) {
                    editor.replace(LTL, &world.ltl());
                } else {
                    catch_up(editor);
                    editor.write(LTL, world.ltl());
                    editor.announce_disk();
                    *saved_bound = world.bound;
                }
            }
            4 if editor.is_open(LTL) => {
                catch_up(editor);
                editor.save(LTL);
                *saved_bound = world.bound;
            }
            4..7 => editor.save(MODEL),
            7 => editor.command(["dve.cancel", "dve.verify"][random.usize(..2)], MODEL),
            8 => {
                // Meanwhile the text on disk is the model, but it has no version and is not judged.
                editor.close(MODEL);
                editor.open(MODEL, &world.model(0));
            }
            9 => {
                world.extra = random.u32(..3);
                let data = ["auto", "explicit"][random.usize(..2)];
                editor.configure(json!({"inputs": {"EXTRA": world.extra}, "data": data}));
            }
            10 => std::thread::sleep(Duration::from_millis(random.u64(..20))),
            11 if editor.is_open(LTL) => {
                editor.close(LTL);
                world.bound = *saved_bound;
            }
            11 => editor.open(LTL, &world.ltl()),
            _ => _ = editor.status_when(MODEL, |status| status["running"] == false),
        }
        self.history.entry(self.editor.version(MODEL)).or_default().push(self.world);
    }

    /// Asks what is shown now, and says whether that has a current verdict.
    fn check_answers(&mut self) -> bool {
        let (world, status) = (self.world, self.editor.status(MODEL));
        assert!(world.agrees_with_status(&status), "{world:?} is shown as {status:#}");
        for lens in [MODEL, LTL].into_iter().flat_map(|name| self.editor.lenses(name)) {
            assert!(
                world.agrees_with_lens(title(&lens)),
                "{world:?} has the lens {}",
                title(&lens)
            );
        }
        let hover = self.editor.hover(MODEL, "n = n");
        assert!(world.agrees_with_hover(&hover), "{world:?} has the hover {hover}");
        status["state"] == "violated"
    }

    /// A notification may be overtaken on its way, so it must fit some world of its version.
    fn check_notifications(&self) {
        let uri = self.editor.uri(MODEL);
        let check = |method, agrees: fn(World, &Value) -> bool| {
            for params in self.editor.sent(method).filter(|params| params["uri"] == uri) {
                let Some(version) = params["version"].as_i64() else { continue };
                let worlds = &self.history[&version];
                assert!(worlds.iter().any(|&it| agrees(it, params)), "{worlds:?} got {params:#}");
            }
        };
        check("dve/status", World::agrees_with_status);
        check("textDocument/publishDiagnostics", |world, params| {
            list(&params["diagnostics"]).iter().all(|it| world.agrees_with_diagnostic(it))
        });
    }

    /// The last word that the client gets is the truth about the last world.
    fn check_ending(&mut self) {
        self.world.is_broken = false;
        let world = self.world;
        self.editor.replace(MODEL, &world.model(0));
        self.history.insert(self.editor.version(MODEL), vec![world]);
        self.editor.save(MODEL);
        let status = self.editor.verified(MODEL);
        assert_eq!(result(&status, "property-1")["verdict"], world.verdict());
        self.editor.wait("the last status", |editor| {
            editor
                .sent("dve/status")
                .rfind(|it| it["uri"] == status["uri"])
                .filter(|it| **it == status)
                .map(drop)
        });
        self.editor.diagnostics_when(MODEL, |all| {
            has_code(all, "deadlock")
                && all.iter().all(|it| !text(&it["message"]).contains("out of date"))
        });
    }
}

#[test]
fn no_result_is_current_for_other_text() {
    let mut current = 0;
    let seeds = std::env::var("DVE_SEEDS").map_or(6, |count| count.parse().unwrap());
    for seed in 0..seeds {
        println!("seed {seed}");
        let world = World { limit: 1, extra: 0, bound: 3, is_broken: false };
        let mut editor = Editor::start();
        editor.open(LTL, &world.ltl());
        editor.open(MODEL, &world.model(0));
        let history = HashMap::from([(editor.version(MODEL), vec![world])]);
        let random = fastrand::Rng::with_seed(seed);
        let mut session = Session { editor, random, world, saved_bound: world.bound, history };
        for _ in 0..200 {
            session.act();
            // Not always, as asking gives the server time to catch up.
            if session.random.bool() {
                current += usize::from(session.check_answers());
            }
        }
        session.check_ending();
        session.check_notifications();
    }
    assert!(current as u64 >= seeds, "only {current} verdicts were current, so little was tested");
}
