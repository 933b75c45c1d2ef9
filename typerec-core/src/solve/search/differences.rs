//! Comparing segments of a list up to a shift.
//!
//! Two segments are equal up to a shift exactly when their differences are equal. Difference `i`
//! lies between displacements `i` and `i + 1`. The list `0 1 3 10 11 13` has the differences
//! `1 2 7 1 2`. From positions 0 and 3, two of them agree, so the segments of three displacements
//! there are equal.
//!
//! Without an index, a comparison walks the differences. With one, it is a query for the longest
//! common prefix of two suffixes, in constant time. No hash is involved, so every match is a true
//! one.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::suffixes;

/// The ranks in one group of the range-minimum structure.
const GROUP: usize = 32;

/// The differences of a list.
pub(super) struct Differences<'a> {
    pub list: &'a [i64],
    index: Option<SuffixIndex>,
}

impl<'a> Differences<'a> {
    pub fn new(list: &'a [i64]) -> Self {
        Self { list, index: None }
    }

    /// Builds the suffix index, after which a comparison takes constant time.
    pub fn build_index(&mut self) {
        let list = self.list;
        let mut alphabet: Vec<i64> = list.windows(2).map(|pair| pair[1] - pair[0]).collect();
        alphabet.dedup();
        alphabet.sort_unstable();
        alphabet.dedup();
        // Each difference becomes its rank among the distinct ones. Equal neighbours are common,
        // and skip the binary search.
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
        self.index = Some(SuffixIndex::new(&symbols, size));
    }

    pub fn is_indexed(&self) -> bool {
        self.index.is_some()
    }

    /// The rank of the suffix at `start` in sorted order, or `start` itself if there is no index.
    pub fn rank(&self, start: usize) -> u32 {
        match &self.index {
            Some(index) if start < index.rank.len() => index.rank[start],
            _ => start as u32,
        }
    }

    /// How many differences agree from positions `a` and `b` on, counting no further than `limit`.
    pub fn common(&self, a: usize, b: usize, limit: usize) -> usize {
        let list = self.list;
        // Most comparisons fail at once, so the first two differences are compared directly.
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

/// Finds the longest common prefix of any two suffixes. It is the minimum of `shared` between their
/// ranks. Ranks are divided into groups: a query takes whole groups from a sparse table, and the
/// two partial groups from `before` and `after`.
struct SuffixIndex {
    /// By position: the rank of the suffix that starts there.
    rank: Box<[u32]>,
    /// By rank: the length of the common prefix with the suffix of the rank before.
    shared: Box<[u32]>,
    /// By rank: the minimum of `shared` from the start of the group to here.
    before: Box<[u32]>,
    /// By rank: the minimum of `shared` from here to the end of the group.
    after: Box<[u32]>,
    /// The sparse table. At `level * groups + group` is the minimum of `shared` in `2^level` groups
    /// from that one on.
    spans: Box<[u32]>,
    groups: usize,
}

impl SuffixIndex {
    fn new(symbols: &[u32], alphabet: usize) -> Self {
        let len = symbols.len();
        let (rank, shared) =
            ranks_and_common_prefixes(symbols, &suffixes::sorted(symbols, alphabet));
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

    /// The length of the common prefix of two different suffixes.
    fn common(&self, a: usize, b: usize) -> usize {
        let (a, b) = (self.rank[a] as usize, self.rank[b] as usize);
        let (mut first, last) = if a < b { (a + 1, b) } else { (b + 1, a) };
        let (low, high) = (first / GROUP + 1, last / GROUP);
        let mut least = u32::MAX;
        // The groups `low..high` lie strictly between the two ends. If both ends are in one group,
        // it is scanned.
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
fn ranks_and_common_prefixes(symbols: &[u32], order: &[u32]) -> (Box<[u32]>, Box<[u32]>) {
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
