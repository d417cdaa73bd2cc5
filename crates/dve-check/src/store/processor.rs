//! The two things that the store asks of the processor directly. Each has a portable form.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;
use std::sync::atomic::AtomicU8;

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

/// A bit for each byte that is `wanted`. What was written before such a byte is visible afterwards.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn scan(bytes: &[AtomicU8; 16], wanted: u8) -> u16 {
    // SAFETY: the instruction reads the array and nothing else. On x86-64, which always has SSE2, it acts as
    // an acquiring load of each byte, so other threads may store to them. Rust has no such load of its own.
    unsafe {
        let loaded: x86::__m128i;
        std::arch::asm!(
            "movdqu {loaded}, [{bytes}]",
            bytes = in(reg) bytes.as_ptr(),
            loaded = out(xmm_reg) loaded,
            options(nostack, preserves_flags, readonly),
        );
        x86::_mm_movemask_epi8(x86::_mm_cmpeq_epi8(loaded, x86::_mm_set1_epi8(wanted as i8))) as u16
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable_scan as scan;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
pub(super) fn portable_scan(bytes: &[AtomicU8; 16], wanted: u8) -> u16 {
    use std::sync::atomic::{Ordering, fence};
    let is_wanted = |byte: &AtomicU8| u16::from(byte.load(Ordering::Relaxed) == wanted);
    let bits = bytes.iter().rev().fold(0, |bits, byte| bits << 1 | is_wanted(byte));
    fence(Ordering::Acquire);
    bits
}
