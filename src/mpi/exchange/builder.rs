//! Collecting the links of an exchange, and building it.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use std::sync::Mutex;

use mpi::Rank;
use mpi::traits::Communicator;

use super::Exchange;
use super::agreement::{self, Lengths};
use super::mailbox::Mailbox;
use super::side::{self, Links, Side, Sides};
use super::transport::Transport;
use crate::list::List;
use crate::mpi::library::MayCall;
use crate::mpi::message::AlignedBuffer;
use crate::mpi::{Element, Error};

/// The links of an [`Exchange`] that is yet to be built.
///
/// A link joins a send list on one rank to a receive list of the same length, on another rank or the
/// same one. Between two ranks, the k-th send matches the k-th receive.
#[must_use = "nothing is exchanged until this is built"]
pub struct ExchangeBuilder<T> {
    links: Sides<Links>,
    element: PhantomData<fn(T) -> T>,
}

impl<T: Element> ExchangeBuilder<T> {
    pub(super) fn new() -> Self {
        Self { links: Sides::default(), element: PhantomData }
    }

    /// Adds a list whose elements go to the rank `to`. If that is `None`, the link is left out.
    pub fn send(&mut self, to: impl Into<Option<Rank>>, list: &(impl List + ?Sized)) {
        if let Some(rank) = to.into() {
            self.links.send.entry(rank).or_default().push(list.into());
        }
    }

    /// Adds a list whose elements come from the rank `from`. If that is `None`, the link is left out.
    pub fn receive(&mut self, from: impl Into<Option<Rank>>, list: &(impl List + ?Sized)) {
        if let Some(rank) = from.into() {
            self.links.receive.entry(rank).or_default().push(list.into());
        }
    }

    /// Checks the links of all ranks, and makes the buffers. Every rank of the communicator must
    /// call this, also one that has no links.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidRank`], [`Error::LinkMismatch`], [`Error::ElementMismatch`],
    /// [`Error::InterCommunicator`], and [`Error::TooLarge`] if a rank has no memory for its buffers.
    /// All ranks get the same error. It also fails, before it communicates, if this thread may not
    /// call MPI now.
    pub fn build(self, communicator: &(impl Communicator + ?Sized)) -> Result<Exchange<T>, Error> {
        let may_call = MayCall::check()?;
        if communicator.test_inter() {
            return Err(Error::InterCommunicator);
        }
        let (communicator, element_size) = (communicator.duplicate(), T::MPI_TYPE.packed_size());
        let lengths =
            Sides { send: lengths(&self.links.send), receive: lengths(&self.links.receive) };
        let parts = agreement::check_links(&communicator, lengths, element_size)
            .and_then(|()| Parts::new(may_call, self.links, communicator.rank(), element_size));
        agreement::share_error(&communicator, parts.as_ref().err().copied())?;
        let Parts { mut sides, mailboxes, local } = parts?;
        if T::MPI_COPY_WITHIN.is_some() {
            side::find_direct_links(&mut sides);
        }
        let transport = Arc::new(Mutex::new(Transport::new(communicator, mailboxes, local)));
        may_call.register(Arc::clone(&transport) as _)?;
        Ok(Exchange { sides, transport, element: PhantomData })
    }
}

fn lengths(links: &Links) -> Lengths {
    links.iter().map(|(&rank, lists)| (rank, lists.iter().map(List::len).collect())).collect()
}

/// The parts of an exchange that a rank makes on its own.
struct Parts {
    sides: Sides<Side>,
    mailboxes: Vec<Mailbox>,
    local: AlignedBuffer,
}

impl Parts {
    fn new(
        may_call: MayCall,
        Sides { mut send, mut receive }: Sides<Links>,
        own: Rank,
        element_size: usize,
    ) -> Result<Self, Error> {
        for links in [&mut send, &mut receive] {
            links.values_mut().for_each(|lists| lists.retain(|list| !list.is_empty()));
            links.retain(|_, lists| !lists.is_empty());
        }
        let mut ranks: Vec<_> = send.keys().chain(receive.keys()).copied().collect();
        ranks.retain(|&rank| rank != own);
        ranks.sort_unstable();
        ranks.dedup();
        let place = |links| Side::new(links, &ranks, element_size);
        let sides = Sides { send: place(send)?, receive: place(receive)? };
        let mut sizes = alloc::vec![0; ranks.len()];
        for (mailbox, group) in sides.send.remote().chain(sides.receive.remote()) {
            sizes[mailbox] = group.array_size.max(sizes[mailbox]);
        }
        let mailbox = |(rank, size)| Mailbox::new(may_call, rank, size);
        let mailboxes = ranks.into_iter().zip(sizes).map(mailbox).collect::<Result<_, _>>()?;
        Ok(Self {
            local: AlignedBuffer::new(sides.send.local().map_or(0, |group| group.array_size))?,
            sides,
            mailboxes,
        })
    }
}

impl<T> fmt::Debug for ExchangeBuilder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExchangeBuilder").finish_non_exhaustive()
    }
}
