//! Borrowed data with a datatype, which the `mpi` crate takes as a buffer.

use core::ffi::c_void;
use core::marker::PhantomData;
use core::sync::atomic::{AtomicBool, Ordering};

use mpi::Count;
use mpi::datatype::{AsDatatype, Buffer, BufferMut, Collection, Pointer, PointerMut};
use mpi::point_to_point::Status;

use super::library::{Datatype, MayCall};
use super::{Error, message};

/// A view that selects no bytes points here. Its own slice may be empty and lie at address 1, which
/// Open MPI would take for `MPI_IN_PLACE`.
static EMPTY_BUFFER: u64 = 0;

/// Proof that what is received needs no validation.
pub(super) struct NeedsNoValidation(());

impl NeedsNoValidation {
    /// Called in a `const` block, this fails the build of a direct receive that could write an
    /// invalid value. Each public method has its own such block, so that rustc's error points at
    /// the user's call.
    #[track_caller]
    pub(super) const fn require(accepts_any_bytes: bool) -> Self {
        assert!(
            accepts_any_bytes,
            "MPI can't validate what it receives directly, and this layout selects a `bool`, a \
             `char`, a `NonZero` or an enum; use `mpi_receive`, or a view without that field"
        );
        Self(())
    }
}

/// `count` items of a datatype, at an address.
#[derive(Clone, Debug)]
pub(super) struct RawView {
    address: *mut c_void,
    count: Count,
    /// The bytes that one item selects.
    packed_size: usize,
    datatype: Datatype,
}

// SAFETY: only selected bytes are reached, which are plain data and lie in no cell.
unsafe impl Send for RawView {}
// SAFETY: as above; and writing takes a `&mut ViewMut`.
unsafe impl Sync for RawView {}

impl RawView {
    pub(super) fn new<T>(
        address: *const T,
        count: usize,
        packed_size: usize,
        datatype: Datatype,
    ) -> Result<Self, Error> {
        let is_empty = count == 0 || packed_size == 0;
        let address =
            if is_empty { (&raw const EMPTY_BUFFER).cast() } else { address.cast::<c_void>() };
        let count = Count::try_from(count).map_err(|_| Error::CountTooLarge { count })?;
        Ok(Self { address: address.cast_mut(), count, packed_size, datatype })
    }
}

/// The selected part of some data, to be sent where it lies. It is an [`mpi::datatype::Buffer`].
///
/// ```
/// use mpi::traits::*;
/// use typerec::prelude::*;
///
/// let universe = mpi::initialize().unwrap();
/// let mut gathered = [0; 2];
/// universe.world().all_gather_into(&layout![2, 0].mpi_view(&[5, 6, 7])?, &mut gathered);
/// assert_eq!(gathered, [7, 5]);
/// # Ok::<(), typerec::mpi::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct View<'a> {
    items: RawView,
    data: PhantomData<&'a [u8]>,
}

impl View<'_> {
    /// # Safety
    ///
    /// The bytes that `items` selects must be initialized, and lent for the view's lifetime.
    pub(super) unsafe fn new(items: RawView) -> Self {
        Self { items, data: PhantomData }
    }
}

/// The selected part of some data, to be received into where it lies. It is an
/// [`mpi::datatype::BufferMut`], and can be sent too.
///
/// Never pass it to a reduction or a scan. The `mpi` crate writes their result with the datatype of
/// the other buffer and no check, so it would write outside the selection. Nor does it refuse
/// a `PartitionMut` with a negative displacement, which also writes outside the selection.
///
/// ```
/// use mpi::traits::*;
/// use typerec::prelude::*;
///
/// let universe = mpi::initialize().unwrap();
/// let mut data = [0; 3];
/// universe.world().all_gather_into(&[7, 5], &mut layout![2, 0].mpi_view_mut(&mut data)?);
/// assert_eq!(data, [5, 0, 7]);
/// # Ok::<(), typerec::mpi::Error>(())
/// ```
#[derive(Debug)]
pub struct ViewMut<'a> {
    items: RawView,
    /// The datatype to receive with. It selects the same bytes as that of `items`, but describes a
    /// struct as bytes; [`fields`](super::fields) explains why.
    receive_datatype: Datatype,
    /// Whether the last pointer that was taken was the one for writing. The `mpi` crate has one
    /// method for the datatype of both directions, but every call takes the pointer first.
    is_receiving: AtomicBool,
    data: PhantomData<&'a mut [u8]>,
}

impl ViewMut<'_> {
    /// # Safety
    ///
    /// The bytes that `items` selects must be initialized, distinct, free to take any values, and
    /// lent to the view alone for its lifetime. `receive_datatype` must select the same bytes.
    pub(super) unsafe fn new(items: RawView, receive_datatype: Datatype) -> Self {
        Self { items, receive_datatype, is_receiving: AtomicBool::new(false), data: PhantomData }
    }

    /// Makes a view of structs receive with its fields' types, and not as bytes.
    ///
    /// Use this in a collective such as an all-gather, where MPI passes data on from the receive
    /// buffer, if other ranks use a struct datatype of their own. With MPICH, such a view can't
    /// receive a long message that was sent as plain bytes.
    ///
    #[doc = example!(
        "#[derive(Layout, Clone)]",
        "struct Pair(f64, i32);",
        "",
        "let mut all = vec![Pair(0.0, 0); world.size() as usize];",
        "let ours = Pair::mpi_view(&[Pair(0.5, 7)])?;",
        "world.all_gather_into(&ours, &mut Pair::mpi_view_mut(&mut all)?.typed());",
        "assert_eq!(all[0].1, 7);",
    )]
    #[must_use]
    pub fn typed(self) -> Self {
        Self { receive_datatype: self.items.datatype.clone(), ..self }
    }

    /// How many structs, or repetitions of a list, the receive that gave `status` filled.
    ///
    /// MPI accepts a message that is shorter than the view, and leaves the rest as it was.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] if the message ended within one. That part has been written.
    ///
    /// ```
    /// use mpi::point_to_point::send_receive_into;
    /// use mpi::traits::*;
    /// use typerec::{mpi::Error, prelude::*};
    ///
    /// let universe = mpi::initialize().unwrap();
    /// let world = universe.world();
    /// let me = world.this_process();
    /// let mut data = [0_u8; 5];
    /// let mut view = layout![0, 2, 4].mpi_view_mut(&mut data)?;
    /// let status = send_receive_into(&[1_u8, 2], &me, &mut view, &me);
    /// assert_eq!(view.received(&status), Err(Error::WrongLength { expected: 3, received: 2 }));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn received(&self, status: &Status) -> Result<usize, Error> {
        let (count, size) = (self.items.count as usize, self.items.packed_size);
        let received = message::byte_count(MayCall::check()?, status)?;
        match received.checked_div(size) {
            Some(whole) if received % size == 0 && whole <= count => Ok(whole),
            None if received == 0 => Ok(count),
            _ => Err(Error::WrongLength { expected: count.saturating_mul(size), received }),
        }
    }
}

// SAFETY: the pointer, count and datatype describe the bytes that the caller of `new` vouched for.
unsafe impl Buffer for View<'_> {}

// SAFETY: see `Buffer`.
unsafe impl Pointer for View<'_> {
    fn pointer(&self) -> *const c_void {
        self.items.address
    }
}

// SAFETY: see `Buffer`.
unsafe impl Collection for View<'_> {
    fn count(&self) -> Count {
        self.items.count
    }
}

// SAFETY: see `Buffer`.
unsafe impl AsDatatype for View<'_> {
    type Out = Datatype;

    fn as_datatype(&self) -> Datatype {
        self.items.datatype.clone()
    }
}

// SAFETY: as for `View`. Both datatypes select the same bytes, so either is safe in any call.
unsafe impl Buffer for ViewMut<'_> {}

// SAFETY: see `Buffer`.
unsafe impl Pointer for ViewMut<'_> {
    fn pointer(&self) -> *const c_void {
        self.is_receiving.store(false, Ordering::Relaxed);
        self.items.address
    }
}

// SAFETY: see `Buffer`.
unsafe impl Collection for ViewMut<'_> {
    fn count(&self) -> Count {
        self.items.count
    }
}

// SAFETY: see `Buffer`.
unsafe impl AsDatatype for ViewMut<'_> {
    type Out = Datatype;

    fn as_datatype(&self) -> Datatype {
        let is_receiving = self.is_receiving.load(Ordering::Relaxed);
        if is_receiving { &self.receive_datatype } else { &self.items.datatype }.clone()
    }
}

// SAFETY: the caller of `new` vouched that any message may overwrite any of the bytes.
unsafe impl BufferMut for ViewMut<'_> {}

// SAFETY: see `BufferMut`.
unsafe impl PointerMut for ViewMut<'_> {
    fn pointer_mut(&mut self) -> *mut c_void {
        *self.is_receiving.get_mut() = true;
        self.items.address
    }
}
