//! Every feature, at random offsets of randomly damaged text.

use dve_check::{Cancel, Settings};
use fastrand::Rng;

use crate::fixture::{fixture, whole};
use crate::*;

const MODEL: &str = include_str!("../../dve-syntax/tests/sample.dve");
const LTL: &str = "Prose, é.\n#define busy (P.cs or Q(0).b)\n#define d right(1, N) < 2\n#property G(busy -> FQ(1).a) U {P->j > N + 1}\n";
const SCRAPS: &str = "{ } ( ) [ ] ; , . -> ! ? = ' \" /* // é 😀 → \r \n # P Q( N right( sync state process for input byte GF 0 \\ dve:allow=";

fn offset(random: &mut Rng, text: &str) -> usize {
    text.floor_char_boundary(random.usize(..=text.len()))
}

fn damaged(random: &mut Rng, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.usize(..4) {
        let start = offset(random, &text);
        let end = text.floor_char_boundary(start + random.usize(..30));
        match random.u8(..8) {
            0 => text.truncate(start),
            1 => text.insert_str(offset(random, &text.clone()), &text.clone()[start..end]),
            2..5 => text.replace_range(start..end, ""),
            _ => text
                .insert_str(start, random.choice(SCRAPS.split(' ').collect::<Vec<_>>()).unwrap()),
        }
    }
    text
}

/// Slicing the text checks that a range lies within it, between characters.
fn ask_at(snapshot: &Snapshot, at: FilePosition) {
    let text = snapshot.text(at.file);
    let here = FileRange { file: at.file, range: TextRange::empty(at.offset) };
    let occurrences = references(snapshot, at).into_iter().chain(highlights(snapshot, at));
    let places = occurrences
        .map(|it| it.place)
        .chain(definition(snapshot, at))
        .chain(partners(snapshot, at));
    places.for_each(|it| assert!(!snapshot.text(it.file)[it.range].is_empty()));
    hover(snapshot, at).inspect(|it| assert!(!text[it.range].is_empty()));
    assert!(text[completions(snapshot, at).range].is_ascii());
    signature_help(snapshot, at).inspect(|it| assert!(it.label.is_ascii()));
    let selections = selection_ranges(snapshot, at);
    assert!(selections.windows(2).all(|pair| pair[1].contains_range(pair[0])));
    for action in code_actions(snapshot, here, &[]) {
        assert_ne!(action.fix.apply(snapshot.text(action.file)), snapshot.text(action.file));
    }
    for edit in format(snapshot, at.file, Some(here.range)).unwrap_or_default() {
        assert_ne!(text[edit.range], edit.text);
    }
    diagram_at(snapshot, at);
}

fn ask_about(snapshot: &Snapshot, file: FileId) {
    let (text, all) = (snapshot.text(file), whole(snapshot, file));
    assert!(
        diagnostics(snapshot, file, &[])
            .iter()
            .all(|it| text.get(std::ops::Range::from(it.range)).is_some())
    );
    assert!(document_symbols(snapshot, file).iter().all(|it| it.extent.contains_range(it.range)));
    assert!(workspace_symbols(snapshot, &[file], "").iter().all(|it| text[it.range] == it.name));
    assert!(folds(snapshot, file).iter().all(|it| !text[it.range].is_empty()));
    assert!(
        semantic_tokens(snapshot, all)
            .windows(2)
            .all(|it| it[0].range.end() <= it[1].range.start())
    );
    let hints = inlay_hints(snapshot, all, &HintSettings::default());
    assert!(hints.iter().all(|it| text.is_char_boundary(it.offset.into())));
    for action in code_actions(snapshot, all, &[]) {
        assert_ne!(action.fix.apply(snapshot.text(action.file)), snapshot.text(action.file));
    }
    lenses(snapshot, file);
    status(snapshot, file);
}

/// Gives the features results to carry over to each damaged text.
fn verify_undamaged(host: &mut Host, model: FileId, ltl: FileId) {
    host.set_text(model, MODEL);
    host.set_text(ltl, LTL);
    let subject = host.snapshot().subject(model).expect("the sample is valid");
    let (job, mut report) = (subject.lowered.job.clone(), Report::new(1, subject));
    let settings = Settings { facts: true, all_inputs: true, ..Settings::default() };
    dve_check::check(&job, &settings, &Cancel::default(), &mut |event| report.record(event));
    report.end(None);
    assert!(report.cursor().is_some(), "the sample has a counterexample");
    host.set_report(model, report);
}

#[test]
fn no_feature_panics_on_damaged_text() {
    let (mut host, FilePosition { file: model, .. }) = fixture("//- ltl\n");
    let ltl = host.partner(model).unwrap();
    verify_undamaged(&mut host, model, ltl);
    for seed in 0..250 {
        let mut random = Rng::with_seed(seed);
        host.set_text(model, &damaged(&mut random, MODEL));
        host.set_text(ltl, &damaged(&mut random, LTL));
        let snapshot = host.snapshot();
        for file in [model, ltl] {
            let text = snapshot.text(file);
            println!("seed {seed}");
            ask_about(&snapshot, file);
            let offsets = (0..12).map(|_| offset(&mut random, text)).chain([0, text.len()]);
            let places: Vec<_> =
                offsets.map(|it| FilePosition { file, offset: TextSize::new(it as u32) }).collect();
            places.iter().for_each(|&at| ask_at(&snapshot, at));
            let Some(&at) = places.iter().find(|&&at| prepare_rename(&snapshot, at).is_ok()) else {
                continue;
            };
            let name = random.choice(["fresh", "P", "G", "j", "input", "xUy"]).unwrap();
            for (file, edit) in rename(&snapshot, at, name).unwrap_or_default() {
                assert_eq!(
                    snapshot.text(file)[edit.range],
                    text[prepare_rename(&snapshot, at).unwrap()]
                );
            }
        }
    }
}
