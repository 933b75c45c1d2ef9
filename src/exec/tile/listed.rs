//! Tilings whose tile is a table of runs that the plan holds already, such as the cells of an ocean
//! in a grid with land. If the table selects many of the elements in its span, the plan has a bit
//! mask beside it, and a vector kernel may go by that.

use typerec_core::plan::{Kind as StepKind, Step};

use super::{Kind, Tiling};
use crate::exec::cycles;
use crate::exec::nest::Nest;
use crate::exec::schedule::{Calls, Schedule};
use crate::exec::tiled::Tile;
use crate::exec::transfer::Transfer;
use crate::kernel::MaskKernel;
use crate::kernel::portable::{copy_ragged, run_table_kernel};

/// The tiling that goes through the entries of the body.
pub(in crate::exec) const fn by_entries<'a>(nest: &Nest<'a>) -> Option<Tiling<'a>> {
    if !nest.body.lists_runs() {
        return None;
    }
    Some(tiling(nest, Kind::Listed, cycles::body(nest.body, nest.body_bytes())))
}

/// The tiling that goes by the mask that the body has, if the kernel is made for this nest.
pub(in crate::exec) const fn by_mask<'a>(
    nest: &Nest<'a>,
    kernel: MaskKernel,
) -> Option<Tiling<'a>> {
    let suits = kernel.element_bytes == nest.transfer.size && kernel.packs == nest.transfer.packs;
    if !suits {
        return None;
    }
    Some(tiling(nest, Kind::Mask(kernel), nest.body.mask().len() as f32 * kernel.cycles))
}

const fn tiling<'a>(nest: &Nest<'a>, kind: Kind, body_cycles: f32) -> Tiling<'a> {
    let schedule = Schedule::in_order(nest.loops, Calls::EachTile);
    Tiling::new(
        nest,
        kind,
        schedule,
        schedule.cycles(body_cycles, cycles::CALL, 0.0) + misses(nest),
    )
}

/// What a nest loses to the cache if its loops keep their order.
pub(super) const fn misses(nest: &Nest<'_>) -> f32 {
    Schedule::in_order(nest.loops, Calls::PLAIN).cycles(0.0, 0.0, 0.0)
}

/// The tile of [`by_entries`].
pub(super) const fn finish(body: Step<'_>, transfer: Transfer) -> Tile<'_> {
    let table = transfer.table(body, 0..body.count() as usize);
    let copy = match (body.kind(), transfer.packs) {
        (StepKind::Table, packs) => run_table_kernel(table.bytes, packs),
        (_, true) => copy_ragged::<true>,
        (_, false) => copy_ragged::<false>,
    };
    Tile::Table { copy, table, origin: transfer.table_origin(body) }
}
