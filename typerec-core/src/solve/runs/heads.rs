//! Lengths that depend on an unknown head, and the set of heads to try.
//!
//! [`pinning`](super::pinning) asks what head `h` a block can have. If the block's head and tail
//! add up to 10, the tail is `10 - h`. A piece that follows in a run of 12 starts with the other
//! `2 + h` displacements of that run. Each such length is an [`Affine`] function of `h`. If that
//! piece needs exactly 5, solving `2 + h = 5` adds 3 to the [`CandidateHeads`].

/// The most heads that are tried for one block.
const MAX_HEADS: usize = 256;

/// The size of the hash table that filters out most duplicate heads.
const SEEN: usize = 251;

/// The length `base + slope * head`, where the unknown head lies in `least..=most`.
#[derive(Clone, Copy)]
pub(super) struct Affine {
    base: i128,
    /// 1 or -1, but 0 in [`fixed`](Self::fixed).
    slope: i128,
    least: i64,
    most: i64,
}

impl Affine {
    /// The head itself, for heads in `least..=most`.
    pub const fn head(least: i64, most: i64) -> Self {
        Self { base: 0, slope: 1, least, most }
    }

    /// A length that does not depend on the head. It serves only as `other` in
    /// [`add_equal`](CandidateHeads::add_equal).
    pub const fn fixed(value: i64) -> Self {
        Self { base: value as i128, slope: 0, least: 1, most: i64::MAX }
    }

    /// `len` minus this length.
    pub const fn rest_of(self, len: i64) -> Self {
        Self { base: len as i128 - self.base, slope: -self.slope, ..self }
    }

    /// Keeps only the heads at which this length lies in `1..=len`. Returns `None` if there are
    /// none.
    pub const fn within(self, len: i64) -> Option<Self> {
        let (low, high) = ((1 - self.base) * self.slope, (len as i128 - self.base) * self.slope);
        let (low, high) = if self.slope > 0 { (low, high) } else { (high, low) };
        let least = if low > self.least as i128 { low } else { self.least as i128 };
        let most = if high < self.most as i128 { high } else { self.most as i128 };
        if least <= most {
            Some(Self { least: least as i64, most: most as i64, ..self })
        } else {
            None
        }
    }

    /// The greatest value of this length over all its heads.
    pub const fn greatest(self) -> i64 {
        (self.base + self.slope * if self.slope > 0 { self.most } else { self.least } as i128)
            as i64
    }
}

/// The heads to try for one block.
pub(super) struct CandidateHeads {
    pub found: [i64; MAX_HEADS],
    pub count: usize,
    /// Whether some heads were left out for lack of capacity.
    pub has_overflowed: bool,
    /// Whether the walk reached the far end of the `strc`, or passed a chain whose block may have
    /// buckets. If an uneven pair came earlier in the walk, the pinned heads are then not enough,
    /// and every head must be tried. See "Uneven pairs" in docs/internals/runs.md.
    pub may_get_stuck: bool,
    seen: [i64; SEEN],
}

impl CandidateHeads {
    pub const NONE: Self = Self {
        found: [0; MAX_HEADS],
        count: 0,
        has_overflowed: false,
        may_get_stuck: false,
        seen: [0; SEEN],
    };

    /// Adds the head at which `length` equals `value`, if there is one.
    pub const fn add(&mut self, length: Affine, value: i64) {
        let head = (value as i128 - length.base) * length.slope;
        if head < length.least as i128 || head > length.most as i128 {
            return;
        }
        let (head, slot) = (head as i64, (head % SEEN as i128) as usize);
        if self.seen[slot] == head {
            return;
        }
        self.has_overflowed |= self.count == MAX_HEADS;
        if !self.has_overflowed {
            (self.seen[slot], self.found[self.count]) = (head, head);
            self.count += 1;
        }
    }

    /// Adds the head at which two lengths are equal. If their slopes are equal, then they agree at
    /// every head or at none, and nothing is added.
    pub const fn add_equal(&mut self, length: Affine, other: Affine) {
        let (slope, difference) = (length.slope - other.slope, other.base - length.base);
        if slope != 0 && difference % slope == 0 {
            let head = difference / slope;
            if 0 < head && head <= i64::MAX as i128 {
                self.add(Affine::head(length.least, length.most), head as i64);
            }
        }
    }

    /// Adds every head in the range of `length`, and returns the steps taken.
    pub const fn add_all(&mut self, length: Affine) -> i64 {
        let (all, mut head) = (Affine::head(length.least, length.most), length.least);
        self.has_overflowed |= length.most - length.least >= MAX_HEADS as i64;
        while head <= length.most && !self.has_overflowed {
            self.add(all, head);
            head += 1;
        }
        2 * (head - length.least)
    }
}
