//! The selected bytes of a Rust type, and their sketch.
