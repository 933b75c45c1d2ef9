//! Viewing a slice of `i64` words as one of a kernel's tables, such as a slice of [`Window`]s.

use core::slice;

use crate::exec::moves::Move;
use crate::kernel::Loop;
use crate::kernel::shuffle::Window;

/// A type that may be kept in words.
///
/// # Safety
///
/// It is made of integers with no padding between them, and is no more aligned than an `i64`.
pub(super) unsafe trait Record: Copy {}

// SAFETY: an `isize` has at most 64 bits on every target that Rust supports.
unsafe impl Record for isize {}
// SAFETY: it is `repr(C)`, and all its fields are as wide as a pointer.
unsafe impl Record for Loop {}
// SAFETY: as for `Loop`.
unsafe impl Record for Move {}
// SAFETY: it is `repr(C)`, and only a target with 64-bit pointers makes any.
unsafe impl Record for Window {}

/// The words that `count` records take.
#[inline]
pub(super) const fn words_for<R: Record>(count: usize) -> usize {
    (count * size_of::<R>()).div_ceil(size_of::<i64>())
}

/// The first `count` records in the words.
#[inline]
pub(super) const fn records<R: Record>(words: &[i64], count: usize) -> &[R] {
    assert!(words_for::<R>(count) <= words.len());
    // SAFETY: the words are long and aligned enough, and any bytes are a record.
    unsafe { slice::from_raw_parts(words.as_ptr().cast(), count) }
}

/// The first `count` records in the words, for writing.
#[inline]
pub(super) const fn records_mut<R: Record>(words: &mut [i64], count: usize) -> &mut [R] {
    assert!(words_for::<R>(count) <= words.len());
    // SAFETY: as in `records`. A record has no padding, so the words stay initialized.
    unsafe { slice::from_raw_parts_mut(words.as_mut_ptr().cast(), count) }
}
