//! Sending and receiving packed bytes.

use alloc::vec::Vec;
use core::ffi::c_int;
use core::mem::MaybeUninit;
use core::{fmt, slice};

use mpi::ffi::{self, MPI_Datatype};
use mpi::point_to_point::Status;
use mpi::traits::{AsRaw, Destination, Source};
use mpi::{Count, Tag};

use super::Error;
use super::construct::{self, Old};
use super::element::Scalar;
use super::library::{Owned, Ready, status};

/// Room for packed messages. It grows to the largest that it has held, and can serve any layout.
///
/// ```
/// use mpi::traits::*;
/// use typerec::{mpi::PackBuffer, prelude::*};
///
/// let universe = mpi::initialize().unwrap();
/// let world = universe.world();
/// let (me, mut buffer) = (world.this_process(), PackBuffer::new());
/// let mut row = [0, 1, 2, 0];
/// layout![2].mpi_exchange(&layout![0], &mut row, &me, &me, 0, &mut buffer)?;
/// layout![1].mpi_exchange(&layout![3], &mut row, &me, &me, 0, &mut buffer)?;
/// assert_eq!(row, [2, 1, 2, 1]);
/// # Ok::<(), typerec::mpi::Error>(())
/// ```
#[derive(Default)]
pub struct PackBuffer {
    pub(super) outgoing: Room,
    pub(super) incoming: Room,
}

impl PackBuffer {
    /// A buffer that has allocated nothing yet.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for PackBuffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PackBuffer").finish_non_exhaustive()
    }
}

#[repr(align(64))]
struct CacheLine(#[expect(dead_code, reason = "it only gives the size")] [u8; 64]);

/// Uninitialized bytes, aligned for any number.
#[derive(Default)]
pub(super) struct Room(Vec<CacheLine>);

impl Room {
    pub(super) fn get(&mut self, len: usize) -> Result<&mut [MaybeUninit<u8>], Error> {
        let lines = len.div_ceil(size_of::<CacheLine>());
        if lines > self.0.capacity() {
            self.0 = Vec::new();
            self.0.try_reserve_exact(lines).map_err(|_| Error::TooLarge)?;
        }
        // SAFETY: the capacity holds `len` bytes, and the vector has no elements that could alias.
        Ok(unsafe { slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), len) })
    }
}

/// `len` bytes as a count of some datatype: scalars, or one datatype of them all past `i32`.
struct Signature {
    count: Count,
    datatype: MPI_Datatype,
    _large: Option<Owned>,
}

impl Signature {
    fn new(_: Ready, scalar: Scalar, len: usize) -> Result<Self, Error> {
        let scalars = len / scalar.size;
        if let Ok(count) = Count::try_from(scalars) {
            return Ok(Self { count, datatype: scalar.handle(), _large: None });
        }
        let size = construct::bytes(scalar.size as u64, 1)?;
        let mut all =
            construct::contiguous(scalars as u64, Old::Predefined(scalar.handle()), size)?;
        all.commit()?;
        Ok(Self { count: 1, datatype: all.raw(), _large: Some(all) })
    }
}

/// The bytes in the message that `of` describes.
pub(super) fn byte_count(_: Ready, of: &Status) -> Result<usize, Error> {
    let mut count = 0;
    // SAFETY: `Status` is a wrapper of the same size around an `MPI_Status`, so that lies at its
    // start. The `mpi` crate gives no other way to a count past `i32`.
    unsafe {
        const { assert!(size_of::<Status>() == size_of::<ffi::MPI_Status>()) };
        let of = core::ptr::from_ref(of).cast();
        status(ffi::MPI_Get_elements_x(of, Scalar::BYTE.handle(), &raw mut count))?;
    }
    usize::try_from(count).map_err(|_| Error::TooLarge)
}

/// Where messages go to or come from, and what they consist of.
pub(super) struct Channel<'a, P> {
    pub(super) ready: Ready,
    pub(super) peer: &'a P,
    pub(super) tag: Tag,
    pub(super) scalar: Scalar,
}

impl<P: Destination> Channel<'_, P> {
    /// Sends `packed`, and runs `meanwhile` before it waits for the send to end.
    pub(super) fn send<R>(&self, packed: &[u8], meanwhile: impl FnOnce() -> R) -> Result<R, Error> {
        let signature = Signature::new(self.ready, self.scalar, packed.len())?;
        let (rank, communicator) = (self.peer.destination_rank(), self.peer.as_communicator());
        // SAFETY: the signature covers `packed`, and the guard waits before that borrow ends.
        let mut pending = unsafe {
            let mut request = ffi::RSMPI_REQUEST_NULL;
            status(ffi::MPI_Isend(
                packed.as_ptr().cast(),
                signature.count,
                signature.datatype,
                rank,
                self.tag,
                communicator.as_raw(),
                &raw mut request,
            ))?;
            Pending(request)
        };
        let result = meanwhile();
        status(pending.wait()).map(|()| result)
    }
}

/// A send that is waited for, even in a panic.
struct Pending(ffi::MPI_Request);

impl Pending {
    fn wait(&mut self) -> c_int {
        // SAFETY: the request is live, or null after an earlier wait.
        unsafe { ffi::MPI_Wait(&raw mut self.0, ffi::RSMPI_STATUS_IGNORE) }
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        self.wait();
    }
}

/// A message that has the expected length.
pub(super) struct Received<'a> {
    /// Aligned for any number. `None` from `MPI_PROC_NULL`, which leaves the data as it is.
    pub(super) packed: Option<&'a [u8]>,
    pub(super) status: Status,
}

impl<P: Source> Channel<'_, P> {
    /// Receives a message of `expected` bytes.
    ///
    /// MPI aborts on a message that is too long, so the length is probed first. A message of the
    /// wrong length is still received, or else its sender could wait for ever.
    pub(super) fn receive<'a>(
        &self,
        expected: usize,
        room: &'a mut Room,
    ) -> Result<Received<'a>, Error> {
        let (rank, communicator) = (self.peer.source_rank(), self.peer.as_communicator().as_raw());
        let (mut message, mut raw) = (MaybeUninit::uninit(), MaybeUninit::zeroed());
        // SAFETY: on success the probe has written the message, and a status is only integers.
        let (mut message, envelope) = unsafe {
            let (to_message, to_status) = (message.as_mut_ptr(), raw.as_mut_ptr());
            status(ffi::MPI_Mprobe(rank, self.tag, communicator, to_message, to_status))?;
            (message.assume_init(), Status::from_raw(raw.assume_init()))
        };
        // SAFETY: the constant is never written.
        if message == unsafe { ffi::RSMPI_MESSAGE_NO_PROC } {
            return Ok(Received { packed: None, status: envelope });
        }
        let received = byte_count(self.ready, &envelope)?;
        let scalar = if received == expected { self.scalar } else { Scalar::BYTE };
        let Signature { count, datatype, _large } = Signature::new(self.ready, scalar, received)?;
        let packed = room.get(received)?;
        // SAFETY: the signature covers `packed`, and the matched message fills all of it.
        let packed = unsafe {
            let (start, ignore) = (packed.as_mut_ptr().cast(), ffi::RSMPI_STATUS_IGNORE);
            status(ffi::MPI_Mrecv(start, count, datatype, &raw mut message, ignore))?;
            packed.assume_init_ref()
        };
        if received != expected {
            return Err(Error::WrongLength { expected, received });
        }
        Ok(Received { packed: Some(packed), status: envelope })
    }
}
