//! The vector kernels of x86-64.
//!
//! The compiler does not clear the upper halves of registers that only an `asm!` block has used.
//! Such a kernel does so itself, since the caller's SSE code would otherwise stall.

pub(super) mod detect;
pub(super) mod mask;
pub(super) mod runs;
pub(super) mod shuffle;
pub(super) mod transpose;
pub(super) mod words;

const _: () = assert!(usize::BITS == 64, "the kernels need addresses that fill a register");
