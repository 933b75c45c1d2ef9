//! Which types can be made from packed bytes alone, and how their skipped fields get values.
//!
//! A new value is made in two steps, in memory that starts uninitialized. First the copy plan
//! writes the selected bytes. Then the value is *completed*: each skipped field, at any depth, gets
//! its `Default`. If a `Default` panics, the fields and elements that are complete by then are
//! dropped, as they would be in a struct expression.
//!
//! For `struct Body { mass: f64, #[layout(skip)] name: String }` the derive writes, in effect:
//!
//! ```text
//! unsafe impl FromPacked for Body where for<'a> (*mut f64, Skipped<String>): Fields {
//!     unsafe fn typerec_complete(body: *mut Self) {
//!         (&raw mut (*body).mass, Skipped(&raw mut (*body).name)).complete();
//!     }
//! }
//! ```
//!
//! The `for<'a>` makes rustc check the bound where the impl is used, and not where it is written.
//! So a struct with a skipped field that is not `Default` still derives, and only lacks this trait.

use core::mem::{forget, needs_drop};

use super::field::Field;

/// A type of which new values can be made from packed bytes, as by
/// [`Layout::from_packed`](crate::Layout::from_packed).
///
/// `#[derive(Layout)]` implements it for a struct if every skipped field is `Default`, in nested
/// structs too. The struct itself need not be `Default`. Only generic code has to name this trait:
///
/// ```
/// use typerec::{Error, FromPacked, Layout};
///
/// fn duplicate<T: Layout + FromPacked>(values: &[T]) -> Result<Vec<T>, Error> {
///     T::unpack_to_vec(&T::pack_slice_to_vec(values)?)
/// }
/// # #[derive(Layout)] struct Pair(u8, u16);
/// # assert_eq!(duplicate(&[Pair(1, 2)])?[0].1, 2);
/// # Ok::<(), Error>(())
/// ```
///
/// # Safety
///
/// Only the derive may implement this trait.
#[diagnostic::on_unimplemented(
    message = "new values of `{Self}` can't be made from packed bytes",
    note = "a struct with `#[derive(Layout)]` can be made if all its skipped fields are `Default`",
    note = "a view has only some of the fields, so it unpacks into structs that exist, \
            as with `unpack_slice`"
)]
pub unsafe trait FromPacked: Sized {
    /// Writes a default to each skipped field, which leaves a valid `Self`. If it panics, it has
    /// dropped all that it made.
    ///
    /// # Safety
    ///
    /// `value` is valid to read and write, but need not be aligned. Its selected bytes are valid,
    /// and the others hold nothing that must be dropped.
    #[doc(hidden)]
    #[inline]
    unsafe fn typerec_complete(_value: *mut Self) {}
}

/// Some fields of one value: a pointer to a packed field, a [`Skipped`], or a pair of two such groups.
pub trait Fields {
    /// Completes the fields, in their order.
    ///
    /// # Safety
    ///
    /// Each pointer is as [`FromPacked::typerec_complete`] needs it.
    unsafe fn complete(&self);

    /// Drops the fields.
    ///
    /// # Safety
    ///
    /// They are complete, and are not used again.
    unsafe fn discard(&self);
}

/// A field that the copy plan has not written.
pub struct Skipped<T: ?Sized>(pub *mut T);

/// `Default`, with our own words for a type that is not.
#[diagnostic::on_unimplemented(
    message = "a new struct can't be made, since its skipped field of type `{Self}` has no default",
    label = "this needs every skipped field to be `Default`, in nested structs too",
    note = "implement `Default` for `{Self}`, put the field in an `Option`, or unpack into structs \
            that exist, as with `unpack_slice`"
)]
pub trait HasDefault: Sized {
    /// The default.
    fn make() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> HasDefault for T {
    #[inline]
    fn make() -> Self {
        Self::default()
    }
}

/// A field that the copy plan has written, except for the skipped fields inside it.
impl<T: FromPacked> Fields for *mut T {
    #[inline]
    unsafe fn complete(&self) {
        // SAFETY: the caller vouches for the same.
        unsafe { T::typerec_complete(*self) }
    }

    unsafe fn discard(&self) {
        // SAFETY: the caller gives up a complete field.
        unsafe { drop_unaligned(*self) }
    }
}

impl<T: HasDefault> Fields for Skipped<T> {
    #[inline]
    unsafe fn complete(&self) {
        // SAFETY: the field may be written, and holds nothing to drop.
        unsafe { self.0.write_unaligned(T::make()) }
    }

    unsafe fn discard(&self) {
        // SAFETY: the caller gives up a complete field.
        unsafe { drop_unaligned(self.0) }
    }
}

impl<A: Fields, B: Fields> Fields for (A, B) {
    #[inline]
    unsafe fn complete(&self) {
        // SAFETY: the caller vouches for both groups. The guard drops the first only if it is
        // complete and the second panics, after which the caller does not use the value.
        unsafe {
            self.0.complete();
            let guard = DiscardOnPanic(&self.0);
            self.1.complete();
            forget(guard);
        }
    }

    unsafe fn discard(&self) {
        // SAFETY: the caller gives up both groups. The guard drops the second, even if dropping
        // the first panics.
        unsafe {
            let _second = DiscardOnPanic(&self.1);
            self.0.discard();
        }
    }
}

impl Fields for () {
    #[inline]
    unsafe fn complete(&self) {}

    unsafe fn discard(&self) {}
}

/// Drops complete fields, unless it is forgotten.
struct DiscardOnPanic<'a, F: Fields>(&'a F);

impl<F: Fields> Drop for DiscardOnPanic<'_, F> {
    fn drop(&mut self) {
        // SAFETY: a guard is made only for complete fields, and is forgotten if they are kept.
        unsafe { self.0.discard() }
    }
}

/// Drops a value that may lie in a `repr(packed)` struct.
///
/// # Safety
///
/// The value is valid, and is not used again.
unsafe fn drop_unaligned<T>(value: *mut T) {
    if needs_drop::<T>() {
        // SAFETY: the caller gives up the value.
        drop(unsafe { value.read_unaligned() });
    }
}

/// Completes `count` adjacent values.
///
/// # Safety
///
/// Each is as [`FromPacked::typerec_complete`] needs it.
#[inline]
unsafe fn complete_each<T: FromPacked>(first: *mut T, count: usize) {
    /// The values that are complete, which are dropped if a later one panics.
    struct Done<T> {
        first: *mut T,
        count: usize,
    }

    impl<T> Drop for Done<T> {
        fn drop(&mut self) {
            // SAFETY: these values are complete, and nothing else owns them.
            (0..self.count).for_each(|i| unsafe { drop_unaligned(self.first.add(i)) });
        }
    }

    let mut done = Done { first, count: 0 };
    while done.count < count {
        // SAFETY: the caller vouches for each value.
        unsafe { T::typerec_complete(first.add(done.count)) };
        done.count += 1;
    }
    forget(done);
}

#[doc(hidden)]
// SAFETY: an array is valid once all its elements are.
unsafe impl<T: FromPacked + Field, const N: usize> FromPacked for [T; N] {
    #[inline]
    unsafe fn typerec_complete(array: *mut Self) {
        if const { T::TYPEREC_SHAPE.has_skipped_fields() } {
            // SAFETY: the caller vouches for all elements.
            unsafe { complete_each(array.cast::<T>(), N) }
        }
    }
}
