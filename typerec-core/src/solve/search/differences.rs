//! Comparing segments of a list, up to a shift.
//!
//! Two segments are equal up to a shift when their differences are. Difference `i` lies between
//! displacements `i` and `i + 1`. No hash is involved, so every match is a true one.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::suffixes;

/// The entries of a group in the range-minimum structure.
const GROUP: usize = 32;

/// The differences of a list.
pub(super) struct Text<'a> {
    pub list: &'a [i64],
    index: Option<Index>,
}

impl<'a> Text<'a> {
    pub fn new(list: &'a [i64]) -> Self {
        Self { list, index: None }
    }

    /// Makes comparisons take constant time, in time linear in the list.
    pub fn build_index(&mut self) {
        let list = self.list;
        let mut alphabet: Vec<i64> = list.windows(2).map(|pair| pair[1] - pair[0]).collect();
        alphabet.dedup();
        alphabet.sort_unstable();
        alphabet.dedup();
        let mut last = None;
        let symbols: Vec<u32> = list
            .windows(2)
            .map(|pair| match (pair[1] - pair[0], last) {
                (difference, Some((same, symbol))) if difference == same => symbol,
                (difference, _) => {
                    let symbol = alphabet.partition_point(|&other| other < difference) as u32;
                    last = Some((difference, symbol));
                    symbol
                }
            })
            .collect();
        let size = alphabet.len();
        drop(alphabet);
        self.index = Some(Index::new(&symbols, size));
    }

    pub fn is_indexed(&self) -> bool {
        self.index.is_some()
    }

    /// A key by which equal segments of one length are neighbours, once there is an index.
    pub fn rank(&self, start: usize) -> u32 {
        match &self.index {
            Some(index) if start < index.rank.len() => index.rank[start],
            _ => start as u32,
        }
    }

    /// How many differences agree from positions `a` and `b` on, counting no further than `limit`.
    pub fn common(&self, a: usize, b: usize, limit: usize) -> usize {
        let list = self.list;
        let direct = if self.index.is_some() && limit > 2 { 2 } else { limit };
        let mut i = 0;
        while i < direct {
            if list[a + i + 1] - list[a + i] != list[b + i + 1] - list[b + i] {
                return i;
            }
            i += 1;
        }
        match &self.index {
            Some(index) if i < limit && a != b => index.common(a, b).min(limit),
            _ => limit,
        }
    }

    /// Whether the segments of `len` displacements at `a` and `b` are equal up to a shift.
    pub fn same(&self, a: usize, b: usize, len: usize) -> bool {
        let list = self.list;
        a == b
            || list[a + len - 1] - list[a] == list[b + len - 1] - list[b]
                && self.common(a, b, len - 1) == len - 1
    }

    /// Whether a segment is a `con`.
    pub fn is_contiguous(&self, start: usize, len: usize) -> bool {
        let list = self.list;
        len == 1
            || list[start + len - 1] - list[start] == len as i64 - 1
                && self.common(start, start + 1, len - 2) == len - 2
    }
}

/// The common prefix of two suffixes is the least of those of the neighbours between their ranks.
struct Index {
    rank: Box<[u32]>,
    /// By rank: the common prefix with the suffix before.
    shared: Box<[u32]>,
    /// By rank: the least of `shared` from the start of its group to here, and from here to the end.
    before: Box<[u32]>,
    after: Box<[u32]>,
    /// At `level * groups + group`: the least of `shared` in `2^level` groups from that one on.
    spans: Box<[u32]>,
    groups: usize,
}

impl Index {
    fn new(symbols: &[u32], alphabet: usize) -> Self {
        let len = symbols.len();
        let (rank, shared) = neighbours(symbols, &suffixes::sorted(symbols, alphabet));
        let (mut before, mut after) = (shared.clone(), shared.clone());
        let mut i = 1;
        while i < len {
            if i % GROUP != 0 && before[i - 1] < before[i] {
                before[i] = before[i - 1];
            }
            let j = len - i;
            if !j.is_multiple_of(GROUP) && after[j] < after[j - 1] {
                after[j - 1] = after[j];
            }
            i += 1;
        }
        let groups = len.div_ceil(GROUP);
        let levels = groups.max(1).ilog2() as usize + 1;
        let mut spans = Vec::with_capacity(levels * groups);
        spans.extend(after.iter().step_by(GROUP));
        for level in 0..levels - 1 {
            for group in 0..groups {
                let other = (group + (1 << level)).min(groups - 1);
                spans.push(u32::min(spans[level * groups + group], spans[level * groups + other]));
            }
        }
        Self { rank, shared, before, after, spans: spans.into(), groups }
    }

    fn common(&self, a: usize, b: usize) -> usize {
        let (a, b) = (self.rank[a] as usize, self.rank[b] as usize);
        let (mut first, last) = if a < b { (a + 1, b) } else { (b + 1, a) };
        let (low, high) = (first / GROUP + 1, last / GROUP);
        let mut least = u32::MAX;
        if low > high {
            while first <= last {
                if self.shared[first] < least {
                    least = self.shared[first];
                }
                first += 1;
            }
            return least as usize;
        }
        if low < high {
            let level = (high - low).ilog2() as usize;
            let row = level * self.groups;
            let (left, right) = (self.spans[row + low], self.spans[row + high - (1 << level)]);
            least = if left < right { left } else { right };
        }
        let (left, right) = (self.after[first], self.before[last]);
        let ends = if left < right { left } else { right };
        (if ends < least { ends } else { least }) as usize
    }
}

/// The rank of each suffix, and by rank its common prefix with the one before (Kasai et al., 2001).
fn neighbours(symbols: &[u32], order: &[u32]) -> (Box<[u32]>, Box<[u32]>) {
    let len = symbols.len();
    let mut rank = vec![0; len].into_boxed_slice();
    let mut shared = vec![0; len].into_boxed_slice();
    let mut i = 0;
    while i < len {
        rank[order[i] as usize] = i as u32;
        i += 1;
    }
    let (mut start, mut common) = (0, 0);
    while start < len {
        if rank[start] == 0 {
            common = 0;
        } else {
            let other = order[rank[start] as usize - 1] as usize;
            while start + common < len
                && other + common < len
                && symbols[start + common] == symbols[other + common]
            {
                common += 1;
            }
            shared[rank[start] as usize] = common as u32;
            common -= (common > 0) as usize;
        }
        start += 1;
    }
    (rank, shared)
}
