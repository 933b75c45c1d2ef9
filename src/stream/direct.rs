//! Copying from one list to another, with no buffer between.

use core::ptr;

use typerec_core::plan::{Kind, Step};

use super::moves::{Aligned, Blocks, Ends};
use super::nest::Nest;
use super::overlap::{self, Placed};
use super::runs::{Leaves, segments};
use crate::error::Error;
use crate::exec::{self, Executor, Interpreter, Transfer};
use crate::kernel::Cursor;
use crate::list::{List, Source as _};

/// The fewest runs for which a copy between two nests looks for a tiling.
const MIN_TILED_RUNS: u64 = 2048;

/// A list whose elements all lie in data of length `len`, with displacement 0 at `origin`.
#[inline(always)]
fn place(list: &(impl List + ?Sized), origin: usize, len: usize) -> Result<Placed<'_>, Error> {
    Ok(Placed { step: list.plan().root(), first: list.bounds().check_data(origin, len)? })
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
        let ends = ends(source.as_ptr(), read, target.as_mut_ptr(), written);
        let (read, written) = (read.step, written.step);
        let cursor = Cursor { source: ends.from, target: ends.to };
        // SAFETY: each list lies within its slice, and one of those is lent exclusively. A list that
        // is one run serves as the packed buffer of the other.
        unsafe {
            if written.is_run() {
                from.copy::<T, true>(cursor);
            } else if read.is_run() {
                to.copy::<T, false>(cursor);
            } else if read.runs().max(written.runs()) < MIN_TILED_RUNS
                || !exec::copy_between(read, written, ends.size, cursor)
            {
                copy(read, written, Nest::of(read, written), ends, true);
            }
        }
    }
    Ok(len)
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
        let nest = Nest::of(from.step, to.step);
        let are_apart = overlap::are_surely_apart(from, to, nest);
        if !are_apart {
            overlap::check_order(from, to)?;
        }
        let data = data.as_mut_ptr();
        // SAFETY: both lists lie within the slice.
        unsafe { copy(from.step, to.step, nest, ends(data, from, data, to), are_apart) };
    }
    Ok(len)
}

#[inline(always)]
fn ends<T>(source: *const T, from: Placed<'_>, target: *mut T, to: Placed<'_>) -> Ends {
    let (from, to) = (source.wrapping_add(from.first), target.wrapping_add(to.first));
    Ends { from: from.cast(), to: to.cast(), size: size_of::<T>() }
}

/// Copies one step to another, as if element by element in packed order.
///
/// # Safety
///
/// The steps have the same length, which is not 0, and `nest` is theirs. The ends are valid for
/// them. If `are_apart`, they have no element in common.
#[inline(always)]
unsafe fn copy(from: Step<'_>, to: Step<'_>, nest: Option<Nest>, ends: Ends, are_apart: bool) {
    // The gaps of one step may be the elements of the other.
    let interpreter =
        |packs| Interpreter::new(Transfer { size: ends.size, gaps_are_inert: false, packs });
    let cursor = Cursor { source: ends.from, target: ends.to };
    // SAFETY: the caller vouches for the same. A run that lies apart serves as a packed buffer.
    unsafe {
        match nest {
            _ if are_apart && to.is_run() => {
                interpreter(true).copy(from, cursor);
            }
            _ if are_apart && from.is_run() => {
                interpreter(false).copy(to, cursor);
            }
            Some(nest) => nest.copy(ends),
            None => copy_irregular(from, to, ends, are_apart),
        }
    }
}

/// Like [`copy`], for steps without a common nest.
unsafe fn copy_irregular(from: Step<'_>, to: Step<'_>, ends: Ends, are_apart: bool) {
    let is_uniform = |step: Step<'_>| matches!(step.kind(), Kind::Loop | Kind::Table);
    // SAFETY: blocks, children and segments all lie within the steps.
    unsafe {
        if !is_uniform(from) || !is_uniform(to) || from.count() != to.count() {
            for segment in segments(Leaves::new(from, 0), Leaves::new(to, 0)) {
                let ends = ends.at(segment.from, segment.to);
                ptr::copy(ends.from, ends.to, segment.len as usize * ends.size);
            }
        } else if from.child().is_run() && to.child().is_run() {
            Aligned { from, to }.copy(ends);
        } else {
            let nest = Nest::of(from.child(), to.child());
            let body = |ends| copy(from.child(), to.child(), nest, ends, are_apart);
            Aligned { from, to }.for_each(ends, body);
        }
    }
}
