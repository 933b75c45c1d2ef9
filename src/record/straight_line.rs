//! Straight-line code for one struct, which loads and stores each field as a hand-written packer does.
//!
//! It exists for structs of at most [`MAX_SPANS`] spans, and takes the place of the plan in two cases:
//!
//! - The plan of a struct with swapped numbers lists the bytes of each number backwards. A shuffle
//!   kernel copies that as fast as any other list, but without one the plan runs byte by byte.
//! - The plan's kernels keep their stores in order and may be calls. A new value is made faster if the
//!   compiler is free to keep it in registers, and to merge its stores with those of its defaults.

use core::marker::PhantomData;

use typerec_core::input::shape::{ByteOrder, MAX_SPANS, Shape, Span, Spans};

use super::field::Field;
use super::layout::Layout;
use super::selected::{HasShape, Selected};
use crate::exec::records::{StructCopier, copy_slice};
use crate::kernel::Cursor;

/// The fewest numbers in an array that repay the call of a shuffle kernel. Numbers of two bytes need
/// more, since the compiler swaps those with vector shifts.
const MIN_SHUFFLED: usize = 128;
const MIN_SHUFFLED_OF_TWO_BYTES: usize = 1024;

/// The code for the shape of `S`, in one direction.
pub(super) struct StraightLine<S, const PACK: bool>(PhantomData<S>);

impl<S: HasShape, const PACK: bool> StraightLine<S, PACK> {
    const SPANS: &'static Option<Spans> = &Spans::of(S::SHAPE.whole());

    /// The copier of one struct, if it has few enough spans. rustc evaluates those only if this
    /// function is called.
    pub const fn copier() -> Option<StructCopier> {
        if Self::SPANS.is_some() { Some(Self::copy) } else { None }
    }

    /// The same, but only for a struct with swapped numbers.
    pub const fn swapping_copier() -> Option<StructCopier> {
        if S::SHAPE.is_swapped() { Self::copier() } else { None }
    }

    /// Needs what a [`StructCopier`] needs.
    #[inline(always)]
    unsafe fn copy(data: *mut u8, packed: *mut u8) {
        const { assert!(MAX_SPANS == 64) };
        macro_rules! each {
            ($($k:literal)*) => {$(
                if const { $k < Self::SPANS.as_ref().unwrap().len } {
                    let span = const { Self::span($k) };
                    // SAFETY: the span lies within the struct and within its packed bytes.
                    unsafe {
                        let (data, packed) = (data.add(span.offset), packed.add(span.packed_offset));
                        (const { span_copier::<PACK>(Self::span($k)) })(data, span.count, packed);
                    }
                }
            )*};
        }
        each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
            32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60
            61 62 63);
    }

    const fn span(k: usize) -> Span {
        Self::SPANS.as_ref().unwrap().list[k]
    }
}

/// Copies `count` adjacent numbers. It needs what [`copy_slice`] needs.
type SpanCopier = unsafe fn(data: *mut u8, count: usize, packed: *mut u8);

const fn span_copier<const PACK: bool>(span: Span) -> SpanCopier {
    let is_long =
        span.count >= if span.width == 2 { MIN_SHUFFLED_OF_TWO_BYTES } else { MIN_SHUFFLED };
    match span.width {
        1 => copy_bytes::<PACK>,
        2 => numbers_copier::<u16, PACK>(is_long),
        4 => numbers_copier::<u32, PACK>(is_long),
        8 => numbers_copier::<u64, PACK>(is_long),
        16 => numbers_copier::<u128, PACK>(is_long),
        _ => panic!("a swapped value has the size of an integer"),
    }
}

const fn numbers_copier<T: Integer, const PACK: bool>(is_long: bool) -> SpanCopier {
    if is_long { copy_slice::<Selected<Reversed, T>, PACK> } else { swap_each::<T, PACK> }
}

#[inline(always)]
unsafe fn copy_bytes<const PACK: bool>(data: *mut u8, count: usize, packed: *mut u8) {
    // SAFETY: the caller vouches for both sides.
    unsafe { Cursor::new::<PACK>(data, packed).copy(count) }
}

#[inline(always)]
unsafe fn swap_each<T: Integer, const PACK: bool>(data: *mut u8, count: usize, packed: *mut u8) {
    let Cursor { source, target } = Cursor::new::<PACK>(data, packed);
    for i in 0..count {
        // SAFETY: the caller vouches for both sides, and selected bytes are initialized.
        unsafe {
            let number = source.cast::<T>().add(i).read_unaligned();
            target.cast::<T>().add(i).write_unaligned(number.swap());
        }
    }
}

/// An unsigned integer, which stands for every number of its width.
trait Integer: Field {
    fn swap(self) -> Self;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {
            #[inline(always)]
            fn swap(self) -> Self {
                self.swap_bytes()
            }
        }
    )*};
}

integers!(u16 u32 u64 u128);

/// The layout of an integer in the byte order that is not the target's. A long array of numbers is
/// copied as a slice of these, so all structs share one tiling for each width.
struct Reversed;

#[diagnostic::do_not_recommend]
// SAFETY: it selects the bytes that the integer's own shape does.
unsafe impl<T: Integer> Layout<T> for Reversed {
    const TYPEREC_SELECTION: &'static Shape = &T::TYPEREC_SHAPE
        .in_order(if cfg!(target_endian = "little") { ByteOrder::Big } else { ByteOrder::Little });
}
