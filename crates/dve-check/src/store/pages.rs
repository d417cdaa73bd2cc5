//! A growable array in memory of its own, for the large structures of a search.
//!
//! Unlike a `Vec` it counts against the memory limit, fails instead of aborting, asks for huge pages,
//! and on Linux grows without copying.
//!
//! Invariants: `start` points to `capacity` valid elements inside `map`, which only this value owns,
//! or dangles with a capacity of 0; `len <= capacity`. An element is all zeros until it is written.
#![allow(unsafe_code)]

use std::io;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;
use memmap2::MmapMut;

use crate::budget::{Budget, Reservation, Result, Stop};

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

pub(crate) struct Pages<T> {
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    map: Option<MmapMut>,
    reservation: Reservation,
}

// SAFETY: the elements are owned, as a `Vec`'s are.
unsafe impl<T: Send> Send for Pages<T> {}
// SAFETY: a shared reference gives out only shared references to the elements.
unsafe impl<T: Sync> Sync for Pages<T> {}

impl<T: Zeroable> Pages<T> {
    pub(crate) fn new(budget: &Budget) -> Self {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= PAGE && !std::mem::needs_drop::<T>()) };
        let reservation = budget.reservation();
        Pages { start: NonNull::dangling(), len: 0, capacity: 0, map: None, reservation }
    }

    pub(crate) fn zeroed(len: usize, budget: &Budget) -> Result<Self> {
        let mut pages = Pages::new(budget);
        pages.extend(len)?;
        Ok(pages)
    }

    /// Adds `more` elements and returns them. They are zero, or what [`Self::truncate`] left there.
    #[inline(always)]
    pub(crate) fn extend(&mut self, more: usize) -> Result<&mut [T]> {
        if more > self.capacity - self.len {
            self.grow(more)?;
        }
        let old = self.len;
        self.len += more;
        Ok(&mut self[old..])
    }

    /// Makes it `len` elements long, whatever they hold.
    #[inline(always)]
    pub(crate) fn reuse(&mut self, len: usize) -> Result<&mut [T]> {
        self.len = 0;
        self.extend(len)
    }

    pub(crate) fn extend_to(&mut self, len: usize) -> Result<()> {
        self.extend(len.saturating_sub(self.len)).map(drop)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, value: T) -> Result<()> {
        self.extend(1)?[0] = value;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        let old = self.map.as_ref().map_or(0, |map| map.len());
        let needed = self.len.saturating_add(more).saturating_mul(size_of::<T>());
        let wanted = needed.max(if old < 4 * HUGE_PAGE { old * 2 } else { old + old / 8 });
        let unit = if wanted < HUGE_PAGE { PAGE } else { HUGE_PAGE };
        let bytes = wanted.checked_next_multiple_of(unit).ok_or(Stop::OutOfMemory)?;
        self.reservation.grow(bytes - old)?;
        let map = match &mut self.map {
            Some(map) => enlarge(map, bytes).map(|()| map),
            none => MmapMut::map_anon(bytes).map(|map| none.insert(map)),
        };
        let map = map.map_err(|_| Stop::OutOfMemory)?;
        #[cfg(target_os = "linux")]
        if bytes >= HUGE_PAGE {
            // Without huge pages everything still works, only more slowly.
            let _ = map.advise(memmap2::Advice::HugePage);
        }
        self.start = NonNull::from(&mut map[..]).cast();
        self.capacity = bytes / size_of::<T>();
        Ok(())
    }
}

#[cfg(target_os = "linux")]
fn enlarge(map: &mut MmapMut, bytes: usize) -> io::Result<()> {
    // SAFETY: the mapping is anonymous, so there is no file that it could outgrow.
    unsafe { map.remap(bytes, memmap2::RemapOptions::new().may_move(true)) }
}

#[cfg(not(target_os = "linux"))]
fn enlarge(map: &mut MmapMut, bytes: usize) -> io::Result<()> {
    let mut larger = MmapMut::map_anon(bytes)?;
    larger[..map.len()].copy_from_slice(map);
    *map = larger;
    Ok(())
}

impl<T> Deref for Pages<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: by the module's invariants.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Pages<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: by the module's invariants, and `self` is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}
