//! Reading constants of any integer type.

use core::marker::PhantomData;
use core::ptr::slice_from_raw_parts;

use typerec_core::input::list::UNKNOWN;

use super::error::ListError;
use super::inputs::{InputWriter, write_input};

/// A primitive integer, or a `bool` for use in conditions.
///
/// # Safety
///
/// `KIND` names the type itself.
#[diagnostic::on_unimplemented(
    message = "`layout!` needs an integer here, but this is `{Self}`",
    label = "not an integer",
    note = "an array or a slice is written `const TABLE`, and an enum `Enum::Variant as i64`"
)]
pub unsafe trait Integer: Copy + 'static {
    /// Which type this is.
    const KIND: Kind;
    /// The type whose method `lift` takes a const argument of this type.
    type Probe;
    /// The only value of that type.
    const PROBE: Self::Probe;
    /// The type that `abs_diff` gives.
    type Unsigned;
}

/// An array or a slice, behind any number of references.
///
/// # Safety
///
/// `Same` is `Self`.
#[diagnostic::on_unimplemented(
    message = "`layout!` needs an array or a slice here, but this is `{Self}`",
    label = "not an array or a slice",
    note = "to count up to a number, write `for i in 0..N`"
)]
pub unsafe trait Entries: 'static {
    /// The type itself. If the trait does not hold, rustc treats this type as unknown, and so
    /// reports no further errors about the same value.
    type Same: ?Sized;
}

// SAFETY: `Same` is `Self`.
unsafe impl<T: 'static> Entries for [T] {
    type Same = Self;
}

// SAFETY: `Same` is `Self`.
unsafe impl<T: 'static, const N: usize> Entries for [T; N] {
    type Same = Self;
}

// SAFETY: `Same` is `Self`.
unsafe impl<E: Entries + ?Sized> Entries for &'static E {
    type Same = Self;
}

/// Returns its argument. The bound gives a clear error if that is not a table.
pub const fn entries<E: Entries + ?Sized>(table: &'static E) -> &'static E::Same {
    // SAFETY: the two types are the same.
    unsafe { core::mem::transmute_copy(&table) }
}

/// A type that stands for an integer.
pub trait Lifted {
    /// The integer.
    const VALUE: i128;
}

/// The entries of a constant array, with their type erased.
#[derive(Clone, Copy)]
pub struct Table {
    start: *const (),
    len: usize,
    kind: Kind,
    /// For the words of a recording, whether it was finished.
    pub(super) recording: Option<Result<(), ListError>>,
}

impl Table {
    /// A table of these entries.
    pub const fn new<T: Integer>(entries: &'static [T]) -> Self {
        Self { start: entries.as_ptr().cast(), len: entries.len(), kind: T::KIND, recording: None }
    }

    pub(super) const fn len(&self) -> usize {
        self.len
    }
}

/// Reads a constant.
pub const fn integer<T: Integer>(value: T) -> i128 {
    // SAFETY: the value is of this kind.
    unsafe { T::KIND.read((&raw const value).cast()) }
}

/// The first half of `probe(N).lift::<N>()`, which turns a constant of any type into a type.
///
/// A const argument must have exactly the type of its parameter, and one that names a const
/// parameter can't be cast. So the method is picked by the type of the value.
pub const fn probe<T: Integer>(_: T) -> T::Probe {
    T::PROBE
}

/// An integer as an `i128`. Only a `u128` can be too large. It is a macro, since each call is a step
/// of const evaluation.
macro_rules! widened {
    ($value:expr, $kind:ident) => {
        match $value as i128 {
            ..0 if matches!(Kind::$kind, Kind::U128) => UNKNOWN,
            value => value,
        }
    };
}

macro_rules! integers {
    ($($kind:ident $probe:ident $integer:ty, $unsigned:ty;)*) => {
        /// The type of the entries of a table.
        #[derive(Clone, Copy)]
        pub enum Kind { $($kind),* }

        impl Kind {
            /// Reads one integer.
            ///
            /// # Safety
            ///
            /// `pointer` is valid for reading an integer of this kind.
            #[inline(always)]
            pub(super) const unsafe fn read(self, pointer: *const ()) -> i128 {
                match self {
                    // SAFETY: the caller vouches for it.
                    $(Kind::$kind => widened!(unsafe { *(pointer as *const $integer) }, $kind),)*
                }
            }

            /// Applies `!` to one integer.
            ///
            /// # Safety
            ///
            /// `pointer` is valid for reading and writing an integer of this kind.
            #[inline(always)]
            pub(super) const unsafe fn invert(self, pointer: *mut ()) {
                match self {
                    // SAFETY: the caller vouches for it.
                    $(Kind::$kind => unsafe { *(pointer as *mut $integer) = !*(pointer as *mut $integer) },)*
                }
            }
        }

        impl Table {
            /// Writes the entries. An error in one of them belongs to `site`.
            pub(super) const fn write(&self, out: &mut InputWriter<'_>, site: i64) {
                match self.kind {$(
                    Kind::$kind => {
                        let entries = slice_from_raw_parts(self.start.cast::<$integer>(), self.len);
                        // SAFETY: a table is only made from static entries of its kind.
                        let mut entries = unsafe { &*entries };
                        while let [entry, rest @ ..] = entries {
                            write_input!(out, widened!(*entry, $kind), site);
                            entries = rest;
                        }
                    }
                )*}
            }
        }

        $(
            pub struct $probe;
            pub struct $kind<const VALUE: $integer>;

            // SAFETY: this kind is read as this type.
            unsafe impl Integer for $integer {
                const KIND: Kind = Kind::$kind;
                type Probe = $probe;
                const PROBE: $probe = $probe;
                type Unsigned = $unsigned;
            }

            impl $probe {
                pub const fn lift<const VALUE: $integer>(self) -> PhantomData<$kind<VALUE>> {
                    PhantomData
                }
            }

            impl<const VALUE: $integer> Lifted for $kind<VALUE> {
                const VALUE: i128 = integer(VALUE);
            }
        )*
    };
}

integers! {
    Bool BoolProbe bool, u8;
    I8 I8Probe i8, u8;
    I16 I16Probe i16, u16;
    I32 I32Probe i32, u32;
    I64 I64Probe i64, u64;
    I128 I128Probe i128, u128;
    Isize IsizeProbe isize, usize;
    U8 U8Probe u8, u8;
    U16 U16Probe u16, u16;
    U32 U32Probe u32, u32;
    U64 U64Probe u64, u64;
    U128 U128Probe u128, u128;
    Usize UsizeProbe usize, usize;
}
