//! Rectangular loop nests: recognizing one, and what its levels are.
//!
//! [`cuts`] solves one from the inside out. For each cut it asks [`bound`] whether a `strc` might
//! win, and only then has [`split`] search for one. docs/nests.md has the terms and the arguments.

#![allow(clippy::manual_is_multiple_of, reason = "a call is a step in const evaluation")]

mod blocks;
mod bound;
mod cuts;
mod nodes;
mod plans;
mod segment;
mod split;

pub(crate) use cuts::solve;

use crate::tree::{Kind, Node};

/// Each loop at least doubles the length, which fits in an `i64`.
const MAX_LOOPS: usize = 63;

#[derive(Clone, Copy)]
struct Loop {
    count: u64,
    stride: i64,
    /// The number of displacements in one iteration.
    block: u64,
    /// The difference between the last displacement of an iteration and the first of the next.
    joint: i64,
    /// The next level out that has the same joint, or [`MAX_LOOPS`].
    tied_at: usize,
}

/// A nest in which no loop runs once, and no two loops merge into one.
pub struct Nest {
    /// From the innermost on.
    loops: [Loop; MAX_LOOPS],
    depth: usize,
    /// The first displacement.
    shift: i64,
    len: u64,
    /// The distance from the first displacement to the last.
    reach: i64,
    /// The lowest level whose joint is 1, or [`MAX_LOOPS`].
    abuts_at: usize,
}

impl Nest {
    const SINGLE: Self = Self {
        loops: [Loop { count: 1, stride: 0, block: 1, joint: 0, tied_at: MAX_LOOPS }; MAX_LOOPS],
        depth: 0,
        shift: 0,
        len: 1,
        reach: 0,
        abuts_at: MAX_LOOPS,
    };

    /// The nest that a list is, if any. The list is not empty, and its differences fit in an `i64`.
    pub const fn of_list(list: &[i64]) -> Option<Self> {
        let mut nest = Self::SINGLE;
        if nest.wrap_in_list(list) { Some(nest) } else { None }
    }

    /// The nest that a tree spells out level by level, if any. The tree is not empty.
    pub(crate) const fn of_tree(node: Node<'_>) -> Option<Self> {
        let mut nest = Self::SINGLE;
        if nest.read(node) { Some(nest) } else { None }
    }

    /// The difference before a position at which an iteration of `level` starts. Levels above `top`
    /// count as that one.
    const fn joint(&self, mut level: usize, top: usize, position: u64) -> i64 {
        while level < top && position % self.loops[level + 1].block == 0 {
            level += 1;
        }
        self.loops[level].joint
    }

    /// The displacement at a position, counted from the first.
    const fn offset(&self, mut position: u64) -> i64 {
        let (mut offset, mut level) = (0, 0);
        while position > 0 {
            let Loop { count, stride, .. } = self.loops[level];
            offset += (position % count) as i64 * stride;
            position /= count;
            level += 1;
        }
        offset
    }

    /// The most iterations of `level` that are evenly spaced within a block of level `top`.
    const fn longest_stretch(&self, level: usize, top: usize) -> u64 {
        let Loop { count, tied_at, .. } = self.loops[level];
        if level == top { u64::MAX } else { count << (tied_at <= top) as u32 }
    }

    /// No `con` within a block of level `top` is longer.
    const fn longest_run(&self, top: usize) -> u64 {
        match self.abuts_at {
            0 => self.longest_stretch(0, top),
            level => 1 + (level <= top) as u64,
        }
    }

    const fn read(&mut self, node: Node<'_>) -> bool {
        let (kind, count) = (node.kind(), node.count());
        if matches!(kind, Kind::Con) {
            self.wrap(count, 1);
            return true;
        }
        let part = node.part(0);
        if !(count == 1 || matches!(kind, Kind::Vec | Kind::Idx)) || !self.read(part.child) {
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

    const fn wrap_in_list(&mut self, list: &[i64]) -> bool {
        let mut block = 1;
        while block < list.len() {
            let (stride, mut end) = (list[block] - list[0], block + 1);
            while end < list.len() && list[end] - list[end - block] == stride {
                end += 1;
            }
            if end % block != 0 || !list.len().is_multiple_of(end) {
                return false;
            }
            self.wrap((end / block) as u64, stride);
            block = end;
        }
        self.shift = self.shift.wrapping_add(list[0]);
        true
    }

    /// Puts a loop around the nest.
    const fn wrap(&mut self, count: u64, stride: i64) {
        if count < 2 {
            return;
        }
        let joint = stride - self.reach;
        if self.depth > 0 && self.loops[self.depth - 1].joint == joint {
            self.loops[self.depth - 1].count *= count;
        } else {
            let mut inner = self.depth;
            while inner > 0 && self.loops[inner - 1].joint != joint {
                inner -= 1;
            }
            if inner > 0 {
                self.loops[inner - 1].tied_at = self.depth;
            }
            if joint == 1 && inner == 0 {
                self.abuts_at = self.depth;
            }
            self.loops[self.depth] =
                Loop { count, stride, block: self.len, joint, tied_at: MAX_LOOPS };
            self.depth += 1;
        }
        self.len *= count;
        self.reach += (count - 1) as i64 * stride;
    }
}
