//! Turning the elements of a plan into the bytes of a kernel.
//!
//! The arithmetic wraps. A size that overflows belongs to a plan that no slice can hold, which fails
//! its bounds check and never runs, but must not fail the build.

use core::ops::Range;

use typerec_core::plan::{Kind, Step};

use crate::kernel::{Loop, Offset, Table};

/// The bytes of a large L1 data cache.
const L1_CACHE: usize = 48 << 10;

/// `count` copies of a whole plan, `extent` elements apart.
#[derive(Clone, Copy)]
pub struct Repeats {
    pub(crate) count: usize,
    pub(crate) extent: usize,
}

/// What a plan is run on, and in which direction.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    /// The bytes of one element. Nothing may be copied if it is 0.
    pub size: usize,
    /// Whether a kernel may load the bytes between selected elements and drop them, or store them
    /// back unchanged. That holds in a slice of `T: Copy`, which has no `UnsafeCell`.
    pub gaps_are_inert: bool,
    /// Whether bytes move from the data to the packed buffer, and not the other way.
    pub packs: bool,
}

impl Transfer {
    /// A pack or an unpack of a slice of `T`.
    #[inline(always)]
    pub const fn of<T: Copy>(packs: bool) -> Self {
        Self { size: size_of::<T>(), gaps_are_inert: true, packs }
    }

    /// The size of `count` elements.
    #[inline(always)]
    pub const fn bytes(self, count: u64) -> usize {
        (count as usize).wrapping_mul(self.size)
    }

    /// The offset of so many elements in the data, and so many in the packed buffer.
    #[inline(always)]
    pub const fn offset(self, data: i64, packed: u64) -> Offset {
        Offset::directed(self.bytes(data as u64) as isize, self.bytes(packed) as isize, self.packs)
    }

    /// `count` copies of the child of a loop or of a bucket.
    #[inline(always)]
    pub const fn copies(self, step: Step<'_>, count: usize) -> Loop {
        Loop::new(count, self.offset(step.stride(), step.child().len()))
    }

    /// Repeats of a step, as a loop.
    #[inline(always)]
    pub const fn repeats(self, step: Step<'_>, repeats: Repeats) -> Loop {
        Loop::new(repeats.count, self.offset(repeats.extent as i64, step.len()))
    }

    /// Some entries of a table or of buckets with columns of 32 bits. Their cursor lies
    /// [`table_origin`](Self::table_origin) from that of the step.
    #[inline(always)]
    pub const fn table<'a>(self, step: Step<'a>, entries: Range<usize>) -> Table<'a> {
        let span = self.bytes((step.highest() - step.bias()) as u64 + 1);
        Table {
            start: entries.start,
            end: entries.end,
            offsets: step.offsets().words,
            scale: self.size,
            ends: if matches!(step.kind(), Kind::Buckets) { step.ends().words } else { &[] },
            bytes: self.bytes(step.child().len()),
            readable: if self.gaps_are_inert { span } else { 0 },
        }
    }

    /// The distance from the first element of a table to its offset 0.
    #[inline(always)]
    pub const fn table_origin(self, step: Step<'_>) -> Offset {
        self.offset(step.bias(), 0)
    }

    /// Whether both sides of a copy of `len` elements together outgrow the L1 cache. The order of
    /// stores then matters more than merging them does.
    #[inline(always)]
    pub const fn is_streamed(self, len: u64) -> bool {
        self.bytes(len) >= L1_CACHE / 4
    }
}
