//! Reading the steps of a plan.
//!
//! A step is named by an id. A run takes no words: its id is minus its length. The id of any other
//! step is the position of its header, which its entries follow. Equal steps are stored once.
//!
//! All offsets in a step count from its own first element.

// The words of a header. Most are what the method of `Step` with that name gives.
pub(super) const KIND: usize = 0;
/// The words of the whole step.
pub(super) const SIZE: usize = 1;
pub(super) const LEN: usize = 2;
pub(super) const LOWEST: usize = 3;
pub(super) const HIGHEST: usize = 4;
pub(super) const COUNT: usize = 5;
pub(super) const STRIDE: usize = 6;
pub(super) const CHILD: usize = 7;
pub(super) const BIAS: usize = 8;
/// The bits in one entry of a [`Column`].
pub(super) const BITS: usize = 9;
pub(super) const NUMBER: usize = 10;
/// While a plan is written: the id of the step's flattened form, or minus the place that `finish`
/// moved it to. It is 0 otherwise.
pub(super) const MARK: usize = 11;
/// The words of the [`Step::mask`], which come last.
pub(super) const MASK: usize = 12;
pub(super) const RUNS: usize = 13;
pub(super) const HEADER: usize = 14;

// The words of one entry of a sequence, which stands for a `Part`.
pub(super) const ENTRY_OFFSET: usize = 0;
pub(super) const ENTRY_ID: usize = 1;
pub(super) const ENTRY_BEFORE: usize = 2;
pub(super) const ENTRY: usize = 3;

/// What a step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `len` adjacent elements.
    Run,
    /// `count` copies of `child`, `stride` apart.
    Loop,
    /// `count` copies of `child`, at listed offsets.
    Table,
    /// `count` loops of listed lengths over `child`, at listed offsets. With a child of one element
    /// and a `stride` of 1, these are runs of varying length.
    Buckets,
    /// `count` different steps, at listed offsets.
    Sequence,
}

/// One step, with those below it. Only the root of an empty plan is empty.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub(super) words: &'a [i64],
    pub(super) id: i64,
}

/// The `i`-th part of any step but a run: `copies` of `step`, from `offset` on.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    /// Where the first copy starts, from the first element of the whole step.
    pub offset: i64,
    /// The number of packed elements before this part.
    pub before: u64,
    /// 1, except in [`Kind::Buckets`], whose copies are [`Step::stride`] apart.
    pub copies: u64,
    /// What is copied.
    pub step: Step<'a>,
}

impl Part<'_> {
    /// The number of packed elements up to the end of this part.
    #[inline]
    pub const fn end(self) -> u64 {
        self.before + self.copies * self.step.len()
    }
}

/// Unsigned numbers of 32 or 64 bits, which fill each word from its low end.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    /// The words.
    pub words: &'a [i64],
    /// The bits in one entry.
    pub bits: usize,
}

impl Column<'_> {
    /// The `i`-th entry.
    #[inline]
    pub const fn get(self, i: u64) -> u64 {
        let bit = i * self.bits as u64;
        (self.words[(bit / 64) as usize] as u64 >> (bit % 64)) & (u64::MAX >> (64 - self.bits))
    }
}

/// The words that `count` entries of a column take.
#[inline]
pub(super) const fn column_words(count: usize, bits: usize) -> usize {
    if bits == 32 { count.div_ceil(2) } else { count }
}

impl<'a> Step<'a> {
    /// A run of `len` elements, which belongs to no plan.
    #[inline]
    pub const fn run(len: u64) -> Self {
        Self { words: &[], id: -(len as i64) }
    }

    #[inline]
    const fn field(self, field: usize) -> i64 {
        self.words[self.id as usize + field]
    }

    /// What this step does.
    #[inline]
    pub const fn kind(self) -> Kind {
        if self.id <= 0 {
            return Kind::Run;
        }
        match self.words[self.id as usize + KIND] {
            1 => Kind::Loop,
            2 => Kind::Table,
            3 => Kind::Buckets,
            _ => Kind::Sequence,
        }
    }

    /// Whether this is a run.
    #[inline]
    pub const fn is_run(self) -> bool {
        self.id <= 0
    }

    /// Whether these are runs of varying length: buckets of single, adjacent elements.
    #[inline]
    pub const fn is_ragged(self) -> bool {
        self.id > 0
            && self.field(KIND) == Kind::Buckets as i64
            && self.field(STRIDE) == 1
            && self.field(CHILD) == -1
    }

    /// Whether this is a table of runs, or runs of varying length, with columns of 32 bits.
    #[inline]
    pub const fn lists_runs(self) -> bool {
        (matches!(self.kind(), Kind::Table) && self.child().is_run() || self.is_ragged())
            && !self.has_wide_columns()
    }

    /// Whether the columns of a table or of buckets have entries of 64 bits.
    #[inline]
    pub const fn has_wide_columns(self) -> bool {
        self.field(BITS) == 64
    }

    /// The number of elements.
    #[inline]
    pub const fn len(self) -> u64 {
        (if self.id <= 0 { -self.id } else { self.words[self.id as usize + LEN] }) as u64
    }

    /// About the number of runs that it copies. It is never less than their number once adjacent
    /// ones are joined.
    #[inline]
    pub const fn runs(self) -> u64 {
        (if self.id <= 0 { 1 } else { self.words[self.id as usize + RUNS] }) as u64
    }

    /// Whether there are no elements.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.id == 0
    }

    /// The lowest offset, which is at most 0.
    #[inline]
    pub const fn lowest(self) -> i64 {
        if self.id <= 0 { 0 } else { self.words[self.id as usize + LOWEST] }
    }

    /// The highest offset.
    #[inline]
    pub const fn highest(self) -> i64 {
        if self.id <= 0 { -self.id - 1 } else { self.words[self.id as usize + HIGHEST] }
    }

    /// The place of any step but a run among those of its plan, from 0 for the root.
    #[inline]
    pub const fn number(self) -> usize {
        self.field(NUMBER) as usize
    }

    /// The number of parts of any step but a run.
    #[inline]
    pub const fn count(self) -> u64 {
        self.field(COUNT) as u64
    }

    /// The distance between the copies of a loop, or within a bucket.
    #[inline]
    pub const fn stride(self) -> i64 {
        self.field(STRIDE)
    }

    /// The one child of a loop, a table or buckets.
    #[inline]
    pub const fn child(self) -> Self {
        Self { words: self.words, id: self.field(CHILD) }
    }

    /// The first step, from this one down, that is not a loop.
    pub(super) const fn inside_loops(mut self) -> Self {
        while matches!(self.kind(), Kind::Loop) {
            self = self.child();
        }
        self
    }

    /// What to add to an entry of [`offsets`](Self::offsets).
    #[inline]
    pub const fn bias(self) -> i64 {
        self.field(BIAS)
    }

    /// The offsets of a table or of buckets, less the [`bias`](Self::bias).
    #[inline]
    pub const fn offsets(self) -> Column<'a> {
        self.column(0)
    }

    /// For each bucket, the number of copies up to its end.
    #[inline]
    pub const fn ends(self) -> Column<'a> {
        self.column(1)
    }

    /// For some tables of runs and some runs of varying length, whose elements rise: a bit for each
    /// offset from 0 on, which is set if it is selected. For all other steps, nothing.
    #[inline]
    pub const fn mask(self) -> &'a [i64] {
        if self.id <= 0 {
            return &[];
        }
        let (end, size) = (self.id as usize + self.size(), self.field(MASK) as usize);
        self.words.split_at(end).0.split_at(end - size).1
    }

    #[inline]
    const fn column(self, place: usize) -> Column<'a> {
        let bits = self.field(BITS) as usize;
        let size = column_words(self.count() as usize, bits);
        let start = self.id as usize + HEADER + place * size;
        Column { words: self.words.split_at(start).1.split_at(size).0, bits }
    }

    /// The words of any step but a run.
    #[inline]
    pub(super) const fn size(self) -> usize {
        self.field(SIZE) as usize
    }

    /// The `i`-th of the `count` parts of any step but a run.
    #[inline(always)]
    pub const fn part(self, i: u64) -> Part<'a> {
        let kind = self.kind();
        if matches!(kind, Kind::Sequence) {
            let entry = self.id as usize + HEADER + ENTRY * i as usize;
            let step = Self { words: self.words, id: self.words[entry + ENTRY_ID] };
            let before = self.words[entry + ENTRY_BEFORE] as u64;
            return Part { offset: self.words[entry + ENTRY_OFFSET], before, copies: 1, step };
        }
        let offset = match kind {
            Kind::Loop => i as i64 * self.stride(),
            _ => self.offsets().get(i) as i64 + self.bias(),
        };
        let (start, end) = match kind {
            Kind::Buckets if i == 0 => (0, self.ends().get(0)),
            Kind::Buckets => (self.ends().get(i - 1), self.ends().get(i)),
            _ => (i, i + 1),
        };
        let step = self.child();
        Part { offset, before: start * step.len(), copies: end - start, step }
    }

    /// Which part of any step but a run holds the packed element at `position`, which is less than
    /// `len`. It takes at most logarithmic time.
    #[inline(always)]
    pub const fn locate(self, position: u64) -> u64 {
        if matches!(self.kind(), Kind::Loop | Kind::Table) {
            return position / self.child().len();
        }
        let (mut low, mut high) = (0, self.count());
        if matches!(self.kind(), Kind::Buckets) {
            let (ends, copy) = (self.ends(), position / self.child().len());
            while high > 1 {
                let half = high / 2;
                low += if ends.get(low + half - 1) <= copy { half } else { 0 };
                high -= half;
            }
            return low;
        }
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            if self.field(HEADER + ENTRY * middle as usize + ENTRY_BEFORE) as u64 <= position {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
    }
}
