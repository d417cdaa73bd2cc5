//! The two things that the store asks of the processor directly. Each has a portable form.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

/// Asks for memory before it is needed. `index` may be out of bounds.
#[inline(always)]
pub(super) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch accesses nothing and cannot fault, and every x86-64 has SSE.
    unsafe {
        x86::_mm_prefetch(address.cast(), x86::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// A bit for each slot whose bits under `mask` are `tag`, and a bit for each slot that is 0.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn scan(slots: &[u32; 8], mask: u32, tag: u32) -> [u8; 2] {
    let [low, high]: [x86::__m128i; 2] = bytemuck::cast(*slots);
    // SAFETY: these work on values only, and every x86-64 has SSE2.
    let bits = unsafe {
        let (mask, tag) = (x86::_mm_set1_epi32(mask as i32), x86::_mm_set1_epi32(tag as i32));
        let is_tagged = |slots| x86::_mm_cmpeq_epi32(x86::_mm_and_si128(slots, mask), tag);
        let is_zero = |slots| x86::_mm_cmpeq_epi32(slots, x86::_mm_setzero_si128());
        let tagged = x86::_mm_packs_epi32(is_tagged(low), is_tagged(high));
        let zero = x86::_mm_packs_epi32(is_zero(low), is_zero(high));
        x86::_mm_movemask_epi8(x86::_mm_packs_epi16(tagged, zero))
    };
    (bits as u16).to_le_bytes()
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable_scan as scan;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
pub(super) fn portable_scan(slots: &[u32; 8], mask: u32, tag: u32) -> [u8; 2] {
    [(mask, tag), (u32::MAX, 0)].map(|(mask, wanted)| {
        slots.iter().rev().fold(0, |bits, slot| bits << 1 | u8::from(slot & mask == wanted))
    })
}
