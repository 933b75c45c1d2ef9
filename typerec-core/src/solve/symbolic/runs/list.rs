//! A short list as its contiguous runs.

use crate::tree::{Kind, Node};

/// The most runs that the exact search takes.
pub(crate) const MAX_RUNS: usize = 64;

/// The most nodes visited in search of them, which bounds the work on trees full of empty parts.
const MAX_VISITS: u32 = 2048;

/// Maximal runs, in the order of the list.
#[derive(Clone, Copy)]
pub(crate) struct Runs {
    pub count: usize,
    /// The first displacement of each run.
    pub first: [i64; MAX_RUNS],
    pub len: [i64; MAX_RUNS],
    /// The position of each run in the list, and the length of the list.
    pub position: [i64; MAX_RUNS + 1],
    /// The difference between the last displacement of each run and the first of the next.
    pub gap: [i64; MAX_RUNS],
    /// By distance, one bit for each gap that recurs that far on, and one for each length of a run.
    recurs: [[u64; 2]; MAX_RUNS],
    pub visits: u32,
}

impl Runs {
    pub const EMPTY: Self = Self {
        count: 0,
        first: [0; MAX_RUNS],
        len: [0; MAX_RUNS],
        position: [0; MAX_RUNS + 1],
        gap: [0; MAX_RUNS],
        recurs: [[0; 2]; MAX_RUNS],
        visits: 0,
    };

    /// Appends the displacements of a node at `base`, and tells whether they fit.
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

    /// Whether the `gaps` gaps after runs `a` and `b` are equal, and the runs between them too.
    pub const fn same_interior(&self, a: usize, b: usize, gaps: usize) -> bool {
        let (from, distance) = if a < b { (a, b - a) } else { (b, a - b) };
        let all = (1 << gaps) - 1;
        let [same_gaps, same_lens] = self.recurs[distance];
        distance == 0 || (same_gaps & (same_lens | 1 << from)) >> from & all == all
    }

    /// A number that is the same wherever [`same_interior`](Self::same_interior) holds.
    pub const fn name(&self, first: usize, gaps: usize) -> usize {
        if gaps == 0 {
            return 0;
        }
        let len = self.position[first + gaps] - self.position[first + 1];
        let second = if gaps > 1 { self.len[first + 1] } else { 0 };
        (len % 10037 * 3 + second % 10039 + self.gap[first] % 97 + 97) as usize + 131 * gaps
    }

    /// Finds which gaps and runs recur, once all are appended. Gives the steps taken.
    pub const fn compare(&mut self) -> i64 {
        let mut distance = 1;
        while distance < self.count {
            let (mut same_gaps, mut same_lens, mut i) = (0, 0, 0);
            while i + distance + 1 < self.count {
                same_gaps |= ((self.gap[i] == self.gap[i + distance]) as u64) << i;
                same_lens |= ((self.len[i] == self.len[i + distance]) as u64) << i;
                i += 1;
            }
            (self.recurs[distance], distance) = ([same_gaps, same_lens], distance + 1);
        }
        (self.count * self.count / 2) as i64
    }
}

/// Whether a node is empty or `0..len` by the look of it.
const fn is_run(node: Node<'_>) -> bool {
    match node.kind() {
        Kind::Con => true,
        _ if node.is_empty() => true,
        Kind::Vec => node.stride() == node.child().len() as i64 && is_run(node.child()),
        _ => false,
    }
}
