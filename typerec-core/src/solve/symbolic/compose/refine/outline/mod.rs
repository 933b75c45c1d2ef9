//! A tree as a list that can be read at any position, and compared with itself, in time by its depth.

mod compare;

use crate::tree::node::HEADER;
use crate::tree::{Kind, Node};

/// The most terms that may enclose a position.
pub(super) const MAX_LEVELS: usize = 24;

/// How many answers of each kind are kept. Sweeps over the rotations of a block ask the same.
const REMEMBERED: usize = 509;

/// A *table* is an `idx` that is only ever cut near its ends. It has more entries than the first of
/// these and shows no pattern, or more than the second.
const LONGEST_OPENED: [usize; 2] = [64, 400];

/// `count` copies of a body of `period` displacements, `stride` apart, at a `position` and a
/// displacement `first` within the body around it. Its own body is the terms `from..to`, or one
/// displacement if there are none. The copies of a table lie at the indices from the word `table` on.
pub(super) type Term = [i64; 8];
const POSITION: usize = 0;
const FIRST: usize = 1;
const COUNT: usize = 2;
const PERIOD: usize = 4;

/// A term around a position.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub start: i64,
    pub end: i64,
    pub period: i64,
    pub table: i64,
    /// Whether the body is one term, as in a plain nest.
    pub is_plain: bool,
    stride: i64,
    body: i64,
}

/// Evenly spaced displacements, at the positions `start..end`.
#[derive(Clone, Copy)]
pub(super) struct Progression {
    pub start: i64,
    pub end: i64,
    pub first: i64,
    pub step: i64,
}

const NOTHING: Progression = Progression { start: -1, end: -1, first: 0, step: 0 };

pub(super) struct Outline<'a> {
    pub len: i64,
    /// The steps that are left. Below zero, comparisons stop short, and no result is used.
    pub steps: i64,
    /// The terms around each of the two positions that were traced last, from the outermost in.
    pub levels: [[Level; MAX_LEVELS]; 2],
    pub depth: [usize; 2],
    /// Whether there is a table, and whether there is a table or a loop over more than a displacement.
    pub has_tables: bool,
    pub has_loops: bool,
    words: &'a [i64],
    terms: &'a mut [Term],
    pub used: usize,
    root: usize,
    /// Nodes that were read lately, with their terms.
    known: [(usize, usize); 64],
    /// The innermost terms that were read last and before, and where the last long search ended.
    leaf: Progression,
    leaf_before: Progression,
    finger: usize,
    /// By position: innermost terms, longest progressions, and `[position, period, periodic_end]`.
    leaves: [Progression; REMEMBERED],
    progressions: [Progression; REMEMBERED],
    periodic_ends: [[i64; 3]; REMEMBERED],
}

impl<'a> Outline<'a> {
    /// The outline of a tree that has no empty part, if there is room for it.
    pub const fn new(root: Node<'a>, terms: &'a mut [Term], steps: i64) -> Option<Self> {
        let level =
            Level { start: 0, end: 0, period: 1, table: 0, is_plain: false, stride: 0, body: 0 };
        let mut outline = Self {
            len: root.len() as i64,
            steps,
            levels: [[level; MAX_LEVELS]; 2],
            depth: [0; 2],
            has_tables: false,
            has_loops: false,
            words: root.words,
            terms,
            used: 0,
            root: 0,
            known: [(0, 0); 64],
            leaf: NOTHING,
            leaf_before: NOTHING,
            finger: 0,
            leaves: [NOTHING; REMEMBERED],
            progressions: [NOTHING; REMEMBERED],
            periodic_ends: [[0; 3]; REMEMBERED],
        };
        if root.depth() >= MAX_LEVELS {
            return None;
        }
        let Some(root) = outline.read(root) else { return None };
        outline.root = root;
        Some(outline)
    }

    /// Stores the term of a node, and gives its place.
    const fn read(&mut self, node: Node<'_>) -> Option<usize> {
        let (known, place) = self.known[node.at % 64];
        if known == node.at {
            return Some(place);
        }
        self.steps -= 12;
        let (kind, count) = (node.kind(), node.count() as i64);
        let term = match kind {
            Kind::Con => [0, 0, count, 1, 1, 0, 0, 0],
            Kind::Vec => {
                let Some(child) = self.read(node.child()) else { return None };
                self.copies(child, count, node.stride(), 0)
            }
            Kind::Idx if self.is_table(node.entries()) => {
                let Some(child) = self.read(node.child()) else { return None };
                self.has_tables = true;
                self.copies(child, count, 0, (node.at + HEADER) as i64)
            }
            _ => {
                let from = self.used;
                if !self.read_parts(node) {
                    return None;
                }
                [0, 0, 1, 0, node.len() as i64, from as i64, from as i64 + count, 0]
            }
        };
        if self.used == self.terms.len() {
            return None;
        }
        (self.terms[self.used], self.known[node.at % 64]) = (term, (node.at, self.used));
        self.used += 1;
        Some(self.used - 1)
    }

    /// A pattern is where one step in eight equals one of the three before it.
    const fn is_table(&mut self, indices: &[i64]) -> bool {
        let (len, mut rest, mut repeated) = (indices.len(), indices, 0);
        if len <= LONGEST_OPENED[0] || len > LONGEST_OPENED[1] {
            return len > LONGEST_OPENED[1];
        }
        while let [a, b, c, d, e, ..] = *rest {
            repeated += (e - d == d - c || e - d == c - b || e - d == b - a) as usize;
            rest = rest.split_at(1).1;
        }
        self.steps -= 2 * len as i64;
        8 * repeated < len
    }

    const fn read_parts(&mut self, node: Node<'_>) -> bool {
        let (from, count, substride) = (self.used, node.count() as usize, node.substride());
        self.used += count;
        self.steps -= 6 * count as i64;
        if self.used > self.terms.len() {
            return false;
        }
        let (mut position, mut i) = (0, 0);
        while i < count && self.steps > 0 {
            let part = node.part(i as u64);
            let Some(child) = self.read(part.child) else { return false };
            let mut term = self.copies(child, part.copies as i64, substride, 0);
            (term[POSITION], term[FIRST]) = (position, part.index);
            position += term[COUNT] * term[PERIOD];
            self.terms[from + i] = term;
            i += 1;
        }
        i == count
    }

    /// A term for copies of the one at `place`.
    const fn copies(&mut self, place: usize, count: i64, stride: i64, table: i64) -> Term {
        self.has_loops |=
            table != 0 || count > 1 && self.terms[place][COUNT] * self.terms[place][PERIOD] > 1;
        match self.terms[place] {
            term if count == 1 => term,
            [_, _, 1, _, period, from, to, _] => [0, 0, count, stride, period, from, to, table],
            [_, _, own, _, period, ..] => {
                [0, 0, count, stride, own * period, place as i64, place as i64 + 1, table]
            }
        }
    }

    /// The displacement at a position.
    pub const fn at(&mut self, position: i64) -> i64 {
        self.steps -= 1;
        if position < self.leaf.start || position >= self.leaf.end {
            let before = self.leaf_before;
            self.leaf_before = self.leaf;
            if before.start <= position && position < before.end {
                self.leaf = before;
            } else {
                let place = position as usize % REMEMBERED;
                self.leaf = self.leaves[place];
                if position < self.leaf.start || position >= self.leaf.end {
                    self.descend(position, 2);
                    self.leaves[place] = self.leaf;
                }
            }
        }
        self.leaf.first + (position - self.leaf.start) * self.leaf.step
    }

    /// Finds the innermost term at a position, and for a `side` of 0 or 1 all those around it.
    pub const fn descend(&mut self, position: i64, side: usize) {
        let (mut place, mut start, mut base, mut depth) = (self.root, 0, 0, 0);
        loop {
            let [offset, first, count, stride, period, from, to, table] = self.terms[place];
            (start, base) = (start + offset, base + first);
            let end = start + count * period;
            if side < 2 {
                let is_plain = to - from == 1;
                self.levels[side][depth] =
                    Level { start, end, period, table, is_plain, stride, body: from };
                self.depth[side] = depth + 1;
            }
            depth += 1;
            if from == to && table == 0 {
                self.leaf = Progression { start, end, first: base, step: stride };
                break;
            }
            let copy = (position - start) / period;
            start += copy * period;
            base += if table == 0 { copy * stride } else { self.words[(table + copy) as usize] };
            if from == to {
                self.leaf = Progression { start, end: start + 1, first: base, step: 0 };
                break;
            }
            place = from as usize;
            if to - from > 1 {
                place = self.term_at(place, to as usize, position - start);
            }
        }
        self.steps -= depth as i64;
    }

    /// The term among `low..high` that holds an offset.
    const fn term_at(&mut self, mut low: usize, mut high: usize, offset: i64) -> usize {
        let (terms, finger, is_long) = (&*self.terms, self.finger, high - low > 8);
        if is_long
            && finger >= low + 2
            && finger + 2 < high
            && terms[finger - 2][POSITION] <= offset
            && offset < terms[finger + 2][POSITION]
        {
            (low, high) = (finger - 2, finger + 2);
        }
        self.steps -= 1;
        while high - low > 1 {
            let middle = (low + high) / 2;
            if terms[middle][POSITION] <= offset {
                low = middle
            } else {
                high = middle
            }
            self.steps -= 1;
        }
        if is_long {
            self.finger = low;
        }
        low
    }

    /// The end of the table around a position, if the position is far from that end, and the table is
    /// one of blocks of `period` or is read as single displacements.
    pub const fn table_end(&mut self, position: i64, period: i64) -> Option<i64> {
        self.descend(position, 0);
        let mut level = 0;
        while level < self.depth[0] {
            let Level { start, end, period: own, table, .. } = self.levels[0][level];
            let fits = period == 1 || own == period && (position - start) % period == 0;
            if table != 0 && fits && (position - start) / own > 2 && (end - position) / own > 4 {
                return Some(end - 2 * own);
            }
            level += 1;
        }
        self.steps -= 1 + level as i64;
        None
    }
}
