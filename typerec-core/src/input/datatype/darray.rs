//! The constructor for one process's share of a distributed array.
//!
//! Every distribution deals out blocks of some length to the processes in turn. Of 11 entries in
//! blocks of 3, the second of two processes gets `3..6` and `9..11`: a loop over whole blocks, and then
//! the short block at the end of the array.

use alloc::vec::Vec;

use super::subarray::times;
use super::{Datatype, DatatypeError, Order};
use crate::error::TreeError;
use crate::tree::{self, Builder, NodeId};

/// How [`Datatype::darray`] shares one dimension of an array among processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Distribution {
    /// `MPI_DISTRIBUTE_NONE`: the dimension has one process, which gets all of it.
    None,
    /// `MPI_DISTRIBUTE_BLOCK` with the default argument: each process gets one block, of the least
    /// length that covers the dimension. With another argument, it is the same as `Cyclic`.
    Block,
    /// `MPI_DISTRIBUTE_CYCLIC`: the processes take turns at blocks of this length. MPI's default is 1.
    Cyclic(usize),
}

impl Datatype {
    /// `MPI_Type_create_darray`: what the process `rank` owns of an array of `sizes`, which is
    /// distributed over a grid of `processes`.
    ///
    /// Ranks fill the grid in row-major order, whatever the order of the array. The extent is that of
    /// the whole array.
    ///
    /// ```
    /// # use typerec_core::input::datatype::{Datatype, Distribution, Order};
    /// let distributions = [Distribution::Block, Distribution::Cyclic(2)];
    /// let share = Datatype::element().darray(2, &[4, 5], &distributions, &[2, 2], Order::C)?;
    /// assert!(share.tree().flatten().eq([10, 11, 14, 15, 16, 19]));
    /// assert_eq!(share.extent(), 20);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn darray(
        &self,
        rank: usize,
        sizes: &[usize],
        distributions: &[Distribution],
        processes: &[usize],
        order: Order,
    ) -> Result<Self, DatatypeError> {
        let mut fastest_first = shares(rank, sizes, distributions, processes)?;
        if order == Order::Fortran {
            fastest_first.reverse();
        }
        let extent = fastest_first.iter().try_fold(self.extent, |row, of| times(row, of.size))?;
        let is_empty = fastest_first.iter().any(|share| share.first == share.size);
        let tree = tree::build(2 * self.capacity(0), |builder| {
            if is_empty {
                return NodeId::EMPTY;
            }
            let (fastest, others) = (fastest_first[0], &fastest_first[1..]);
            let mut node = fastest.build(builder, self.extent, &|out, len| self.block(out, len));
            // No size is 0 here, so every stride is at most the extent, which fits.
            let mut stride = self.extent * fastest.size as i64;
            for share in others {
                let rows = |out: &mut Builder<'_>, len| repeated(out, len, stride, node);
                node = share.build(builder, stride, &rows);
                stride *= share.size as i64;
            }
            node
        })?;
        let alignment = if tree.is_empty() { 1 } else { self.alignment };
        Ok(Self { tree, lower_bound: 0, extent, alignment, is_resized: true })
    }
}

/// What one process owns of one dimension: blocks of `len` entries, `period` apart, from `first` on.
/// None of these exceeds `size`.
#[derive(Clone, Copy)]
struct Share {
    size: usize,
    first: usize,
    len: usize,
    period: usize,
}

/// Checks the arguments, and gives the share of each dimension, from the last to the first.
#[inline]
fn shares(
    rank: usize,
    sizes: &[usize],
    distributions: &[Distribution],
    processes: &[usize],
) -> Result<Vec<Share>, DatatypeError> {
    DatatypeError::check_len("distributions", distributions.len(), sizes.len())?;
    DatatypeError::check_len("processes", processes.len(), sizes.len())?;
    if sizes.is_empty() {
        return Err(DatatypeError::NoGrid);
    }
    let in_grid = processes.iter().fold(1_usize, |all, &count| all.saturating_mul(count));
    if rank >= in_grid {
        return Err(DatatypeError::OutsideGrid { rank, processes: in_grid });
    }
    let (mut shares, mut rest_of_rank) = (Vec::new(), rank);
    for dimension in (0..sizes.len()).rev() {
        let (size, processes) = (sizes[dimension], processes[dimension]);
        i64::try_from(size).map_err(|_| TreeError::Overflow)?;
        let len = match distributions[dimension] {
            Distribution::None if processes > 1 => {
                return Err(DatatypeError::NotDistributed { dimension, processes });
            }
            Distribution::None | Distribution::Block => size.div_ceil(processes),
            Distribution::Cyclic(0) => return Err(DatatypeError::EmptyBlock { dimension }),
            Distribution::Cyclic(len) => len.min(size),
        };
        let blocks = |count: usize| count.saturating_mul(len).min(size);
        let first = blocks(rest_of_rank % processes);
        shares.push(Share { size, first, len, period: blocks(processes) });
        rest_of_rank /= processes;
    }
    Ok(shares)
}

impl Share {
    /// The tree of a share that is not empty. Entries are `stride` apart, and `block` builds some
    /// adjacent ones.
    #[inline]
    fn build(
        self,
        out: &mut Builder<'_>,
        stride: i64,
        block: &dyn Fn(&mut Builder<'_>, usize) -> NodeId,
    ) -> NodeId {
        let Self { size, first, len, period } = self;
        let blocks = (size - first).div_ceil(period);
        let last = first + (blocks - 1) * period;
        let last_len = len.min(size - last);
        let whole_blocks = |out: &mut Builder<'_>, count| {
            let block = block(out, len);
            repeated(out, count, period as i64 * stride, block)
        };
        let node = if blocks == 1 {
            block(out, last_len)
        } else if last_len == len {
            whole_blocks(out, blocks)
        } else {
            let (whole, short, mark) =
                (whole_blocks(out, blocks - 1), block(out, last_len), out.mark());
            out.push_child(first as i64 * stride, whole);
            out.push_child(last as i64 * stride, short);
            return out.strc(mark);
        };
        out.shift(first as i64 * stride, node)
    }
}

#[inline]
fn repeated(out: &mut Builder<'_>, count: usize, stride: i64, child: NodeId) -> NodeId {
    if count == 1 { child } else { out.vec(count as u64, stride, child) }
}
