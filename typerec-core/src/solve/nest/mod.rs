//! The solver for rectangular loop nests. It works from the counts and strides of the loops, so its
//! time depends on the depth of the nest and not on its length. It runs in const evaluation.
//!
//! Take the list `0 4 8 100 104 108 200 204 208`. Level 0, the inner loop, has 3 iterations of
//! stride 4, and level 1 has 3 of stride 100. The list is copies of only two shorter prefixes, `0`
//! and `0 4 8`. The solver finds the best tree for each prefix, shortest first, by trying one node
//! over each shorter prefix. With the default costs:
//!
//! ```text
//! 0              con(1)                        6
//! 0 4 8          vec(3,4,con(1))              12   (an idx over con(1) costs 15)
//! the whole list vec(3,100,vec(3,4,con(1)))   18   (an idx over con(1) costs 21)
//! ```
//!
//! A prefix could also be a `strc` of several *pieces*. Here a lower bound rules that out, since no
//! such tree costs less than 22. Only where the bound fails is a `strc` searched for.
//!
//! - This file recognizes a nest in a list or a tree.
//! - [`prefixes`] is the main loop, as above.
//! - [`nodes`] prices and builds the node between two prefixes.
//! - [`strc_bound`] bounds the cost of a `strc` from below, with the help of [`block_bounds`].
//! - [`strc_search`] finds the best `strc` where the bound allows one, and keeps results in
//!   [`memo`].
//! - [`segment`] describes the parts of a nest that this search visits.
//!
//! These terms are used throughout. docs/internals/nests.md has the proofs.
//!
//! - The *boundary step* of a level is the difference from the last displacement of one iteration
//!   to the first of the next: 4 and 92 above. Two levels with the same one are *tied*.
//! - A *stretch* of a level is a maximal sequence of its iterations that are evenly spaced. That is
//!   one pass through the loop, or two where a tied outer level joins them. Stretches end at
//!   *breaks*.
//! - A *block* is what a node makes copies of. It is always a whole number of iterations long, and
//!   its *level* is the highest for which that holds. It is *aligned* if it starts where an
//!   iteration does.

#![allow(clippy::manual_is_multiple_of, reason = "a call is a step in const evaluation")]

mod block_bounds;
mod memo;
mod nodes;
mod prefixes;
mod segment;
mod strc_bound;
mod strc_search;

pub(crate) use prefixes::solve;

use crate::tree::{Kind, Node};

/// The deepest nest. Each loop at least doubles the length, which fits in an `i64`. As a level,
/// this value stands for "none".
const MAX_LOOPS: usize = 63;

/// One level of a nest.
#[derive(Clone, Copy)]
struct NestLoop {
    count: u64,
    stride: i64,
    /// The number of displacements in one iteration.
    iteration_len: u64,
    /// The difference between the last displacement of an iteration and the first of the next.
    boundary_step: i64,
    /// The next outer level that has the same boundary step, or [`MAX_LOOPS`].
    tied_at: usize,
}

/// A nest in which no loop runs once, and no two loops merge into one.
pub struct Nest {
    /// The loops by level. Level 0 is the innermost.
    loops: [NestLoop; MAX_LOOPS],
    depth: usize,
    /// The first displacement.
    shift: i64,
    /// The number of displacements.
    len: u64,
    /// The distance from the first displacement to the last.
    span: i64,
    /// The lowest level whose boundary step is 1, so that its iterations abut, or [`MAX_LOOPS`].
    unit_step_level: usize,
}

impl Nest {
    /// The nest of no loops, which is the single displacement 0.
    const SINGLE: Self = Self {
        loops: [NestLoop {
            count: 1,
            stride: 0,
            iteration_len: 1,
            boundary_step: 0,
            tied_at: MAX_LOOPS,
        }; MAX_LOOPS],
        depth: 0,
        shift: 0,
        len: 1,
        span: 0,
        unit_step_level: MAX_LOOPS,
    };

    /// Recognizes a list as a nest. The list must not be empty, and its differences must fit in an
    /// `i64`.
    #[cfg(feature = "alloc")]
    pub const fn of_list(list: &[i64]) -> Option<Self> {
        let mut nest = Self::SINGLE;
        if nest.wrap_in_list(list) { Some(nest) } else { None }
    }

    /// Recognizes a tree as a nest, if each of its nodes is a shift or some loops. The tree must
    /// not be empty.
    pub(crate) const fn of_tree(node: Node<'_>) -> Option<Self> {
        let mut nest = Self::SINGLE;
        if nest.wrap_in_tree(node) { Some(nest) } else { None }
    }

    /// The difference before `position`, where an iteration of `level` starts. It is the boundary
    /// step of the highest level, up to `top`, that starts an iteration there.
    const fn step_before(&self, mut level: usize, top: usize, position: u64) -> i64 {
        while level < top && position % self.loops[level + 1].iteration_len == 0 {
            level += 1;
        }
        self.loops[level].boundary_step
    }

    /// The displacement at a position, relative to the first displacement.
    const fn offset(&self, mut position: u64) -> i64 {
        let (mut offset, mut level) = (0, 0);
        while position > 0 {
            let NestLoop { count, stride, .. } = self.loops[level];
            offset += (position % count) as i64 * stride;
            position /= count;
            level += 1;
        }
        offset
    }

    /// The most iterations in a stretch of `level`, within a block of level `top`. A tie doubles
    /// it. Level `top` itself is taken to have no end.
    const fn longest_stretch(&self, level: usize, top: usize) -> u64 {
        let NestLoop { count, tied_at, .. } = self.loops[level];
        if level == top { u64::MAX } else { count << (tied_at <= top) as u32 }
    }

    /// The length of the longest `con` within a block of level `top`. If only an outer level has a
    /// boundary step of 1, a run is the two displacements around that boundary.
    const fn longest_run(&self, top: usize) -> u64 {
        match self.unit_step_level {
            0 => self.longest_stretch(0, top),
            level => 1 + (level <= top) as u64,
        }
    }

    /// Adds the loops of a tree, innermost first. Returns false if the tree is not a nest.
    const fn wrap_in_tree(&mut self, node: Node<'_>) -> bool {
        let (kind, count) = (node.kind(), node.count());
        if matches!(kind, Kind::Con) {
            self.wrap(count, 1);
            return true;
        }
        let part = node.part(0);
        if !(count == 1 || matches!(kind, Kind::Vec | Kind::Idx)) || !self.wrap_in_tree(part.child)
        {
            return false;
        }
        match kind {
            Kind::Idx => return self.wrap_in_list(node.entries()),
            Kind::Vec => self.wrap(count, node.stride()),
            _ => self.wrap(part.copies, node.substride()),
        }
        self.shift = self.shift.wrapping_add(part.index);
        true
    }

    /// Adds the loops of a list, innermost first. Returns false if the list is not a nest.
    const fn wrap_in_list(&mut self, list: &[i64]) -> bool {
        let mut iteration_len = 1;
        while iteration_len < list.len() {
            // The first `iteration_len` entries are the loops found so far. The next loop lasts for
            // as long as they recur at one stride.
            let (stride, mut end) = (list[iteration_len] - list[0], iteration_len + 1);
            while end < list.len() && list[end] - list[end - iteration_len] == stride {
                end += 1;
            }
            if end % iteration_len != 0 || !list.len().is_multiple_of(end) {
                return false;
            }
            self.wrap((end / iteration_len) as u64, stride);
            iteration_len = end;
        }
        self.shift = self.shift.wrapping_add(list[0]);
        true
    }

    /// Puts a loop around the nest. If it has the boundary step of the outermost loop, it only
    /// continues that loop, and the two are merged.
    const fn wrap(&mut self, count: u64, stride: i64) {
        if count < 2 {
            return;
        }
        let boundary_step = stride - self.span;
        if self.depth > 0 && self.loops[self.depth - 1].boundary_step == boundary_step {
            self.loops[self.depth - 1].count *= count;
        } else {
            let mut inner = self.depth;
            while inner > 0 && self.loops[inner - 1].boundary_step != boundary_step {
                inner -= 1;
            }
            if inner > 0 {
                self.loops[inner - 1].tied_at = self.depth;
            }
            if boundary_step == 1 && inner == 0 {
                self.unit_step_level = self.depth;
            }
            self.loops[self.depth] = NestLoop {
                count,
                stride,
                iteration_len: self.len,
                boundary_step,
                tied_at: MAX_LOOPS,
            };
            self.depth += 1;
        }
        self.len *= count;
        self.span += (count - 1) as i64 * stride;
    }
}
