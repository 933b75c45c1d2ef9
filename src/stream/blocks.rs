//! The inner loops of direct copies.
//!
//! They move blocks in packed order, each as `memmove` would, so the two sides may overlap.
//! Bytes move untyped, since elements may hold padding or pointers.

use core::ptr;

use typerec_core::plan::{Kind, Step};

use super::common_loops::{Axis, CommonLoops};
use crate::kernel::{Architecture, LINE, Native};

/// How many blocks ahead a nest prefetches, if each block lies in a line of its own.
const AHEAD: i64 = 16;
/// The fewest such blocks for which that pays. Fewer stay in the first cache.
const MIN_PREFETCHED: u64 = 512;

/// The first element of a step on each side, and the size of an element.
///
/// It is *valid* for two steps if the elements of one may be read, and those of the other written.
#[derive(Clone, Copy)]
pub(super) struct Addresses {
    pub from: *const u8,
    pub to: *mut u8,
    pub size: usize,
}

impl Addresses {
    /// The addresses that lie so many elements further on.
    #[inline(always)]
    pub fn at(self, from: i64, to: i64) -> Self {
        let bytes = |offset: i64| (offset as isize).wrapping_mul(self.size as isize);
        let (from, to) =
            (self.from.wrapping_offset(bytes(from)), self.to.wrapping_offset(bytes(to)));
        Self { from, to, size: self.size }
    }

    /// Prefetches a block of at most a cache line. A short one seldom reaches into a second line.
    #[inline(always)]
    fn prefetch(self, bytes: usize) {
        for side in [self.from, self.to] {
            Native::prefetch(side);
            if bytes > LINE / 4 {
                Native::prefetch(side.wrapping_add(bytes - 1));
            }
        }
    }

    /// Moves a block of `bytes` by `MOVES` moves of `N`, of which the last may overlap the one before.
    ///
    /// # Safety
    ///
    /// The addresses are valid for so many bytes, which are more than `MOVES - 1` times `N`, at least `N`,
    /// and at most `MOVES` times `N`.
    #[inline(always)]
    unsafe fn block<const N: usize, const MOVES: usize>(self, bytes: usize) {
        // SAFETY: every move lies within the block.
        unsafe {
            if MOVES > 1 && self.from.addr().abs_diff(self.to.addr()) < bytes {
                core::hint::cold_path();
                return ptr::copy(self.from, self.to, bytes);
            }
            for i in 0..MOVES {
                let at = if i + 1 == MOVES && MOVES > 1 { bytes - N } else { i * N };
                // The compiler can't reorder these, since they may alias. Rising stores are faster.
                ptr::copy(self.from.add(at), self.to.add(at), N);
            }
        }
    }
}

/// Blocks of one length, and where they lie.
pub(super) trait Blocks {
    /// The elements in one block.
    fn block(&self) -> u64;

    /// Calls `body` with the addresses of each block, in order.
    fn for_each(&self, addresses: Addresses, body: impl Fn(Addresses));

    /// Moves all blocks, by the moves that suit their length.
    ///
    /// # Safety
    ///
    /// The addresses are valid for the blocks.
    #[inline(always)]
    unsafe fn copy(&self, addresses: Addresses) {
        let bytes = self.block() as usize * addresses.size;
        // SAFETY: each arm has the lengths that its moves cover.
        unsafe {
            match bytes {
                1 => self.for_each(addresses, |addresses| addresses.block::<1, 1>(bytes)),
                2 => self.for_each(addresses, |addresses| addresses.block::<2, 1>(bytes)),
                3 => self.for_each(addresses, |addresses| addresses.block::<2, 2>(bytes)),
                4 => self.for_each(addresses, |addresses| addresses.block::<4, 1>(bytes)),
                5..8 => self.for_each(addresses, |addresses| addresses.block::<4, 2>(bytes)),
                8 => self.for_each(addresses, |addresses| addresses.block::<8, 1>(bytes)),
                9..16 => self.for_each(addresses, |addresses| addresses.block::<8, 2>(bytes)),
                16 => self.for_each(addresses, |addresses| addresses.block::<16, 1>(bytes)),
                17..=32 => self.for_each(addresses, |addresses| addresses.block::<16, 2>(bytes)),
                33..=48 => self.for_each(addresses, |addresses| addresses.block::<16, 3>(bytes)),
                49..=64 => self.for_each(addresses, |addresses| addresses.block::<16, 4>(bytes)),
                _ => self.for_each(addresses, |addresses| {
                    ptr::copy(addresses.from, addresses.to, bytes)
                }),
            }
        }
    }
}

impl Axis {
    #[inline(always)]
    fn for_each(self, mut addresses: Addresses, body: impl Fn(Addresses)) {
        for _ in 0..self.count {
            body(addresses);
            addresses = addresses.at(self.from, self.to);
        }
    }
}

impl CommonLoops {
    #[inline(always)]
    fn visit(&self, addresses: Addresses, body: impl Fn(Addresses)) {
        let [inner, middle, outer] = self.axes;
        outer.for_each(addresses, |addresses| {
            middle.for_each(addresses, |addresses| inner.for_each(addresses, &body))
        });
    }
}

impl Blocks for CommonLoops {
    #[inline(always)]
    fn block(&self) -> u64 {
        self.block
    }

    #[inline(always)]
    fn for_each(&self, addresses: Addresses, body: impl Fn(Addresses)) {
        let [inner, middle, outer] = self.axes;
        let bytes = self.block as usize * addresses.size;
        let stride = inner.to.unsigned_abs() as usize * addresses.size;
        let count = inner.count * middle.count * outer.count;
        if stride > LINE && bytes <= LINE && count >= MIN_PREFETCHED {
            self.visit(addresses, |addresses| {
                addresses
                    .at(inner.from.wrapping_mul(AHEAD), inner.to.wrapping_mul(AHEAD))
                    .prefetch(bytes);
                body(addresses);
            });
        } else {
            self.visit(addresses, body);
        }
    }
}

/// Two loops or tables whose parts have the same length.
pub(super) struct PairedSteps<'a> {
    pub from: Step<'a>,
    pub to: Step<'a>,
}

impl Blocks for PairedSteps<'_> {
    #[inline(always)]
    fn block(&self) -> u64 {
        self.from.child().len()
    }

    #[inline(always)]
    fn for_each(&self, addresses: Addresses, body: impl Fn(Addresses)) {
        let (from, to) = (offsets(self.from), offsets(self.to));
        for i in 0..self.from.count() {
            body(addresses.at(from(i), to(i)));
        }
    }
}

/// The offsets of the parts of a loop or a table, with its header read once.
#[inline(always)]
fn offsets(step: Step<'_>) -> impl Fn(u64) -> i64 {
    let table = (step.kind() == Kind::Table).then(|| step.offsets());
    let (stride, bias) = (step.stride(), step.bias());
    move |i| table.map_or(i as i64 * stride, |table| table.get(i) as i64 + bias)
}
