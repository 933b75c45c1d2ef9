//! Numbers of displacements that depend on a head which is not known yet.

/// The most heads that are tried for one block.
const MAX_HEADS: usize = 256;

/// The places in the table that keeps most heads from being listed twice.
const SEEN: usize = 251;

/// `base + slope * head`, for each head from `least` to `most`.
#[derive(Clone, Copy)]
pub(super) struct Amount {
    base: i128,
    /// 1 or -1, but 0 in [`fixed`](Self::fixed).
    slope: i128,
    least: i64,
    most: i64,
}

impl Amount {
    /// The head itself.
    pub const fn head(least: i64, most: i64) -> Self {
        Self { base: 0, slope: 1, least, most }
    }

    /// The same at any head. It is only for comparing with another.
    pub const fn fixed(value: i64) -> Self {
        Self { base: value as i128, slope: 0, least: 1, most: i64::MAX }
    }

    /// What is left of `len` displacements without these.
    pub const fn rest_of(self, len: i64) -> Self {
        Self { base: len as i128 - self.base, slope: -self.slope, ..self }
    }

    /// The same for the heads, if any, at which it is from 1 to `len`.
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

    pub const fn greatest(self) -> i64 {
        (self.base + self.slope * if self.slope > 0 { self.most } else { self.least } as i128)
            as i64
    }
}

/// The heads to try for one block.
pub(super) struct Heads {
    pub found: [i64; MAX_HEADS],
    pub count: usize,
    /// Whether some were left out.
    pub is_full: bool,
    /// Whether the walk reached the other end, or passed a chain that may hold buckets. An uneven pair
    /// before either can stick where nothing anchors it.
    pub may_slide: bool,
    seen: [i64; SEEN],
}

impl Heads {
    pub const NONE: Self =
        Self { found: [0; MAX_HEADS], count: 0, is_full: false, may_slide: false, seen: [0; SEEN] };

    /// Adds the head, if any, at which an amount has this value.
    pub const fn add(&mut self, amount: Amount, value: i64) {
        let head = (value as i128 - amount.base) * amount.slope;
        if head < amount.least as i128 || head > amount.most as i128 {
            return;
        }
        let (head, place) = (head as i64, (head % SEEN as i128) as usize);
        if self.seen[place] == head {
            return;
        }
        self.is_full |= self.count == MAX_HEADS;
        if !self.is_full {
            (self.seen[place], self.found[self.count]) = (head, head);
            self.count += 1;
        }
    }

    /// Adds the head at which two amounts are equal. If they slide alike, that fixes no head.
    pub const fn add_equal(&mut self, amount: Amount, other: Amount) {
        let (slope, difference) = (amount.slope - other.slope, other.base - amount.base);
        if slope != 0 && difference % slope == 0 {
            let head = difference / slope;
            if 0 < head && head <= i64::MAX as i128 {
                self.add(Amount::head(amount.least, amount.most), head as i64);
            }
        }
    }

    /// Adds every head that an amount has, and gives the steps taken.
    pub const fn add_all(&mut self, amount: Amount) -> i64 {
        let (all, mut head) = (Amount::head(amount.least, amount.most), amount.least);
        self.is_full |= amount.most - amount.least >= MAX_HEADS as i64;
        while head <= amount.most && !self.is_full {
            self.add(all, head);
            head += 1;
        }
        2 * (head - amount.least)
    }
}
