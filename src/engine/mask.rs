//! Tables and ragged runs that select many of the small elements in their span.

use typerec_core::plan::{Kind, Step};

use super::choice::Element;
use super::{Cursor, InstructionSet, if_x86};

/// The fewest entries of a table that one vector must stand for. A run of varying length costs more.
const MIN_ENTRIES: u64 = 7;
const MIN_RAGGED_RUNS: u64 = 2;

/// A bit for each element in the span of a step.
#[derive(Clone, Copy)]
pub(super) struct Mask<'a> {
    bits: &'a [i64],
    size: usize,
}

impl<'a> Mask<'a> {
    /// The mask of any step but a run, if it has one that beats its entries.
    #[inline(always)]
    pub const fn of(step: Step<'a>, element: Element) -> Option<Self> {
        let (bits, size) = (step.mask(), element.size);
        let least = if matches!(step.kind(), Kind::Table) { MIN_ENTRIES } else { MIN_RAGGED_RUNS };
        let suits = matches!(size, 1 | 2 | 4)
            && !bits.is_empty()
            && step.count() >= least * (bits.len() * size) as u64;
        if suits { Some(Self { bits, size }) } else { None }
    }

    /// Copies the step, if the processor has the instructions.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the step.
    #[inline(always)]
    pub unsafe fn copy<const PACK: bool>(self, cursor: Cursor<PACK>) -> bool {
        if InstructionSet::current() < InstructionSet::Avx512 {
            return false;
        }
        if_x86!({
            use super::x86::mask::avx512;
            // SAFETY: the processor has the set, and the mask selects the elements of the step.
            unsafe {
                match self.size {
                    1 => avx512::<1, PACK>(self.bits, cursor.data, cursor.packed),
                    2 => avx512::<2, PACK>(self.bits, cursor.data, cursor.packed),
                    _ => avx512::<4, PACK>(self.bits, cursor.data, cursor.packed),
                }
            }
            true
        } else {
            let _ = (self.bits, self.size, cursor);
            false
        })
    }
}
