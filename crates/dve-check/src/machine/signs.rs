//! What is noticed in a state while it is expanded, as a few words of bits.

/// One bit. For a multi-state it says that the thing is so for at least one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sign(usize);

impl Sign {
    pub(crate) const DEADLOCK: Sign = Sign(0);
    pub(crate) const FAILING_STEP: Sign = Sign(1);
    pub(crate) const ASSERTION: Sign = Sign(2);
    const FIXED: usize = 4;

    /// The condition evaluates to 0.
    pub(crate) fn is_false(condition: usize) -> Sign {
        Sign(Sign::FIXED + 2 * condition)
    }

    /// The condition cannot be evaluated.
    pub(crate) fn fails(condition: usize) -> Sign {
        Sign(Sign::FIXED + 2 * condition + 1)
    }

    pub(crate) fn words(conditions: usize) -> usize {
        (Sign::FIXED + 2 * conditions).div_ceil(64)
    }

    #[inline]
    pub(crate) fn word(self) -> usize {
        self.0 / 64
    }

    #[inline]
    pub(crate) fn bit(self) -> u64 {
        1 << (self.0 % 64)
    }

    #[inline]
    pub(crate) fn set(self, signs: &mut [u64]) {
        signs[self.word()] |= self.bit();
    }

    #[inline]
    pub(crate) fn is_in(self, signs: &[u64]) -> bool {
        signs[self.word()] & self.bit() != 0
    }
}
