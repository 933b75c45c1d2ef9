//! Choosing how a step is copied. Static lists and lists at run time both ask here.
//!
//! [`PlainKernel::of`] names the kernel that the shape of a step gives it. [`select`] lets the
//! tilings of a nest compete with that kernel, by their estimated time. A new kernel gets a file in
//! `tile`, and a line in `select`. docs/internals/architecture.md lists the other places.

use typerec_core::plan::{Backend, Kind, Step};

use super::cycles;
use super::nest::Nest;
use super::schedule::{Calls, Schedule};
use super::tile::{self, Best, Tiling};
use super::transfer::Transfer;
use crate::kernel::InstructionSet;

/// How a step is copied in its own order, whatever the size of its elements.
#[derive(Clone, Copy)]
pub(super) enum PlainKernel {
    Run,
    /// A loop of runs.
    StridedRuns,
    /// A loop of other steps.
    Loop,
    /// A table of runs.
    RunTable,
    /// A table of other steps.
    Table,
    /// Runs of varying length.
    RaggedRuns,
    /// Loops of varying length.
    Buckets,
    /// One part after another: a sequence, or a table whose offsets need 64 bits.
    Parts,
}

impl PlainKernel {
    #[inline(always)]
    pub const fn of(step: Step<'_>) -> Self {
        match step.kind() {
            Kind::Run => Self::Run,
            Kind::Loop if step.child().is_run() => Self::StridedRuns,
            Kind::Loop => Self::Loop,
            Kind::Sequence => Self::Parts,
            _ if step.has_wide_columns() => Self::Parts,
            Kind::Table if step.child().is_run() => Self::RunTable,
            Kind::Table => Self::Table,
            Kind::Buckets if step.is_ragged() => Self::RaggedRuns,
            Kind::Buckets => Self::Buckets,
        }
    }
}

/// Whether inlined plain kernels copy a step in less time than it takes to reach any other kernel.
/// Most structs are that short, and this spares const evaluation a search for each of them.
#[inline]
pub(super) const fn is_too_short_to_tile(step: Step<'_>, transfer: Transfer) -> bool {
    cycles::body(step, transfer.bytes(step.len())) < 2.0 * cycles::CALL
}

/// The fastest tiling of a nest for an instruction set, unless the plain kernels are faster.
pub(super) const fn select<'a>(
    nest: &Nest<'a>,
    set: InstructionSet,
    backend: Backend,
) -> Option<Tiling<'a>> {
    let (kernels, plain_cycles) = (set.kernels(), plain_cycles(nest, backend));
    let mut best = Best { tiling: None, cycles: plain_cycles };
    if matches!(backend, Backend::Interpreter) {
        best.consider(tile::listed::by_entries(nest));
    }
    if nest.has_small_body() {
        if matches!(backend, Backend::Interpreter) {
            best.consider(tile::runs::in_order(nest));
            best.consider(tile::table::propose(nest));
        }
        if matches!(backend, Backend::Interpreter) || nest.body.is_run() {
            best.consider(tile::runs::reordered(nest));
        }
        let mut transposes = if nest.loops.len >= 2 { kernels.transposes } else { &[] };
        while let [kernel, others @ ..] = transposes {
            best.consider(tile::transpose::propose(nest, *kernel));
            transposes = others;
        }
        if let Some(kernel) = kernels.shuffle {
            tile::shuffle::propose(nest, kernel, &mut best);
            best.consider(tile::square::propose(nest, kernel));
        }
    }
    let mut masks = if nest.body.mask().is_empty() { &[] } else { kernels.masks };
    while let [kernel, others @ ..] = masks {
        best.consider(tile::listed::by_mask(nest, *kernel));
        masks = others;
    }
    if let Some(tiling) = &mut best.tiling
        && nest.loops.len > 0
    {
        let count = nest.loops.list[nest.loops.len - 1].count as f32;
        // The tiling's time includes one call, which is no part of what a repetition costs.
        let gain = plain_cycles - (best.cycles - cycles::CALL);
        tiling.min_count = (count * 2.0 * cycles::CALL / gain) as usize;
    }
    best.tiling
}

/// The estimated time of a nest without a tiling.
const fn plain_cycles(nest: &Nest<'_>, backend: Backend) -> f32 {
    let mut body_cycles = cycles::body(nest.body, nest.body_bytes());
    if matches!(backend, Backend::Interpreter) {
        // A tiling does the same as these plain kernels, and needs no dispatch.
        if nest.body.is_run() || nest.body.lists_runs() {
            return f32::INFINITY;
        }
        body_cycles += (1 + nest.body.count()) as f32 * cycles::DISPATCH;
    }
    Schedule::in_order(nest.loops, Calls::PLAIN).cycles(body_cycles, 0.0, 0.0)
}
