//! Making a [`CompiledList`] from a slice of an `ndarray` array.

use alloc::vec::Vec;

use ndarray::{ArrayRef, Dimension, SliceArg, SliceInfoElem};

use super::CompiledList;
use crate::error::Error;

impl CompiledList {
    /// The elements of `array.slice(slice)` in their logical order, as indices into
    /// `array.as_slice_memory_order()`. It needs the feature `ndarray`.
    ///
    /// The array's axes may lie in memory in any order and direction. The list serves every array
    /// with the same shape and strides.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidList`] if the array is not contiguous, and wherever `array.slice` would panic:
    /// for an index or a range outside its axis, a step of zero, or the wrong number of axes.
    ///
    /// ```
    /// use ndarray::{Array2, ShapeBuilder, s};
    /// use typerec::{CompiledList, prelude::*};
    ///
    /// let field = Array2::from_shape_fn((3, 4).f(), |(y, x)| 10 * y + x);
    /// let list = CompiledList::of_slice(&field, s![1.., ..;-2])?;
    /// assert_eq!(list.pack_to_vec(field.as_slice_memory_order().unwrap())?, [13, 11, 23, 21]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    pub fn of_slice<T, D: Dimension>(
        array: &ArrayRef<T, D>,
        slice: impl SliceArg<D>,
    ) -> Result<Self, Error> {
        if array.as_slice_memory_order().is_none() {
            return Err(invalid(
                "the array is not contiguous, so it has no `as_slice_memory_order()`; \
                 slice the array that it is a view of",
            ));
        }
        of_axes(array.shape(), array.strides(), slice.as_ref())
    }
}

const fn invalid(cause: &'static str) -> Error {
    Error::InvalidList { expression: "", cause }
}

/// The list of a slice of a contiguous array. Such an array's offsets all fit in an `isize`.
fn of_axes(
    shape: &[usize],
    strides: &[isize],
    slice: &[SliceInfoElem],
) -> Result<CompiledList, Error> {
    let slice = slice.iter().filter(|axis| !axis.is_new_axis());
    if slice.clone().count() != shape.len() {
        return Err(invalid("the slice does not have as many axes as the array"));
    }
    let (mut offset, mut loops, is_empty) = (0, Vec::new(), shape.contains(&0));
    for ((&len, &stride), &axis) in shape.iter().zip(strides).zip(slice) {
        // The stride means nothing, and may be anything, unless the axis has two elements.
        let stride = if len < 2 || is_empty { 0 } else { stride as i64 };
        let Selection { first, count, step } = select(axis, len as i64)?;
        // Memory starts at the last element of an axis that runs backwards.
        offset += stride * if stride < 0 { first - (len as i64 - 1) } else { first };
        loops.push((count as usize, stride * step));
    }
    CompiledList::strided(offset, &loops)
}

/// The positions that a slice selects along one axis.
struct Selection {
    first: i64,
    count: u64,
    step: i64,
}

fn select(axis: SliceInfoElem, len: i64) -> Result<Selection, Error> {
    // A negative position counts from the end.
    let position = |given: isize, highest: i64| {
        let position = if given < 0 { len + given as i64 } else { given as i64 };
        let outside = invalid("an index or a range of the slice lies outside its axis");
        (0..=highest).contains(&position).then_some(position).ok_or(outside)
    };
    match axis {
        SliceInfoElem::NewAxis => unreachable!("the caller leaves new axes out"),
        SliceInfoElem::Index(index) => {
            Ok(Selection { first: position(index, len - 1)?, count: 1, step: 0 })
        }
        SliceInfoElem::Slice { step: 0, .. } => Err(invalid("a step of the slice is zero")),
        SliceInfoElem::Slice { start, end, step } => {
            let start = position(start, len)?;
            let end = end.map_or(Ok(len), |end| position(end, len))?;
            let count = ((end - start).max(0) as u64).div_ceil(step.unsigned_abs() as u64);
            Ok(Selection {
                first: match count {
                    0 => 0,
                    _ if step < 0 => end - 1,
                    _ => start,
                },
                count,
                step: if count < 2 { 0 } else { step as i64 },
            })
        }
    }
}
