//! What an architecture may offer beyond the portable kernels.
//!
//! The folder of an architecture defines two types:
//! - `InstructionSet`, an enum whose first variant is `Portable`, with the constant `ALL` and the
//!   functions `current`, `limit` and `kernels`. `scalar.rs` is the smallest example.
//! - `Native`, which implements [`Architecture`].

use super::cursor::Cursor;
use super::loops::Loop;
use super::shuffle::ShuffleKernel;
use super::table::Table;
use super::transpose::TransposeKernel;

/// The vector kernels of one instruction set, among which `exec::select` chooses.
#[derive(Clone, Copy)]
pub(crate) struct VectorKernels {
    pub shuffle: Option<ShuffleKernel>,
    pub transposes: &'static [TransposeKernel],
    pub masks: &'static [MaskKernel],
}

impl VectorKernels {
    pub const NONE: Self = Self { shuffle: None, transposes: &[], masks: &[] };
}

/// A kernel that copies the elements whose bits are set in a mask, for one size and one direction.
#[derive(Clone, Copy)]
pub(crate) struct MaskKernel {
    pub element_bytes: usize,
    pub packs: bool,
    /// The cycles that it takes for one word of the mask.
    pub cycles: f32,
    /// Copies the elements. Bit `i % 64` of word `i / 64` stands for the element `i` of the data.
    /// The processor must have the instruction set, and the cursor must be valid for the elements.
    pub copy: unsafe fn(mask: &[i64], Cursor),
}

/// Copies a loop of runs of `bytes`, which is more than 64. The cursor must be valid for the loop.
pub(super) type LongRunsKernel = unsafe fn(bytes: usize, Loop, Cursor);

/// Faster inner loops for the portable kernels. By default an architecture has none.
pub(crate) trait Architecture {
    /// Asks for the cache line at an address, which need not be valid.
    #[inline(always)]
    fn prefetch(_address: *const u8) {}

    /// Copies the first runs of a loop by fewer stores than there are runs, and gives their number.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the loop, and its runs of `bytes` are adjacent at the target.
    #[inline(always)]
    unsafe fn gather_runs(_bytes: usize, _runs: Loop, _cursor: Cursor) -> usize {
        0
    }

    /// A kernel that this processor has, and that beats plain moves and `memcpy` on `count` runs of
    /// `bytes`.
    #[inline(always)]
    fn long_runs_kernel(_bytes: usize, _count: usize) -> Option<LongRunsKernel> {
        None
    }

    /// Copies buckets of adjacent items, if this processor has a kernel for them, and says whether
    /// it did.
    ///
    /// # Safety
    ///
    /// The table has its buckets, none is empty, and the cursor is valid for them.
    #[inline(always)]
    unsafe fn copy_ragged<const PACK: bool>(_buckets: &Table<'_>, _cursor: Cursor) -> bool {
        false
    }
}
