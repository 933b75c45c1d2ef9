//! Why a constructor refused its arguments.

use core::fmt;

use crate::error::TreeError;

/// Why a constructor of [`Datatype`](super::Datatype) refused its arguments.
///
/// ```
/// # use typerec_core::input::datatype::Datatype;
/// let error = Datatype::element().indexed(&[1, 2], &[0]).unwrap_err();
/// assert_eq!(error.to_string(), "`displacements` has length 1, but must have length 2");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DatatypeError {
    /// A list is not as long as the constructor's first.
    LengthMismatch {
        /// The name of the list.
        argument: &'static str,
        /// The length of the first list.
        needed: usize,
        /// The length of this one.
        given: usize,
    },
    /// A subarray has no dimensions.
    NoDimensions,
    /// A subarray reaches past the end of its array.
    OutsideArray {
        /// The position in the three lists.
        dimension: usize,
        /// Where the subarray starts.
        start: usize,
        /// The size of the subarray.
        subsize: usize,
        /// The size of the array.
        size: usize,
    },
    /// A distributed array has no dimensions.
    NoGrid,
    /// The rank of a distributed array is not in its grid of processes.
    OutsideGrid {
        /// The rank.
        rank: usize,
        /// The number of processes in the grid.
        processes: usize,
    },
    /// A dimension with `Distribution::None` has several processes.
    NotDistributed {
        /// The position in the three lists.
        dimension: usize,
        /// The number of its processes.
        processes: usize,
    },
    /// A dimension has `Distribution::Cyclic(0)`.
    EmptyBlock {
        /// The position in the three lists.
        dimension: usize,
    },
    /// The result is past a limit of trees, or its bounds overflow `i64`.
    Tree(TreeError),
}

impl DatatypeError {
    pub(super) fn check_len(
        argument: &'static str,
        given: usize,
        needed: usize,
    ) -> Result<(), Self> {
        if given == needed { Ok(()) } else { Err(Self::LengthMismatch { argument, needed, given }) }
    }
}

impl From<TreeError> for DatatypeError {
    fn from(error: TreeError) -> Self {
        Self::Tree(error)
    }
}

impl fmt::Display for DatatypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LengthMismatch { argument, needed, given } => {
                write!(f, "`{argument}` has length {given}, but must have length {needed}")
            }
            Self::NoDimensions => f.write_str("a subarray needs at least one dimension"),
            Self::OutsideArray { dimension, start, subsize, size } => write!(
                f,
                "in dimension {dimension}, a subarray of {subsize} that starts at {start} \
                 does not fit in an array of {size}"
            ),
            Self::NoGrid => f.write_str("a distributed array needs at least one dimension"),
            Self::OutsideGrid { rank, processes } => {
                write!(f, "rank {rank} is not in a grid of {processes} processes")
            }
            Self::NotDistributed { dimension, processes } => write!(
                f,
                "dimension {dimension} is not distributed, so it needs 1 process, not {processes}"
            ),
            Self::EmptyBlock { dimension } => {
                write!(f, "in dimension {dimension}, the blocks of a cyclic distribution are empty")
            }
            Self::Tree(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for DatatypeError {}
