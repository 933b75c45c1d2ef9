//! Running copy plans.
//!
//! `choice` picks a kernel for each step of a plan, given the size of an element. `fixed` does so
//! in const evaluation, and joins the kernels into one function with constant bounds. `linked` has
//! the optimizer do the same for a plan that no type can name, and `walk` chooses at run time. All
//! run the kernels of `loops`, `tables`, `runs`, `mask`, `tiles` and `shuffle`.
//!
//! Elements may hold padding or pointers. So kernels move bytes only by untyped copies, or from
//! memory to memory within one `asm!` block, and no element is ever a Rust integer or vector.
//!
//! Most kernels are always inlined, so that their bounds become constants. The largest are exempt
//! in debug builds, where nothing is folded and each copy of them would only cost build time.

mod choice;
mod cursor;
pub(crate) mod fixed;
mod instructions;
mod lengths;
mod linked;
mod loops;
mod mask;
mod patterned;
mod planned;
mod prepared;
pub(crate) mod records;
mod runs;
mod shuffle;
mod tables;
mod tiles;
#[cfg(feature = "alloc")]
pub(crate) mod tuned;
mod walk;
mod words;
// The `asm!` blocks use all 64 bits of the registers that hold addresses and strides.
#[cfg(all(
    target_arch = "x86_64",
    target_pointer_width = "64",
    target_feature = "sse2",
    not(miri)
))]
mod x86;

pub use cursor::{Cursor, Repeats};
pub use instructions::InstructionSet;
pub(crate) use linked::Elements;
pub use linked::Linked;
pub(crate) use loops::{pace, prefetch};
pub use planned::{Lowered, Planned};
pub use prepared::{Pool, Prepared};
pub(crate) use walk::{Walker, walk, walk_parts};

/// Keeps its first block on targets that have the vector kernels, and its second on all others.
macro_rules! if_x86 {
    ($then:block else $otherwise:block) => {
        core::cfg_select! {
            all(
                target_arch = "x86_64",
                target_pointer_width = "64",
                target_feature = "sse2",
                not(miri)
            ) => { $then }
            _ => { $otherwise }
        }
    };
}
use if_x86;
