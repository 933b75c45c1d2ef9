//! Why the bridge refused a call.

use core::fmt;

use mpi::Rank;

/// Why a view could not be made, or a message not be sent or received. No data was changed.
///
/// ```
/// use typerec::{mpi::Error, prelude::*};
///
/// let too_early = layout![0, 2].mpi_view(&[1.0, 2.0, 3.0]);
/// assert_eq!(too_early.err(), Some(Error::NotInitialized));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The layout does not fit the data, or a received value is not valid.
    Data(crate::Error),
    /// MPI has not been initialized.
    NotInitialized,
    /// MPI has been finalized.
    Finalized,
    /// The thread level that MPI was initialized with allows no calls from this thread.
    WrongThread,
    /// A direct receive would write an element twice, which MPI forbids.
    RepeatedDisplacement,
    /// A list to send and a list to receive share an element.
    SharedDisplacement,
    /// A view has more items than the `i32` in which MPI counts them.
    CountTooLarge {
        /// The number of structs, or of repetitions of a list.
        count: usize,
    },
    /// A size or displacement in bytes does not fit in an MPI address, or there is no memory
    /// for a packed message.
    TooLarge,
    /// A message does not have the length of the layout.
    WrongLength {
        /// The bytes that the layout selects.
        expected: usize,
        /// The bytes in the message.
        received: usize,
    },
    /// A link of an [`Exchange`](super::Exchange) names a rank that the communicator lacks.
    InvalidRank {
        /// The rank that added the link.
        rank: Rank,
        /// The rank that the link names.
        neighbour: Rank,
    },
    /// The two sides of a link have different lengths. A side that is missing has length 0.
    LinkMismatch {
        /// The rank that sends.
        sender: Rank,
        /// The rank that receives.
        receiver: Rank,
        /// The position of the link among those from the sender to the receiver.
        link: usize,
        /// The length of the list to send.
        sent: usize,
        /// The length of the list to receive into.
        received: usize,
    },
    /// The elements on the two sides of a link pack to different sizes.
    ElementMismatch {
        /// The rank that sends.
        sender: Rank,
        /// The rank that receives.
        receiver: Rank,
    },
    /// An exchange was built on an inter-communicator.
    InterCommunicator,
    /// A neighbour could not start its step of an exchange, and has an error of its own.
    NeighbourFailed {
        /// The neighbour.
        rank: Rank,
    },
    /// A neighbour's step has another direction or number of arrays.
    StepMismatch {
        /// The neighbour.
        rank: Rank,
    },
    /// A step of an exchange was finished with another number of arrays than it was started with.
    ArrayCount {
        /// The number of arrays at the start.
        started: usize,
        /// The number of arrays at the finish.
        finished: usize,
    },
    /// The MPI library built a datatype whose size or bounds are not those of the tree.
    WrongDatatype,
    /// An MPI function returned an error. By default MPI aborts instead.
    Library {
        /// The error code.
        code: i32,
    },
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Data(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Data(error) => error.fmt(f),
            Self::NotInitialized => {
                f.write_str("MPI is not initialized; call `mpi::initialize` first")
            }
            Self::Finalized => {
                f.write_str("MPI is finalized; keep the `Universe` alive while it is in use")
            }
            Self::WrongThread => f.write_str(
                "only the thread that initialized MPI may call it; \
                 initialize it with `Threading::Multiple` to use others",
            ),
            Self::RepeatedDisplacement => f.write_str(
                "the layout repeats a displacement, which MPI forbids in a receive; \
                 use `mpi_receive`, where the last one wins",
            ),
            Self::SharedDisplacement => f.write_str(
                "the list to send and the list to receive share a displacement; \
                 use `mpi_exchange`, which packs before it receives",
            ),
            Self::CountTooLarge { count } => write!(
                f,
                "a view holds at most {} items, and this has {count}; \
                 split it, or use `mpi_send` and `mpi_receive`",
                i32::MAX
            ),
            Self::TooLarge => {
                f.write_str("a size or displacement in bytes is too large for this machine")
            }
            Self::WrongLength { expected, received } => {
                write!(f, "the message has {received} bytes, but the layout selects {expected}")
            }
            Self::InvalidRank { rank, neighbour } => write!(
                f,
                "rank {rank} has a link with rank {neighbour}, which is not in the communicator; \
                 use `None` where there is no neighbour"
            ),
            Self::LinkMismatch { sender, receiver, link, sent, received } => write!(
                f,
                "link {link} from rank {sender} to rank {receiver} sends {sent} elements, but \
                 receives {received}; between two ranks, the k-th send matches the k-th receive"
            ),
            Self::ElementMismatch { sender, receiver } => write!(
                f,
                "rank {sender} has a link to rank {receiver}, whose elements have another size"
            ),
            Self::InterCommunicator => {
                f.write_str("an exchange needs an intra-communicator; `merge` the two groups first")
            }
            Self::NeighbourFailed { rank } => {
                write!(f, "rank {rank} could not start this exchange; its own error has the cause")
            }
            Self::StepMismatch { rank } => write!(
                f,
                "rank {rank} started this exchange in the other direction, or with another number \
                 of arrays"
            ),
            Self::ArrayCount { started, finished } => write!(
                f,
                "the exchange was started with {started} array(s), but finished with {finished}"
            ),
            Self::WrongDatatype => f.write_str(
                "the MPI library got the size or bounds of a datatype wrong; \
                 use `mpi_send` and `mpi_receive`",
            ),
            Self::Library { code } => write!(f, "an MPI call failed with error code {code}"),
        }
    }
}

impl core::error::Error for Error {}
