//! The text notation of trees.

mod write;
