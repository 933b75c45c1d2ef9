//! Fitting copies to a `vecbuc`.
//!
//! The copies fall into *stretches*, within which each step is the substride. A stretch is one
//! bucket, or full buckets that abut and then one more. So a stride and a substride decide the
//! fewest buckets, in one walk.

/// A `vecbuc` that fits the copies so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lattice {
    pub stride: i64,
    pub substride: i64,
    /// Where the current stretch starts.
    start: i64,
    /// The number of copies in the current stretch.
    copies: u64,
}

impl Lattice {
    /// A `vecbuc` whose latest bucket holds only the copy at `start`.
    pub const fn new(stride: i64, substride: i64, start: i64) -> Self {
        Self { stride, substride, start, copies: 1 }
    }

    /// The copies in a full bucket, or 0 if buckets can't abut.
    pub const fn full_bucket(&self) -> u64 {
        if self.substride == 0 || self.stride % self.substride != 0 {
            return 0;
        }
        let copies = self.stride / self.substride;
        if copies > 0 { copies as u64 } else { 0 }
    }

    /// Takes more copies into the current stretch.
    pub const fn extend(&mut self, copies: u64) {
        self.copies += copies;
    }

    /// Takes the copy at `next`, after that at `last`, and gives the number of buckets that it adds.
    pub const fn step(&mut self, last: i64, next: i64) -> Option<u64> {
        if next - last == self.substride {
            self.copies += 1;
            return Some(0);
        }
        let (gap, copies) = (next - self.start, self.copies);
        (self.start, self.copies) = (next, 1);
        if gap == self.stride {
            return Some(1);
        }
        if copies == 1 {
            return None;
        }
        let full = self.full_bucket();
        if full == 0 || gap % self.stride != 0 || gap / self.stride < 2 {
            return None;
        }
        let buckets = (gap / self.stride) as u64;
        if (buckets - 1) * full < copies { Some(buckets) } else { None }
    }
}

/// The strides under which the next stretch can start `gap` after one of `copies` copies.
pub(crate) struct Strides {
    gap: i64,
    /// The gap in substrides, or 0 if the stretch can't be more than one bucket.
    span: u64,
    copies: u64,
    buckets: u64,
    most_buckets: u64,
}

impl Strides {
    pub const fn new(gap: i64, substride: i64, copies: u64) -> Self {
        let span = if copies > 1 { Lattice::new(gap, substride, 0).full_bucket() } else { 0 };
        Self { gap, span, copies, buckets: 0, most_buckets: span }
    }

    /// Leaves out the strides that make more buckets than this, and more than one.
    pub const fn at_most(self, buckets: u64) -> Self {
        Self { most_buckets: if buckets < self.span { buckets } else { self.span }, ..self }
    }

    /// How many numbers of buckets were tried so far.
    pub const fn tried(&self) -> u64 {
        self.buckets
    }

    /// The next stride and the buckets that it makes of the stretch, fewest buckets first.
    pub const fn next(&mut self) -> Option<(i64, u64)> {
        loop {
            self.buckets += 1;
            if self.buckets == 1 {
                return Some((self.gap, 1));
            }
            // All but the last bucket are full, and that share only grows with their number.
            if self.buckets > self.most_buckets
                || self.span - self.span / self.buckets >= self.copies
            {
                return None;
            }
            if self.span.is_multiple_of(self.buckets) {
                return Some((self.gap / self.buckets as i64, self.buckets));
            }
        }
    }
}
