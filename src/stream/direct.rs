//! Direct copies: from the elements of one list to those of another, with no buffer between.
//!
//! The first of these ways that applies is taken:
//!
//! 1. If one list is a single run, it serves as the packed buffer of the other.
//! 2. Two long nests of loops in different slices become one nest, and get a tiling as a pack does.
//! 3. Two other nests are copied block by block, in their `common_loops`.
//! 4. Two loops or tables with equal counts are copied part by part.
//! 5. Any other lists are cut into the runs that they have in common.

use core::ptr;

use typerec_core::plan::{Kind, Step};

use super::blocks::{Addresses, Blocks, PairedSteps};
use super::common_loops::CommonLoops;
use super::overlap::{self, PlacedStep};
use super::runs::{UnfusedRuns, common_runs};
use crate::error::Error;
use crate::exec::{self, Executor, Interpreter, Transfer};
use crate::kernel::Cursor;
use crate::list::{List, Source as _};

/// The fewest runs for which a copy between two nests looks for a tiling.
const MIN_TILED_RUNS: u64 = 2048;

/// A list whose elements all lie in data of length `len`, with displacement 0 at `origin`.
#[inline(always)]
fn place(list: &(impl List + ?Sized), origin: usize, len: usize) -> Result<PlacedStep<'_>, Error> {
    Ok(PlacedStep { step: list.plan().root(), first: list.bounds().check_data(origin, len)? })
}

#[inline(always)]
fn common_len(from: &(impl List + ?Sized), to: &(impl List + ?Sized)) -> Result<usize, Error> {
    let (source, destination) = (from.bounds().packed_len()?, to.bounds().packed_len()?);
    if source == destination {
        Ok(source)
    } else {
        Err(Error::LengthMismatch { source, destination })
    }
}

/// Copies between two slices. Each comes with the index of its displacement 0.
#[inline(always)]
pub(super) fn across<T: Copy>(
    from: &(impl List + ?Sized),
    (source, source_origin): (&[T], usize),
    to: &(impl List + ?Sized),
    (target, target_origin): (&mut [T], usize),
) -> Result<usize, Error> {
    let len = common_len(from, to)?;
    let read = place(from, source_origin, source.len())?;
    let written = place(to, target_origin, target.len())?;
    if len > 0 && size_of::<T>() > 0 {
        let addresses = addresses(source.as_ptr(), read, target.as_mut_ptr(), written);
        let (read, written) = (read.step, written.step);
        let cursor = Cursor { source: addresses.from, target: addresses.to };
        // SAFETY: each list lies within its slice, and one of those is lent exclusively. A list that
        // is one run serves as the packed buffer of the other.
        unsafe {
            if written.is_run() {
                from.copy::<T, true>(cursor);
            } else if read.is_run() {
                to.copy::<T, false>(cursor);
            } else if read.runs().max(written.runs()) < MIN_TILED_RUNS
                || !exec::copy_between(read, written, addresses.size, cursor)
            {
                copy(read, written, CommonLoops::of(read, written), addresses, true);
            }
        }
    }
    Ok(len)
}

/// Whether arithmetic shows that two lists of one length share no element, so that [`within`] needs
/// no dry run, and allocates nothing.
#[cfg(feature = "mpi")]
pub(crate) fn copies_without_dry_run(from: &impl List, to: &impl List) -> bool {
    const LONGEST_DATA: usize = isize::MAX as usize;
    match (place(from, 0, LONGEST_DATA), place(to, 0, LONGEST_DATA)) {
        (Ok(from), Ok(to)) if !from.step.is_empty() => {
            overlap::are_surely_apart(from, to, CommonLoops::of(from.step, to.step))
        }
        _ => false,
    }
}

/// Copies within one slice.
#[inline(always)]
pub(super) fn within<T: Copy>(
    from: &(impl List + ?Sized),
    to: &(impl List + ?Sized),
    data: &mut [T],
    origin: usize,
) -> Result<usize, Error> {
    let len = common_len(from, to)?;
    let (from, to) = (place(from, origin, data.len())?, place(to, origin, data.len())?);
    if len > 0 && size_of::<T>() > 0 {
        let nest = CommonLoops::of(from.step, to.step);
        let are_apart = overlap::are_surely_apart(from, to, nest);
        if !are_apart {
            overlap::check_order(from, to)?;
        }
        let data = data.as_mut_ptr();
        // SAFETY: both lists lie within the slice.
        unsafe { copy(from.step, to.step, nest, addresses(data, from, data, to), are_apart) };
    }
    Ok(len)
}

#[inline(always)]
fn addresses<T>(
    source: *const T,
    from: PlacedStep<'_>,
    target: *mut T,
    to: PlacedStep<'_>,
) -> Addresses {
    let (from, to) = (source.wrapping_add(from.first), target.wrapping_add(to.first));
    Addresses { from: from.cast(), to: to.cast(), size: size_of::<T>() }
}

/// Copies one step to another, as if element by element in packed order.
///
/// # Safety
///
/// The steps have the same length, which is not 0, and `nest` is theirs. The addresses are valid for
/// them. If `are_apart`, they have no element in common.
#[inline(always)]
unsafe fn copy(
    from: Step<'_>,
    to: Step<'_>,
    nest: Option<CommonLoops>,
    addresses: Addresses,
    are_apart: bool,
) {
    // The gaps of one step may be the elements of the other.
    let interpreter =
        |packs| Interpreter::new(Transfer { size: addresses.size, gaps_are_inert: false, packs });
    let cursor = Cursor { source: addresses.from, target: addresses.to };
    // SAFETY: the caller vouches for the same. A run that lies apart serves as a packed buffer.
    unsafe {
        match nest {
            _ if are_apart && to.is_run() => {
                interpreter(true).copy(from, cursor);
            }
            _ if are_apart && from.is_run() => {
                interpreter(false).copy(to, cursor);
            }
            Some(nest) => nest.copy(addresses),
            None => copy_irregular(from, to, addresses, are_apart),
        }
    }
}

/// Like [`copy`], for steps without a common nest.
#[inline]
unsafe fn copy_irregular(from: Step<'_>, to: Step<'_>, addresses: Addresses, are_apart: bool) {
    let is_uniform = |step: Step<'_>| matches!(step.kind(), Kind::Loop | Kind::Table);
    // SAFETY: blocks, children and common runs all lie within the steps.
    unsafe {
        if !is_uniform(from) || !is_uniform(to) || from.count() != to.count() {
            for common in common_runs(UnfusedRuns::new(from, 0), UnfusedRuns::new(to, 0)) {
                let addresses = addresses.at(common.from, common.to);
                ptr::copy(addresses.from, addresses.to, common.len as usize * addresses.size);
            }
        } else if from.child().is_run() && to.child().is_run() {
            PairedSteps { from, to }.copy(addresses);
        } else {
            let nest = CommonLoops::of(from.child(), to.child());
            let body = |addresses| copy(from.child(), to.child(), nest, addresses, are_apart);
            PairedSteps { from, to }.for_each(addresses, body);
        }
    }
}
