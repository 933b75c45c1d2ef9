//! The messages of a step: one to each neighbour, and one from each.
//!
//! Every step that is started sends all of its messages and receives all that are due, even if it
//! fails or is never finished. So the k-th message from a neighbour always belongs to the k-th step.
//!
//! The registry of `library` shares the ownership of each transport until it is closed. So the
//! buffers outlive all requests, whatever the program drops or forgets, and on whichever thread.

use alloc::vec::Vec;
use std::sync::{Mutex, TryLockError};

use mpi::Tag;
use mpi::topology::SimpleCommunicator;
use mpi::traits::AsRaw;

use super::mailbox::{self, Context, Direction, Envelope, Mailbox};
use super::side::{Roles, Side};
use crate::mpi::Error;
use crate::mpi::library::{MayCall, Resource};
use crate::mpi::message::AlignedBuffer;

/// What all neighbours must agree on in one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) direction: Direction,
    pub(super) arrays: usize,
}

/// The communicator, buffers and requests of an exchange.
pub(super) struct Transport {
    /// A duplicate that nothing else uses. It is `None` once the transport is closed.
    communicator: Option<SimpleCommunicator>,
    /// One for each other rank that has a link with this one.
    pub(super) mailboxes: Vec<Mailbox>,
    /// The buffer of the links from this rank to itself.
    pub(super) local: AlignedBuffer,
    /// Whether no message is due, and no request is active but those of detached sends.
    is_idle: bool,
}

// SAFETY: MPI's handles mean the same on every thread, and each use of one takes a `MayCall`.
unsafe impl Send for Transport {}

impl Transport {
    pub(super) fn new(
        communicator: SimpleCommunicator,
        mailboxes: Vec<Mailbox>,
        local: AlignedBuffer,
    ) -> Self {
        Self { communicator: Some(communicator), mailboxes, local, is_idle: true }
    }

    /// Fails if the transport was closed, which happens to a live exchange when finalizing begins.
    pub(super) fn context(&self, may_call: MayCall) -> Result<Context, Error> {
        let communicator = self.communicator.as_ref().ok_or(Error::Finalized)?.as_raw();
        Ok(Context { may_call, communicator })
    }

    /// Begins a step, and leaves it to the caller to send a message for each group of the source.
    ///
    /// If `check` is an error or memory runs out, this tells the neighbours so, and gives the error.
    pub(super) fn begin(
        &mut self,
        context: Context,
        sides: Roles<'_>,
        arrays: usize,
        check: Result<(), Error>,
    ) -> Result<(), Error> {
        self.settle(context)?;
        self.is_idle = false;
        let check = check.and_then(|()| self.reserve(context.may_call, sides.source, arrays));
        for (from, _) in sides.target.remote() {
            self.mailboxes[from].post_receive(context)?;
        }
        if check.is_err() {
            for (to, _) in sides.source.remote() {
                self.mailboxes[to].send_empty(context, mailbox::FAILED)?;
            }
        }
        check
    }

    fn reserve(&mut self, may_call: MayCall, side: &Side, arrays: usize) -> Result<(), Error> {
        let local_size = side.local().map_or(0, |group| group.array_size);
        self.local.get(local_size.checked_mul(arrays).ok_or(Error::TooLarge)?)?;
        self.mailboxes.iter_mut().try_for_each(|each| each.reserve(may_call, arrays))
    }

    /// Waits for the messages of the step. On success, that of each group of the target is whole.
    ///
    /// Also after an error, no send in place is still in progress.
    pub(super) fn wait(
        &mut self,
        context: Context,
        target: &Side,
        step: Step,
    ) -> Result<(), Error> {
        let mut result = Ok(());
        for (mailbox, group) in target.remote() {
            let from = &mut self.mailboxes[mailbox];
            let (rank, len) = (from.rank, group.array_size.saturating_mul(step.arrays));
            let expected = Envelope { tag: step.direction as Tag, len };
            result = result.and(from.wait_for_message(context).and_then(|message| match message {
                Some(message) if message == expected => Ok(()),
                Some(Envelope { tag: mailbox::FAILED, .. }) => Err(Error::NeighbourFailed { rank }),
                _ => Err(Error::StepMismatch { rank }),
            }));
        }
        self.is_idle = true;
        for to in &mut self.mailboxes {
            result = result.and(to.wait_for_sends(context.may_call));
        }
        result
    }

    /// Ends whatever is left of the last step, and ignores the messages that arrive.
    pub(super) fn settle(&mut self, context: Context) -> Result<(), Error> {
        let mut result = Ok(());
        if !self.is_idle {
            for from in &mut self.mailboxes {
                result = result.and(from.wait_for_message(context).map(drop));
            }
            for to in &mut self.mailboxes {
                result = result.and(to.wait_for_sends(context.may_call));
            }
            self.is_idle = true;
        }
        result
    }
}

impl Resource for Mutex<Transport> {
    fn close(&self, may_call: MayCall) -> bool {
        // The closure of `finish_with` runs under this lock, and could finalize MPI.
        let mut transport = match self.try_lock() {
            Ok(transport) => transport,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return false,
        };
        if let Ok(context) = transport.context(may_call) {
            // Nobody is left to take an error, and a request that has failed is no longer active.
            let _ = transport.settle(context);
            transport.mailboxes.iter_mut().for_each(|each| each.close(may_call));
            transport.communicator = None;
        }
        true
    }
}
