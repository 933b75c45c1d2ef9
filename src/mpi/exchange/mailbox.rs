//! The buffers and the requests for the messages to and from one neighbour.
//!
//! A message must never be longer than the receive that it matches: Open MPI reports that as an
//! error, but only after it has written past the end of the buffer. The length depends on the number
//! of arrays in a step, and ranks may disagree on that by mistake. So a sender first *announces* any
//! message that is longer than all before it, with an empty one. The receiver probes for a message
//! that was announced, and otherwise posts its receive ahead of time, for the whole buffer.
//!
//! An announced send may last until the neighbour finishes or abandons its step, and the neighbour
//! may first wait for something else that this rank has yet to do. So no step waits for such a send.
//! It is *detached*: it keeps its buffer, and later steps pack into a new one.

use alloc::vec::Vec;
use core::ffi::c_void;
use core::mem::{self, MaybeUninit};
use core::ptr;

use mpi::ffi::{self, MPI_Comm, MPI_Request};
use mpi::point_to_point::Status;
use mpi::{Rank, Tag};
use typerec_core::input::shape::Scalar;

use crate::mpi::Error;
use crate::mpi::library::{MayCall, status};
use crate::mpi::message::{AlignedBuffer, BufferType, MatchedMessage, byte_count};

/// Which way the elements travel. It is also the tag of a message with data: a receive takes any
/// tag, and so learns what the sender did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// From the send lists to the receive lists.
    Forward = 0,
    /// From the receive lists to the send lists.
    Reverse = 1,
}

/// The tag of the empty message that a rank sends in place of data that it could not pack.
pub(super) const FAILED: Tag = 2;
/// The tag of an announcement.
const LONGER: Tag = 3;

/// The communicator of an exchange, on a thread that may use it.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) may_call: MayCall,
    pub(super) communicator: MPI_Comm,
}

/// The tag and the length in bytes of a message that has arrived.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Envelope {
    pub(super) tag: Tag,
    pub(super) len: usize,
}

/// A request, which may be null, inactive or active.
struct Request(MPI_Request);

impl Request {
    fn null() -> Self {
        // SAFETY: the constant is never written.
        Self(unsafe { ffi::RSMPI_REQUEST_NULL })
    }

    fn is_null(&self) -> bool {
        self.0 == Self::null().0
    }

    /// Returns at once unless the request is active.
    fn wait(&mut self, _: MayCall) -> Result<(), Error> {
        if self.is_null() {
            return Ok(());
        }
        // SAFETY: the request is live.
        status(unsafe { ffi::MPI_Wait(&raw mut self.0, ffi::RSMPI_STATUS_IGNORE) })
    }

    /// Whether the request has ended. It never waits.
    fn has_ended(&mut self, _: MayCall) -> bool {
        let mut has_ended = 0;
        // SAFETY: the request is live, and the flag is valid to write.
        unsafe { ffi::MPI_Test(&raw mut self.0, &raw mut has_ended, ffi::RSMPI_STATUS_IGNORE) };
        has_ended != 0
    }

    /// Frees a request that is not active.
    fn free(&mut self, _: MayCall) {
        if !self.is_null() {
            // SAFETY: the request is live, and MPI sets it to null.
            unsafe { ffi::MPI_Request_free(&raw mut self.0) };
        }
    }
}

/// A persistent send of the first `len` bytes of the outgoing buffer.
struct PersistentSend {
    request: Request,
    len: usize,
}

/// An announced send that may still be active, with the buffer that it reads.
struct DetachedSend {
    request: Request,
    _buffer: AlignedBuffer,
}

/// How the message of the current step will be received.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Due {
    Nothing,
    Posted,
    ToProbe,
}

/// All traffic with one neighbour.
///
/// MPI may use a buffer from a `send` or a `post_receive` until the matching wait. The owner does
/// not touch that buffer, grow it or drop it in between.
pub(super) struct Mailbox {
    pub(super) rank: Rank,
    /// The most bytes that one array adds to a message, whichever way it goes. The neighbour has the
    /// same number.
    array_size: usize,
    outgoing: AlignedBuffer,
    incoming: AlignedBuffer,
    /// The bytes that each buffer holds.
    capacity: usize,
    /// One for each `Direction`.
    sends: [PersistentSend; 2],
    /// A send that is used once: an empty message, or one that is sent in place.
    single_send: Request,
    /// A persistent receive into the whole incoming buffer.
    receive: Request,
    due: Due,
    /// The longest message that may be sent, and that may arrive, without an announcement.
    longest_sent: usize,
    longest_received: usize,
    /// The announced sends that have not been seen to end.
    detached: Vec<DetachedSend>,
}

impl Mailbox {
    /// A mailbox with buffers for one array.
    pub(super) fn new(may_call: MayCall, rank: Rank, array_size: usize) -> Result<Self, Error> {
        let mut mailbox = Self {
            rank,
            array_size,
            outgoing: AlignedBuffer::default(),
            incoming: AlignedBuffer::default(),
            capacity: 0,
            sends: [(); 2].map(|()| PersistentSend { request: Request::null(), len: 0 }),
            single_send: Request::null(),
            receive: Request::null(),
            due: Due::Nothing,
            longest_sent: array_size,
            longest_received: array_size,
            detached: Vec::new(),
        };
        mailbox.reserve(may_call, 1)?;
        Ok(mailbox)
    }

    /// Makes the buffers large enough for a number of arrays. If that fails, they stay as they are.
    #[inline]
    pub(super) fn reserve(&mut self, may_call: MayCall, arrays: usize) -> Result<(), Error> {
        self.grow(may_call, self.array_size.checked_mul(arrays).ok_or(Error::TooLarge)?)
    }

    #[inline]
    fn grow(&mut self, may_call: MayCall, len: usize) -> Result<(), Error> {
        if len > self.capacity {
            let buffers = (AlignedBuffer::new(len)?, AlignedBuffer::new(len)?);
            self.free_requests(may_call);
            ((self.outgoing, self.incoming), self.capacity) = (buffers, len);
        }
        Ok(())
    }

    /// Frees the persistent requests, which must not be active. They are made again when needed.
    fn free_requests(&mut self, may_call: MayCall) {
        self.sends.iter_mut().for_each(|send| send.request.free(may_call));
        self.receive.free(may_call);
    }

    /// Waits for the detached sends, and frees all requests. No other request may be active.
    pub(super) fn close(&mut self, may_call: MayCall) {
        for mut send in self.detached.drain(..) {
            // Nobody is left to take an error, and a request that has failed is no longer active.
            let _ = send.request.wait(may_call);
            send.request.free(may_call);
        }
        self.free_requests(may_call);
    }

    #[inline]
    pub(super) fn outgoing(&mut self) -> &mut [MaybeUninit<u8>] {
        self.outgoing.all()
    }

    #[inline]
    pub(super) fn incoming(&mut self) -> &mut [MaybeUninit<u8>] {
        self.incoming.all()
    }

    /// Starts to send the first `len` bytes of the outgoing buffer.
    ///
    /// # Safety
    ///
    /// Those bytes are initialized, and every earlier send has ended or is detached.
    pub(super) unsafe fn send(
        &mut self,
        to: Context,
        direction: Direction,
        len: usize,
    ) -> Result<(), Error> {
        let is_announced = len > self.longest_sent;
        if is_announced {
            self.send_empty(to, LONGER)?;
            self.longest_sent = len;
        }
        let send = &mut self.sends[direction as usize];
        if send.request.is_null() || send.len != len {
            send.request.free(to.may_call);
            let bytes = BufferType::of_scalars(to.may_call, Scalar::U8, len)?;
            // SAFETY: the request is freed before the buffer is.
            status(unsafe {
                ffi::MPI_Send_init(
                    self.outgoing.start(),
                    bytes.count,
                    bytes.datatype,
                    self.rank,
                    direction as Tag,
                    to.communicator,
                    &raw mut send.request.0,
                )
            })?;
            send.len = len;
        }
        // SAFETY: the request is inactive, and the caller vouches for the bytes.
        status(unsafe { ffi::MPI_Start(&raw mut send.request.0) })?;
        // Without memory for a new buffer, the step waits for this send as for any other.
        if is_announced && let Ok(buffer) = AlignedBuffer::new(self.capacity) {
            let request = mem::replace(&mut send.request, Request::null());
            let _buffer = mem::replace(&mut self.outgoing, buffer);
            self.detached.push(DetachedSend { request, _buffer });
            // The send for the other direction points into the old buffer too.
            self.sends.iter_mut().for_each(|send| send.request.free(to.may_call));
        }
        Ok(())
    }

    pub(super) fn send_empty(&mut self, to: Context, tag: Tag) -> Result<(), Error> {
        // SAFETY: no byte is read.
        unsafe { self.send_in_place(to, tag, ptr::dangling(), 0) }
    }

    /// Starts to send at most one array's share of bytes from the caller's memory.
    ///
    /// # Safety
    ///
    /// The `len` bytes at `start` are initialized, and stay unchanged until `wait_for_sends`.
    pub(super) unsafe fn send_in_place(
        &mut self,
        to: Context,
        tag: Tag,
        start: *const c_void,
        len: usize,
    ) -> Result<(), Error> {
        assert!(len <= self.array_size && self.single_send.is_null());
        let bytes = BufferType::of_scalars(to.may_call, Scalar::U8, len)?;
        let (rank, request) = (self.rank, &raw mut self.single_send.0);
        // SAFETY: the caller vouches for the bytes.
        status(unsafe {
            ffi::MPI_Isend(start, bytes.count, bytes.datatype, rank, tag, to.communicator, request)
        })
    }

    /// Waits for all sends that are not detached, even if one of them fails. It also frees the
    /// detached ones that have ended.
    pub(super) fn wait_for_sends(&mut self, may_call: MayCall) -> Result<(), Error> {
        self.detached.retain_mut(|send| {
            let has_ended = send.request.has_ended(may_call);
            if has_ended {
                send.request.free(may_call);
            }
            !has_ended
        });
        let [forward, reverse] = self.sends.each_mut().map(|send| send.request.wait(may_call));
        self.single_send.wait(may_call).and(forward).and(reverse)
    }

    /// Gets ready for the neighbour's next message. Only detached sends may be active.
    pub(super) fn post_receive(&mut self, from: Context) -> Result<(), Error> {
        self.due = Due::ToProbe;
        // In a step that failed, the neighbour may have announced more than the buffer holds.
        if self.grow(from.may_call, self.longest_received).is_err() {
            return Ok(());
        }
        if self.receive.is_null() {
            let bytes = BufferType::of_scalars(from.may_call, Scalar::U8, self.capacity)?;
            // SAFETY: the request is freed before the buffer is.
            status(unsafe {
                ffi::MPI_Recv_init(
                    self.incoming.start(),
                    bytes.count,
                    bytes.datatype,
                    self.rank,
                    ffi::RSMPI_ANY_TAG,
                    from.communicator,
                    &raw mut self.receive.0,
                )
            })?;
        }
        // SAFETY: the request is inactive, and no message that it can match is longer than it.
        status(unsafe { ffi::MPI_Start(&raw mut self.receive.0) })?;
        self.due = Due::Posted;
        Ok(())
    }

    /// Waits for the message that `post_receive` got ready for, if there is one. It is then at the
    /// start of the incoming buffer, unless it was too long for that and has been thrown away.
    pub(super) fn wait_for_message(&mut self, from: Context) -> Result<Option<Envelope>, Error> {
        // After an error of the library, any length may be next, and so every message is probed.
        let longest = mem::replace(&mut self.longest_received, usize::MAX);
        let mut envelope = match mem::replace(&mut self.due, Due::Nothing) {
            Due::Nothing => None,
            Due::ToProbe => Some(self.probe_and_receive(from)?),
            Due::Posted => {
                let mut raw = MaybeUninit::zeroed();
                // SAFETY: the request is active, and a status is only integers.
                let arrived = unsafe {
                    status(ffi::MPI_Wait(&raw mut self.receive.0, raw.as_mut_ptr()))?;
                    Status::from_raw(raw.assume_init())
                };
                Some(Envelope { tag: arrived.tag(), len: byte_count(from.may_call, &arrived)? })
            }
        };
        if envelope.is_some_and(|envelope| envelope.tag == LONGER) {
            envelope = Some(self.probe_and_receive(from)?);
        }
        self.longest_received = longest.max(envelope.map_or(0, |envelope| envelope.len));
        Ok(envelope)
    }

    #[cold]
    fn probe_and_receive(&mut self, from: Context) -> Result<Envelope, Error> {
        // SAFETY: the constant is never written.
        let any_tag = unsafe { ffi::RSMPI_ANY_TAG };
        let message = MatchedMessage::probe(from.may_call, from.communicator, self.rank, any_tag)?;
        let envelope = Envelope { tag: message.status.tag(), len: message.len };
        match self.incoming().get_mut(..envelope.len) {
            Some(buffer) => message.receive(buffer, Scalar::U8).map(drop)?,
            None => message.discard()?,
        }
        Ok(envelope)
    }
}
