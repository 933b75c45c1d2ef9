//! Reading constants of any integer type.

use core::marker::PhantomData;
use core::ptr::slice_from_raw_parts;

use typerec_core::input::list::Cause;

use super::error::{ListError, attempt};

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
    /// The integer, as a table of one entry.
    const VALUE: Table;
}

/// The entries of a constant array, with their type erased.
#[derive(Clone, Copy)]
pub struct Table {
    start: *const (),
    len: usize,
    kind: Kind,
    /// How the user spelled it.
    name: &'static str,
    /// For the words of a recording, whether it was finished.
    pub(super) recording: Option<Result<(), ListError>>,
}

impl Table {
    /// A table of these entries.
    pub const fn new<T: Integer>(entries: &'static [T], name: &'static str) -> Self {
        Self {
            start: entries.as_ptr().cast(),
            len: entries.len(),
            kind: T::KIND,
            name,
            recording: None,
        }
    }

    /// The words of a recording, or its error.
    pub(super) const fn recorded(words: Result<&'static [i64], ListError>) -> Self {
        match words {
            Ok(words) => Self { recording: Some(Ok(())), ..Self::new(words, "") },
            Err(error) => Self { recording: Some(Err(error)), ..Self::new::<i64>(&[], "") },
        }
    }

    pub(super) const fn len(&self) -> usize {
        self.len
    }
}

/// A constant as an `i64`, unless it overflows that.
pub type Scalar = Result<i64, ListError>;

/// Reads a constant.
pub const fn integer<T: Integer>(value: T, name: &'static str) -> Scalar {
    only_entry(Table {
        start: (&raw const value).cast(),
        len: 1,
        kind: T::KIND,
        name,
        recording: None,
    })
}

/// Reads the constant that `L` stands for.
pub const fn lifted<L: Lifted + ?Sized>(name: &'static str) -> Scalar {
    only_entry(Table { name, ..L::VALUE })
}

/// The first half of `probe(N).lift::<N>()`, which turns a constant of any type into a type.
///
/// A const argument must have exactly the type of its parameter, and one that names a const
/// parameter can't be cast. So the method is picked by the type of the value.
pub const fn probe<T: Integer>(_: T) -> T::Probe {
    T::PROBE
}

const fn only_entry(table: Table) -> Scalar {
    let mut word = [0];
    attempt!(table.widen(&mut word));
    Ok(word[0])
}

macro_rules! integers {
    ($($kind:ident $probe:ident $integer:ty, fits if |$entry:pat_param| $fits:expr;)*) => {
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
            pub(super) const unsafe fn read(self, pointer: *const ()) -> Result<i64, Cause> {
                match self {$(
                    Kind::$kind => {
                        // SAFETY: the caller vouches for it.
                        let value = unsafe { *(pointer as *const $integer) };
                        let $entry = value;
                        if $fits { Ok(value as i64) } else { Err(Cause::PastI64) }
                    }
                )*}
            }
        }

        impl Table {
            /// Writes the entries to the start of `words`.
            pub(super) const fn widen(&self, words: &mut [i64]) -> Result<(), ListError> {
                let mut at = 0;
                match self.kind {$(
                    Kind::$kind => {
                        let entries = slice_from_raw_parts(self.start.cast::<$integer>(), self.len);
                        // SAFETY: a table is only made from entries of its kind that outlive it.
                        let mut entries = unsafe { &*entries };
                        while let [entry, rest @ ..] = entries {
                            let $entry = *entry;
                            if !$fits {
                                return Err(ListError::new("a constant overflows i64", self.name));
                            }
                            words[at] = *entry as i64;
                            at += 1;
                            entries = rest;
                        }
                    }
                )*}
                Ok(())
            }
        }

        $(
            pub struct $probe;
            pub struct $kind<const VALUE: $integer>;

            // SAFETY: `widen` reads this kind as this type.
            unsafe impl Integer for $integer {
                const KIND: Kind = Kind::$kind;
                type Probe = $probe;
                const PROBE: $probe = $probe;
            }

            impl $probe {
                pub const fn lift<const VALUE: $integer>(self) -> PhantomData<$kind<VALUE>> {
                    PhantomData
                }
            }

            impl<const VALUE: $integer> Lifted for $kind<VALUE> {
                const VALUE: Table = Table::new(const { &[VALUE] }, "");
            }
        )*
    };
}

integers! {
    Bool BoolProbe bool, fits if |_| true;
    I8 I8Probe i8, fits if |_| true;
    I16 I16Probe i16, fits if |_| true;
    I32 I32Probe i32, fits if |_| true;
    I64 I64Probe i64, fits if |_| true;
    I128 I128Probe i128, fits if |entry| entry as i64 as i128 == entry;
    Isize IsizeProbe isize, fits if |_| true;
    U8 U8Probe u8, fits if |_| true;
    U16 U16Probe u16, fits if |_| true;
    U32 U32Probe u32, fits if |_| true;
    U64 U64Probe u64, fits if |entry| entry as i64 >= 0;
    U128 U128Probe u128, fits if |entry| entry <= i64::MAX as u128;
    Usize UsizeProbe usize, fits if |entry| entry as i64 >= 0;
}
