//! OWCTY: removes, on all threads, the pairs that cannot lie on an accepting cycle.
//!
//! It alternates two rules: drop what has no predecessor, and drop what does not come after an edge of
//! each duty. Without duties, as for a weak automaton, one pass of the first rule settles it.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32};

use dve_ltl::Strength;

use super::agenda::Agenda;
use super::product::{Duties, Region};
use crate::budget::{Result, Stop};
use crate::store::Pages;

/// OWCTY can need a round for each component in a chain, so it goes on only while a round removes a good
/// share: half on one thread, and less on more. The rest goes to the linear search that finds the cycle.
const LEAST_SHARE: u64 = 8;

pub(super) fn shrink(region: &Region) -> Result<()> {
    // A reachable terminal state nearly always has a run that goes on, so there is nothing to rule out.
    if region.component.strength == Strength::Terminal && region.duties.is_empty() {
        return Ok(());
    }
    let share = LEAST_SHARE.min(rayon::current_num_threads() as u64 + 1);
    drop_unreachable_from_cycles(region)?;
    let mut size = region.members.count();
    while size > 0 {
        region.duties.iter().try_for_each(|&duties| drop_unless_after(region, duties))?;
        if region.members.count() == size {
            break;
        }
        drop_unreachable_from_cycles(region)?;
        let before = std::mem::replace(&mut size, region.members.count());
        if (before - size) * share < before {
            break;
        }
    }
    Ok(())
}

fn drop_unreachable_from_cycles(region: &Region) -> Result<()> {
    let (members, budget) = (&region.members, region.product.budget);
    let predecessors = Pages::<AtomicU32>::zeroed(region.bound(), budget)?;
    let sources = Agenda::new(region.bound(), budget)?;
    let has_wrapped = AtomicBool::new(false);
    members.for_each(budget, |index| {
        region.for_each_arc(index, |target, _| {
            if predecessors[target].fetch_add(1, Relaxed) == u32::MAX {
                has_wrapped.store(true, Relaxed);
            }
        });
    })?;
    if has_wrapped.into_inner() {
        return Err(Stop::Capacity);
    }
    members.for_each(budget, |index| {
        if predecessors[index].load(Relaxed) == 0 {
            sources.add(index);
        }
    })?;
    sources.drain(|index| {
        members.remove(index);
        region.for_each_arc(index, |target, _| {
            if predecessors[target].fetch_sub(1, Relaxed) == 1 {
                sources.add(target);
            }
        });
        0
    })?;
    Ok(())
}

/// Follows all 32 duties at once: each pair gathers those that are fulfilled on some path to it.
fn drop_unless_after(region: &Region, duties: Duties) -> Result<()> {
    let (members, budget) = (&region.members, region.product.budget);
    let fulfilled = Pages::<AtomicU32>::zeroed(region.bound(), budget)?;
    let changed = Agenda::new(region.bound(), budget)?;
    members.for_each(budget, |index| changed.add(index))?;
    // In one order with the agenda's changes, so that a visit that is still due sees what was added.
    changed.drain(|index| {
        let inherited = fulfilled[index].load(SeqCst);
        region.for_each_arc(index, |target, arc| {
            let (known, there) = (inherited | arc.fulfils(duties), &fulfilled[target]);
            if known & !there.load(SeqCst) != 0 && known & !there.fetch_or(known, SeqCst) != 0 {
                changed.add(target);
            }
        });
        0
    })?;
    members.for_each(budget, |index| {
        if fulfilled[index].load(Relaxed) != duties.all {
            members.remove(index);
        }
    })
}
