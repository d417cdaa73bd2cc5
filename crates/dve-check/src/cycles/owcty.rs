//! OWCTY: removes, on all threads, the pairs that cannot lie on an accepting cycle.
//!
//! It alternates two rules: drop what has no predecessor, and drop what does not come after an edge of
//! each duty. Without duties, as for a weak automaton, one pass of the first rule settles it.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use dve_ltl::Strength;

use super::flood::{Found, flood};
use super::product::{Duties, Pair, Region};
use crate::budget::Result;
use crate::store::Pages;

/// OWCTY can need a round for each component in a chain, so what is left after a few rounds goes to
/// the linear search that has to find the cycle anyway.
const MAX_ROUNDS: usize = 6;

pub(super) fn shrink(region: &Region) -> Result<()> {
    // A reachable terminal state nearly always has a run that goes on, so there is nothing to rule out.
    if region.component.strength == Strength::Terminal && region.duties.is_empty() {
        return Ok(());
    }
    for _ in 0..MAX_ROUNDS {
        if region.members.count() == 0 {
            break;
        }
        drop_unreachable_from_cycles(region)?;
        let before = region.members.count();
        for &duties in region.duties.iter().take_while(|_| before > 0) {
            drop_unless_after(region, duties)?;
        }
        if region.members.count() == before {
            break;
        }
    }
    Ok(())
}

fn drop_unreachable_from_cycles(region: &Region) -> Result<()> {
    let predecessors = Pages::<AtomicU32>::zeroed(region.bound(), region.product.budget)?;
    let count_of = |pair| &predecessors[region.index(pair)];
    region.sweep(|pair, _| {
        region.for_each_arc(pair, |arc| {
            count_of(arc.to).fetch_add(1, Relaxed);
        });
    })?;
    let sources = region.sweep(|pair, found| {
        if count_of(pair).load(Relaxed) == 0 {
            found.items.push(pair);
        }
    })?;
    flood(sources, region.product.budget, |pair, found| {
        region.members.remove(region.index(pair));
        region.for_each_arc(pair, |arc| {
            if count_of(arc.to).fetch_sub(1, Relaxed) == 1 {
                found.items.push(arc.to);
            }
        });
    })?;
    Ok(())
}

/// Follows all 32 duties at once: each pair gathers those that are fulfilled on some path to it.
fn drop_unless_after(region: &Region, duties: Duties) -> Result<()> {
    let fulfilled = Pages::<AtomicU32>::zeroed(region.bound(), region.product.budget)?;
    let fulfilled_at = |pair| &fulfilled[region.index(pair)];
    let pass_on = |pair: Pair, found: &mut Found<Pair>| {
        let inherited = fulfilled_at(pair).load(Relaxed);
        region.for_each_arc(pair, |arc| {
            let (known, target) = (inherited | arc.fulfils(duties), fulfilled_at(arc.to));
            if known & !target.load(Relaxed) != 0 && known & !target.fetch_or(known, Relaxed) != 0 {
                found.items.push(arc.to);
            }
        });
    };
    flood(region.sweep(pass_on)?, region.product.budget, pass_on)?;
    region.sweep(|pair, _| {
        if fulfilled_at(pair).load(Relaxed) != duties.all {
            region.members.remove(region.index(pair));
        }
    })?;
    Ok(())
}
