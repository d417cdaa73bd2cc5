//! The number of words in a packed state, as a constant where it is small, so that loops over it unroll.

pub(crate) trait Width: Copy {
    fn get(self) -> usize;
}

impl<const N: usize> Width for [(); N] {
    #[inline(always)]
    fn get(self) -> usize {
        N
    }
}

impl Width for usize {
    #[inline(always)]
    fn get(self) -> usize {
        self
    }
}

/// Evaluates the body with the best [`Width`] for a number of words.
macro_rules! with_width {
    ($words:expr, |$width:ident| $body:expr) => {
        with_width!($words, $width, $body, 1 2 3 4 5 6)
    };
    ($words:expr, $width:ident, $body:expr, $($fixed:literal)*) => {
        match $words {
            $($fixed => {
                let $width = [(); $fixed];
                $body
            })*
            $width => $body,
        }
    };
}

pub(crate) use with_width;
