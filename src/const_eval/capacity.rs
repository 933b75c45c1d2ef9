//! The size of every buffer that const evaluation uses, in words unless it says otherwise.
//!
//! Const evaluation has no allocator, and the length of an array can't depend on a generic
//! constant. A large array is slow to set up, and bloats the binary if it is kept. So each result is
//! first tried in a small buffer, and a result from a large one is copied to a smaller one.

/// Holds the inputs and the source tree of most lists.
pub(super) const SMALL: usize = 512;
/// Holds the inputs, the source tree, the plan or the tree of any list within the limits.
pub(super) const LARGE: usize = 1 << 17;
/// The largest buffer, in which a large plan or tree is built.
pub(super) const LARGEST: usize = 1 << 20;

/// The most entries that the tables of one list may have together.
pub(super) const MAX_TABLE_ENTRIES: usize = 60_000;
/// The most words that the recordings of one list may have together.
pub(super) const MAX_RECORDED: usize = 120_000;
/// The most iterations that those recordings may run without recording a word.
pub(super) const MAX_SEARCHED: usize = 150_000;

/// How many pieces the evaluator may keep pending while it writes into a [`SMALL`] buffer.
pub(super) const SMALL_PENDING: usize = 32;
/// How many pieces it may keep pending otherwise.
pub(super) const LARGE_PENDING: usize = 16_384;

/// The solver's scratch memory for most source trees.
pub(super) const SMALL_SOLVER_SCRATCH: usize = 3 << 17;
/// The solver's scratch memory for any source tree that it takes on in const evaluation.
pub(super) const LARGE_SOLVER_SCRATCH: usize = LARGEST;

/// The buffers in which `static_slice!` tries to build its result, in this order.
pub(crate) const BUILT: [usize; 4] = [SMALL, 8192, LARGE, LARGEST];
/// The buffers in which `static_slice!` keeps its result. It takes the first that is large enough.
pub(crate) const KEPT: [usize; 9] = [32, 128, 512, 2048, 8192, 32_768, LARGE, 1 << 19, LARGEST];

/// The buffers in which a deferred list keeps its plan and its tree. There are fewer than in
/// [`KEPT`], since each adds a constant to the generated code.
pub(super) const DEFERRED_SMALL: usize = 256;
pub(super) const DEFERRED_MEDIUM: usize = 4096;
pub(super) const DEFERRED_LARGE: usize = 32_768;
