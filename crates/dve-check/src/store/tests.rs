use std::collections::HashMap;
use std::sync::atomic::AtomicU8;

use rayon::prelude::*;

use super::{Claim, Lookups, SharedStore, Store};
use crate::budget::{Budget, Stop};
use crate::{Cancel, Settings};

fn budget(memory: u64, cancel: &Cancel) -> Budget {
    Budget::new(&Settings { memory: Some(memory), ..Settings::default() }, cancel)
}

fn random_state(rng: &mut fastrand::Rng, width: usize, values: u64) -> Vec<u64> {
    (0..width).map(|_| rng.u64(0..values) << 20).collect()
}

#[test]
fn one_thread_numbers_states_in_order_through_many_growths() {
    for (width, values) in [(1, 400_000), (3, 70)] {
        let mut store = Store::new(width, &budget(1 << 30, &Cancel::default())).unwrap();
        let (mut rng, mut numbers) = (fastrand::Rng::with_seed(width as u64), HashMap::new());
        while numbers.len() < 220_000 {
            let (state, fresh) = (random_state(&mut rng, width, values), numbers.len());
            assert_eq!(store.insert(&state).unwrap(), *numbers.entry(state).or_insert(fresh));
        }
        assert_eq!(store.len(), numbers.len());
        assert!(numbers.iter().all(|(state, &number)| store.get(number) == *state));
    }
}

/// In each round all threads insert the same states, so they race for every one.
fn contend(width: usize, values: u64, count: usize, memory: u64) -> SharedStore {
    const THREADS: usize = 5;
    const ROUND: usize = 4_000;
    let budget = budget(memory, &Cancel::default());
    let mut store = SharedStore::new(width, THREADS, &budget).unwrap();
    let mut threads = [(); THREADS].map(|()| (Claim::default(), Lookups::new(&budget)));
    let mut rng = fastrand::Rng::with_seed(width as u64);
    let first = random_state(&mut rng, width, values);
    store.make_room(&mut threads[0].0).unwrap();
    let mut known =
        HashMap::from([(first.clone(), store.insert(&first, &mut threads[0].0) as u32)]);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS).build().unwrap();
    while known.len() < count {
        while let Some((claim, _)) = threads.iter_mut().find(|it| store.room(&it.0) < ROUND) {
            store.renew(claim, ROUND).unwrap();
        }
        let states: Vec<_> = (0..ROUND).map(|_| random_state(&mut rng, width, values)).collect();
        let records: Vec<u64> =
            states.iter().flat_map(|it| it.iter().copied().chain([0])).collect();
        let insert = |(claim, lookups): &mut (Claim, Lookups)| {
            let (mut numbers, mut added) = (Vec::new(), 0);
            for batch in records.chunks(50 * (width + 1)) {
                lookups.announce(&store, width, batch).unwrap();
                numbers.extend(
                    lookups.insert(&store, width, batch, claim, |_, _| added += 1).unwrap(),
                );
            }
            (numbers, added)
        };
        let (numbers, added): (Vec<Vec<u32>>, Vec<usize>) =
            pool.install(|| threads.par_iter_mut().map(insert).unzip());
        assert!(numbers.iter().all(|it| *it == numbers[0]), "a state has two numbers");
        let before = known.len();
        for (state, &number) in states.into_iter().zip(&numbers[0]) {
            assert_eq!(*known.entry(state).or_insert(number), number);
        }
        assert_eq!(added.iter().sum::<usize>(), known.len() - before);
    }
    assert!(known.iter().all(|(state, &number)| store.get(number as usize) == *state));
    store
}

#[test]
fn threads_that_race_agree_on_every_number() {
    contend(1, 1 << 40, 400_000, 1 << 30);
    contend(3, 70, 150_000, 1 << 30);
}

#[test]
fn long_states_are_compressed_and_stay_exact() {
    // Whole, these states would take 32 MB.
    let store = contend(20, 2, 200_000, 32 << 20);
    assert!(store.bytes() < 12 << 20, "{}", store.bytes());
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
        let bytes = [(); 16].map(|()| AtomicU8::new(rng.u8(0..3) * 127));
        let wanted = rng.u8(0..3) * 127;
        assert_eq!(
            super::processor::scan(&bytes, wanted),
            super::processor::portable_scan(&bytes, wanted)
        );
    }
}
