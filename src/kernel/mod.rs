//! Kernels: the code that moves bytes.
//!
//! A kernel knows nothing of trees or plans. It is given a [`Cursor`], which is a source and a
//! target, with loops or tables that count bytes. `exec` decides which kernel runs.
//!
//! | Files | Hold |
//! |---|---|
//! | `cursor`, `loops`, `run`, `table` | The types and the inner loops that all kernels share |
//! | `shuffle`, `transpose` | The vector kernels, written once over a trait for registers |
//! | `architecture` | What an architecture may offer |
//! | `x86`, `aarch64`, `scalar` | The architectures, of which one is compiled |
//! | `portable` | The kernels that every target has |
//!
//! Elements may hold padding or pointers, so no element ever becomes a Rust integer or vector. Bytes
//! move by untyped copies, or through `MaybeUninit` registers that only `asm!` blocks look into.
//!
//! Many functions are always inlined, so that the bounds of a static list become constants in them.
//! The largest are exempt in debug builds, where nothing is folded and copies only cost build time.

mod architecture;
mod cursor;
mod loops;
pub(crate) mod portable;
mod run;
pub(crate) mod shuffle;
mod table;
pub(crate) mod transpose;

// The `asm!` blocks use all 64 bits of the registers that hold addresses, and number the bytes of a
// vector from its lowest address.
core::cfg_select! {
    any(miri, not(target_pointer_width = "64"), target_endian = "big") => {
        mod scalar;
        use scalar as native;
    }
    all(target_arch = "x86_64", target_feature = "sse2") => {
        mod x86;
        use x86 as native;
    }
    all(target_arch = "aarch64", target_feature = "neon") => {
        mod aarch64;
        use aarch64 as native;
    }
    _ => {
        mod scalar;
        use scalar as native;
    }
}

pub(crate) use architecture::{Architecture, MaskKernel};
pub use cursor::Cursor;
pub(crate) use cursor::{LINE, Offset, keep_order};
pub(crate) use loops::Loop;
pub use native::InstructionSet;
pub(crate) use native::Native;
pub(crate) use run::{ConstantLength, MAX_UNROLLED, plain_moves, widened};
pub(crate) use table::Table;
