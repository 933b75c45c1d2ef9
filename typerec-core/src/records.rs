//! Viewing lent words as structs.
//!
//! A `const fn` can't allocate, so a solver works in one slice of `i64` words that its caller lends.
//! [`record!`] declares a struct that may be stored there, and [`take_records`] splits a slice of
//! such structs off the words. Reading a field is not a step of const evaluation, whereas calling an
//! accessor would be.

/// A struct that can be stored in lent words. Declare one with [`record!`].
///
/// # Safety
///
/// The type must be `repr(C)` with only `i64` fields. It then has the alignment of `i64` and no
/// padding, and every bit pattern is a valid value.
pub(crate) unsafe trait Record: Copy {
    /// The number of words that one record takes.
    const WORDS: usize = size_of::<Self>() / size_of::<i64>();
}

/// Declares a struct as a [`Record`]. A field of any type but `i64` does not compile.
macro_rules! record {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[$field_attribute:meta])* $field_visibility:vis $field:ident: $type:ty,)+
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy)]
        #[repr(C)]
        $visibility struct $name {
            $($(#[$field_attribute])* $field_visibility $field: $type,)+
        }

        $(const _: $type = 0_i64;)+

        // SAFETY: The struct is `repr(C)`, and the constants above show that each field is an `i64`.
        unsafe impl $crate::records::Record for $name {}
    };
}
pub(crate) use record;

/// Splits `count` records off the front of `words`. They hold whatever the words held.
///
/// Panics if there are too few words.
#[allow(clippy::mem_replace_with_default, reason = "`mem::take` is not const")]
pub(crate) const fn take_records<'a, T: Record>(
    words: &mut &'a mut [i64],
    count: usize,
) -> &'a mut [T] {
    let (front, rest) = core::mem::replace(words, &mut []).split_at_mut(count * T::WORDS);
    *words = rest;
    // SAFETY: `front` is borrowed exclusively for `'a`, and the records lie within it. By the contract
    // of `Record`, its words are aligned for `T` and valid as `T`, and writing a `T` leaves every word
    // initialized.
    unsafe { core::slice::from_raw_parts_mut(front.as_mut_ptr().cast(), front.len() / T::WORDS) }
}
