//! Copying the selected bytes of structs. A slice of structs is a loop around the plan of one.

use core::marker::PhantomData;
use core::ops::Range;

use typerec_core::plan::Plan;

use super::constant::{ConstantTilings, HasNest};
use super::cycles;
use super::interpret::Interpreter;
use super::nest::Nest;
use super::ranges::copy_range;
use super::specialize::{HasPlan, Job, Specialized};
use crate::kernel::portable::copy_constant_runs;
use crate::kernel::{Cursor, Loop, Offset};

/// The largest packed struct whose loop is unrolled.
const MAX_UNROLLED_STRUCT: usize = 64;
/// The length of the slice for which a tiling is chosen.
const TYPICAL_COUNT: usize = 128;

/// The selected bytes of one kind of struct.
pub(crate) trait Record {
    /// The selected bytes, which all lie in `0..EXTENT`, each once.
    type Plan: HasPlan;
    /// The size of the struct.
    const EXTENT: usize;
    /// Whether no unselected byte lies in an `UnsafeCell`, so that a vector kernel may load such a
    /// byte and drop it, or store it back unchanged. If not, those bytes are never touched.
    const GAPS_ARE_INERT: bool;
    /// Code that packs one struct as the plan does, but faster than the plan's plain kernels.
    const PACKER: Option<StructCopier>;
    /// The same for unpacking.
    const UNPACKER: Option<StructCopier>;
}

/// Copies the selected bytes of one struct, in one direction. It needs what [`copy_one`] needs.
pub(crate) type StructCopier = unsafe fn(data: *mut u8, packed: *mut u8);

/// The plan of `R` on bytes, in one direction.
struct OnBytes<R, const PACK: bool>(PhantomData<R>);

impl<R: Record, const PACK: bool> Job for OnBytes<R, PACK> {
    const PLAN: Plan<'static> = R::Plan::PLAN;
    const SIZE: usize = 1;
    const GAPS_ARE_INERT: bool = R::GAPS_ARE_INERT;
    const IS_STREAMED: bool = true;
}

impl<R: Record, const PACK: bool> HasNest for OnBytes<R, PACK> {
    const NEST: Option<&'static Nest<'static>> = const {
        &if Self::LEN == 0 || Self::IS_DENSE {
            None
        } else {
            let slice = Loop::new(TYPICAL_COUNT, Self::STRIDE);
            Nest::new(R::Plan::PLAN.root(), slice, Specialized::<Self, PACK>::TRANSFER)
        }
    }
    .as_ref();

    /// A struct's own code swaps whole numbers, where the plan has a run for each of their bytes.
    const OTHER_CYCLES: f32 = match R::PACKER {
        Some(_) => TYPICAL_COUNT as f32 * Self::LEN.div_ceil(4) as f32 * cycles::SWAPPED_WORD,
        None => f32::INFINITY,
    };
}

impl<R: Record, const PACK: bool> OnBytes<R, PACK> {
    const LEN: usize = R::Plan::PLAN.len() as usize;
    /// Whether a struct packs to its own bytes.
    const IS_DENSE: bool = R::Plan::PLAN.root().is_run() && Self::LEN == R::EXTENT;
    const STRIDE: Offset = Offset::directed(R::EXTENT as isize, Self::LEN as isize, PACK);

    /// The code for one struct. rustc instantiates only the function that this gives.
    const fn copier() -> StructCopier {
        match if PACK { R::PACKER } else { R::UNPACKER } {
            Some(copier) => copier,
            None => Self::copy_plan,
        }
    }

    #[inline(always)]
    unsafe fn copy_plan(data: *mut u8, packed: *mut u8) {
        // SAFETY: the caller vouches for the struct, and the plan lies within it.
        unsafe { Specialized::<Self, PACK>::copy_plan(Self::cursor(data, packed)) }
    }

    /// The cursor of the root step, for the struct at `data`.
    #[inline(always)]
    fn cursor(data: *mut u8, packed: *mut u8) -> Cursor {
        Cursor::new::<PACK>(data.wrapping_add(const { R::Plan::PLAN.origin() as usize }), packed)
    }
}

/// Copies the selected bytes of `count` adjacent structs: to `packed` if `PACK`, else from it.
///
/// # Safety
///
/// `data` is valid to read (`PACK`) or to write for `count` structs, `packed` is valid for the
/// opposite for `count` times the length of the plan, and the two lie apart.
#[inline]
pub(crate) unsafe fn copy_slice<R: Record, const PACK: bool>(
    data: *mut u8,
    count: usize,
    packed: *mut u8,
) {
    let (bytes, cursor) = (OnBytes::<R, PACK>::LEN, OnBytes::<R, PACK>::cursor(data, packed));
    let slice = Loop::new(count, OnBytes::<R, PACK>::STRIDE);
    // SAFETY: the slice is a loop of the plan, in which no two structs overlap.
    unsafe {
        if const { OnBytes::<R, PACK>::LEN == 0 || OnBytes::<R, PACK>::IS_DENSE } {
            return cursor.copy(count * bytes);
        }
        if ConstantTilings::<OnBytes<R, PACK>>::EXIST
            && let Some(tiled) = ConstantTilings::<OnBytes<R, PACK>>::current()
            && tiled.copy_some(count, cursor)
        {
            return;
        }
        if const { R::Plan::PLAN.root().is_run() } {
            return copy_constant_runs(bytes, slice, R::GAPS_ARE_INERT, cursor);
        }
        let copy_struct = |Cursor { source, target }| {
            let (data, packed) =
                if PACK { (source.cast_mut(), target) } else { (target, source.cast_mut()) };
            copy_one::<R, PACK>(data, packed);
        };
        if const { OnBytes::<R, PACK>::LEN <= MAX_UNROLLED_STRUCT } {
            slice.for_each_unrolled(Cursor::new::<PACK>(data, packed), copy_struct);
        } else {
            slice.for_each(Cursor::new::<PACK>(data, packed), copy_struct);
        }
    }
}

/// Like [`copy_slice`], for one struct.
///
/// # Safety
///
/// As for [`copy_slice`] with a count of 1.
#[inline(always)]
pub(crate) unsafe fn copy_one<R: Record, const PACK: bool>(data: *mut u8, packed: *mut u8) {
    // SAFETY: the caller vouches for the same.
    unsafe { (const { OnBytes::<R, PACK>::copier() })(data, packed) }
}

/// Like [`copy_one`], for a range of the packed bytes of the struct.
///
/// # Safety
///
/// As for [`copy_one`], except that `packed` need only be valid for the range, which is within the plan.
#[inline]
pub(crate) unsafe fn copy_part<R: Record, const PACK: bool>(
    data: *mut u8,
    range: Range<u64>,
    packed: *mut u8,
) {
    let interpreter = Interpreter::new(Specialized::<OnBytes<R, PACK>, PACK>::TRANSFER);
    let cursor = OnBytes::<R, PACK>::cursor(data, packed);
    // SAFETY: the plan lies within the struct, and the range within the plan.
    unsafe { copy_range(&interpreter, R::Plan::PLAN.root(), range, cursor) }
}

/// Like [`copy_slice`], for the structs at `indices`, in that order.
///
/// # Safety
///
/// As for [`copy_slice`], with `data` valid for the struct at each index.
#[inline]
pub(crate) unsafe fn copy_picked<R: Record, const PACK: bool>(
    data: *mut u8,
    indices: &[usize],
    packed: *mut u8,
) {
    let bytes = OnBytes::<R, PACK>::LEN;
    // SAFETY: the caller vouches for every struct.
    let copy = |i: usize, index: usize| unsafe {
        copy_one::<R, PACK>(data.add(index * R::EXTENT), packed.add(i * bytes))
    };
    let mut done = 0;
    // The compiler does not unroll a body that keeps its order.
    if const { OnBytes::<R, PACK>::LEN <= MAX_UNROLLED_STRUCT } {
        for &[a, b, c, d] in indices.as_chunks().0 {
            copy(done, a);
            copy(done + 1, b);
            copy(done + 2, c);
            copy(done + 3, d);
            done += 4;
        }
    }
    for (i, &index) in indices.iter().enumerate().skip(done) {
        copy(i, index);
    }
}
