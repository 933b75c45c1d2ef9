//! The kinds of tile, and the tilings that are made of them.
//!
//! A tile is the body of a nest together with one *period* of each of its loops, which is the
//! repetitions that the kernel copies at once. For 1,000 pixels and a kernel that takes 16, the
//! period is 16, and the tiling repeats that tile in 63 *turns*.
//!
//! Each file here but `words` proposes a [`Tiling`] for one kernel, with an estimate of its time.
//! That is cheap, since the tables of the kernel are written only for the tiling that wins. They go
//! into a slice of `i64` words that the caller lends, so that const evaluation, the heap and the stack
//! can all hold them.

pub(super) mod listed;
pub(super) mod runs;
pub(super) mod shuffle;
pub(super) mod square;
pub(super) mod table;
pub(super) mod transpose;
mod words;

use typerec_core::plan::Step;

use self::words::{records, records_mut, words_for};
use super::moves::{MAX_MOVES, Move, Moves, Side};
use super::nest::{Key, Loops, MAX_LOOPS, Nest};
use super::schedule::Schedule;
use super::tiled::{Tile, Tiled};
use super::transfer::Transfer;
use crate::kernel::shuffle::Window;
use crate::kernel::{Loop, MaskKernel};

/// The most words that the tables of a tiling take.
pub(super) const MAX_WORDS: usize = words_for::<Loop>(MAX_LOOPS)
    + if crate::kernel::InstructionSet::ALL.len() > 1 {
        words_for::<Window>(shuffle::MAX_WINDOWS)
    } else {
        MAX_MOVES / 2
    };

/// Which kernel copies a tile, and the size of its tables.
#[derive(Clone, Copy)]
enum Kind {
    Runs(runs::RunsTile),
    Table(table::TableTile),
    Shuffle(shuffle::ShuffleTile),
    Square(shuffle::ShuffleTile),
    Transpose(transpose::TransposeTile),
    Listed,
    Mask(MaskKernel),
}

/// The fastest way so far.
pub(super) struct Best<'a> {
    pub tiling: Option<Tiling<'a>>,
    pub cycles: f32,
}

impl<'a> Best<'a> {
    #[inline]
    pub const fn consider(&mut self, candidate: Option<Tiling<'a>>) {
        if let Some(tiling) = &candidate
            && tiling.cycles < self.cycles
        {
            (self.cycles, self.tiling) = (tiling.cycles, candidate);
        }
    }
}

/// A way to copy a nest.
#[derive(Clone, Copy)]
pub(super) struct Tiling<'a> {
    kind: Kind,
    schedule: Schedule,
    body: Step<'a>,
    transfer: Transfer,
    /// The outermost loop of the nest, wherever the schedule has put it.
    outermost: Loop,
    /// The estimated time.
    pub cycles: f32,
    /// The fewest repetitions of the outermost loop that repay the call of the kernel.
    pub min_count: usize,
}

impl<'a> Tiling<'a> {
    const fn new(nest: &Nest<'a>, kind: Kind, schedule: Schedule, cycles: f32) -> Self {
        let outermost = nest.loops.list[nest.loops.len.saturating_sub(1)];
        Self {
            kind,
            schedule,
            body: nest.body,
            transfer: nest.transfer,
            outermost,
            cycles,
            min_count: 1,
        }
    }

    /// The number of loops outside the two innermost. These are kept in the words.
    const fn outer_loops(&self) -> usize {
        self.schedule.active.saturating_sub(2)
    }

    /// The number of words that [`write`](Self::write) fills.
    pub const fn words(&self) -> usize {
        words_for::<Loop>(self.outer_loops())
            + match self.kind {
                Kind::Runs(tile) => words_for::<Move>(tile.moves),
                Kind::Table(tile) => tile.entries.div_ceil(2),
                Kind::Shuffle(tile) | Kind::Square(tile) => words_for::<Window>(tile.windows),
                Kind::Transpose(tile) => words_for::<isize>(tile.rows + tile.columns),
                Kind::Listed | Kind::Mask(_) => 0,
            }
    }

    /// Writes the loops and the tables of the kernel into zeroed words.
    pub const fn write(&self, words: &mut [i64]) {
        let (loops, words) = words.split_at_mut(words_for::<Loop>(self.outer_loops()));
        let (loops, mut i) = (records_mut(loops, self.outer_loops()), 0);
        while i < loops.len() {
            loops[i] = self.schedule.get(2 + i);
            i += 1;
        }
        match self.kind {
            Kind::Runs(tile) => tile.write(self, records_mut(words, tile.moves)),
            Kind::Table(tile) => tile.write(self, words),
            Kind::Shuffle(tile) => tile.write(self, records_mut(words, tile.windows)),
            Kind::Square(tile) => square::write(tile, self, records_mut(words, tile.windows)),
            Kind::Transpose(tile) => tile.write(self, records_mut(words, tile.rows + tile.columns)),
            Kind::Listed | Kind::Mask(_) => {}
        }
    }

    /// The tiling, ready to run. It is only safe to run if [`write`](Self::write) filled the words.
    pub const fn with_words(&self, words: &'a [i64]) -> Tiled<'a> {
        let (loops, words) = words.split_at(words_for::<Loop>(self.outer_loops()));
        let tile = match self.kind {
            Kind::Runs(tile) => tile.finish(self.transfer, records(words, tile.moves)),
            Kind::Table(tile) => tile.finish(self.transfer, words),
            Kind::Shuffle(tile) => {
                tile.finish(tile.kernel.copy, &self.schedule, records(words, tile.windows))
            }
            Kind::Square(tile) => tile.finish(
                tile.kernel.square.unwrap(),
                &self.schedule,
                records(words, tile.windows),
            ),
            Kind::Transpose(tile) => tile.finish(records(words, tile.rows + tile.columns)),
            Kind::Listed => listed::finish(self.body, self.transfer),
            Kind::Mask(kernel) => Tile::Mask { copy: kernel.copy, mask: self.body.mask() },
        };
        let (mut place, stride) = (0, self.outermost.stride);
        while place < self.schedule.active
            && (self.schedule.get(place).stride.source != stride.source
                || self.schedule.get(place).stride.target != stride.target
                || self.schedule.get(place).count != self.outermost.count)
        {
            place += 1;
        }
        let outermost = if place < self.schedule.active { Some(place) } else { None };
        let loops = records(loops, self.outer_loops());
        Tiled::new(tile, &self.schedule, loops, outermost, self.min_count)
    }
}

/// Repeats moves for one period of each loop, so that they rise on one side if the loops nest there.
const fn expand(moves: &mut Moves, mut loops: Loops, rising: Side) {
    loops.sort(Key::Stride(rising));
    let mut i = 0;
    while i < loops.len {
        if loops.list[i].period > 1 {
            moves.repeat(loops.list[i], rising);
        }
        i += 1;
    }
}

/// The period, of at most `most`, with which a loop of `count` repetitions copies the least twice.
/// Each repetition adds `items` to the tile, and the kernel takes those in blocks of `block`.
const fn best_period(count: usize, most: usize, items: usize, block: usize) -> usize {
    if count <= most {
        return count;
    }
    let (mut best, mut least_work, mut turns) = (most, usize::MAX, count.div_ceil(most));
    let last_try = turns + 7;
    while turns <= last_try {
        let even = count.div_ceil(turns);
        // Whole blocks keep the alignment from turn to turn.
        let whole_blocks = even.next_multiple_of(block);
        let period = if items == 1 && whole_blocks <= most { whole_blocks } else { even };
        // Each turn also costs about as much as three items do.
        let work =
            count.div_ceil(period).saturating_mul((period * items).next_multiple_of(block) + 3);
        if work < least_work {
            (best, least_work) = (period, work);
        }
        turns += 1;
    }
    best
}
