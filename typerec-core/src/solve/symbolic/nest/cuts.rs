//! The least-cost tree without a `strc` for a loop nest.
//!
//! The repetitions of a nest are its inner loops and a whole fraction of the next. So such a tree is
//! a path through those *cuts*, from a `con` up to the whole nest.

use super::bound::least_with_strc;
use super::{Loop, Nest};
use crate::integers::min;
use crate::solve::Found;
use crate::solve::copies::Joint;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::symbolic::MAX_ENTRIES;
use crate::tree::{Builder, Kind, NodeId};

const MAX_CUTS: usize = 96;

/// The longest loop that is tried at all of its divisors.
const LONGEST_SPLIT: u64 = 1 << 26;

/// A prefix of the nest that repeats: the loops below `level`, and some iterations of that one.
#[derive(Clone, Copy)]
struct Cut {
    level: usize,
    len: u64,
    /// The best tree from 0 on, and the best at the true position.
    best: [Choice; 2],
    /// The same, if lists could have any length and buckets might overlap at will.
    lower: [Cost; 2],
}

#[derive(Clone, Copy)]
struct Choice {
    cost: Cost,
    /// The root and the cut below it; none for a `con`.
    root: Option<(Joint, usize)>,
}

/// The nodes that make one cut from copies of a lower one: without indices, and with them.
struct Joints {
    real: [Joint; 2],
    lower: [Cost; 2],
}

struct Cuts<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    all: [Cut; MAX_CUTS],
    count: usize,
}

/// Builds the best tree without a `strc` of several children, and bounds all trees from below.
pub(crate) const fn solve(nest: &Nest, prices: &Prices, out: &mut Builder<'_>) -> Found {
    let none = Choice { cost: NEVER, root: None };
    let cut = Cut { level: 0, len: 1, best: [none; 2], lower: [NEVER; 2] };
    let mut cuts = Cuts { nest, prices, all: [cut; MAX_CUTS], count: 0 };
    let (mut level, mut has_all_cuts) = (0, true);
    while level < nest.depth {
        has_all_cuts &= cuts.add_loop(level);
        level += 1;
    }
    cuts.add(nest.depth, nest.len);

    let (top, shifted) = (cuts.count - 1, (nest.shift != 0) as usize);
    let (cost, lower) = (cuts.all[top].best[shifted].cost, cuts.all[top].lower[shifted]);
    let lower_bound = if has_all_cuts { least_with_strc(nest, prices, lower) } else { prices.con };
    Found { root: cuts.build(top, nest.shift, out), cost, lower_bound }
}

impl Cuts<'_> {
    /// Adds the cuts within one loop that can pay, and tells whether there was room for all.
    const fn add_loop(&mut self, level: usize) -> bool {
        let (Loop { count, block, .. }, prices) = (self.nest.loops[level], self.prices);
        self.add(level, block);
        // Otherwise a node for the whole loop replaces the parts on either side of the cut.
        let can_pay = prices.lookup > 0
            && (prices.strided > prices.repeat
                || 2 * prices.lookups(count.isqrt() - 1) <= prices.strided);
        if !can_pay || count > LONGEST_SPLIT {
            return !can_pay;
        }
        let (root, mut divisor, mut rising) = (count.isqrt(), 2, true);
        while divisor > 1 {
            if divisor > root {
                (divisor, rising) = (root, false);
                continue;
            }
            if count % divisor == 0 && (rising || divisor * divisor != count) {
                if self.count + self.nest.depth - level >= MAX_CUTS {
                    return false;
                }
                self.add(level, block * if rising { divisor } else { count / divisor });
            }
            divisor = if rising { divisor + 1 } else { divisor - 1 };
        }
        true
    }

    const fn add(&mut self, level: usize, len: u64) {
        let (inner, prices) = (self.nest.loops[0], self.prices);
        let mut cut = Cut { level, len, ..self.all[self.count] };
        if len == 1 || inner.stride == 1 && len <= inner.count {
            (cut.best[0].cost, cut.lower[0]) = (prices.con, prices.con);
        }
        let mut below = self.count;
        while below > 0 {
            below -= 1;
            let child = self.all[below];
            if !len.is_multiple_of(child.len) {
                continue;
            }
            let joints = self.joints(&child, len);
            let mut i = 0;
            while i < 4 {
                // A node without indices leaves the shift to its child.
                let (shifted, anchored) = (i / 2, i % 2);
                let (joint, of_child) = (joints.real[anchored], shifted & (1 - anchored));
                let cost = joint.cost + child.best[of_child].cost;
                if cost < cut.best[shifted].cost {
                    cut.best[shifted] = Choice { cost, root: Some((joint, below)) };
                }
                let lower = joints.lower[anchored] + child.lower[of_child];
                cut.lower[shifted] = min(cut.lower[shifted], lower);
                i += 1;
            }
        }
        if cut.best[0].cost + prices.shift <= cut.best[1].cost {
            let joint = Joint { kind: prices.shift_kind(), cost: prices.shift, ..Joint::NONE };
            let cost = cut.best[0].cost + prices.shift;
            cut.best[1] = Choice { cost, root: Some((joint, self.count)) };
        }
        cut.lower[1] = min(cut.lower[1], cut.lower[0] + prices.shift);
        self.all[self.count] = cut;
        self.count += 1;
    }

    /// How many copies of `child` are evenly spaced from the first on, and their stride.
    const fn row(&self, child: &Cut, len: u64) -> (u64, i64) {
        let inner = self.nest.loops[child.level];
        let row = if len < inner.block * inner.count { len } else { inner.block * inner.count };
        (row / child.len, self.nest.offset(child.len))
    }

    const fn joints(&self, child: &Cut, len: u64) -> Joints {
        let (prices, count) = (self.prices, len / child.len);
        let (row, substride) = self.row(child, len);
        let rows = count / row;
        let mut joints = Joints { real: [Joint::NONE; 2], lower: [NEVER; 2] };
        if rows == 1 {
            joints.offer(
                Joint { kind: Kind::Vec, cost: prices.vec, stride: substride, substride: 0 },
                0,
            );
        }
        joints.offer(Joint { cost: prices.idx + prices.lookups(count), ..Joint::NONE }, count);
        if !prices.extended {
            return joints;
        }

        // Rows abut where a loop has the joint of the innermost, and overlap where it steps back.
        let inner = self.nest.loops[child.level];
        let (mut level, mut buckets, mut is_odd) = (child.level + 1, rows, false);
        while level < self.nest.depth && self.nest.loops[level].block < len {
            let Loop { block, count, joint, .. } = self.nest.loops[level];
            let step = joint as i128 - inner.joint as i128 + substride as i128;
            if joint == inner.joint {
                buckets -= len / block - len.div_ceil(block * count);
            }
            let is_on_row = substride != 0 && step % substride as i128 == 0 && {
                let copies = step / substride as i128;
                1 - (row as i128) < copies && copies <= 1
            };
            is_odd |= step == 0 || joint == inner.joint || is_on_row;
            level += 1;
        }
        let cost = prices.idxbuc + prices.lookups(buckets) + prices.lookups(buckets);
        joints.offer(Joint { kind: Kind::IdxBuc, cost, stride: 0, substride }, rows);
        if level <= child.level + 2 {
            let stride = if rows == 1 { 0 } else { self.nest.loops[child.level + 1].stride };
            let cost = prices.vecbuc + prices.lookups(rows);
            joints.offer(Joint { kind: Kind::VecBuc, cost, stride, substride }, rows);
        } else if is_odd {
            joints.lower[0] = min(joints.lower[0], prices.vecbuc + prices.lookups(buckets));
        }
        joints
    }

    const fn build(&self, cut: usize, shift: i64, out: &mut Builder<'_>) -> NodeId {
        let len = self.all[cut].len;
        let Some((joint, below)) = self.all[cut].best[(shift != 0) as usize].root else {
            return out.con(len);
        };
        let block = &self.all[below];
        let child = self.build(below, if joint.is_anchored() { 0 } else { shift }, out);
        if below == cut {
            return joint.build_shift(shift, child, out);
        }
        let (mark, (row, _)) = (out.mark(), self.row(block, len));
        let mut at = 0;
        while at < len {
            let start = shift + self.nest.offset(at);
            let mut copies = if matches!(joint.kind, Kind::Idx) { 1 } else { row };
            match joint.kind {
                Kind::Idx => out.push(start),
                Kind::VecBuc => out.push(row as i64),
                Kind::IdxBuc => {
                    while self.abuts(at + copies * block.len, block.len, len, joint.substride) {
                        copies += row;
                    }
                    out.push(start);
                    out.push(copies as i64);
                }
                _ => return out.vec(row, joint.stride, child),
            }
            at += copies * block.len;
        }
        out.close(joint.kind, mark, [joint.stride, joint.substride], child)
    }

    /// Whether the copy at position `at` is before `end`, and one `step` after the one before.
    const fn abuts(&self, at: u64, block: u64, end: u64, step: i64) -> bool {
        at < end && self.nest.offset(at) - self.nest.offset(at - block) == step
    }
}

impl Joints {
    const fn offer(&mut self, joint: Joint, entries: u64) {
        let anchored = joint.is_anchored() as usize;
        self.lower[anchored] = min(self.lower[anchored], joint.cost);
        if entries <= MAX_ENTRIES {
            self.real[anchored] = self.real[anchored].or(joint);
        }
    }
}
