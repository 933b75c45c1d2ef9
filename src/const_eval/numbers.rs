//! Reading the value of a Rust expression in a list, whatever its integer type.
//!
//! The code that both macros generate calls these functions. A `const fn` can't call the methods of a
//! trait, so they read the value's memory.

pub use core::option::Option::{None, Some};
pub use core::primitive::{i64, i128, usize};
pub use core::result::Result::{Err, Ok};

pub use typerec_core::input::list::{Cause, Operator, Progression, apply};

pub use super::integer::Integer;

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
pub unsafe trait AsInteger<T, Path>: Copy {
    /// How many references lead to the integer.
    const REFERENCES: usize;
}

// SAFETY: the type is the integer itself.
#[diagnostic::do_not_recommend]
unsafe impl<T: Integer> AsInteger<T, ()> for T {
    const REFERENCES: usize = 0;
}

// SAFETY: one reference leads to an `N`.
#[diagnostic::do_not_recommend]
unsafe impl<T, P, N: AsInteger<T, P>> AsInteger<T, [P; 1]> for &N {
    const REFERENCES: usize = N::REFERENCES + 1;
}

/// The address of the integer that a value is, or refers to.
macro_rules! address {
    ($value:ident: $type:ident) => {{
        let (mut pointer, mut references) = (&raw const $value as *const (), $type::REFERENCES);
        while references > 0 {
            // SAFETY: the pointer is to a reference to a sized type, as `AsInteger` promises.
            (pointer, references) = (unsafe { *(pointer as *const *const ()) }, references - 1);
        }
        pointer
    }};
}

/// The value of an integer.
#[inline(always)]
pub const fn number<T: Integer, P, N: AsInteger<T, P>>(value: N) -> i128 {
    let address = address!(value: N);
    // SAFETY: the last reference has led to a `T`, whose kind this is.
    unsafe { T::KIND.read(address) }
}

/// `!value`, in the type of the integer.
#[inline(always)]
pub const fn not<T: Integer, P, N: AsInteger<T, P>>(value: N) -> T {
    let address = address!(value: N);
    // SAFETY: the last reference has led to a `T`, and the copy is of the same kind.
    unsafe {
        let mut copy = *address.cast::<T>();
        T::KIND.invert((&raw mut copy).cast());
        copy
    }
}

/// A value of the integer type of its argument. This and the two below stand in code that never runs.
pub const fn type_of<T: Integer, P, N: AsInteger<T, P>>(_: N) -> T {
    never()
}

/// A value of the type that `abs_diff` gives for its argument.
pub const fn distance_type_of<T: Integer>(_: T) -> T::Unsigned {
    never()
}

/// Ends such code, so that what it moves can still be used.
pub const fn never() -> ! {
    unreachable!()
}
