//! The heuristic for any sketch, in time by its description. See docs/composition.md.
//!
//! One greedy pass makes a [`greedy`], in which what repeats is a loop. [`improve`] searches that for a
//! cheaper tree, and [`rows`] can prove the draft of a triangle.

pub(crate) mod greedy;
pub(crate) mod improve;
pub(crate) mod rows;
