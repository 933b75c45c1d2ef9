//! The tiling of a table that selects many of the small elements in its span. The plan has a bit mask
//! beside such a table, and the tile is all of it.

use super::{Kind, Tiling};
use crate::exec::cycles;
use crate::exec::nest::Nest;
use crate::exec::schedule::{Calls, Schedule};
use crate::kernel::MaskKernel;

/// The tiling by one kernel, if that is made for this nest.
pub(in crate::exec) const fn propose<'a>(
    nest: &Nest<'a>,
    kernel: MaskKernel,
) -> Option<Tiling<'a>> {
    let suits = kernel.element_bytes == nest.transfer.size && kernel.packs == nest.transfer.packs;
    if !suits || nest.body.mask().is_empty() {
        return None;
    }
    let schedule = Schedule::in_order(nest.loops, Calls::EachTile);
    let cycles = schedule.cycles(nest.body.mask().len() as f32 * kernel.cycles, cycles::CALL, 0.0);
    Some(Tiling::new(nest, Kind::Mask(kernel), schedule, cycles))
}
