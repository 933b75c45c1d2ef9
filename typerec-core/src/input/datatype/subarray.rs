//! The constructor for a box within an array.

use alloc::vec::Vec;

use super::{Datatype, DatatypeError};
use crate::error::TreeError;
use crate::tree;

/// Which index of an array runs fastest in memory.
///
/// ```
/// # use typerec_core::input::datatype::{Datatype, Order};
/// let line = |order| Datatype::element().subarray(&[3, 3], &[1, 3], &[0, 0], order);
/// assert!(line(Order::C)?.tree().flatten().eq([0, 1, 2]));
/// assert!(line(Order::Fortran)?.tree().flatten().eq([0, 3, 6]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    /// The last, as in C and Rust.
    C,
    /// The first.
    Fortran,
}

impl Datatype {
    /// `MPI_Type_create_subarray`: the box of `subsizes` at `starts`, in an array of `sizes`.
    ///
    /// Starts count from 0 in both orders, and the extent is that of the whole array.
    ///
    /// ```
    /// # use typerec_core::input::datatype::{Datatype, Order};
    /// let inner = Datatype::element().subarray(&[4, 4], &[2, 2], &[1, 1], Order::C)?;
    /// assert!(inner.tree().flatten().eq([5, 6, 9, 10]));
    /// assert_eq!(inner.extent(), 16);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn subarray(
        &self,
        sizes: &[usize],
        subsizes: &[usize],
        starts: &[usize],
        order: Order,
    ) -> Result<Self, DatatypeError> {
        check(sizes, subsizes, starts)?;
        let mut fastest_first: Vec<usize> = (0..sizes.len()).collect();
        if order == Order::C {
            fastest_first.reverse();
        }
        let (mut stride, mut shift, mut loops) = (self.extent, 0_i64, Vec::new());
        for &dimension in &fastest_first {
            loops.push((subsizes[dimension] as u64, stride));
            shift =
                shift.checked_add(times(stride, starts[dimension])?).ok_or(TreeError::Overflow)?;
            stride = times(stride, sizes[dimension])?;
        }
        let tree = tree::build(self.capacity(0), |builder| {
            let row = self.block(builder, subsizes[fastest_first[0]]);
            let outer = loops[1..].iter().filter(|&&(count, _)| count != 1);
            let nest = outer.fold(row, |child, &(count, stride)| builder.vec(count, stride, child));
            builder.shift(shift, nest)
        })?;
        let alignment = if tree.is_empty() { 1 } else { self.alignment };
        Ok(Self { tree, lower_bound: 0, extent: stride, alignment, is_resized: true })
    }
}

fn check(sizes: &[usize], subsizes: &[usize], starts: &[usize]) -> Result<(), DatatypeError> {
    DatatypeError::check_len("subsizes", subsizes.len(), sizes.len())?;
    DatatypeError::check_len("starts", starts.len(), sizes.len())?;
    for (dimension, ((&size, &subsize), &start)) in
        sizes.iter().zip(subsizes).zip(starts).enumerate()
    {
        if subsize > size || start > size - subsize {
            return Err(DatatypeError::OutsideArray { dimension, start, subsize, size });
        }
    }
    if sizes.is_empty() { Err(DatatypeError::NoDimensions) } else { Ok(()) }
}

pub(super) fn times(stride: i64, count: usize) -> Result<i64, TreeError> {
    i64::try_from(i128::from(stride) * count as i128).map_err(|_| TreeError::Overflow)
}
