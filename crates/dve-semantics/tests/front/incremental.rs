use std::sync::{Arc, Mutex};

use dve_semantics::{Database, Sources};

const MODEL: &str = "const byte N = 2; byte g; expression big() { g > N }
    process A { byte x = 1; state a, b; init a; trans a -> b { guard x < 3 && big(); }; }
    process B { byte y; state a; init a; trans a -> a { guard big(); effect y = g; }; }
    process C(key i) { state a; init a; trans a -> a { guard B.a; }; }
    for (i : 0..N) { process C(i); }
    property ltl p 'G B.a' system async;";

/// How often names are resolved, declarations evaluated and items lowered after an edit.
fn work(from: &str, to: &str) -> [usize; 3] {
    let log = Arc::new(Mutex::new(Vec::<String>::new()));
    let sink = Arc::clone(&log);
    let mut db = Database::observed(Sources::of_model(MODEL), move |query| {
        sink.lock().unwrap().push(query.into())
    });
    assert!(db.snapshot().lowered().is_some());
    log.lock().unwrap().clear();
    assert!(MODEL.contains(from));
    db.set_model(MODEL.replacen(from, to, 1));
    db.snapshot().lowered();
    db.snapshot().index();
    let log = log.lock().unwrap();
    ["resolve", "elaborate", "lower"].map(|query| log.iter().filter(|it| *it == query).count())
}

#[test]
fn an_edit_in_one_process_redoes_no_other() {
    assert_eq!(work("x < 3", "x + 1 < 30"), [1, 0, 1]);
    assert_eq!(work("x < 3", "x < "), [1, 0, 0]);
    assert_eq!(work("state a, b", "state c, a, b"), [1, 1, 1]);
    assert_eq!(work("x = 1", "x = 2"), [1, 1, 1]);
}

#[test]
fn moving_items_redoes_none() {
    assert_eq!(work("const", "// A remark.\n\nconst"), [0, 0, 0]);
}

#[test]
fn only_the_users_of_a_named_expression_are_lowered_again() {
    assert_eq!(work("g > N", "g < N"), [1, 0, 3]);
}

#[test]
fn a_new_local_resolves_no_other_process() {
    assert_eq!(work("x = 1", "x = 1, z")[0], 1);
}

#[test]
fn a_change_cancels_the_snapshots_before_it() {
    let mut db = Database::new(Sources::of_model(MODEL));
    let snapshot = db.snapshot();
    let reader =
        std::thread::spawn(move || while snapshot.catch(|it| it.diagnostics().len()).is_ok() {});
    db.set_model(String::new());
    reader.join().unwrap();
    assert_eq!(db.snapshot().diagnostics().len(), 1);
}
