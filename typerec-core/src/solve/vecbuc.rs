//! Fitting copies to a `vecbuc`.
//!
//! The copies fall into *stretches*, within which each step is the substride. A stretch is one
//! bucket, or several *full* buckets and a last one, where a full bucket ends just where the next
//! begins. So for a given stride and substride, one walk over the copies finds the fewest buckets.
//!
//! With stride 4 and substride 1, the starts `0 1 2 3 4 5 8 9 10` have the stretches `0..6` and
//! `8..11`. The first is two strides before the second, so it is a full bucket of 4 and a bucket of
//! 2. The node is `vecbuc(3,4,1,<4,2,3>,...)`.

/// The state of a walk over copies, all of which so far fit a `vecbuc` with these strides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VecBucWalk {
    pub stride: i64,
    pub substride: i64,
    /// Where the current stretch starts.
    start: i64,
    /// The number of copies in the current stretch.
    copies: u64,
}

impl VecBucWalk {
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

    /// Advances from the copy at `last` to the copy at `next`. Returns the number of buckets that
    /// this adds, or `None` if the copy does not fit.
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

/// An iterator over the strides that let one stretch, of `copies` copies, start `gap` before the
/// next. Each divides the gap into a whole number of buckets.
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
        let span = if copies > 1 { VecBucWalk::new(gap, substride, 0).full_bucket() } else { 0 };
        Self { gap, span, copies, buckets: 0, most_buckets: span }
    }

    /// Leaves out the strides that need more than this many buckets. The stride for one bucket is
    /// always kept.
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
            // All buckets but the last are full. The copies that this needs grow with the number of
            // buckets, so once the stretch has too few, no later stride fits.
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
