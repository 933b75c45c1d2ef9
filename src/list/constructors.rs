//! Making a [`CompiledList`] from loops, from indices, or from another list. None runs a solver.

use typerec_core::error::TreeError;
use typerec_core::plan::LoopFinder;
use typerec_core::tree::MAX_LIST_LEN;

use super::{CompiledList, List, Source};
use crate::error::Error;

/// A primitive integer, or a reference to one, as [`CompiledList::from_indices`] and
/// [`CompiledList::strided`] take it.
#[diagnostic::on_unimplemented(
    message = "an index must be an integer or a reference to one, but this is `{Self}`",
    label = "not a list of integers",
    note = "for another type of index, map it to its number, as in `nodes.iter().map(|node| node.0)`"
)]
pub trait Integer {
    /// The value, if it fits.
    #[doc(hidden)]
    fn typerec_to_i64(&self) -> Option<i64>;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {
            #[inline]
            fn typerec_to_i64(&self) -> Option<i64> {
                i64::try_from(*self).ok()
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: Integer> Integer for &T {
    #[inline]
    fn typerec_to_i64(&self) -> Option<i64> {
        T::typerec_to_i64(self)
    }
}

impl<T: Integer> Integer for &mut T {
    #[inline]
    fn typerec_to_i64(&self) -> Option<i64> {
        T::typerec_to_i64(self)
    }
}

impl CompiledList {
    /// The list of a nest of loops, from `offset` on. Each loop is a count and a stride, and the
    /// outermost comes first. The time that this takes does not depend on the counts.
    ///
    /// The offset may have any integer type, and so may the strides.
    ///
    /// # Errors
    ///
    /// [`Error::Tree`] if a stride, a displacement, or the number of displacements overflows `i64`.
    ///
    /// ```
    /// # use typerec::CompiledList;
    /// let block = CompiledList::strided(9, &[(2, -5), (2, 1)])?;
    /// assert!(block.tree().flatten().eq([9, 10, 4, 5]));
    ///
    /// let (nx, ny): (usize, usize) = (6, 4);
    /// let east = CompiledList::strided(2 * nx - 2, &[(ny - 2, nx)])?;
    /// assert!(east.tree().flatten().eq([10, 16]));
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    pub fn strided(offset: impl Integer, loops: &[(usize, impl Integer)]) -> Result<Self, Error> {
        let offset = offset.typerec_to_i64().ok_or(TreeError::Overflow)?;
        if loops.iter().any(|(_, stride)| stride.typerec_to_i64().is_none()) {
            return Err(TreeError::Overflow.into());
        }
        let mut finder = LoopFinder::default();
        if loops.iter().all(|&(count, _)| count > 0) {
            // Each loop repeats all that came before it.
            let all = finder.open();
            finder.push(offset, 1, 1)?;
            for (count, stride) in loops.iter().rev() {
                finder.repeat(all, *count as i128, stride.typerec_to_i64().unwrap_or(0))?;
            }
        }
        Ok(Self::of_plan(finder.finish()?, false)?)
    }

    /// The list of some indices, in their order. They may repeat, and may be negative.
    ///
    /// This finds the loops among them in linear time, which is that of a few packs. So for indices
    /// that are used only once, a plain loop is the better tool. The tree is correct, but may cost
    /// more than the one that [`normalize`](crate::normalize) then gives.
    ///
    /// # Errors
    ///
    /// [`Error::Tree`] if an index, or the distance between two, does not fit in an `i64`, or if there
    /// are more than 2²⁵. An iterator is read no further than that.
    ///
    /// ```
    /// # use typerec::{CompiledList, prelude::*};
    /// let nodes: Vec<u32> = vec![7, 2, 3, 4];
    /// let boundary = CompiledList::from_indices(&nodes)?;
    /// assert_eq!(boundary.pack_to_vec(b"abcdefgh")?, b"hcde");
    /// # Ok::<(), typerec::Error>(())
    /// ```
    pub fn from_indices(indices: impl IntoIterator<Item: Integer>) -> Result<Self, Error> {
        let mut indices = indices.into_iter();
        if indices.size_hint().0 > MAX_LIST_LEN {
            return Err(TreeError::ListTooLong.into());
        }
        let (mut finder, mut outcome, mut room) = (LoopFinder::default(), Ok(()), MAX_LIST_LEN);
        finder.extend(|| {
            outcome = Err(match indices.next()?.typerec_to_i64() {
                _ if room == 0 => TreeError::ListTooLong,
                None => TreeError::Overflow,
                index => {
                    room -= 1;
                    return index;
                }
            });
            None
        })?;
        outcome?;
        Ok(Self::of_plan(finder.finish()?, true)?)
    }
}

/// The same displacements and the same tree, so that lists of several types fit in one array.
///
/// ```
/// # use typerec::{CompiledList, prelude::*};
/// let edges = [CompiledList::from(&layout![0..4]), CompiledList::from(&layout![0, 4, 8])];
/// assert_eq!(edges.map(|edge| edge.len()), [4, 3]);
/// ```
impl<L: List + ?Sized> From<&L> for CompiledList {
    fn from(list: &L) -> Self {
        Self::new(list.solved_tree()).expect("the tree of a list is within the limit on plans")
    }
}
