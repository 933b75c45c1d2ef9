//! Tilings that are made in const evaluation, one for each instruction set.

use core::marker::PhantomData;

use typerec_core::plan::Backend;

use super::nest::Nest;
use super::select::select;
use super::tile::{MAX_WORDS, Tiling};
use super::tiled::Tiled;
use crate::kernel::InstructionSet;

const SETS: usize = InstructionSet::ALL.len();

/// A type that stands for a nest, if there is one.
pub(super) trait HasNest {
    const NEST: Option<&'static Nest<'static>>;
    /// The estimated time of some other code for the nest, which a tiling must beat as well.
    const OTHER_CYCLES: f32 = f32::INFINITY;
}

/// The tilings of the nest of `N`.
pub(super) struct ConstantTilings<N>(PhantomData<N>);

impl<N: HasNest> ConstantTilings<N> {
    const TILINGS: &'static [Option<Tiling<'static>>; SETS] = &{
        let (mut tilings, mut i) = ([None; SETS], 0);
        while i < SETS
            && let Some(nest) = N::NEST
        {
            tilings[i] = match select(nest, InstructionSet::ALL[i], Backend::Specializer) {
                Some(tiling) if tiling.cycles < N::OTHER_CYCLES => Some(tiling),
                _ => None,
            };
            i += 1;
        }
        tilings
    };

    /// The words of all their tables.
    const fn words() -> usize {
        let (mut words, mut i) = (0, 0);
        while i < SETS {
            if let Some(tiling) = &Self::TILINGS[i] {
                words += tiling.words();
            }
            i += 1;
        }
        words
    }

    /// Whether any instruction set has a tiling.
    pub const EXIST: bool = {
        let mut i = 0;
        while i < SETS && Self::TILINGS[i].is_none() {
            i += 1;
        }
        i < SETS
    };

    const TILED: &'static [Option<Tiled<'static>>; SETS] = &{
        // An array's length can't depend on a generic constant, so one of a few is taken.
        let mut words = match Self::words() {
            0..=64 => Tables::<N, 64>::words(),
            65..=256 => Tables::<N, 256>::words(),
            257..=1024 => Tables::<N, 1024>::words(),
            _ => Tables::<N, { SETS * MAX_WORDS }>::words(),
        };
        let (mut tiled, mut i) = ([None; SETS], 0);
        while i < SETS {
            if let Some(tiling) = &Self::TILINGS[i] {
                tiled[i] = Some(tiling.with_words(words));
                words = words.split_at(tiling.words()).1;
            }
            i += 1;
        }
        tiled
    };

    /// The tiling for this processor, if it has one.
    #[inline(always)]
    pub fn current() -> Option<&'static Tiled<'static>> {
        Self::TILED[InstructionSet::current() as usize].as_ref()
    }
}

/// The tables of all tilings of `N`, one after another in `LEN` words.
struct Tables<N, const LEN: usize>(PhantomData<N>);

impl<N: HasNest, const LEN: usize> Tables<N, LEN> {
    const WORDS: &'static [i64; LEN] = &{
        let (mut words, mut used, mut i) = ([0; LEN], 0, 0);
        while i < SETS {
            if let Some(tiling) = &ConstantTilings::<N>::TILINGS[i] {
                tiling.write(words.split_at_mut(used).1);
                used += tiling.words();
            }
            i += 1;
        }
        words
    };

    /// rustc evaluates the constant only if this function is called.
    const fn words() -> &'static [i64] {
        Self::WORDS
    }
}
