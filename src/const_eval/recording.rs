//! What the code calls that records the values of a list's Rust expressions, such as `cell(x, y)`.
//!
//! `layout!` runs that code in const evaluation, and `dyn_layout!` at run time. The macros' own
//! `validate/record.rs` says what is recorded, and where each value goes.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
pub use core::primitive::{i64, i128, usize};
pub use core::result::Result::{Err, Ok};

pub use typerec_core::input::list::{Cause, FEW_AXES, MAX_AXES, Operator, Progression, apply};

use super::capacity::{MAX_RECORDED, MAX_SEARCHED};
use super::error::ListError;
use super::integer::{Integer, Table};
use crate::Error;

/// The outcome of a recording that stops at the expression `text`.
#[cold]
pub const fn invalid(cause: Cause, text: &'static str) -> Result<(), Error> {
    Err(Error::InvalidList { expression: text, cause: cause.message() })
}

/// The words that `layout!` records.
pub struct ConstRecorder {
    /// The roots, and then the blocks.
    pub words: [i64; MAX_RECORDED],
    /// Whether the recording was finished.
    pub outcome: Result<(), Error>,
    len: usize,
    searched: usize,
}

impl ConstRecorder {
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
                link(&mut self.words, at, start, first, count)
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
        Table::recorded(match self.outcome {
            Ok(()) => Ok(self.words.split_at(self.len).0),
            Err(Error::InvalidList { expression, cause }) => Err(ListError::new(cause, expression)),
            Err(_) => unreachable!(),
        })
    }
}

/// Writes the length of a block at `start`, links the word `at` to the block, and gives its position.
#[inline]
const fn link(
    words: &mut [i64],
    at: usize,
    start: usize,
    first: i128,
    count: i128,
) -> Result<usize, Cause> {
    let origin = start as i128 + 1 - first;
    if origin as i64 as i128 != origin {
        return Err(Cause::Overflow);
    }
    (words[start], words[at]) = (count as i64, origin as i64);
    Ok(start + 1)
}

/// The most values of one expression that `dyn_layout!` records.
#[cfg(feature = "alloc")]
const MAX_VALUES: usize = typerec_core::tree::MAX_LIST_LEN;

/// The words that `dyn_layout!` records. Its methods are those of [`ConstRecorder`].
#[cfg(feature = "alloc")]
pub struct HeapRecorder {
    /// The roots, and then the blocks.
    pub words: Vec<i64>,
    /// The number of roots.
    pub(crate) roots: usize,
    searched: usize,
}

#[cfg(feature = "alloc")]
#[allow(missing_docs, reason = "`ConstRecorder` has them")]
impl HeapRecorder {
    const MAX_WORDS: usize = 3 * MAX_VALUES;
    const MAX_SEARCHED: usize = 8 * MAX_VALUES;

    #[inline]
    #[must_use]
    pub fn new(roots: usize) -> Self {
        Self { words: alloc::vec![0; roots], roots, searched: 0 }
    }

    #[inline]
    pub fn reserve(&mut self, count: i128) -> Result<usize, Cause> {
        let start = self.words.len();
        if start as i128 + count > Self::MAX_WORDS as i128 {
            return Err(Cause::TooManyValues);
        }
        self.words.resize(start + count as usize, 0);
        Ok(start)
    }

    #[inline]
    pub fn link_block(
        &mut self,
        at: usize,
        first: i128,
        count: i128,
        total: i128,
    ) -> Result<usize, Cause> {
        if total > MAX_VALUES as i128 {
            return Err(Cause::TooManyValues);
        }
        let start = self.reserve(count + 1)?;
        link(&mut self.words, at, start, first, count)
    }

    #[inline]
    pub fn spend(&mut self) -> Result<(), Cause> {
        self.searched += 1;
        if self.searched > Self::MAX_SEARCHED { Err(Cause::TooManyValues) } else { Ok(()) }
    }
}

/// The items of a loop, gathered so that their number is known.
#[cfg(feature = "alloc")]
pub fn collect<I: Iterator>(items: I) -> Result<alloc::vec::IntoIter<I::Item>, Cause> {
    if items.size_hint().0 > MAX_VALUES {
        return Err(Cause::TooManyValues);
    }
    let items = Vec::from_iter(items.take(MAX_VALUES + 1));
    if items.len() > MAX_VALUES { Err(Cause::TooManyValues) } else { Ok(items.into_iter()) }
}

/// An integer or a `bool` of the type `T`, behind any number of references. rustc infers `Path`,
/// which only keeps the two impls from overlapping.
///
/// # Safety
///
/// Following `REFERENCES` shared references from `Self` leads to a `T`.
#[diagnostic::on_unimplemented(
    message = "a list needs an integer here, but this is `{Self}`",
    label = "not an integer",
    note = "an array is written `const TABLE` or `for x in ROWS[i].iter()`, an enum `value as i64`, and a comparison of other types goes in braces, as in `if {{ side == Side::East }}`"
)]
pub unsafe trait Number<T, Path>: Copy {
    /// How many references lead to the integer.
    const REFERENCES: usize;
}

// SAFETY: the type is the integer itself.
#[diagnostic::do_not_recommend]
unsafe impl<T: Integer> Number<T, ()> for T {
    const REFERENCES: usize = 0;
}

// SAFETY: one reference leads to an `N`.
#[diagnostic::do_not_recommend]
unsafe impl<T, P, N: Number<T, P>> Number<T, [P; 1]> for &N {
    const REFERENCES: usize = N::REFERENCES + 1;
}

/// A number as an `i64`. A `const fn` can't call the methods of a trait, so this reads its memory.
#[inline(always)]
pub const fn number<T: Integer, P, N: Number<T, P>>(number: N) -> Result<i64, Cause> {
    let (mut pointer, mut references) = (&raw const number as *const (), N::REFERENCES);
    while references > 0 {
        // SAFETY: the pointer is to a reference to a sized type, as `Number` promises.
        (pointer, references) = (unsafe { *(pointer as *const *const ()) }, references - 1);
    }
    // SAFETY: the last reference has led to a `T`, whose kind this is.
    unsafe { T::KIND.read(pointer) }
}

/// Has the integer type of its argument. It stands only in code that never runs.
pub const fn type_of<T: Integer, P, N: Number<T, P>>(_: N) -> T {
    unreachable!()
}

/// The operands of an operator in the argument of a call. `(&operands).check(operator)` finds the
/// method of [`CheckIntegers`] where that trait holds, and else that of [`CheckNothing`].
pub struct Operands<'a, L, R>(pub &'a L, pub &'a R);

/// Checks an operation on two integers of one type.
pub trait CheckIntegers<T, P, Q> {
    /// Fails if the result does not fit in that type, or an operand does not fit in `i64`.
    fn check(&self, operator: Operator) -> Result<(), Cause>;
}

impl<T, L, R, P, Q> CheckIntegers<T, P, Q> for Operands<'_, L, R>
where
    T: Integer + TryFrom<i128>,
    L: Number<T, P>,
    R: Number<T, Q>,
{
    #[inline]
    fn check(&self, operator: Operator) -> Result<(), Cause> {
        let (left, right) = (i128::from(number(*self.0)?), i128::from(number(*self.1)?));
        let result = match operator {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Mul => left * right,
            // A remainder overflows exactly where the quotient does.
            _ => left.checked_div(right).ok_or(Cause::DivisionByZero)?,
        };
        T::try_from(result).map(drop).map_err(|_| Cause::DoesNotFit)
    }
}

/// Leaves an operation on any other types to rustc.
pub trait CheckNothing {
    /// Never fails.
    #[inline]
    fn check(&self, _: Operator) -> Result<(), Cause> {
        Ok(())
    }
}

impl<L, R> CheckNothing for &Operands<'_, L, R> {}

/// Two traits with the method `into_iter`, so that a loop takes a table or a single number.
pub mod into_iter {
    pub use core::iter::IntoIterator as _;

    /// Gives a number the method of a table.
    pub trait OneNumber<T, P>: super::Number<T, P> {
        /// The number alone.
        fn into_iter(self) -> core::iter::Once<Self> {
            core::iter::once(self)
        }
    }

    impl<T, P, N: super::Number<T, P>> OneNumber<T, P> for N {}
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
