//! A whole halo exchange, planned once and run many times.

// - `builder`, `agreement`: collecting the links, and checking them across ranks.
// - `step`: packing, validating and unpacking.
// - `side`: where each list lies in a message.
// - `transport`, `mailbox`: the messages of a step, and those of one neighbour.

mod agreement;
mod builder;
mod mailbox;
mod side;
mod step;
mod transport;

use alloc::sync::Arc;
use core::fmt;
use core::marker::PhantomData;
use std::sync::Mutex;

pub use builder::ExchangeBuilder;

use self::mailbox::Direction;
use self::side::{Side, Sides};
use self::step::{Runner, Target};
use self::transport::{Step, Transport};
use super::library::MayCall;
use super::{Element, Error};
use crate::FromPacked;

/// A halo exchange with all neighbours, for slices of `T`.
///
/// Each *step* sends one message to each neighbour, however many links and arrays go to it. All
/// ranks that share a link must run the same steps in the same order. The messages travel on a
/// communicator of their own, so they can't meet any others.
///
/// A step reads all that it sends before it writes anything. It then writes the lists by rising rank
/// of their neighbours, and those of one neighbour in the order in which they were added. So the
/// result does not depend on when messages arrive.
///
/// # Errors
///
/// A call that fails writes nothing, and the next step works as usual.
///
/// - [`Error::Data`] if a list reaches outside a slice, or a received value is not valid.
/// - [`Error::NeighbourFailed`] if a neighbour could not start its step, and
///   [`Error::StepMismatch`] if it started a different one.
/// - [`Error::TooLarge`] if there is no memory for more arrays than any step before had.
/// - Any error that says that this thread may not call MPI now. Such a call does not count as a step.
///
#[doc = example!(
    "use typerec::mpi::Exchange;",
    "",
    "// A ring of ranks, each with four cells between two ghost cells.",
    "let east = (world.rank() + 1) % world.size();",
    "let west = (world.rank() + world.size() - 1) % world.size();",
    "let mut links = Exchange::builder();",
    "links.send(east, &layout![4]);",
    "links.receive(west, &layout![0]);",
    "links.send(west, &layout![1]);",
    "links.receive(east, &layout![5]);",
    "let mut halo: Exchange<f64> = links.build(&world)?;",
    "",
    "let mut cells = [0.0, 1.0, 2.0, 3.0, 4.0, 0.0];",
    "halo.update(&mut cells)?;",
    "assert_eq!(cells, [4.0, 1.0, 2.0, 3.0, 4.0, 1.0]);",
)]
pub struct Exchange<T> {
    sides: Sides<Side>,
    transport: Arc<Mutex<Transport>>,
    element: PhantomData<fn(T) -> T>,
}

#[allow(clippy::missing_errors_doc, reason = "the type lists the errors that all methods share")]
impl<T: Element> Exchange<T> {
    /// A builder that has no links yet.
    pub fn builder() -> ExchangeBuilder<T> {
        ExchangeBuilder::new()
    }

    /// Sends the send lists of `data`, and fills its receive lists.
    ///
    /// It has the effect of [`start`](Self::start) and [`finish`](PendingExchange::finish). Since it
    /// keeps the data borrowed, it can skip the buffers for long runs and for links to this rank.
    pub fn update(&mut self, data: &mut [T]) -> Result<(), Error> {
        Runner::new(self, Step { direction: Direction::Forward, arrays: 1 })?.update(data)
    }

    /// Packs the send lists of `data`, and starts the messages. It keeps no borrow of the data, and
    /// waits for no neighbour unless the step before has not ended.
    ///
    #[doc = example!(
        "let mut links = typerec::mpi::Exchange::builder();",
        "links.send(world.rank(), &layout![1]);",
        "links.receive(world.rank(), &layout![0]);",
        "let (mut halo, mut cells) = (links.build(&world)?, [0, 7]);",
        "",
        "let pending = halo.start(&cells)?;",
        "cells[1] = 8;",
        "pending.finish(&mut cells)?;",
        "assert_eq!(cells, [7, 8]);",
    )]
    pub fn start(&mut self, data: &[T]) -> Result<PendingExchange<'_, T>, Error> {
        self.start_step(Direction::Forward, &[data])
    }

    /// Like [`start`](Self::start) for several arrays, with still one message for each neighbour.
    ///
    #[doc = example!(
        "let mut links = typerec::mpi::Exchange::builder();",
        "links.send(world.rank(), &layout![1]);",
        "links.receive(world.rank(), &layout![0]);",
        "let (mut halo, mut u, mut v) = (links.build(&world)?, [0, 7], [0, 9]);",
        "",
        "halo.start_all(&[&u[..], &v[..]])?.finish_all(&mut [&mut u[..], &mut v[..]])?;",
        "assert_eq!((u, v), ([7, 7], [9, 9]));",
    )]
    pub fn start_all(&mut self, arrays: &[&[T]]) -> Result<PendingExchange<'_, T>, Error> {
        self.start_step(Direction::Forward, arrays)
    }

    /// Like [`start`](Self::start), but what the receive lists select goes to the send lists. With
    /// [`finish_with`](PendingExchange::finish_with), that sums ghosts back into their owners.
    pub fn start_reverse(&mut self, data: &[T]) -> Result<PendingExchange<'_, T>, Error> {
        self.start_step(Direction::Reverse, &[data])
    }

    fn start_step(
        &mut self,
        direction: Direction,
        arrays: &[&[T]],
    ) -> Result<PendingExchange<'_, T>, Error> {
        let step = Step { direction, arrays: arrays.len() };
        Runner::new(self, step)?.start(arrays)?;
        Ok(PendingExchange { exchange: self, step })
    }
}

/// Waits for the messages of a step that was not finished, and frees the communicator. Where MPI may
/// not be called, that is left for when it is finalized.
impl<T> Drop for Exchange<T> {
    fn drop(&mut self) {
        if let Ok(may_call) = MayCall::check() {
            may_call.close(&*self.transport);
        }
    }
}

impl<T> fmt::Debug for Exchange<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exchange").finish_non_exhaustive()
    }
}

/// A step of an [`Exchange`] whose messages are on their way.
///
/// It may be dropped or forgotten. The neighbours still get their data, and what they sent is thrown
/// away when the next step starts.
///
/// # Errors
///
/// As for [`Exchange`], and [`Error::ArrayCount`] unless the step is finished with as many arrays as
/// it was started with.
#[must_use = "nothing is received until this is finished"]
pub struct PendingExchange<'a, T> {
    exchange: &'a mut Exchange<T>,
    step: Step,
}

#[allow(clippy::missing_errors_doc, reason = "the type lists the errors that all methods share")]
impl<T: Element> PendingExchange<'_, T> {
    /// Waits for the messages, and writes them to `data`. That need not be the slice that the step
    /// was started with.
    pub fn finish(self, data: &mut [T]) -> Result<(), Error> {
        self.finish_all(&mut [data])
    }

    /// Like [`finish`](Self::finish), for the arrays of [`Exchange::start_all`].
    pub fn finish_all(self, arrays: &mut [&mut [T]]) -> Result<(), Error> {
        let unpack = |target: Target<'_>, data: &mut [T]| {
            // SAFETY: `start` has packed every list.
            unsafe { target.unpack(data) }
        };
        Runner::new(self.exchange, self.step)?.receive(arrays, unpack)
    }

    /// Like [`finish`](Self::finish), but calls `combine` with each element of `data` that a list
    /// selects, and the value that arrived for it. The skipped fields of that value are `Default`.
    ///
    /// The calls follow the fixed order that [`Exchange`] describes, and each list's own order. If
    /// `combine` panics, the exchange stays usable.
    ///
    #[doc = example!(
        "let mut links = typerec::mpi::Exchange::builder();",
        "links.send(world.rank(), &layout![0, 0]);",
        "links.receive(world.rank(), &layout![1, 2]);",
        "let (mut halo, mut forces) = (links.build(&world)?, [1.0, 2.0, 4.0]);",
        "",
        "halo.start_reverse(&forces)?.finish_with(&mut forces, |old, new| *old += new)?;",
        "assert_eq!(forces, [7.0, 2.0, 4.0]);",
    )]
    pub fn finish_with(
        self,
        data: &mut [T],
        mut combine: impl FnMut(&mut T, T),
    ) -> Result<(), Error>
    where
        T: FromPacked,
    {
        let write = |Target { placed, packed, .. }: Target<'_>, data: &mut [T]| {
            // SAFETY: `start` has packed every list, and `receive` has checked the data and bytes.
            unsafe { T::mpi_combine(&placed.list, packed.assume_init_ref(), data, &mut combine) }
        };
        Runner::new(self.exchange, self.step)?.receive(&mut [data], write)
    }
}

impl<T> fmt::Debug for PendingExchange<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PendingExchange").field("step", &self.step).finish_non_exhaustive()
    }
}
