//! The position index: a tree that can be read as a list, without being flattened.
//!
//! Every node becomes a *term*, which is some copies of a body. A body is a sequence of terms, or a
//! single displacement. The tree `vec(3,11,strc(2,<0,2>,<con(1),con(9)>))` becomes:
//!
//! ```text
//! 3 copies, 11 apart, of a body of 10 displacements:
//!     at position 0 and displacement 0:  1 displacement
//!     at position 1 and displacement 2:  9 displacements, 1 apart
//! ```
//!
//! Reading a position takes one descent. Position 14 is position 4 of copy 1, which is the fourth
//! displacement of the second term, so it holds 11 + 2 + 3 = 16.
//!
//! An `idx` normally becomes one term for each entry. A long or irregular one is *opaque* instead:
//! it is a single term, and the search cuts it only near its ends.
//!
//! [`compare`] finds how far two parts of the list are copies of each other.

mod compare;

use crate::records::record;
use crate::tree::node::HEADER;
use crate::tree::{Kind, Node};

/// The most terms that may enclose a position.
pub(super) const MAX_LEVELS: usize = 24;

/// The number of slots in each cache. Sweeps over the rotations of a block ask the same questions.
const CACHE_SLOTS: usize = 509;

/// An `idx` with more entries than this is opaque.
const MAX_OPENED_ENTRIES: usize = 400;

/// An `idx` with more entries than this is opaque if its steps show no pattern.
const MAX_OPENED_IRREGULAR_ENTRIES: usize = 64;

/// The number of slots in the cache of nodes that have a term.
const KNOWN_NODES: usize = 64;

/// Tells [`PositionIndex::descend`] not to record the terms that it passes.
const NO_TRACE: usize = 2;

record! {
    /// `count` copies of a body of `period` displacements, `stride` apart.
    pub(super) struct IndexTerm {
        /// The position and the displacement at which the term starts, within the body around it.
        position: i64,
        first: i64,
        count: i64,
        stride: i64,
        period: i64,
        /// The body is the terms `from..to`, or a single displacement if that range is empty.
        from: i64,
        to: i64,
        /// For an opaque `idx`, where its indices start among the words of the tree. They take the
        /// place of the stride. It is 0 for any other term.
        indices_at: i64,
    }
}

/// The term of `con(1)`.
const SINGLE: IndexTerm = IndexTerm {
    position: 0,
    first: 0,
    count: 1,
    stride: 1,
    period: 1,
    from: 0,
    to: 0,
    indices_at: 0,
};

/// A node of the tree, by its offset among the words, and the index of its term.
#[derive(Clone, Copy)]
struct KnownNode {
    at: usize,
    term: usize,
}

/// A cached result of [`PositionIndex::periodic_end`].
#[derive(Clone, Copy)]
struct PeriodicEnd {
    start: i64,
    period: i64,
    end: i64,
}

/// A term that encloses some position. It covers the positions `start..end` of the whole list.
#[derive(Clone, Copy)]
pub(super) struct EnclosingTerm {
    pub start: i64,
    pub end: i64,
    pub period: i64,
    /// As in [`IndexTerm`]: not 0 if the term is an opaque `idx`.
    pub indices_at: i64,
    /// Whether the body is a single term, as in a plain loop nest.
    pub is_plain: bool,
    stride: i64,
    /// The first term of the body. Equal subtrees usually share their terms, and so have equal
    /// `body`.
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

/// The greedy tree as a list, with caches for reading it, and the budget of the search.
pub(super) struct PositionIndex<'a> {
    pub len: i64,
    /// The steps that are left. Once this is negative, comparisons stop short and may be wrong, so
    /// the search returns nothing.
    pub steps: i64,
    /// Two traces, each of the terms around one position from the outermost in.
    /// [`descend`](Self::descend) writes them.
    pub traces: [[EnclosingTerm; MAX_LEVELS]; 2],
    /// The length of each trace.
    pub depth: [usize; 2],
    /// Whether there is an opaque `idx`.
    pub has_opaque_idx: bool,
    /// Whether there is an opaque `idx`, or a loop over more than one displacement.
    pub has_loops: bool,
    words: &'a [i64],
    terms: &'a mut [IndexTerm],
    pub term_count: usize,
    root: usize,
    /// A cache of the nodes that were read lately, so that a shared subtree is read once.
    known: [KnownNode; KNOWN_NODES],
    /// The innermost term of the latest read, and that of the read before it.
    leaf: Progression,
    leaf_before: Progression,
    /// The term at which the latest search in a long body ended. The next one often ends near it.
    finger: usize,
    /// Caches for [`at`](Self::at), [`progression`](Self::progression) and
    /// [`periodic_end`](Self::periodic_end), with slots chosen by position.
    leaves: [Progression; CACHE_SLOTS],
    progressions: [Progression; CACHE_SLOTS],
    periodic_ends: [PeriodicEnd; CACHE_SLOTS],
}

impl<'a> PositionIndex<'a> {
    /// Indexes a tree that has no empty part. Returns `None` if it is too deep, or if the terms or
    /// the steps run out.
    pub const fn new(root: Node<'a>, terms: &'a mut [IndexTerm], steps: i64) -> Option<Self> {
        let level = EnclosingTerm {
            start: 0,
            end: 0,
            period: 1,
            indices_at: 0,
            is_plain: false,
            stride: 0,
            body: 0,
        };
        let mut index = Self {
            len: root.len() as i64,
            steps,
            traces: [[level; MAX_LEVELS]; 2],
            depth: [0; 2],
            has_opaque_idx: false,
            has_loops: false,
            words: root.words,
            terms,
            term_count: 0,
            root: 0,
            known: [KnownNode { at: 0, term: 0 }; KNOWN_NODES],
            leaf: NOTHING,
            leaf_before: NOTHING,
            finger: 0,
            leaves: [NOTHING; CACHE_SLOTS],
            progressions: [NOTHING; CACHE_SLOTS],
            periodic_ends: [PeriodicEnd { start: 0, period: 0, end: 0 }; CACHE_SLOTS],
        };
        if root.depth() >= MAX_LEVELS {
            return None;
        }
        let Some(root) = index.read(root) else { return None };
        index.root = root;
        Some(index)
    }

    /// Stores the term of a node, and returns its index.
    const fn read(&mut self, node: Node<'_>) -> Option<usize> {
        let known = self.known[node.at % KNOWN_NODES];
        if known.at == node.at {
            return Some(known.term);
        }
        self.steps -= 12;
        let (kind, count) = (node.kind(), node.count() as i64);
        let term = match kind {
            Kind::Con => IndexTerm { count, ..SINGLE },
            Kind::Vec => {
                let Some(child) = self.read(node.child()) else { return None };
                self.copies(child, count, node.stride(), 0)
            }
            Kind::Idx if self.is_opaque(node.entries()) => {
                let Some(child) = self.read(node.child()) else { return None };
                self.has_opaque_idx = true;
                self.copies(child, count, 0, (node.at + HEADER) as i64)
            }
            _ => {
                let from = self.term_count;
                if !self.read_parts(node) {
                    return None;
                }
                let (period, from) = (node.len() as i64, from as i64);
                IndexTerm { stride: 0, period, from, to: from + count, ..SINGLE }
            }
        };
        if self.term_count == self.terms.len() {
            return None;
        }
        self.terms[self.term_count] = term;
        self.known[node.at % KNOWN_NODES] = KnownNode { at: node.at, term: self.term_count };
        self.term_count += 1;
        Some(self.term_count - 1)
    }

    /// Whether an `idx` with these indices is opaque. Its steps show a pattern if at least one in
    /// eight equals one of the three steps before it.
    const fn is_opaque(&mut self, indices: &[i64]) -> bool {
        let (len, mut rest, mut repeated) = (indices.len(), indices, 0);
        if len <= MAX_OPENED_IRREGULAR_ENTRIES || len > MAX_OPENED_ENTRIES {
            return len > MAX_OPENED_ENTRIES;
        }
        while let [a, b, c, d, e, ..] = *rest {
            repeated += (e - d == d - c || e - d == c - b || e - d == b - a) as usize;
            rest = rest.split_at(1).1;
        }
        self.steps -= 2 * len as i64;
        8 * repeated < len
    }

    /// Stores a body with one term for each child, entry or bucket of a node. Returns false if the
    /// terms or the steps run out.
    const fn read_parts(&mut self, node: Node<'_>) -> bool {
        let (from, count, substride) = (self.term_count, node.count() as usize, node.substride());
        self.term_count += count;
        self.steps -= 6 * count as i64;
        if self.term_count > self.terms.len() {
            return false;
        }
        let (mut position, mut i) = (0, 0);
        while i < count && self.steps > 0 {
            let part = node.part(i as u64);
            let Some(child) = self.read(part.child) else { return false };
            let mut term = self.copies(child, part.copies as i64, substride, 0);
            (term.position, term.first) = (position, part.index);
            position += term.count * term.period;
            self.terms[from + i] = term;
            i += 1;
        }
        i == count
    }

    /// A term for `count` copies of the term at the index `child`.
    const fn copies(
        &mut self,
        child: usize,
        count: i64,
        stride: i64,
        indices_at: i64,
    ) -> IndexTerm {
        let inner = self.terms[child];
        let period = inner.count * inner.period;
        self.has_loops |= indices_at != 0 || count > 1 && period > 1;
        if count == 1 {
            return inner;
        }
        // A child that is a single copy of its body lends that body, which saves a level.
        let (from, to) = if inner.count == 1 {
            (inner.from, inner.to)
        } else {
            (child as i64, child as i64 + 1)
        };
        IndexTerm { position: 0, first: 0, count, stride, period, from, to, indices_at }
    }

    /// The displacement at a position. Afterwards, `leaf` is the innermost term around it.
    pub const fn at(&mut self, position: i64) -> i64 {
        self.steps -= 1;
        if position < self.leaf.start || position >= self.leaf.end {
            let before = self.leaf_before;
            self.leaf_before = self.leaf;
            if before.start <= position && position < before.end {
                self.leaf = before;
            } else {
                let slot = position as usize % CACHE_SLOTS;
                self.leaf = self.leaves[slot];
                if position < self.leaf.start || position >= self.leaf.end {
                    self.descend(position, NO_TRACE);
                    self.leaves[slot] = self.leaf;
                }
            }
        }
        self.leaf.first + (position - self.leaf.start) * self.leaf.step
    }

    /// Finds the innermost term around a position. If `trace` is 0 or 1, it also records all the
    /// terms around the position in that trace.
    pub const fn descend(&mut self, position: i64, trace: usize) {
        let (mut slot, mut start, mut base, mut depth) = (self.root, 0, 0, 0);
        loop {
            let IndexTerm { position: offset, first, count, stride, period, from, to, indices_at } =
                self.terms[slot];
            (start, base) = (start + offset, base + first);
            let end = start + count * period;
            if trace != NO_TRACE {
                let is_plain = to - from == 1;
                self.traces[trace][depth] =
                    EnclosingTerm { start, end, period, indices_at, is_plain, stride, body: from };
                self.depth[trace] = depth + 1;
            }
            depth += 1;
            if from == to && indices_at == 0 {
                self.leaf = Progression { start, end, first: base, step: stride };
                break;
            }
            let copy = (position - start) / period;
            start += copy * period;
            base += if indices_at == 0 {
                copy * stride
            } else {
                self.words[(indices_at + copy) as usize]
            };
            if from == to {
                self.leaf = Progression { start, end: start + 1, first: base, step: 0 };
                break;
            }
            slot = from as usize;
            if to - from > 1 {
                slot = self.term_at(slot, to as usize, position - start);
            }
        }
        self.steps -= depth as i64;
    }

    /// The term of the body `low..high` that holds the position `offset` of that body.
    const fn term_at(&mut self, mut low: usize, mut high: usize, offset: i64) -> usize {
        let (terms, finger, is_long) = (&*self.terms, self.finger, high - low > 8);
        if is_long
            && finger >= low + 2
            && finger + 2 < high
            && terms[finger - 2].position <= offset
            && offset < terms[finger + 2].position
        {
            (low, high) = (finger - 2, finger + 2);
        }
        self.steps -= 1;
        while high - low > 1 {
            let middle = (low + high) / 2;
            if terms[middle].position <= offset {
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

    /// If `position` is deep inside an opaque `idx`, returns the position two copies before the end
    /// of that `idx`. A chain of blocks of `period` can go there without reading the list.
    ///
    /// That holds if the block is a single displacement, or is the block of the `idx` itself.
    pub const fn opaque_end(&mut self, position: i64, period: i64) -> Option<i64> {
        self.descend(position, 0);
        let mut level = 0;
        while level < self.depth[0] {
            let EnclosingTerm { start, end, period: own, indices_at, .. } = self.traces[0][level];
            let fits = period == 1 || own == period && (position - start) % period == 0;
            if indices_at != 0 && fits && (position - start) / own > 2 && (end - position) / own > 4
            {
                return Some(end - 2 * own);
            }
            level += 1;
        }
        self.steps -= 1 + level as i64;
        None
    }
}
