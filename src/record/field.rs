//! The types that a packed field can have.

use core::marker::{PhantomData, PhantomPinned};
use core::mem::offset_of;
use core::num::{NonZero, Saturating, Wrapping};

use typerec_core::input::shape::{Member, Rule, Scalar, Shape};

use super::advice::Packable;
use super::from_packed::{Fields, FromPacked};

/// A type that can be packed as a field.
///
/// # Safety
///
/// The bytes that the shape selects lie within the type, are initialized in every value, and hold
/// no pointer and no `UnsafeCell`. Replacing any of its values with bytes that satisfy that value's
/// rule leaves a valid `Self`. If the shape says that it is inert, the type holds no `UnsafeCell`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be packed",
    label = "if `{Self}` is your own struct or enum, add `#[derive(Layout)]` to it",
    note = "numbers, `bool`, `char`, `NonZero`, arrays, tuples and types with `#[derive(Layout)]` \
            can be packed; references, pointers, collections and cells can't"
)]
pub unsafe trait Field: Sized {
    /// The selected bytes.
    const TYPEREC_SHAPE: &'static Shape;
}

/// A field of type `T`.
const fn member<T: Field>(name: &'static str, offset: usize) -> Member {
    Member::new(name, offset, T::TYPEREC_SHAPE)
}

/// A field whose type only rustc knows, and infers from the pointer.
pub const fn nested_member<T: Packable>(name: &'static str, offset: usize, _: *const T) -> Member {
    Member::new(name, offset, T::SHAPE)
}

/// The shape of an enum, from the bytes that rustc gave its variants.
///
/// # Safety
///
/// No byte of a variant is padding, or this is evaluated in a constant, where reading such a byte
/// fails the build.
pub const unsafe fn enumeration<E>(name: &'static str, variants: &'static [E]) -> Shape {
    // SAFETY: the bytes are static, and the caller vouches for them.
    let bytes =
        unsafe { core::slice::from_raw_parts(variants.as_ptr().cast(), size_of_val(variants)) };
    Shape::value(size_of::<E>(), Rule::of_variants(bytes, size_of::<E>()), name)
}

macro_rules! values {
    ($($ty:ty: $scalar:expr, $rule:expr, $name:literal;)*) => {$(
        // SAFETY: the type has no padding, and the rule allows only its values.
        unsafe impl Field for $ty {
            const TYPEREC_SHAPE: &'static Shape =
                &Shape::scalars(size_of::<Self>(), $scalar, $rule, $name);
        }

        #[doc(hidden)]
        // SAFETY: all its bytes are selected.
        unsafe impl FromPacked for $ty {}
    )*};
}

macro_rules! integers {
    ($scalar:path => $($ty:ident $nonzero:literal)*) => {$(
        values! {
            $ty: $scalar(size_of::<$ty>()), Rule::Any, "";
            Option<NonZero<$ty>>: $scalar(size_of::<$ty>()), Rule::Any, "";
            NonZero<$ty>: $scalar(size_of::<$ty>()), Rule::NonZero, $nonzero;
        }
    )*};
}

integers! {
    Scalar::unsigned => u8 "NonZeroU8" u16 "NonZeroU16" u32 "NonZeroU32" u64 "NonZeroU64"
    u128 "NonZeroU128" usize "NonZeroUsize"
}
integers! {
    Scalar::signed => i8 "NonZeroI8" i16 "NonZeroI16" i32 "NonZeroI32" i64 "NonZeroI64"
    i128 "NonZeroI128" isize "NonZeroIsize"
}
values! {
    f32: Scalar::F32, Rule::Any, "";
    f64: Scalar::F64, Rule::Any, "";
    bool: Scalar::Bool, Rule::Between(0, 1), "bool";
    char: Scalar::U32, Rule::Char, "char";
    (): Scalar::U8, Rule::Any, "";
    PhantomPinned: Scalar::U8, Rule::Any, "";
}

// SAFETY: it has no bytes.
unsafe impl<T: ?Sized> Field for PhantomData<T> {
    const TYPEREC_SHAPE: &'static Shape = &Shape::bytes(0);
}

#[doc(hidden)]
// SAFETY: it has no bytes.
unsafe impl<T: ?Sized> FromPacked for PhantomData<T> {}

macro_rules! wrappers {
    ($($wrapper:ident)*) => {$(
        // SAFETY: it is `repr(transparent)`, with a public field.
        unsafe impl<T: Field> Field for $wrapper<T> {
            const TYPEREC_SHAPE: &'static Shape = &Shape::fields(const { &[member::<T>("0", 0)] });
        }

        #[doc(hidden)]
        // SAFETY: it is valid once its one field is.
        unsafe impl<T: FromPacked> FromPacked for $wrapper<T> {
            #[inline]
            unsafe fn typerec_complete(wrapper: *mut Self) {
                // SAFETY: the caller vouches for the field, which is all of the wrapper.
                unsafe { T::typerec_complete(wrapper.cast()) }
            }
        }
    )*};
}

wrappers!(Wrapping Saturating);

// SAFETY: the elements of an array lie their size apart.
unsafe impl<T: Field, const N: usize> Field for [T; N] {
    const TYPEREC_SHAPE: &'static Shape = &Shape::array(N, size_of::<T>(), T::TYPEREC_SHAPE);
}

/// Implements `Field` and `FromPacked` for each prefix of a list of tuple members.
macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($t:ident $i:tt)*] $next_t:ident $next_i:tt $($later:tt)*) => {
        tuples!(@one $($t $i)* $next_t $next_i);
        tuples!([$($t $i)* $next_t $next_i] $($later)*);
    };
    (@one $($t:ident $i:tt)*) => {
        // SAFETY: the offsets are rustc's, and each member is a `Field`.
        unsafe impl<$($t: Field),*> Field for ($($t,)*) {
            const TYPEREC_SHAPE: &'static Shape =
                &Shape::fields(const { &[$(member::<$t>(stringify!($i), offset_of!(Self, $i))),*] });
        }

        #[doc(hidden)]
        // SAFETY: a tuple is valid once all its members are.
        unsafe impl<$($t: FromPacked),*> FromPacked for ($($t,)*) {
            #[inline]
            unsafe fn typerec_complete(tuple: *mut Self) {
                let members = ();
                // SAFETY: the caller vouches for the tuple, and so for each member.
                unsafe {
                    $(let members = (members, &raw mut (*tuple).$i);)*
                    members.complete();
                }
            }
        }
    };
}

tuples!([] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);
