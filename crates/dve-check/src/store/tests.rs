use std::collections::HashMap;

use super::{Store, hash};
use crate::budget::{Budget, Stop};
use crate::{Cancel, Settings};

fn budget(memory: u64, cancel: &Cancel) -> Budget {
    Budget::new(&Settings { memory: Some(memory), ..Settings::default() }, cancel)
}

/// Inserts random states, singly and in batches, and compares every number with a map's.
fn fill(store: &mut Store, width: usize, values: u64, count: usize) {
    let (mut rng, mut numbers) = (fastrand::Rng::with_seed(width as u64), HashMap::new());
    while numbers.len() < count {
        let states: Vec<Vec<u64>> =
            (0..100).map(|_| (0..width).map(|_| rng.u64(0..values) << 20).collect()).collect();
        let mut found = vec![store.insert(&states[0]).unwrap()];
        let mut records: Vec<u64> =
            states[1..].iter().flat_map(|it| it.iter().copied().chain([hash(it)])).collect();
        let note = |_: &mut u64, number, _| {
            found.push(number);
            Ok(())
        };
        store.insert_all(width, &mut records, note).unwrap();
        for (state, number) in states.into_iter().zip(found) {
            let fresh = numbers.len();
            assert_eq!(number, *numbers.entry(state).or_insert(fresh));
        }
    }
    assert_eq!(store.len(), numbers.len());
    assert!(numbers.iter().all(|(state, &number)| store.get(number) == *state));
}

#[test]
fn numbers_are_exact_through_many_growths() {
    for (width, values) in [(1, 400_000), (3, 70)] {
        fill(
            &mut Store::new(width, &budget(1 << 30, &Cancel::default())).unwrap(),
            width,
            values,
            220_000,
        );
    }
}

#[test]
fn long_states_are_compressed_and_stay_exact() {
    // Whole, these states would take 32 MB.
    let mut store = Store::new(20, &budget(24 << 20, &Cancel::default())).unwrap();
    fill(&mut store, 20, 2, 200_000);
    assert!(store.bytes() < 4 << 20, "{}", store.bytes());
}

#[test]
fn growth_stops_at_a_limit_and_when_cancelled() {
    let fill =
        |store: &mut Store| (0_u64..).find_map(|state| store.insert(&[state]).err()).unwrap();
    let cancel = Cancel::default();
    assert_eq!(
        fill(&mut Store::new(1, &budget(1 << 20, &cancel)).unwrap()),
        Stop::MemoryLimit(1 << 20)
    );

    cancel.cancel();
    let mut store = Store::new(1, &budget(1 << 30, &cancel)).unwrap();
    assert_eq!(fill(&mut store), Stop::Cancelled);
    assert_eq!(store.get(store.len() - 1), [store.len() as u64 - 1]);
}

#[test]
fn the_processor_scans_a_bucket_like_the_portable_code() {
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..1000 {
        let slots = [(); 8].map(|()| rng.u32(0..3) << 30 | rng.u32(0..2));
        let (mask, tag) = (u32::MAX << 9, rng.u32(0..3) << 30);
        assert_eq!(
            super::processor::scan(&slots, mask, tag),
            super::processor::portable_scan(&slots, mask, tag)
        );
    }
}
