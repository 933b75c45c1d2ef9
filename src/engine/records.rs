//! Copying the selected bytes of structs.

use core::marker::PhantomData;

use typerec_core::plan::Plan;

use super::choice::{Element, Strided};
use super::fixed::{self, Job};
use super::patterned::{Patterned, Shuffles};
use super::shuffle::Pattern;
use super::{Cursor, Planned};

/// The largest packed struct whose loop is unrolled.
const MAX_UNROLLED: usize = 64;

/// The selected bytes of one kind of struct.
pub(crate) trait Record {
    /// The selected bytes, which all lie in `0..EXTENT`.
    type Plan: Planned;
    /// The size of the struct.
    const EXTENT: usize;
    /// Whether no unselected byte lies in an `UnsafeCell`, so that a vector kernel may load such a
    /// byte and drop it, or store it back unchanged. If not, those bytes are never touched.
    const GAPS_ARE_INERT: bool;
}

/// The plan of `R`, on bytes.
struct OnBytes<R>(PhantomData<R>);

impl<R: Record> Job for OnBytes<R> {
    const PLAN: Plan<'static> = R::Plan::PLAN;
    const ELEMENT: Element = Element::new(1, R::GAPS_ARE_INERT);
    const IS_STREAMED: bool = true;
}

impl<R: Record> Patterned for OnBytes<R> {
    const PATTERN: Pattern<'static> = Pattern {
        body: R::Plan::PLAN.root(),
        stride: R::EXTENT as isize,
        count: usize::MAX,
        element: Self::ELEMENT,
    };
}

impl<R: Record> OnBytes<R> {
    const LEN: usize = R::Plan::PLAN.len() as usize;
    const ORIGIN: isize = R::Plan::PLAN.origin() as isize;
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
    let (bytes, element) = (OnBytes::<R>::LEN, OnBytes::<R>::ELEMENT);
    let cursor = Cursor::<PACK>::new(data, packed).at(OnBytes::<R>::ORIGIN, 0);
    // SAFETY: the slice is a loop of the plan, and what a shuffle leaves of it follows.
    unsafe {
        if const { R::Plan::PLAN.is_empty() } {
            return;
        }
        if const { R::Plan::PLAN.root().is_run() && OnBytes::<R>::LEN == R::EXTENT } {
            return cursor.copy(count * bytes);
        }
        let done = if const { Shuffles::<OnBytes<R>, PACK>::exist() } {
            Shuffles::<OnBytes<R>, PACK>::copy(count, cursor)
        } else {
            0
        };
        let (rest, cursor) =
            Strided { count, stride: R::EXTENT as isize, bytes }.skip(done, cursor);
        if const { R::Plan::PLAN.root().is_run() } {
            fixed::strided_runs(rest, element, cursor);
        } else if const { OnBytes::<R>::LEN <= MAX_UNROLLED } {
            rest.for_each_unrolled(cursor, |cursor| fixed::copy::<OnBytes<R>, PACK>(cursor));
        } else {
            rest.for_each(cursor, |cursor| fixed::copy::<OnBytes<R>, PACK>(cursor));
        }
    }
}

/// Like [`copy_slice`], for one struct.
///
/// # Safety
///
/// As for [`copy_slice`] with a count of 1.
#[inline]
pub(crate) unsafe fn copy_one<R: Record, const PACK: bool>(data: *mut u8, packed: *mut u8) {
    let cursor = Cursor::new(data, packed).at(OnBytes::<R>::ORIGIN, 0);
    // SAFETY: the plan lies within the struct.
    unsafe { fixed::copy::<OnBytes<R>, PACK>(cursor) }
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
    let bytes = OnBytes::<R>::LEN;
    // SAFETY: the caller vouches for every struct.
    let copy = |i: usize, index: usize| unsafe {
        copy_one::<R, PACK>(data.add(index * R::EXTENT), packed.add(i * bytes))
    };
    let mut done = 0;
    // The compiler does not unroll a body that keeps its order.
    if const { OnBytes::<R>::LEN <= MAX_UNROLLED } {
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
