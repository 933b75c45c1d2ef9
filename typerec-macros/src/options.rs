//! The options in `#[layout(...)]` that both macros take.
