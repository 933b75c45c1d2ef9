//! Every kernel against the naive gather, on each instruction set, between guard pages.

mod assembly;
mod check;
mod edges;
mod errors;
mod expansions;
mod guarded;
mod lists;
mod memory;
mod nests;
mod random;
mod structs;
mod sweeps;
