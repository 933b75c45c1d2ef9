//! One step of an exchange: packing and sending, and then validating and unpacking.

use core::marker::PhantomData;
use core::mem::{self, MaybeUninit};
use std::sync::MutexGuard;

use mpi::Tag;

use super::Exchange;
use super::mailbox::{Context, Direction};
use super::side::{Group, PlacedList, Roles};
use super::transport::{Step, Transport};
use crate::list::CompiledList;
use crate::mpi::element_type::Contents;
use crate::mpi::library::{MayCall, lock};
use crate::mpi::{Element, Error};

/// The shortest run, in bytes, that `update` sends from the data itself. Below it, a copy and a
/// persistent request are as fast.
const MIN_IN_PLACE: usize = 4096;

/// A step, with all that it needs to run on this thread.
pub(super) struct Runner<'a, T> {
    step: Step,
    sides: Roles<'a>,
    transport: MutexGuard<'a, Transport>,
    context: Context,
    element: PhantomData<fn(T) -> T>,
}

/// Whether the caller of `send` keeps the data borrowed until the step is over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Borrow {
    /// It does not, so all elements are packed.
    Ends,
    /// It does, so long runs are sent in place and direct links are not packed.
    Lasts,
}

impl<'a, T: Element> Runner<'a, T> {
    pub(super) fn new(exchange: &'a Exchange<T>, step: Step) -> Result<Self, Error> {
        let may_call = MayCall::check()?;
        let (transport, sides) = (lock(&exchange.transport), exchange.sides.roles(step.direction));
        let context = transport.context(may_call)?;
        Ok(Self { step, sides, transport, context, element: PhantomData })
    }

    /// Packs the arrays, and starts all messages.
    pub(super) fn start(&mut self, arrays: &[&[T]]) -> Result<(), Error> {
        // SAFETY: nothing is sent in place.
        unsafe { self.send(arrays, Borrow::Ends) }
    }

    /// Runs a whole forward step on one array.
    pub(super) fn update(&mut self, data: &mut [T]) -> Result<(), Error> {
        /// Keeps a panic from ending the borrow of the data while MPI still reads it.
        struct WaitOnDrop<'r, 'a, T>(&'r mut Runner<'a, T>);

        impl<T> Drop for WaitOnDrop<'_, '_, T> {
            fn drop(&mut self) {
                let _ = self.0.transport.settle(self.0.context);
            }
        }

        debug_assert!(self.step.direction == Direction::Forward);
        let guard = WaitOnDrop(self);
        // SAFETY: on an error or a panic the guard waits, and otherwise `receive` does at once.
        unsafe { guard.0.send(&[data], Borrow::Lasts)? };
        mem::forget(guard);
        self.receive(&mut [data], |target, data| {
            match T::MPI_COPY_WITHIN.zip(target.direct_source) {
                Some((copy, source)) => copy(source, data, &target.placed.list).map(drop),
                // SAFETY: `receive` vouches for the arguments, and this list was packed.
                None => unsafe { target.unpack(data) },
            }
        })
    }

    /// # Safety
    ///
    /// With `Borrow::Lasts` there is one array, and it stays unchanged until the transport has
    /// waited.
    unsafe fn send(&mut self, arrays: &[&[T]], borrow: Borrow) -> Result<(), Error> {
        assert!(arrays.len() == self.step.arrays);
        let (context, side, direction) = (self.context, self.sides.source, self.step.direction);
        let fits = arrays.iter().try_for_each(|array| side.check(array.len()));
        self.transport.begin(context, self.sides, arrays.len(), fits)?;
        let pack = |group: &Group, buffer: &mut [MaybeUninit<u8>]| {
            for (i, array) in arrays.iter().enumerate() {
                let share = &mut buffer[i * group.array_size..];
                for placed in &group.lists {
                    let packed = &mut share[placed.bytes.clone()];
                    if !packed.is_empty() && (borrow == Borrow::Ends || !placed.is_direct) {
                        // SAFETY: the array was checked. The bytes have the list's packed length,
                        // and start a whole number of elements into an aligned buffer.
                        unsafe { T::mpi_gather(&placed.list, array, placed.first, packed)? };
                    }
                }
            }
            Ok::<(), Error>(())
        };
        let may_send_in_place =
            borrow == Borrow::Lasts && matches!(T::MPI_TYPE.contents, Contents::Scalars(_));
        for (mailbox, group) in side.remote() {
            let (to, size) = (&mut self.transport.mailboxes[mailbox], group.array_size);
            if may_send_in_place
                && size >= MIN_IN_PLACE
                && let Some(run) = group.run.clone()
            {
                let start = arrays[0][run].as_ptr().cast();
                // SAFETY: the run has this size and no padding. The caller vouches for its lifetime.
                unsafe { to.send_in_place(context, direction as Tag, start, size)? };
            } else {
                pack(group, to.outgoing())?;
                // SAFETY: packing has filled these bytes, and `begin` has ended the last step.
                unsafe { to.send(context, direction, arrays.len() * size)? };
            }
        }
        side.local().map_or(Ok(()), |group| pack(group, self.transport.local.all()))
    }

    /// Waits for the step that was started, and checks the arrays and all messages. If nothing is
    /// wrong, it calls `write` for each array and each target list, which lies within that array.
    pub(super) fn receive(
        &mut self,
        arrays: &mut [&mut [T]],
        mut write: impl FnMut(Target<'_>, &mut [T]) -> Result<(), crate::Error>,
    ) -> Result<(), Error> {
        let (side, started, transport) =
            (self.sides.target, self.step.arrays, &mut *self.transport);
        let arrived = transport.wait(self.context, side, self.step);
        if arrays.len() != started {
            return Err(Error::ArrayCount { started, finished: arrays.len() });
        }
        arrays.iter().try_for_each(|array| side.check(array.len()))?;
        arrived?;
        if !T::MPI_ACCEPTS_ANY_BYTES {
            // The local buffer needs no check, as it was packed from values of `T`.
            for (mailbox, group) in side.remote() {
                let buffer = transport.mailboxes[mailbox].incoming();
                // SAFETY: the message has arrived, and has this length.
                T::mpi_validate(unsafe { buffer[..started * group.array_size].assume_init_ref() })?;
            }
        }
        // The array that was packed last is the most likely to be in the cache.
        for (i, array) in arrays.iter_mut().enumerate().rev() {
            for group in &side.groups {
                let (buffer, local_sources) = match group.mailbox {
                    Some(mailbox) => (transport.mailboxes[mailbox].incoming(), None),
                    None => (transport.local.all(), self.sides.source.local()),
                };
                let share = &buffer[i * group.array_size..];
                for (position, placed) in group.lists.iter().enumerate() {
                    let source = local_sources.map(|sources| &sources.lists[position]);
                    let direct_source =
                        source.filter(|source| source.is_direct).map(|source| &source.list);
                    write(
                        Target { placed, packed: &share[placed.bytes.clone()], direct_source },
                        array,
                    )?;
                }
            }
        }
        Ok(())
    }
}

/// A list whose elements have arrived.
pub(super) struct Target<'a> {
    pub(super) placed: &'a PlacedList,
    /// Valid elements, aligned as `mpi_gather` demands. `update` leaves these bytes uninitialized if
    /// there is a `direct_source`.
    pub(super) packed: &'a [MaybeUninit<u8>],
    /// The send list of the same link, if that can be copied from directly.
    direct_source: Option<&'a CompiledList>,
}

impl Target<'_> {
    /// Copies the packed bytes to the list's elements.
    ///
    /// # Safety
    ///
    /// The arguments come from [`Runner::receive`], and the list was packed.
    pub(super) unsafe fn unpack<T: Element>(self, data: &mut [T]) -> Result<(), crate::Error> {
        let Self { placed, packed, .. } = self;
        if packed.is_empty() {
            return Ok(());
        }
        // SAFETY: `receive` has checked the data and the bytes.
        unsafe { T::mpi_scatter(&placed.list, packed.assume_init_ref(), data, placed.first) }
    }
}
