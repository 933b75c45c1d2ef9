//! Copying the selected bytes of structs.
#![allow(dead_code)]

use super::{Planned, walk};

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
    let len = R::Plan::PLAN.len() as usize;
    for i in 0..if len == 0 { 0 } else { count } {
        // SAFETY: the caller vouches for every struct.
        unsafe { copy_one::<R, PACK>(data.add(i * R::EXTENT), packed.add(i * len)) }
    }
}

/// Like [`copy_slice`], for one struct.
///
/// # Safety
///
/// As for [`copy_slice`] with a count of 1.
#[inline]
pub(crate) unsafe fn copy_one<R: Record, const PACK: bool>(data: *mut u8, packed: *mut u8) {
    let plan = R::Plan::PLAN;
    // SAFETY: the plan lies within the struct.
    unsafe { walk::<PACK>(plan.root(), 1, data.offset(plan.origin() as isize), packed) }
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
    let len = R::Plan::PLAN.len() as usize;
    for (i, index) in indices.iter().enumerate() {
        // SAFETY: the caller vouches for every struct.
        unsafe { copy_one::<R, PACK>(data.add(index * R::EXTENT), packed.add(i * len)) }
    }
}
