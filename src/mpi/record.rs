//! The MPI functions of a struct or a view.

use alloc::vec::Vec;

use mpi::Tag;
use mpi::point_to_point::Status;
use mpi::traits::{Destination, Source};

use super::element_type::ElementType;
use super::fields::Encoding;
use super::message::{AlignedBuffer, Channel, Received};
use super::view::{NeedsNoValidation, RawView};
use super::{Datatype, Error, PackBuffer, View, ViewMut};
use crate::record::{FromPacked, Layout, Selected, native};

/// Sends and receives slices of structs. Every struct that derives [`Layout`], and every view, has
/// these functions.
///
/// On both routes, a message is the packed format and is sent with the MPI types of the fields. The
/// other side may use either route, a struct datatype of its own, or plain bytes. A message is in
/// native byte order, even if the struct names a `byte_order`.
///
/// # Errors
///
/// Each function fails, before it communicates, if this thread may not call MPI now.
///
#[doc = example!(
    "#[derive(Layout)]",
    "#[layout(view(Position: x))]",
    "struct Particle { x: f64, id: u8 }",
    "",
    "let (sent, mut received) = ([Particle { x: 0.5, id: 1 }], [Particle { x: 0.0, id: 2 }]);",
    "let mut positions = Position::mpi_view_mut(&mut received)?;",
    "send_receive_into(&Position::mpi_view(&sent)?, &me, &mut positions, &me);",
    "assert_eq!((received[0].x, received[0].id), (0.5, 2));",
)]
#[allow(clippy::missing_errors_doc, reason = "the trait lists the errors that all functions share")]
pub trait MpiLayout<R = Self>: Layout<R> {
    /// The selected fields of `records`, as a buffer to send. It counts structs.
    ///
    /// # Errors
    ///
    /// Also [`Error::CountTooLarge`].
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(u8, bool);",
        "",
        "let mut bytes = [0_u8; 2];",
        "send_receive_into(&Pair::mpi_view(&[Pair(7, true)])?, &me, &mut bytes, &me);",
        "assert_eq!(bytes, [7, 1]);",
    )]
    fn mpi_view(records: &[R]) -> Result<View<'_>, Error> {
        let datatype = Self::mpi_datatype()?;
        let items = RawView::new(records.as_ptr(), records.len(), Self::PACKED_SIZE, datatype)?;
        // SAFETY: the derive vouches for the selected bytes, and `records` stays borrowed.
        Ok(unsafe { View::new(items) })
    }

    /// The selected fields of `records`, as a buffer to receive into. It counts structs.
    ///
    /// MPI can't validate, so this does not compile if a selected field is a `bool`, a `char`, a
    /// `NonZero` or an enum.
    ///
    /// # Errors
    ///
    /// Also [`Error::CountTooLarge`].
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(u8, u8);",
        "",
        "let mut pairs = [Pair(0, 0), Pair(0, 0)];",
        "let mut view = Pair::mpi_view_mut(&mut pairs)?;",
        "let status = send_receive_into(&[7_u8, 8], &me, &mut view, &me);",
        "assert_eq!(view.received(&status)?, 1);",
    )]
    fn mpi_view_mut(records: &mut [R]) -> Result<ViewMut<'_>, Error> {
        const { NeedsNoValidation::require(!Selected::<Self, R>::IS_VALIDATED) };
        let datatype = Self::mpi_datatype()?;
        let items = RawView::new(records.as_mut_ptr(), records.len(), Self::PACKED_SIZE, datatype)?;
        let as_bytes = ElementType::of_struct::<Self, R>().struct_datatype(Encoding::Bytes)?;
        // SAFETY: the derive selects no byte twice, each takes any value, and `records` stays
        // borrowed.
        Ok(unsafe { ViewMut::new(items, as_bytes) })
    }

    /// The datatype of one struct, for calls that take no buffer. It has the MPI types of the
    /// fields, and its extent is `size_of::<R>()`.
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(u8, u16);",
        "",
        "let status = send_receive_into(&[0_u8; 6], &me, &mut [0_u8; 6], &me);",
        "assert_eq!(status.count(Pair::mpi_datatype()?), 2);",
    )]
    fn mpi_datatype() -> Result<Datatype, Error> {
        ElementType::of_struct::<Self, R>().struct_datatype(Encoding::Fields)
    }

    /// Packs `records` into `buffer`, and sends them. It blocks like `MPI_Send`.
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(u8, bool);",
        "",
        "let mut bytes = [0_u8; 2];",
        "mpi::request::scope(|scope| {",
        "    let request = me.immediate_receive_into(scope, &mut bytes);",
        "    let sent = Pair::mpi_send(&[Pair(7, true)], &me, 0, &mut PackBuffer::new());",
        "    request.wait();",
        "    sent",
        "})?;",
        "assert_eq!(bytes, [7, 1]);",
    )]
    fn mpi_send(
        records: &[R],
        destination: &impl Destination,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<(), Error> {
        let to = Channel::new(destination, tag, ElementType::of_struct::<Self, R>(), buffer)?;
        to.send(pack::<Self, R>(records, &mut buffer.outgoing)?, || ())
    }

    /// Receives exactly `records.len()` structs into `buffer`, validates them, and unpacks them.
    ///
    /// # Errors
    ///
    /// Also [`Error::WrongLength`], and [`Error::Data`] for an invalid value. The message is then
    /// consumed, and the structs are unchanged.
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(u8, bool);",
        "",
        "let mut pairs = [Pair(0, false)];",
        "let received = mpi::request::scope(|scope| {",
        "    let _sent = mpi::request::WaitGuard::from(me.immediate_send(scope, &[7_u8, 2]));",
        "    Pair::mpi_receive(&mut pairs, &me, 0, &mut PackBuffer::new())",
        "});",
        "let message = received.unwrap_err().to_string();",
        "assert_eq!(message, \"element 0, field `1`: not a valid `bool`\");",
    )]
    fn mpi_receive(
        records: &mut [R],
        source: &impl Source,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<Status, Error> {
        let from = Channel::new(source, tag, ElementType::of_struct::<Self, R>(), buffer)?;
        let expected = Some(records.len() * Self::PACKED_SIZE);
        unpack::<Self, R>(from.receive(expected, &mut buffer.incoming)?, records)
    }

    /// Receives however many structs were sent, validates them, and adds them to the end of
    /// `records`. Their skipped fields are `Default`.
    ///
    /// # Errors
    ///
    /// Also [`Error::Data`], for an invalid value or a message that is not a whole number of structs,
    /// and [`Error::TooLarge`] if there is no memory for them. The message is then consumed, and the
    /// vector is unchanged.
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(u8, bool);",
        "",
        "let mut pairs = vec![Pair(6, false)];",
        "mpi::request::scope(|scope| {",
        "    let _sent = mpi::request::WaitGuard::from(me.immediate_send(scope, &[7_u8, 1, 8, 0]));",
        "    Pair::mpi_receive_append(&mut pairs, &me, 0, &mut PackBuffer::new())",
        "})?;",
        "assert_eq!((pairs.len(), pairs[2].0), (3, 8));",
    )]
    fn mpi_receive_append(
        records: &mut Vec<Self>,
        source: &impl Source,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<Status, Error>
    where
        Self: Layout + FromPacked,
    {
        let from = Channel::new(source, tag, ElementType::of_struct::<Self, Self>(), buffer)?;
        let message = from.receive(None, &mut buffer.incoming)?;
        if let Some(packed) = message.packed {
            // The sender chooses the count, so a lack of memory must not abort this rank.
            let count = packed.len().checked_div(<Self as Layout>::PACKED_SIZE).unwrap_or(0);
            records.try_reserve(count).map_err(|_| Error::TooLarge)?;
            native::unpack_append(packed, records)?;
        }
        Ok(message.status)
    }

    /// Sends `outgoing` and receives `incoming`, by the packed route. Like `MPI_Sendrecv`, it can't
    /// deadlock in a ring of ranks.
    ///
    /// # Errors
    ///
    /// As for [`mpi_receive`](Self::mpi_receive).
    ///
    #[doc = example!(
        "#[derive(Layout)]",
        "struct Pair(u8, bool);",
        "",
        "let mut pairs = [Pair(0, false)];",
        "Pair::mpi_exchange(&[Pair(7, true)], &mut pairs, &me, &me, 0, &mut PackBuffer::new())?;",
        "assert!(pairs[0].1);",
    )]
    fn mpi_exchange(
        outgoing: &[R],
        incoming: &mut [R],
        destination: &impl Destination,
        source: &impl Source,
        tag: Tag,
        buffer: &mut PackBuffer,
    ) -> Result<Status, Error> {
        let element = ElementType::of_struct::<Self, R>();
        let to = Channel::new(destination, tag, element, buffer)?;
        let from = Channel::new(source, tag, element, buffer)?;
        let expected = Some(incoming.len() * Self::PACKED_SIZE);
        let packed = pack::<Self, R>(outgoing, &mut buffer.outgoing)?;
        unpack::<Self, R>(
            to.send(packed, || from.receive(expected, &mut buffer.incoming))??,
            incoming,
        )
    }
}

impl<L: Layout<R>, R> MpiLayout<R> for L {}

fn pack<'a, L: Layout<R> + ?Sized, R>(
    records: &[R],
    buffer: &'a mut AlignedBuffer,
) -> Result<&'a [u8], Error> {
    // No byte is selected twice, so the packed size is at most that of the slice.
    Ok(native::pack::<L, R>(records, buffer.get(records.len() * L::PACKED_SIZE)?)?)
}

fn unpack<L: Layout<R> + ?Sized, R>(
    message: Received<'_>,
    records: &mut [R],
) -> Result<Status, Error> {
    if let Some(packed) = message.packed {
        native::unpack::<L, R>(packed, records)?;
    }
    Ok(message.status)
}
