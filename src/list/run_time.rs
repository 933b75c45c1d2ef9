//! `dyn_layout!`, and what its generated code calls.
//!
//! The macro can't see types. Where the code must depend on one, it calls a method that two traits
//! here have, and rustc picks the trait that holds.

use core::iter::{Rev, StepBy};
use core::ops::{Index, Range, RangeInclusive};

pub use typerec_core::input::list::builder::{ListBuilder, Number};

use super::CompiledList;
use crate::Error;
pub use crate::const_eval::numbers::*;

/// Makes a [`CompiledList`] from a list of displacements over any values in scope.
///
/// It has the syntax of [`layout!`](crate::layout!), whose page says [what differs](crate::layout!#run-time-values), and
/// gives a `Result<CompiledList, Error>`.
///
/// ```
/// use typerec::prelude::*;
///
/// let (width, height) = (4, 3);
/// let east = dyn_layout![for y in 0..height { width - 1 + width * y }]?;
///
/// let grid: Vec<u32> = (0..12).collect();
/// assert_eq!(east.pack_to_vec(&grid)?, [3, 7, 11]);
/// # Ok::<(), typerec::Error>(())
/// ```
#[macro_export]
macro_rules! dyn_layout {
    ($($list:tt)*) => {
        $crate::layout!(@run_time $($list)*)
    };
}

/// The outcome of a list that stops at the expression `text`.
#[cold]
pub fn invalid(cause: Cause, text: &'static str) -> Result<(), Error> {
    Err(match cause {
        Cause::Tree(error) => Error::Tree(error),
        _ => Error::InvalidList { expression: text, cause: cause.message() },
    })
}

/// The list that a builder was given, unless the `outcome` of that is an error.
pub fn finish(
    builder: &mut ListBuilder,
    outcome: Result<(), Error>,
) -> Result<CompiledList, Error> {
    outcome?;
    Ok(CompiledList::of_plan(builder.finish()?, false)?)
}

/// A range without values.
pub const EMPTY: Progression = Progression { first: 0, step: 1, count: 0 };

/// The values of a range. More than fit in a `u64` are past every limit anyway.
#[inline(always)]
pub fn values(Progression { first, step, count }: Progression) -> impl Iterator<Item = i128> {
    let value = move |i: u64| (first as i64).wrapping_add((i as i64).wrapping_mul(step as i64));
    (0..u64::try_from(count).unwrap_or(u64::MAX)).map(move |i| value(i).into())
}

/// The values of some literals.
#[inline(always)]
pub fn literals(values: &[i64]) -> impl Iterator<Item = i128> {
    values.iter().map(|&value| value.into())
}

/// A variable or a field, which a list clones so that it is not moved.
#[diagnostic::on_unimplemented(
    message = "`dyn_layout!` clones a variable or a field, but `{Self}` is not `Clone`",
    label = "can't be cloned",
    note = "to borrow it, write `&name` or `&mut name`; to move it, write `{{ name }}`"
)]
pub trait Place {
    /// A clone of it.
    fn cloned(place: &Self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Place for T {
    #[inline(always)]
    fn cloned(place: &T) -> T {
        place.clone()
    }
}

/// The source of a loop. `(&source).progression()` gives its values if it is a range of integers.
pub struct Source<'a, I>(pub &'a I);

/// An iterator whose items, if they are integers, are evenly spaced.
pub trait Even: Clone {}

impl<T: Clone> Even for Range<T> {}
impl<T: Clone> Even for RangeInclusive<T> {}
impl<I: Even> Even for Rev<I> {}
impl<I: Even> Even for StepBy<I> {}

/// A source that is a range.
pub trait RangeSource {
    /// Its values, unless there are too many to count, or they do not fit in an `i64`.
    fn progression(&self) -> Option<Progression>;
}

impl<I: Even + Iterator<Item: Integer>> RangeSource for Source<'_, I> {
    #[inline]
    fn progression(&self) -> Option<Progression> {
        let mut values = self.0.clone().map(number);
        let (count, first) = (values.size_hint().1? as i128, values.next()?);
        let step = values.next().map_or(Some(1), |second| second.checked_sub(first))?;
        let last = first.checked_add(step.checked_mul(count - 1)?)?;
        let fits = [first, step, last].into_iter().all(|value| i64::try_from(value).is_ok());
        fits.then_some(Progression { first, step, count })
    }
}

/// Any other source.
pub trait OtherSource {
    /// Nothing.
    #[inline(always)]
    fn progression(&self) -> Option<Progression> {
        None
    }
}

impl<I> OtherSource for &Source<'_, I> {}

/// A table whose entries have positions. Any integer may be the index, and it is checked.
pub trait Positions {
    /// The index as a position in a table of `len` entries.
    #[inline(always)]
    fn typerec_key<T: Integer, P>(&self, index: impl AsInteger<T, P>, len: usize) -> Option<usize> {
        usize::try_from(number(index)).ok().filter(|&position| position < len)
    }
}

impl<T: Index<usize> + ?Sized> Positions for T {}

/// A table with keys of another type, such as a map. They are left to it.
pub trait Keys<K> {
    /// The key itself.
    #[inline(always)]
    fn typerec_key(&self, key: K, _len: usize) -> Option<K> {
        Some(key)
    }
}

impl<T: Index<K> + ?Sized, K> Keys<K> for &T {}

/// The operands of an operator in the argument of a call, for `(&operands).check(operator)`.
pub struct Operands<'a, L, R>(pub &'a L, pub &'a R);

/// Checks an operation on two integers of one type.
pub trait CheckIntegers<T, P, Q> {
    /// Fails if the result does not fit in that type.
    fn check(&self, operator: Operator) -> Result<(), Cause>;
}

impl<T, L, R, P, Q> CheckIntegers<T, P, Q> for Operands<'_, L, R>
where
    T: Integer + TryFrom<i128>,
    L: AsInteger<T, P>,
    R: AsInteger<T, Q>,
{
    #[inline]
    fn check(&self, operator: Operator) -> Result<(), Cause> {
        let (left, right) = (number(*self.0), number(*self.1));
        let result = match operator {
            _ if left == i128::MAX || right == i128::MAX => return Err(Cause::PastI64),
            Operator::Add => left.checked_add(right),
            Operator::Sub => left.checked_sub(right),
            Operator::Mul => left.checked_mul(right),
            _ if right == 0 => return Err(Cause::DivisionByZero),
            // Only this quotient can overflow, and a remainder overflows exactly where it does.
            _ if right == -1 => left.checked_neg(),
            _ => return Ok(()),
        };
        result.and_then(|result| T::try_from(result).ok()).map(drop).ok_or(Cause::DoesNotFit)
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
    pub trait OneNumber<T, P>: super::AsInteger<T, P> {
        /// The number alone.
        fn into_iter(self) -> core::iter::Once<Self> {
            core::iter::once(self)
        }
    }

    impl<T, P, N: super::AsInteger<T, P>> OneNumber<T, P> for N {}
}
