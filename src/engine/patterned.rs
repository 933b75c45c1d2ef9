//! Shuffles that are made in const evaluation, for each instruction set.

use core::marker::PhantomData;

use super::shuffle::{Pattern, Runs, Shuffle};
use super::{Cursor, InstructionSet};

/// A type that stands for a pattern.
pub(super) trait Patterned {
    const PATTERN: Pattern<'static>;
    /// Found once, for all instruction sets and both directions.
    const RUNS: Option<&'static Runs> = const { &Runs::of(Self::PATTERN) }.as_ref();
}

/// The shuffles of a pattern.
pub(super) struct Shuffles<P, const PACK: bool>(PhantomData<P>);

impl<P: Patterned, const PACK: bool> Shuffles<P, PACK> {
    const SSSE3: Option<&'static Shuffle> =
        const { &Shuffle::new(P::PATTERN, P::RUNS, InstructionSet::Ssse3, PACK) }.as_ref();
    const AVX2: Option<&'static Shuffle> =
        const { &Shuffle::new(P::PATTERN, P::RUNS, InstructionSet::Avx2, PACK) }.as_ref();
    const AVX512: Option<&'static Shuffle> =
        const { &Shuffle::new(P::PATTERN, P::RUNS, InstructionSet::Avx512, PACK) }.as_ref();

    /// Whether any instruction set has one.
    pub const fn exist() -> bool {
        Self::AVX512.is_some() || Self::AVX2.is_some() || Self::SSSE3.is_some()
    }

    /// Copies the first of `count` repetitions, and gives their number. The rest must follow.
    ///
    /// # Safety
    ///
    /// The cursor is valid for `count` repetitions of the pattern.
    #[inline(always)]
    pub unsafe fn copy(count: usize, cursor: Cursor<PACK>) -> usize {
        // SAFETY: the caller vouches for the same.
        unsafe { BySet([Self::AVX512, Self::AVX2, Self::SSSE3]).copy(count, cursor) }
    }
}

/// The shuffles of one pattern and one direction: for AVX-512, AVX2 and SSSE3.
#[derive(Clone, Copy)]
pub(super) struct BySet(pub [Option<&'static Shuffle>; 3]);

impl BySet {
    /// Copies the first of `count` repetitions, and gives their number. The rest must follow.
    ///
    /// # Safety
    ///
    /// `PACK` is the direction, and the cursor is valid for `count` repetitions of the pattern.
    #[inline(always)]
    pub unsafe fn copy<const PACK: bool>(self, count: usize, cursor: Cursor<PACK>) -> usize {
        let set = InstructionSet::current();
        // SAFETY: the processor has the set of the shuffle that runs.
        unsafe {
            match self.0 {
                [Some(shuffle), _, _] if set >= InstructionSet::Avx512 => {
                    shuffle.copy(count, cursor)
                }
                [_, Some(shuffle), _] if set >= InstructionSet::Avx2 => shuffle.copy(count, cursor),
                [_, _, Some(shuffle)] if set >= InstructionSet::Ssse3 => {
                    shuffle.copy(count, cursor)
                }
                _ => 0,
            }
        }
    }
}
