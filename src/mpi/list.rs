//! The MPI methods of a list.

use mpi::Tag;
use mpi::point_to_point::Status;
use mpi::traits::{Destination, Source};

use super::checked_list::{self, CheckedList, Repetitions};
use super::fields::Encoding;
use super::message::Channel;
use super::view::NeedsNoValidation;
use super::{Datatype, Element, Error, PackBuffer, View, ViewMut};
use crate::list::List;

/// Sends and receives the elements that a [`List`] selects. Every list has these methods.
///
/// The views hand MPI a datatype, which is built on first use and then kept. [`mpi_send`],
/// [`mpi_receive`] and [`mpi_exchange`] pack with our kernels instead. Both routes make the same
/// message, so either side may use either.
///
/// # Errors
///
/// Each method fails, before it communicates, if the list reaches outside the data or if this
/// thread may not call MPI now.
///
/// [`mpi_send`]: Self::mpi_send
/// [`mpi_receive`]: Self::mpi_receive
/// [`mpi_exchange`]: Self::mpi_exchange
///
/// ```no_run
/// use mpi::traits::*;
/// use typerec::prelude::*;
///
/// let universe = mpi::initialize().unwrap();
/// let world = universe.world();
/// let mut grid = [f64::from(world.rank()); 16];
/// match world.rank() {
///     0 => world.process_at_rank(1).send(&layout![2, 6, 10, 14].mpi_view(&grid)?),
///     1 => {
///         let mut ghosts = layout![0, 4, 8, 12].mpi_view_mut(&mut grid)?;
///         world.process_at_rank(0).receive_into(&mut ghosts);
///     }
///     _ => {}
/// }
/// # Ok::<(), typerec::mpi::Error>(())
/// ```
#[allow(clippy::missing_errors_doc, reason = "the trait lists the errors that all methods share")]
pub trait MpiList: List + Sized {
    /// The selected elements, as a buffer to send.
    ///
    #[doc = example!(
        "let mut pair = [0; 2];",
        "send_receive_into(&layout![3, 1].mpi_view(&[5, 6, 7, 8])?, &me, &mut pair, &me);",
        "assert_eq!(pair, [8, 6]);",
    )]
    fn mpi_view<'a, T: Element>(&self, data: &'a [T]) -> Result<View<'a>, Error> {
        self.mpi_view_at(data, 0)
    }

    /// The selected elements, as a buffer to receive into.
    ///
    /// MPI can't validate, so this does not compile for an element that holds a `bool` or the like.
    ///
    /// # Errors
    ///
    /// Also [`Error::RepeatedDisplacement`].
    ///
    #[doc = example!(
        "let mut data = [0; 4];",
        "send_receive_into(&[8, 6], &me, &mut layout![3, 1].mpi_view_mut(&mut data)?, &me);",
        "assert_eq!(data, [0, 6, 0, 8]);",
    )]
    fn mpi_view_mut<'a, T: Element>(&self, data: &'a mut [T]) -> Result<ViewMut<'a>, Error> {
        let proof = const { NeedsNoValidation::require(T::MPI_ACCEPTS_ANY_BYTES) };
        CheckedList::new(self, data, 0)?.view_mut(data, proof)
    }

    /// Like [`mpi_view`](Self::mpi_view), with displacement 0 at `data[origin]`.
    ///
    #[doc = example!(
        "let mut pair = [0; 2];",
        "send_receive_into(&layout![-1, 1].mpi_view_at(&[5, 6, 7, 8], 2)?, &me, &mut pair, &me);",
        "assert_eq!(pair, [6, 8]);",
    )]
    fn mpi_view_at<'a, T: Element>(&self, data: &'a [T], origin: usize) -> Result<View<'a>, Error> {
        CheckedList::new(self, data, origin)?.view(data)
    }

    /// Like [`mpi_view_mut`](Self::mpi_view_mut), with displacement 0 at `data[origin]`.
    ///
    #[doc = example!(
        "let mut data = [0; 4];",
        "send_receive_into(&[6, 8], &me, &mut layout![-1, 1].mpi_view_mut_at(&mut data, 2)?, &me);",
        "assert_eq!(data, [0, 6, 0, 8]);",
    )]
    fn mpi_view_mut_at<'a, T: Element>(
        &self,
        data: &'a mut [T],
        origin: usize,
    ) -> Result<ViewMut<'a>, Error> {
        let proof = const { NeedsNoValidation::require(T::MPI_ACCEPTS_ANY_BYTES) };
        CheckedList::new(self, data, origin)?.view_mut(data, proof)
    }

    /// `count` repetitions of the list, `extent` elements apart, as a buffer to send.
    ///
    /// A scatter or an all-to-all divides the repetitions among the ranks.
    ///
    #[doc = example!(
        "let mut transposed = [0; 6];",
        "let columns = layout![0, 3].mpi_view_repeated(&[1, 2, 3, 4, 5, 6], 3, 1)?;",
        "send_receive_into(&columns, &me, &mut transposed, &me);",
        "assert_eq!(transposed, [1, 4, 2, 5, 3, 6]);",
    )]
    fn mpi_view_repeated<'a, T: Element>(
        &self,
        data: &'a [T],
        count: usize,
        extent: usize,
    ) -> Result<View<'a>, Error> {
        CheckedList::repeated(self, data, Repetitions { count, extent })?.view(data)
    }

    /// `count` repetitions of the list, `extent` elements apart, as a buffer to receive into.
    ///
    /// A gather or an all-to-all divides the repetitions among the ranks.
    ///
    /// # Errors
    ///
    /// Also [`Error::RepeatedDisplacement`], within one repetition or between two.
    ///
    #[doc = example!(
        "let ranks = world.size() as usize;",
        "let mut matrix = vec![0; 2 * 8];",
        "let mut columns = layout![0, 8].mpi_view_mut_repeated(&mut matrix, ranks, 1)?;",
        "world.all_gather_into(&[1, 2], &mut columns);",
        "assert_eq!((matrix[0], matrix[8]), (1, 2));",
    )]
    fn mpi_view_mut_repeated<'a, T: Element>(
        &self,
        data: &'a mut [T],
        count: usize,
        extent: usize,
    ) -> Result<ViewMut<'a>, Error> {
        let proof = const { NeedsNoValidation::require(T::MPI_ACCEPTS_ANY_BYTES) };
        CheckedList::repeated(self, data, Repetitions { count, extent })?.view_mut(data, proof)
    }

    /// This list to send and `incoming` to receive into, in the same data at the same time.
    ///
    /// # Errors
    ///
    /// Also [`Error::SharedDisplacement`], and [`Error::RepeatedDisplacement`] for `incoming`.
    ///
    #[doc = example!(
        "let mut grid = [0, 1, 2, 0, 3, 4];",
        "let (face, mut ghosts) = layout![2, 5].mpi_views(&layout![0, 3], &mut grid)?;",
        "send_receive_into(&face, &me, &mut ghosts, &me);",
        "assert_eq!(grid, [2, 1, 2, 4, 3, 4]);",
    )]
    fn mpi_views<'a, T: Element>(
        &self,
        incoming: &impl List,
        data: &'a mut [T],
    ) -> Result<(View<'a>, ViewMut<'a>), Error> {
        let (outgoing, incoming) =
            (CheckedList::new(self, data, 0)?, CheckedList::new(incoming, data, 0)?);
        let proof = const { NeedsNoValidation::require(T::MPI_ACCEPTS_ANY_BYTES) };
        outgoing.views(&incoming, data, proof)
    }

    /// The datatype of the list, for calls that take no buffer, such as a file view.
    ///
    /// Its bounds are the lowest and the highest element. For other bounds, use [`Datatype::new`].
    ///
    #[doc = example!(
        "let pair = layout![3, 1].mpi_datatype::<u8>()?;",
        "let status = send_receive_into(&[0_u8; 6], &me, &mut [0_u8; 6], &me);",
        "assert_eq!(status.count(pair), 3);",
    )]
    fn mpi_datatype<T: Element>(&self) -> Result<Datatype, Error> {
        Ok(checked_list::entry::<Self, T>(self, Encoding::Fields, 0, None)?.datatype)
    }

    /// Packs the selected elements into `buffer`, and sends them. It blocks like `MPI_Send`.
    ///
    #[doc = example!(
        "let mut pair = [0; 2];",
        "mpi::request::scope(|scope| {",
        "    let request = me.immediate_receive_into(scope, &mut pair);",
        "    let sent = layout![3, 1].mpi_send(&[5, 6, 7, 8], &me, 0, &mut PackBuffer::new());",
        "    request.wait();",
        "    sent",
        "})?;",
        "assert_eq!(pair, [8, 6]);",
    )]
    fn mpi_send<T: Element>(
        &self,
        data: &[T],
        destination: &impl Destination,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<(), Error> {
        self.mpi_send_at(data, 0, destination, tag, buffer)
    }

    /// Receives a message into `buffer`, validates it, and unpacks it into the selected elements.
    ///
    /// Of repeated displacements, the last one wins.
    ///
    /// # Errors
    ///
    /// Also [`Error::WrongLength`], and [`Error::Data`] for an invalid value. The message is then
    /// consumed, and the data is unchanged.
    ///
    #[doc = example!(
        "let mut flags = [false; 3];",
        "mpi::request::scope(|scope| {",
        "    let _sent = mpi::request::WaitGuard::from(me.immediate_send(scope, &[true, true]));",
        "    layout![0, 2].mpi_receive(&mut flags, &me, 0, &mut PackBuffer::new())",
        "})?;",
        "assert_eq!(flags, [true, false, true]);",
    )]
    fn mpi_receive<T: Element>(
        &self,
        data: &mut [T],
        source: &impl Source,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<Status, Error> {
        self.mpi_receive_at(data, 0, source, tag, buffer)
    }

    /// Like [`mpi_send`](Self::mpi_send), with displacement 0 at `data[origin]`.
    ///
    #[doc = example!(
        "let mut pair = [0; 2];",
        "mpi::request::scope(|scope| {",
        "    let request = me.immediate_receive_into(scope, &mut pair);",
        "    let sent = layout![-1, 1].mpi_send_at(&[5, 6, 7], 1, &me, 0, &mut PackBuffer::new());",
        "    request.wait();",
        "    sent",
        "})?;",
        "assert_eq!(pair, [5, 7]);",
    )]
    fn mpi_send_at<T: Element>(
        &self,
        data: &[T],
        origin: usize,
        destination: &impl Destination,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<(), Error> {
        let checked = CheckedList::new(self, data, origin)?;
        let to = Channel::new(destination, tag, T::MPI_TYPE, buffer)?;
        to.send(checked.pack(data, &mut buffer.outgoing)?, || ())
    }

    /// Like [`mpi_receive`](Self::mpi_receive), with displacement 0 at `data[origin]`.
    ///
    #[doc = example!(
        "let mut data = [0; 3];",
        "mpi::request::scope(|scope| {",
        "    let _sent = mpi::request::WaitGuard::from(me.immediate_send(scope, &[5, 7]));",
        "    layout![-1, 1].mpi_receive_at(&mut data, 1, &me, 0, &mut PackBuffer::new())",
        "})?;",
        "assert_eq!(data, [5, 0, 7]);",
    )]
    fn mpi_receive_at<T: Element>(
        &self,
        data: &mut [T],
        origin: usize,
        source: &impl Source,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<Status, Error> {
        let checked = CheckedList::new(self, data, origin)?;
        let channel = Channel::new(source, tag, T::MPI_TYPE, buffer)?;
        checked.unpack(channel.receive(Some(checked.packed_size()?), &mut buffer.incoming)?, data)
    }

    /// Sends this list and receives `incoming`, by the packed route. Like `MPI_Sendrecv`, it can't
    /// deadlock in a ring of ranks. The two lists may overlap.
    ///
    /// # Errors
    ///
    /// As for [`mpi_receive`](Self::mpi_receive).
    ///
    #[doc = example!(
        "let (mut grid, mut buffer) = ([0, 1, 2, 0, 3, 4], PackBuffer::new());",
        "layout![2, 5].mpi_exchange(&layout![0, 3], &mut grid, &me, &me, 0, &mut buffer)?;",
        "assert_eq!(grid, [2, 1, 2, 4, 3, 4]);",
    )]
    fn mpi_exchange<T: Element>(
        &self,
        incoming: &impl List,
        data: &mut [T],
        destination: &impl Destination,
        source: &impl Source,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<Status, Error> {
        let (outgoing, incoming) =
            (CheckedList::new(self, data, 0)?, CheckedList::new(incoming, data, 0)?);
        let to = Channel::new(destination, tag, T::MPI_TYPE, buffer)?;
        let from = Channel::new(source, tag, T::MPI_TYPE, buffer)?;
        let expected = Some(incoming.packed_size()?);
        let packed = outgoing.pack(data, &mut buffer.outgoing)?;
        incoming.unpack(to.send(packed, || from.receive(expected, &mut buffer.incoming))??, data)
    }
}

impl<L: List> MpiList for L {}
