//! A list as its contiguous runs.
//!
//! The list `4, 5, 6, 10, 11, 20` has three runs:
//!
//! ```text
//! first     4  10  20
//! len       3   2   1
//! position  0   3   5   6
//! gap         4   9
//! ```
//!
//! The *interior* of a segment is its gaps and the whole runs between them. Two segments are copies
//! of each other exactly if their heads, tails and interiors are equal. [`Runs::same_interior`]
//! compares interiors in constant time, with bit masks.

use crate::tree::{Kind, Node};

/// The most runs that the solver takes. A set of runs fits in a `u64`.
pub(crate) const MAX_RUNS: usize = 64;

/// The most nodes and parts that are visited to read a source tree. This bounds the work on a tree
/// that is full of empty parts.
const MAX_VISITS: u32 = 2048;

/// What recurs at some distance `d`, counted in runs.
#[derive(Clone, Copy)]
struct Recurrences {
    /// Bit `i` is set if gap `i` equals gap `i + d`.
    same_gaps: u64,
    /// Bit `i` is set if run `i` is as long as run `i + d`.
    same_lens: u64,
}

/// The maximal runs of a list, in the order of the list.
#[derive(Clone, Copy)]
pub(crate) struct Runs {
    pub count: usize,
    /// The first displacement of each run.
    pub first: [i64; MAX_RUNS],
    pub len: [i64; MAX_RUNS],
    /// The position in the list at which each run starts, followed by the length of the list.
    pub position: [i64; MAX_RUNS + 1],
    /// The difference between the last displacement of each run and the first of the next.
    pub gap: [i64; MAX_RUNS],
    /// Indexed by distance. [`find_recurrences`](Self::find_recurrences) fills it.
    recurs: [Recurrences; MAX_RUNS],
    /// How many nodes and parts [`append`](Self::append) has visited.
    pub visits: u32,
}

impl Runs {
    pub const EMPTY: Self = Self {
        count: 0,
        first: [0; MAX_RUNS],
        len: [0; MAX_RUNS],
        position: [0; MAX_RUNS + 1],
        gap: [0; MAX_RUNS],
        recurs: [Recurrences { same_gaps: 0, same_lens: 0 }; MAX_RUNS],
        visits: 0,
    };

    /// Appends the displacements of a node, shifted by `base`. Returns false if that takes too many
    /// runs or visits.
    pub const fn append(&mut self, node: Node<'_>, base: i64) -> bool {
        self.visits += 1;
        if is_run(node) {
            return self.append_run(base, node.len() as i64);
        }
        let (count, mut i) = (node.count(), 0);
        while i < count {
            let (part, mut copy) = (node.part(i), 0);
            let mut at = base.wrapping_add(part.index);
            self.visits += 1;
            if part.copies > 1 && is_run(part.child) && node.substride() == part.child.len() as i64
            {
                if !self.append_run(at, (part.copies * part.child.len()) as i64) {
                    return false;
                }
                copy = part.copies;
            }
            while copy < part.copies {
                if self.visits > MAX_VISITS || !self.append(part.child, at) {
                    return false;
                }
                (at, copy) = (at.wrapping_add(node.substride()), copy + 1);
            }
            i += 1;
        }
        true
    }

    /// Appends a run, and merges it with the last one if no gap lies between them.
    const fn append_run(&mut self, first: i64, len: i64) -> bool {
        let count = self.count;
        if len == 0 {
            return true;
        }
        if count > 0 {
            self.gap[count - 1] = first - (self.first[count - 1] + (self.len[count - 1] - 1));
            if self.gap[count - 1] == 1 {
                self.len[count - 1] += len;
                self.position[count] += len;
                return true;
            }
        }
        if count == MAX_RUNS {
            return false;
        }
        (self.first[count], self.len[count]) = (first, len);
        self.position[count + 1] = self.position[count] + len;
        self.count += 1;
        true
    }

    /// The run that holds a position, which is in run `from` or later.
    pub const fn run_at(&self, position: i64, mut from: usize) -> usize {
        while self.position[from + 1] <= position {
            from += 1;
        }
        from
    }

    /// Whether the segments of `gaps` gaps that start in runs `a` and `b` have equal interiors.
    pub const fn same_interior(&self, a: usize, b: usize, gaps: usize) -> bool {
        let (from, distance) = if a < b { (a, b - a) } else { (b, a - b) };
        let all = (1 << gaps) - 1;
        let Recurrences { same_gaps, same_lens } = self.recurs[distance];
        // The length of the first run is not part of the interior.
        distance == 0 || (same_gaps & (same_lens | 1 << from)) >> from & all == all
    }

    /// A hash of the interior of a segment.
    pub const fn interior_hash(&self, first: usize, gaps: usize) -> usize {
        if gaps == 0 {
            return 0;
        }
        let len = self.position[first + gaps] - self.position[first + 1];
        let second = if gaps > 1 { self.len[first + 1] } else { 0 };
        (len % 10037 * 3 + second % 10039 + self.gap[first] % 97 + 97) as usize + 131 * gaps
    }

    /// Finds which gaps and lengths recur, once all runs are appended. Returns the steps taken.
    pub const fn find_recurrences(&mut self) -> i64 {
        let mut distance = 1;
        while distance < self.count {
            let (mut same_gaps, mut same_lens, mut i) = (0, 0, 0);
            while i + distance + 1 < self.count {
                same_gaps |= ((self.gap[i] == self.gap[i + distance]) as u64) << i;
                same_lens |= ((self.len[i] == self.len[i + distance]) as u64) << i;
                i += 1;
            }
            self.recurs[distance] = Recurrences { same_gaps, same_lens };
            distance += 1;
        }
        (self.count * self.count / 2) as i64
    }
}

/// Whether a node is plainly empty or `0..len`: a `con`, or `vec`s without gaps over one.
const fn is_run(node: Node<'_>) -> bool {
    match node.kind() {
        Kind::Con => true,
        _ if node.is_empty() => true,
        Kind::Vec => node.stride() == node.child().len() as i64 && is_run(node.child()),
        _ => false,
    }
}
