//! The types that a list can send and receive.

use core::mem::MaybeUninit;
use core::ops::Range;
use core::slice;

use super::element_type::{Contents, ElementType};
use crate::Error;
use crate::kernel::Cursor;
use crate::list::{CompiledList, List, Source as _};
use crate::record::{Field, FromPacked, Layout, Selected, native};
use crate::stream::ListStream;

/// A type of which a list can send and receive elements.
///
/// Numbers and arrays of them travel as MPI's predefined types, so the other side may use a plain
/// buffer or its own datatype. A type that derives [`Layout`] travels as its selected fields.
/// `bool` and `char` can be sent, and received by the packed route, which validates them.
///
/// ```
/// use typerec::{mpi::Element, mpi::Error, mpi::View, prelude::*};
///
/// fn diagonal<T: Element>(matrix: &[T; 9]) -> Result<View<'_>, Error> {
///     layout![0, 4, 8].mpi_view(matrix)
/// }
///
/// let _universe = mpi::initialize().unwrap();
/// diagonal(&[[0.0_f32; 3]; 9])?;
/// # Ok::<(), Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a list can't send or receive elements of `{Self}`",
    note = "an element is a number, an array of numbers, `bool`, `char`, or derives `Layout`"
)]
pub trait Element: ElementImpl {}

impl<T: ElementImpl> Element for T {}

/// The methods behind [`Element`]. This trait can't be named outside this crate, which seals
/// `Element`.
///
/// # Safety
///
/// `MPI_TYPE` selects only bytes of `Self` that are initialized and lie in no cell. If
/// `MPI_ACCEPTS_ANY_BYTES`, writing any values to any of them leaves a valid `Self`.
#[diagnostic::on_unimplemented(
    message = "a list can't send or receive elements of `{Self}`",
    note = "an element is a number, an array of numbers, `bool`, `char`, or derives `Layout`"
)]
pub unsafe trait ElementImpl: Sized {
    #[doc(hidden)]
    const MPI_TYPE: ElementType;
    #[doc(hidden)]
    const MPI_ACCEPTS_ANY_BYTES: bool;

    /// Fills `packed` with the selected elements.
    ///
    /// # Safety
    ///
    /// The list lies within `data` when its first element is `data[first]`. `packed` has the packed
    /// length, and is aligned for `Self` if that is [`Dense`].
    #[doc(hidden)]
    unsafe fn mpi_gather(
        list: &impl List,
        data: &[Self],
        first: usize,
        packed: &mut [MaybeUninit<u8>],
    ) -> Result<(), Error>;

    /// Checks that `packed` holds only valid elements.
    #[doc(hidden)]
    fn mpi_validate(packed: &[u8]) -> Result<(), Error>;

    /// Writes `packed` to the selected elements.
    ///
    /// # Safety
    ///
    /// As for `mpi_gather`, and `packed` holds only valid elements.
    #[doc(hidden)]
    unsafe fn mpi_scatter(
        list: &impl List,
        packed: &[u8],
        data: &mut [Self],
        first: usize,
    ) -> Result<(), Error>;

    /// Calls `combine` with each selected element and its value in `packed`.
    ///
    /// # Safety
    ///
    /// As for `mpi_scatter`, with displacement 0 at `data[0]`.
    #[doc(hidden)]
    unsafe fn mpi_combine(
        list: &impl List,
        packed: &[u8],
        data: &mut [Self],
        combine: &mut impl FnMut(&mut Self, Self),
    ) -> Result<(), Error>
    where
        Self: FromPacked;

    /// [`ListStream::copy_within`], if the type is [`Dense`].
    #[doc(hidden)]
    const MPI_COPY_WITHIN: Option<CopyWithin<Self>> = None;
}

/// Copies the elements of the first list to those of the second.
type CopyWithin<T> = fn(&CompiledList, &mut [T], &CompiledList) -> Result<usize, Error>;

/// A type that consists of adjacent scalars of one kind: a number, an array of them, `bool` or
/// `char`.
///
/// # Safety
///
/// It has no padding or cell, and `first_invalid` finds every bit pattern that is not a valid
/// value.
pub unsafe trait Dense: Copy + Field {
    /// The name of the type, if some bit patterns are not valid values.
    const VALIDATED_AS: Option<&'static str> = None;

    /// The position of the first element in `packed` that is not valid.
    fn first_invalid(_packed: &[u8]) -> Option<usize> {
        None
    }
}

/// A [`Dense`] type for which every bit pattern is a valid value.
pub trait Numeric: Dense {}

macro_rules! dense {
    ($(impl[$($generics:tt)*] $type:ty;)*) => {$(
        // SAFETY: `Dense` vouches for all bytes of the type.
        unsafe impl<$($generics)*> ElementImpl for $type {
            const MPI_TYPE: ElementType = ElementType {
                size: size_of::<Self>(),
                contents: Contents::Scalars(Self::TYPEREC_SHAPE.scalar().unwrap()),
            };
            const MPI_ACCEPTS_ANY_BYTES: bool = Self::VALIDATED_AS.is_none();
            const MPI_COPY_WITHIN: Option<CopyWithin<Self>> =
                Some(|from, data, to| from.copy_within(data, to));

            #[inline]
            fn mpi_validate(packed: &[u8]) -> Result<(), Error> {
                if let Some(expected) = Self::VALIDATED_AS
                    && let Some(element) = Self::first_invalid(packed)
                {
                    return Err(Error::InvalidValue { element, field: "self", expected });
                }
                Ok(())
            }

            #[inline]
            unsafe fn mpi_gather(
                list: &impl List,
                data: &[Self],
                first: usize,
                packed: &mut [MaybeUninit<u8>],
            ) -> Result<(), Error> {
                // SAFETY: the caller vouches for both slices, and packing only reads `data`.
                unsafe {
                    let first = data.as_ptr().add(first).cast_mut();
                    let packed = packed.as_mut_ptr().cast();
                    list.copy::<Self, true>(Cursor::new::<true>(first.cast(), packed));
                }
                Ok(())
            }

            #[inline]
            unsafe fn mpi_scatter(
                list: &impl List,
                packed: &[u8],
                data: &mut [Self],
                first: usize,
            ) -> Result<(), Error> {
                // SAFETY: the caller vouches for both slices and for the values, and unpacking only
                // reads `packed`.
                unsafe {
                    let first = data.as_mut_ptr().add(first);
                    let packed = packed.as_ptr().cast_mut().cast();
                    list.copy::<Self, false>(Cursor::new::<false>(first.cast(), packed));
                }
                Ok(())
            }

            #[inline]
            unsafe fn mpi_combine(
                list: &impl List,
                packed: &[u8],
                data: &mut [Self],
                combine: &mut impl FnMut(&mut Self, Self),
            ) -> Result<(), Error> {
                // SAFETY: the caller vouches for the length, the alignment and the values.
                let values = unsafe { slice::from_raw_parts(packed.as_ptr().cast(), list.len()) };
                list.unpack_with::<Self, Self>(values, data, combine).map(drop)
            }
        }
    )*};
}

macro_rules! numbers {
    ($($number:ident)*) => {$(
        // SAFETY: a number takes any bytes.
        unsafe impl Dense for $number {}

        impl Numeric for $number {}

        dense!(impl[] $number;);
    )*};
}

numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

// SAFETY: an array adds no padding to its elements, which take any bytes.
unsafe impl<T: Numeric, const N: usize> Dense for [T; N] {}

impl<T: Numeric, const N: usize> Numeric for [T; N] {}

// SAFETY: a `bool` is a byte that is 0 or 1.
unsafe impl Dense for bool {
    const VALIDATED_AS: Option<&'static str> = Some("bool");

    fn first_invalid(packed: &[u8]) -> Option<usize> {
        packed.iter().position(|&byte| byte > 1)
    }
}

// SAFETY: a `char` is a `u32` that `from_u32` accepts.
unsafe impl Dense for char {
    const VALIDATED_AS: Option<&'static str> = Some("char");

    fn first_invalid(packed: &[u8]) -> Option<usize> {
        let is_invalid = |bytes: &[u8; 4]| char::from_u32(u32::from_ne_bytes(*bytes)).is_none();
        packed.as_chunks().0.iter().position(is_invalid)
    }
}

dense! {
    impl[T: Numeric, const N: usize] [T; N];
    impl[] bool;
    impl[] char;
}

// SAFETY: the derive vouches for the selected bytes, and knows which of them need validation.
#[diagnostic::do_not_recommend]
unsafe impl<R: Layout> ElementImpl for R {
    const MPI_TYPE: ElementType = ElementType::of_struct::<R, R>();
    const MPI_ACCEPTS_ANY_BYTES: bool = !Selected::<R, R>::IS_VALIDATED;

    fn mpi_validate(packed: &[u8]) -> Result<(), Error> {
        native::validate::<R>(packed)
    }

    unsafe fn mpi_gather(
        list: &impl List,
        data: &[R],
        first: usize,
        packed: &mut [MaybeUninit<u8>],
    ) -> Result<(), Error> {
        let mut done = 0;
        for run in runs(list, first) {
            done += native::pack::<R, R>(&data[run], &mut packed[done..])?.len();
        }
        Ok(())
    }

    unsafe fn mpi_scatter(
        list: &impl List,
        mut packed: &[u8],
        data: &mut [R],
        first: usize,
    ) -> Result<(), Error> {
        for run in runs(list, first) {
            packed = &packed[native::unpack::<R, R>(packed, &mut data[run])?..];
        }
        Ok(())
    }

    unsafe fn mpi_combine(
        list: &impl List,
        mut packed: &[u8],
        data: &mut [R],
        combine: &mut impl FnMut(&mut R, R),
    ) -> Result<(), Error>
    where
        R: FromPacked,
    {
        for index in runs(list, list.bounds().first as usize).flatten() {
            combine(&mut data[index], native::from_packed(packed)?);
            packed = &packed[R::PACKED_SIZE..];
        }
        Ok(())
    }
}

/// The range in the data of each run of a list, given the index `first` of its first element.
fn runs(list: &impl List, first: usize) -> impl Iterator<Item = Range<usize>> {
    let origin = first.wrapping_sub(list.bounds().first as usize);
    list.runs().map(move |run| {
        let start = origin.wrapping_add(run.start as usize);
        start..start + run.len as usize
    })
}
