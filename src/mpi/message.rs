//! Sending and receiving packed bytes.

use alloc::vec::Vec;
use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;
use core::{fmt, slice};

use mpi::ffi::{self, MPI_Comm, MPI_Datatype};
use mpi::point_to_point::Status;
use mpi::traits::{AsRaw, Destination, Source};
use mpi::{Count, Rank, Tag};
use typerec_core::input::shape::Scalar;

use super::Error;
use super::construct::{self, OldType, bytes};
use super::element_type::{Contents, ElementType};
use super::fields::Encoding;
use super::library::{MayCall, OwnedDatatype, status};

/// Memory for packed messages. It grows to the largest that it has held, and can serve any layout.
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
    pub(super) outgoing: AlignedBuffer,
    pub(super) incoming: AlignedBuffer,
    /// Whether structs are sent as bytes, and not with their fields' types.
    is_untyped: bool,
}

impl PackBuffer {
    /// A buffer that has allocated nothing yet.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// A buffer that sends structs as `MPI_UINT8_T`, and not with their fields' types.
    ///
    /// MPICH copies a struct of mixed types field by field even when it is packed, so this is much
    /// faster there. It suits a receiver that uses typerec or plain bytes. With MPICH, a receiver
    /// that has a struct datatype of its own aborts on a long message.
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(f64, i32);",
        "",
        "let (mut pairs, mut buffer) = ([Pair(0.0, 0)], PackBuffer::untyped());",
        "Pair::mpi_exchange(&[Pair(0.5, 7)], &mut pairs, &me, &me, 0, &mut buffer)?;",
        "assert_eq!(pairs[0].1, 7);",
    )]
    #[must_use]
    pub fn untyped() -> Self {
        Self { is_untyped: true, ..Self::default() }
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
pub(super) struct AlignedBuffer(Vec<CacheLine>);

impl AlignedBuffer {
    /// A buffer of at least `len` bytes.
    pub(super) fn new(len: usize) -> Result<Self, Error> {
        let mut lines = Vec::new();
        lines
            .try_reserve_exact(len.div_ceil(size_of::<CacheLine>()))
            .map_err(|_| Error::TooLarge)?;
        Ok(Self(lines))
    }

    /// The address of the bytes, which stays valid until the buffer grows or is dropped.
    pub(super) fn start(&mut self) -> *mut c_void {
        self.0.as_mut_ptr().cast()
    }

    /// All of its bytes.
    #[inline]
    pub(super) fn all(&mut self) -> &mut [MaybeUninit<u8>] {
        let len = self.0.capacity() * size_of::<CacheLine>();
        // SAFETY: the capacity holds `len` bytes, and the vector has no elements that could alias.
        unsafe { slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), len) }
    }

    /// The first `len` bytes. If the buffer has to grow for them, its contents are lost.
    pub(super) fn get(&mut self, len: usize) -> Result<&mut [MaybeUninit<u8>], Error> {
        if len > self.all().len() {
            // The old memory is freed first, so that both are never held at once.
            *self = Self::default();
            *self = Self::new(len)?;
        }
        Ok(&mut self.all()[..len])
    }
}

/// The count and datatype of a contiguous buffer, as a send or a receive takes them.
pub(super) struct BufferType {
    pub(super) count: Count,
    pub(super) datatype: MPI_Datatype,
    /// Owns `datatype` if it was built for this buffer alone.
    _owned: Option<OwnedDatatype>,
}

impl BufferType {
    /// `len` bytes of items that have `item_size` bytes each. More items than an `i32` can count
    /// become one datatype. The caller keeps `item` alive while it uses the result.
    fn new(
        may_call: MayCall,
        item: OldType<'_>,
        item_size: usize,
        len: usize,
    ) -> Result<Self, Error> {
        let items = len / item_size;
        if let Ok(count) = Count::try_from(items) {
            return Ok(Self { count, datatype: item.raw(), _owned: None });
        }
        Self::one(may_call, construct::contiguous(items as u64, item, bytes(item_size as u64, 1)?)?)
    }

    pub(super) fn of_scalars(may_call: MayCall, scalar: Scalar, len: usize) -> Result<Self, Error> {
        Self::new(may_call, OldType::Predefined(scalar), scalar.size(), len)
    }

    fn one(_: MayCall, mut datatype: OwnedDatatype) -> Result<Self, Error> {
        datatype.commit()?;
        Ok(Self { count: 1, datatype: datatype.raw(), _owned: Some(datatype) })
    }
}

/// The length in bytes of the message whose status is `of`.
pub(super) fn byte_count(_: MayCall, of: &Status) -> Result<usize, Error> {
    let mut count = 0;
    // SAFETY: `Status` is a wrapper of the same size around an `MPI_Status`, so that lies at its
    // start. The `mpi` crate gives no other way to a count past `i32`.
    unsafe {
        const { assert!(size_of::<Status>() == size_of::<ffi::MPI_Status>()) };
        let of = core::ptr::from_ref(of).cast();
        status(ffi::MPI_Get_elements_x(of, construct::predefined(Scalar::U8), &raw mut count))?;
    }
    usize::try_from(count).map_err(|_| Error::TooLarge)
}

/// Where messages go to or come from, and what they consist of.
pub(super) struct Channel<'a, P> {
    may_call: MayCall,
    peer: &'a P,
    tag: Tag,
    element: ElementType,
    is_untyped: bool,
}

impl<'a, P> Channel<'a, P> {
    /// Fails if this thread may not call MPI now.
    pub(super) fn new(
        peer: &'a P,
        tag: Tag,
        element: ElementType,
        buffer: &PackBuffer,
    ) -> Result<Self, Error> {
        Ok(Self { may_call: MayCall::check()?, peer, tag, element, is_untyped: buffer.is_untyped })
    }
}

impl<P: Destination> Channel<'_, P> {
    /// Sends `packed`, and runs `meanwhile` before it waits for the send to end.
    pub(super) fn send<R>(&self, packed: &[u8], meanwhile: impl FnOnce() -> R) -> Result<R, Error> {
        let (may_call, len) = (self.may_call, packed.len());
        let packed_struct;
        let buffer_type = match self.element.contents {
            Contents::Scalars(scalar) => BufferType::of_scalars(may_call, scalar, len)?,
            Contents::Struct { .. } if self.is_untyped || len == 0 => {
                BufferType::of_scalars(may_call, Scalar::U8, len)?
            }
            Contents::Struct { shape, .. } => {
                packed_struct = self.element.struct_datatype(Encoding::PackedFields)?;
                BufferType::new(
                    may_call,
                    OldType::Committed(&packed_struct),
                    shape.packed_size(),
                    len,
                )?
            }
        };
        let (rank, communicator) = (self.peer.destination_rank(), self.peer.as_communicator());
        // SAFETY: the buffer type covers `packed`, and the guard waits before that borrow ends.
        let mut pending = unsafe {
            let mut request = ffi::RSMPI_REQUEST_NULL;
            status(ffi::MPI_Isend(
                packed.as_ptr().cast(),
                buffer_type.count,
                buffer_type.datatype,
                rank,
                self.tag,
                communicator.as_raw(),
                &raw mut request,
            ))?;
            PendingSend(request)
        };
        let result = meanwhile();
        status(pending.wait()).map(|()| result)
    }
}

/// A send in progress. Dropping it waits for the send, so that a panic can't free its buffer early.
struct PendingSend(ffi::MPI_Request);

impl PendingSend {
    fn wait(&mut self) -> c_int {
        // SAFETY: the request is live, or null after an earlier wait.
        unsafe { ffi::MPI_Wait(&raw mut self.0, ffi::RSMPI_STATUS_IGNORE) }
    }
}

impl Drop for PendingSend {
    fn drop(&mut self) {
        self.wait();
    }
}

/// A message that has the expected length.
pub(super) struct Received<'a> {
    /// The bytes, aligned for any number. It is `None` if the source was `MPI_PROC_NULL`, and the
    /// data must then stay as it is.
    pub(super) packed: Option<&'a [u8]>,
    pub(super) status: Status,
}

impl<P: Source> Channel<'_, P> {
    /// Receives a message of `expected` bytes, or of any length if that is `None`.
    ///
    /// MPI aborts on a message that is too long, so the length is probed first. A message of the
    /// wrong length, or one for which there is no memory, is still received and thrown away.
    /// Otherwise its sender could wait for ever.
    pub(super) fn receive<'a>(
        &self,
        expected: Option<usize>,
        buffer: &'a mut AlignedBuffer,
    ) -> Result<Received<'a>, Error> {
        let (rank, communicator) = (self.peer.source_rank(), self.peer.as_communicator().as_raw());
        let message = MatchedMessage::probe(self.may_call, communicator, rank, self.tag)?;
        let (status, received) = (message.status, message.len);
        // SAFETY: the constant is never written.
        if message.handle == unsafe { ffi::RSMPI_MESSAGE_NO_PROC } {
            return Ok(Received { packed: None, status });
        }
        let packed = match expected {
            Some(expected) if expected != received => {
                Err(Error::WrongLength { expected, received })
            }
            _ => buffer.get(received),
        };
        let packed = match packed {
            Ok(packed) => packed,
            Err(error) => return message.discard().and(Err(error)),
        };
        let scalar = match self.element.contents {
            Contents::Scalars(scalar) => scalar,
            // The module `fields` explains why structs are received as bytes.
            Contents::Struct { .. } => Scalar::U8,
        };
        Ok(Received { packed: Some(message.receive(packed, scalar)?), status })
    }
}

/// A message of `len` bytes that a probe has taken from the queue, and that must now be received.
pub(super) struct MatchedMessage {
    may_call: MayCall,
    handle: ffi::MPI_Message,
    pub(super) status: Status,
    pub(super) len: usize,
}

impl MatchedMessage {
    /// Waits for a message.
    pub(super) fn probe(
        may_call: MayCall,
        communicator: MPI_Comm,
        rank: Rank,
        tag: Tag,
    ) -> Result<Self, Error> {
        let (mut handle, mut raw) = (MaybeUninit::uninit(), MaybeUninit::zeroed());
        // SAFETY: on success the probe has written the handle, and a status is only integers.
        let (handle, status) = unsafe {
            let (to_handle, to_status) = (handle.as_mut_ptr(), raw.as_mut_ptr());
            status(ffi::MPI_Mprobe(rank, tag, communicator, to_handle, to_status))?;
            (handle.assume_init(), Status::from_raw(raw.assume_init()))
        };
        Ok(Self { may_call, handle, status, len: byte_count(may_call, &status)? })
    }

    /// Receives the message as scalars, into a buffer of exactly its length.
    pub(super) fn receive(
        self,
        buffer: &mut [MaybeUninit<u8>],
        scalar: Scalar,
    ) -> Result<&[u8], Error> {
        assert!(buffer.len() == self.len && self.len.is_multiple_of(scalar.size()));
        let buffer_type = BufferType::of_scalars(self.may_call, scalar, self.len)?;
        // SAFETY: the buffer type covers the buffer, and the message fills all of it.
        unsafe {
            self.receive_into(buffer, &buffer_type)?;
            Ok(buffer.assume_init_ref())
        }
    }

    /// # Safety
    ///
    /// All bytes that `buffer_type` selects lie in `buffer`.
    unsafe fn receive_into(
        mut self,
        buffer: &mut [MaybeUninit<u8>],
        &BufferType { count, datatype, .. }: &BufferType,
    ) -> Result<(), Error> {
        // SAFETY: the handle is live, and the caller vouches for the buffer.
        status(unsafe {
            let (start, ignore) = (buffer.as_mut_ptr().cast(), ffi::RSMPI_STATUS_IGNORE);
            ffi::MPI_Mrecv(start, count, datatype, &raw mut self.handle, ignore)
        })
    }

    /// Receives the message in constant memory, by writing each part of it over the one before.
    ///
    /// The standard forbids such a datatype in a receive, as the result would be undefined. Open
    /// MPI and MPICH accept it, and nothing reads the result. The standard's way, a truncated
    /// receive, would call the error handler of the caller's communicator, which aborts by default.
    pub(super) fn discard(self) -> Result<(), Error> {
        const SCRATCH_SIZE: usize = 4096;
        let mut scratch = [MaybeUninit::uninit(); SCRATCH_SIZE];
        let part = construct::scalars(SCRATCH_SIZE, Scalar::U8)?;
        let parts = self.len.div_ceil(SCRATCH_SIZE).max(1) as u64;
        let buffer_type =
            BufferType::one(self.may_call, construct::vector(parts, 0, (&part).into())?)?;
        // SAFETY: with a stride of 0, every part is exactly `scratch`.
        unsafe { self.receive_into(&mut scratch, &buffer_type) }
    }
}
