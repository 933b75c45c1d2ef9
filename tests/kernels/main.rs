//! Every kernel against the naive gather, on each instruction set, between guard pages.

mod check;
mod guarded;
mod random;
mod sweeps;
