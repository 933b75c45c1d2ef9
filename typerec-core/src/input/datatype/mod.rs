//! MPI's type constructors, at run time.

mod blocks;
mod darray;
mod error;
mod markers;
mod structure;
mod subarray;

pub use darray::Distribution;
pub use error::DatatypeError;
use markers::Markers;
pub use subarray::Order;

use crate::error::TreeError;
use crate::tree::{self, Builder, Kind, NodeId, Tree};

/// A type tree with MPI's lower bound and extent, so that an existing datatype can be typed in.
///
/// Start from [`element`](Self::element) or [`bytes_of`](Self::bytes_of). Each constructor means
/// what MPI's of the same name does, with `self` as the old type, and none flattens anything.
/// They fail if their arguments don't fit together, or if a result overflows `i64`.
///
/// ```
/// # use typerec_core::{input::datatype::Datatype, options::Options, solve::normalize};
/// let column = Datatype::element().vector(3, 1, 4)?;
/// let columns = column.resized(0, 1)?.contiguous(2)?;
/// let solution = normalize(columns.tree(), &Options::new())?;
/// assert!(solution.tree().flatten().eq([0, 4, 8, 1, 5, 9]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Datatype {
    tree: Tree,
    lower_bound: i64,
    extent: i64,
    /// The strictest alignment among the predefined types in it.
    alignment: i64,
    /// Whether the bounds come from `resized`. In every type built from this one, such bounds
    /// replace those that the displacements would give.
    is_resized: bool,
}

impl Datatype {
    /// One element. In the types built from it, whatever MPI counts in bytes counts elements.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// assert_eq!(Datatype::element().tree().to_string(), "con(1)");
    /// ```
    #[must_use]
    pub fn element() -> Self {
        Self::bytes_of::<u8>()
    }

    /// The bytes of a predefined type, such as `MPI_DOUBLE` for `f64`.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// assert_eq!(Datatype::bytes_of::<f64>().tree().to_string(), "con(8)");
    /// ```
    #[must_use]
    pub fn bytes_of<T>() -> Self {
        let leaf = tree::build(0, |builder| builder.con(size_of::<T>() as u64));
        Self {
            tree: leaf.expect("the size of a type fits in an i64"),
            lower_bound: 0,
            extent: size_of::<T>() as i64,
            alignment: align_of::<T>() as i64,
            is_resized: false,
        }
    }

    /// `MPI_Type_create_resized`: the same displacements, with other bounds.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let spaced = Datatype::element().resized(0, 3)?.contiguous(3)?;
    /// assert!(spaced.tree().flatten().eq([0, 3, 6]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn resized(&self, lower_bound: i64, extent: i64) -> Result<Self, DatatypeError> {
        lower_bound.checked_add(extent).ok_or(TreeError::Overflow)?;
        Ok(Self { lower_bound, extent, is_resized: true, ..self.clone() })
    }

    /// The displacements, as a tree that follows the constructors. Hand it to `normalize`.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// assert_eq!(Datatype::element().vector(3, 2, 5)?.tree().to_string(), "vec(3,5,con(2))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The lower bound that `MPI_Type_get_extent` gives.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// assert_eq!(Datatype::element().vector(3, 1, -2)?.lower_bound(), -4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn lower_bound(&self) -> i64 {
        self.lower_bound
    }

    /// The extent that `MPI_Type_get_extent` gives: the distance from one copy to the next.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// assert_eq!(Datatype::element().vector(3, 2, 5)?.extent(), 12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn extent(&self) -> i64 {
        self.extent
    }

    /// A type with MPI's bounds: the markers if it has any, or else the span of its displacements,
    /// rounded up to the alignment.
    fn new(tree: Tree, markers: Markers, alignment: i64) -> Result<Self, DatatypeError> {
        let (lower, upper) = match (markers.bounds(), tree.lowest().zip(tree.highest())) {
            (Some(bounds), _) => bounds,
            (None, None) => (0, 0),
            (None, Some((lowest, highest))) => {
                let span = u128::from(highest.abs_diff(lowest)) + 1;
                let extent = span.next_multiple_of(alignment as u128).cast_signed();
                (lowest.into(), i128::from(lowest) + extent)
            }
        };
        let narrow = |wide: i128| i64::try_from(wide).map_err(|_| TreeError::Overflow);
        Ok(Self {
            lower_bound: narrow(lower)?,
            extent: narrow(i128::from(narrow(upper)?) - lower)?,
            alignment: if tree.is_empty() { 1 } else { alignment },
            is_resized: markers.bounds().is_some(),
            tree,
        })
    }

    /// Builds a block: `copies` of this type, each one extent after the last.
    fn block(&self, builder: &mut Builder<'_>, copies: usize) -> NodeId {
        let root = tree::root(&self.tree);
        if root.kind() == Kind::Con && root.len().cast_signed() == self.extent {
            return builder.con(root.len().saturating_mul(copies as u64));
        }
        let child = builder.copy(root);
        if copies == 1 { child } else { builder.vec(copies as u64, self.extent, child) }
    }

    /// The builder capacity, in words, for a copy of this type's tree under a new node that has
    /// `entries` entries.
    fn capacity(&self, entries: usize) -> usize {
        (tree::words(&self.tree).len() + entries).saturating_mul(2) + 64
    }
}
