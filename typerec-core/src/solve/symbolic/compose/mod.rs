//! The heuristic for any sketch, in time by its description. See docs/composition.md.
//!
//! One greedy pass makes a [`draft`], in which what repeats is a loop. [`refine`] searches that for a
//! cheaper tree, and [`rows`] can prove the draft of a triangle.

pub(crate) mod draft;
pub(crate) mod refine;
pub(crate) mod rows;
