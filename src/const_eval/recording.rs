//! The recorder, which holds the values of the Rust expressions in a `layout!`.
//!
//! Generated code evaluates an expression such as `cell(x, y)` for each iteration that it depends on,
//! and stores the values here. The macros' `validate/record.rs` says where each goes.

use super::capacity::{MAX_RECORDED, MAX_SEARCHED};
use super::error::ListError;
use super::integer::Table;
pub use super::numbers::*;

/// The outcome of a recording that stops at the expression `text`.
pub const fn invalid(cause: Cause, text: &'static str) -> Result<(), ListError> {
    Err(ListError::new(cause.message(), text))
}

/// The words of all recordings of one list.
pub struct Recorder {
    /// The roots, and then the blocks.
    pub words: [i128; MAX_RECORDED],
    /// Whether the recording was finished.
    pub outcome: Result<(), ListError>,
    len: usize,
    searched: usize,
}

impl Recorder {
    /// A recorder with this many roots.
    #[must_use]
    #[allow(clippy::large_stack_arrays, reason = "only const evaluation calls this")]
    pub const fn new(roots: usize) -> Self {
        Self { words: [0; MAX_RECORDED], outcome: Ok(()), len: roots, searched: 0 }
    }

    /// Adds `count` words, and gives the position of the first.
    pub const fn reserve(&mut self, count: i128) -> Result<usize, Cause> {
        if self.len as i128 + count > MAX_RECORDED as i128 {
            return Err(Cause::TooMuchConstWork);
        }
        self.len += count as usize;
        Ok(self.len - count as usize)
    }

    /// Adds a block for a loop of `count` iterations whose counter starts at `first`, and links the
    /// word `at` to it. All the blocks of this loop will have `total` words or more.
    pub const fn link_block(
        &mut self,
        at: usize,
        first: i128,
        count: i128,
        total: i128,
    ) -> Result<usize, Cause> {
        match self.reserve(count + 1) {
            Ok(start) if total <= MAX_RECORDED as i128 => {
                (self.words[start], self.words[at]) = (count, start as i128 + 1 - first);
                Ok(start + 1)
            }
            _ => Err(Cause::TooMuchConstWork),
        }
    }

    /// Counts one iteration that records nothing.
    pub const fn spend(&mut self) -> Result<(), Cause> {
        self.searched += 1;
        if self.searched > MAX_SEARCHED { Err(Cause::TooMuchConstWork) } else { Ok(()) }
    }

    /// The words as an input of the list.
    #[must_use]
    pub const fn table(&'static self) -> Table {
        let mut table = Table::new(self.words.split_at(self.len).0);
        table.recording = Some(self.outcome);
        table
    }
}

/// An array or a slice that `layout!` loops over.
#[diagnostic::on_unimplemented(
    message = "`layout!` needs an array or a slice here, but this is `{Self}`",
    label = "not an array or a slice",
    note = "to count up to a number, write `for i in 0..N`; `dyn_layout!` takes any iterator"
)]
pub trait Iterable {
    /// [`ByValue`] or [`ByReference`], as the items of a `for` loop over this type are.
    type Access;
    /// Its value.
    const ACCESS: Self::Access;
}

/// The items are the entries.
pub struct ByValue;

/// The items are references to the entries.
pub struct ByReference;

impl<T, const N: usize> Iterable for [T; N] {
    type Access = ByValue;
    const ACCESS: ByValue = ByValue;
}

impl<T> Iterable for [T] {
    type Access = ByReference;
    const ACCESS: ByReference = ByReference;
}

impl<I: Iterable + ?Sized> Iterable for &I {
    type Access = ByReference;
    const ACCESS: ByReference = ByReference;
}

impl ByValue {
    /// The item for an entry.
    pub const fn item<T: Copy>(&self, entry: &T) -> T {
        *entry
    }
}

impl ByReference {
    /// The item for an entry.
    pub const fn item<'a, T>(&self, entry: &'a T) -> &'a T {
        entry
    }
}

/// How a loop over `table` gets its items.
pub const fn access<I: Iterable + ?Sized>(_table: &I) -> I::Access {
    I::ACCESS
}
