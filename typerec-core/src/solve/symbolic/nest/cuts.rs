//! The least-cost tree for a loop nest.
//!
//! The repetitions of a nest are its inner loops and a whole fraction of the next. So a tree is a
//! path through those *cuts*, from the whole nest down to a `con` or a `strc`.

use super::nodes::Repetition;
use super::plans::Slot;
use super::segment::Segment;
use super::split::Splitter;
use super::{Loop, Nest};
use crate::integers::min;
use crate::solve::Found;
use crate::solve::copies::Joint;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::{Builder, NodeId};

/// The steps of const evaluation for the cuts within loops.
const CUT_STEPS: i64 = 120_000;

/// The same for bounding a `strc`, and searching for one.
const STRC_STEPS: i64 = 300_000;

const MAX_CUTS: usize = 256;

/// The slots of the search for a `strc`.
const SLOTS: usize = 1024;

/// A prefix of the nest that repeats: the loops below `level`, and some iterations of that one.
#[derive(Clone, Copy)]
struct Cut {
    level: usize,
    len: u64,
    /// The best tree from 0 on, and the best at the true position.
    best: [Choice; 2],
    /// Costs that no tree for those is below.
    lower: [Cost; 2],
}

impl Cut {
    const NONE: Self = Self {
        level: 0,
        len: 1,
        best: [Choice { cost: NEVER, root: Root::Con }; 2],
        lower: [NEVER; 2],
    };
}

#[derive(Clone, Copy)]
struct Choice {
    cost: Cost,
    root: Root,
}

#[derive(Clone, Copy)]
enum Root {
    Con,
    Strc,
    /// A node, and the cut below it.
    Over(Joint, usize),
}

struct Cuts<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    splitter: Splitter<'a>,
    /// 1 if the nest is shifted, and else 0.
    shifted: usize,
    all: [Cut; MAX_CUTS],
    count: usize,
    steps: i64,
}

/// Builds the best tree found for a nest, and bounds all trees from below.
pub(crate) const fn solve(nest: &Nest, prices: &Prices, out: &mut Builder<'_>) -> Found {
    let mut cuts = Cuts {
        nest,
        prices,
        splitter: Splitter::new(nest, prices, STRC_STEPS),
        shifted: (nest.shift != 0) as usize,
        all: [Cut::NONE; MAX_CUTS],
        count: 0,
        steps: CUT_STEPS,
    };
    cuts.add(0, 1);
    if cuts.add_loops() { cuts.finish(out) } else { finish_with_slots(cuts, out) }
}

/// Few nests need the slots, so the others don't set them up.
#[inline(never)]
const fn finish_with_slots(cuts: Cuts<'_>, out: &mut Builder<'_>) -> Found {
    let (slots, mut cuts) = (&mut [Slot::FREE; SLOTS], cuts);
    cuts.splitter.take_slots(slots);
    cuts.add_loops();
    cuts.finish(out)
}

/// Whether nodes that each list a factor of `count` might cost less than one stride for all.
const fn might_be_listed(count: u64, prices: &Prices) -> bool {
    let (mut factors, mut spare) = (2, prices.strided - 1);
    while prices.lookup > 0 && spare >= factors * prices.lookup && count >> factors > 0 {
        // Equal factors reach the highest product for their lookups.
        let lookups = spare / prices.lookup;
        let (each, more) = ((lookups / factors) as u64 + 1, (lookups % factors) as u32);
        let product = each.saturating_pow(factors as u32 - more);
        if product.saturating_mul((each + 1).saturating_pow(more)) >= count {
            return true;
        }
        (factors, spare) = (factors + 1, spare - prices.idx - prices.lookup);
    }
    false
}

impl Cuts<'_> {
    /// Adds the cuts of the loops that are left. If one needs slots and there are none, it stops before
    /// that loop and gives false.
    const fn add_loops(&mut self) -> bool {
        let mut level = self.all[self.count - 1].level;
        while level < self.nest.depth {
            let (Loop { block, count, .. }, known) = (self.nest.loops[level], self.count);
            self.splitter.has_all_cuts &= self.split_loop(level);
            level += 1;
            self.add(level, block * count);
            if self.splitter.lacks_slots {
                self.count = known;
                return false;
            }
        }
        true
    }

    const fn finish(&self, out: &mut Builder<'_>) -> Found {
        let (top, shifted) = (self.count - 1, self.shifted);
        let Cut { best, lower, .. } = self.all[top];
        let lower_bound = if self.splitter.has_all_cuts { lower[shifted] } else { self.prices.con };
        Found { root: self.build(top, self.nest.shift, out), cost: best[shifted].cost, lower_bound }
    }

    /// Adds the cuts within one loop that can pay, and tells whether there was room for all.
    const fn split_loop(&mut self, level: usize) -> bool {
        let Loop { count, stride, block, .. } = self.nest.loops[level];
        let lower = self.all[self.count - 1].lower;
        self.splitter.bound.iterations[level] = lower[0];
        if level == 0 && stride == 1 {
            // One `con` takes any part of this loop.
            return true;
        }
        let mut end = if count < 4 || might_be_listed(count, self.prices) { count } else { 2 };
        // From `end` on, a `strc` is no cheaper than one stride.
        let strided = self.prices.strided + lower[self.shifted];
        while 2 * end <= count && self.splitter.bound.strc(level, end * block, strided) < strided {
            end *= 2;
        }
        let mut divisor = 1;
        while divisor + 1 < end && !self.splitter.lacks_slots {
            let Some(next) = next_divisor(count, divisor, end, &mut self.steps) else {
                return false;
            };
            if next >= end {
                break;
            }
            if self.count + self.nest.depth - level >= MAX_CUTS {
                return false;
            }
            if self.add(level, next * block) {
                end = count;
            }
            divisor = next;
        }
        true
    }

    /// Adds a cut, and tells whether a `strc` might be its best root.
    const fn add(&mut self, level: usize, len: u64) -> bool {
        let (inner, prices) = (self.nest.loops[0], self.prices);
        let mut cut = Cut { level, len, ..Cut::NONE };
        if len == 1 || inner.stride == 1 && len == inner.count {
            (cut.best[0].cost, cut.lower[0]) = (prices.con, prices.con);
        }
        let mut below = self.count;
        while below > 0 {
            below -= 1;
            if len % self.all[below].len == 0 && !self.try_child(&mut cut, below) {
                break;
            }
        }
        self.steps -= (self.count - below) as i64;
        if cut.best[0].cost + prices.shift <= cut.best[1].cost {
            let joint = Joint { kind: prices.shift_kind(), cost: prices.shift, ..Joint::NONE };
            let cost = cut.best[0].cost + prices.shift;
            cut.best[1] = Choice { cost, root: Root::Over(joint, self.count) };
        }
        cut.lower[1] = min(cut.lower[1], cut.lower[0] + prices.shift);

        self.all[self.count] = cut;
        self.count += 1;
        len > 1 && self.try_strc(self.count - 1)
    }

    const fn try_strc(&mut self, index: usize) -> bool {
        let (segment, cap) = (self.segment(index), self.all[index].lower[self.shifted]);
        let (split, cut) = (self.splitter.split(segment, cap), &mut self.all[index]);
        let mut shifted = 0;
        while split.lower < cap && shifted < 2 {
            if split.cost < cut.best[shifted].cost {
                cut.best[shifted] = Choice { cost: split.cost, root: Root::Strc };
            }
            cut.lower[shifted] = min(cut.lower[shifted], split.lower);
            shifted += 1;
        }
        split.lower < cap
    }

    /// A cut other than the first, as iterations of the highest level that it repeats.
    const fn segment(&self, cut: usize) -> Segment {
        Segment { top: self.all[cut - 1].level, start: 0, len: self.all[cut].len }
    }

    /// Tries the nodes over a lower cut, and tells whether those over still lower ones can pay.
    const fn try_child(&mut self, cut: &mut Cut, below: usize) -> bool {
        let (child, prices) = (&self.all[below], self.prices);
        let Loop { block, count, .. } = self.nest.loops[child.level];
        // An entry takes at most two rows.
        let least = prices.lookups(cut.len / (block * count) / 2) + prices.con;
        if least > cut.best[self.shifted].cost {
            return false;
        }
        let levels = if prices.extended { cut.level - child.level } else { 0 };
        self.steps -= 20 + 3 * levels as i64;
        let nodes = self.repetition(below, cut.len).nodes(self.prices);
        let mut i = 0;
        while i < 2 + 2 * self.shifted {
            // A node without indices leaves the shift to its child.
            let (shifted, anchored) = (i / 2, i % 2);
            let (joint, of_child) = (nodes.real[anchored], shifted & (1 - anchored));
            let cost = joint.cost + child.best[of_child].cost;
            if cost < cut.best[shifted].cost {
                cut.best[shifted] = Choice { cost, root: Root::Over(joint, below) };
            }
            let lower = nodes.lower[anchored] + child.lower[of_child];
            cut.lower[shifted] = min(cut.lower[shifted], lower);
            i += 1;
        }
        true
    }

    const fn repetition(&self, below: usize, len: u64) -> Repetition<'_> {
        let child = &self.all[below];
        Repetition { nest: self.nest, level: child.level, block: child.len, len }
    }

    const fn build(&self, cut: usize, shift: i64, out: &mut Builder<'_>) -> NodeId {
        let len = self.all[cut].len;
        let (joint, below) = match self.all[cut].best[(shift != 0) as usize].root {
            Root::Con => return out.con(len),
            Root::Strc => return self.splitter.plans.build_strc(self.segment(cut), shift, out),
            Root::Over(joint, below) => (joint, below),
        };
        let child = self.build(below, if joint.is_anchored() { 0 } else { shift }, out);
        if below == cut {
            return joint.build_shift(shift, child, out);
        }
        self.repetition(below, len).build(joint, shift, child, out)
    }
}

/// The least divisor of `count` above `last`, or `end` if that is less, unless the steps run out.
const fn next_divisor(count: u64, last: u64, end: u64, steps: &mut i64) -> Option<u64> {
    let mut trial = last + 1;
    while trial < end {
        *steps -= 1;
        if *steps < 0 {
            return None;
        }
        if count % trial == 0 {
            return Some(trial);
        }
        // Past the square root, it is quicker to count the quotient down.
        let quotient = count / trial;
        trial = if trial < quotient {
            trial + 1
        } else {
            count / quotient + (count % quotient != 0) as u64
        };
    }
    Some(end)
}
