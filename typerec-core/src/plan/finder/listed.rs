//! Writing many irregular runs as tables, in a few passes without branches.
//!
//! Lowering gives the same tables, but looks at each run many times on the way. Here the runs are
//! judged a *chunk* at a time, by the rule of `group`, and chunks that are alike become one step.

use alloc::vec;

use super::stretches::count_gaps;
use super::write::Planner;
use crate::error::TreeError;
use crate::integers::gcd;
use crate::plan::group::MAX_MEAN_BLOCKS;
use crate::plan::step::{BIAS, BITS, CHILD, HEADER, Kind, MASK, RUNS, STRIDE, column_words};
use crate::plan::tables::mask_words;

/// The least number of starts in a chunk.
const CHUNK: usize = 1024;
/// The runs of a chunk from which its block is guessed.
const SAMPLED_RUNS: usize = 16;

/// Some starts of runs of `len` elements. Runs that abut are joined into *long runs*.
#[derive(Clone, Copy)]
struct Listed<'a> {
    starts: &'a [i64],
    len: i64,
    long_runs: usize,
    /// If they suit a table, the number of runs in each of its entries.
    block: Option<usize>,
}

impl<'a> Listed<'a> {
    /// The first chunk of some starts. It ends where a long run does.
    fn chunk(starts: &'a [i64], len: i64) -> Self {
        let abut = |pair: &&[i64]| pair[1].wrapping_sub(pair[0]) == len;
        let least = if starts.len() < 2 * CHUNK { starts.len() } else { CHUNK };
        let starts = &starts[..least + starts[least - 1..].windows(2).take_while(abut).count()];
        let long_runs = count_gaps(starts, len) + 1;

        let mut block = 0;
        for run in starts.chunk_by(|a, b| b.wrapping_sub(*a) == len).take(SAMPLED_RUNS) {
            block = gcd(run.len() as i64, block as i64) as usize;
            if block == 1 {
                break;
            }
        }
        let gaps_between_blocks =
            || starts[block - 1..].windows(2).step_by(block).filter(|pair| !abut(pair)).count();
        if block > 1
            && (!starts.len().is_multiple_of(block) || gaps_between_blocks() + 1 != long_runs)
        {
            block = 1;
        }
        let suits_table = starts.len() / block <= MAX_MEAN_BLOCKS as usize * long_runs;
        Self { starts, len, long_runs, block: suits_table.then_some(block) }
    }

    /// The first chunks of some starts, for as long as they are alike.
    fn first_of(starts: &'a [i64], len: i64) -> Self {
        let mut all = Self::chunk(starts, len);
        while all.starts.len() < starts.len()
            && let next = Self::chunk(&starts[all.starts.len()..], len)
            && next.block == all.block
        {
            all.starts = &starts[..all.starts.len() + next.starts.len()];
            all.long_runs += next.long_runs;
        }
        all
    }
}

impl Planner<'_> {
    /// Adds runs of `len` elements to a list. Up to `max_rolled` long runs stay items of their own.
    pub(super) fn push_runs(
        &mut self,
        list: usize,
        mut starts: &[i64],
        len: i64,
        max_rolled: usize,
    ) -> Result<(), TreeError> {
        while !starts.is_empty() {
            let is_short = starts.len() <= max_rolled;
            let listed = (!is_short).then(|| Listed::first_of(starts, len));
            let some;
            (some, starts) = starts.split_at(listed.map_or(starts.len(), |all| all.starts.len()));
            let rises = rise(some, len);
            let (least, most) =
                if rises { (some[0], some[some.len() - 1]) } else { extremes(some) };
            self.cover(least.into(), i128::from(most) + i128::from(len - 1))?;
            let is_narrow = (most - least).max(some.len() as i64 * len) <= u32::MAX.into();
            match listed {
                Some(listed) if listed.long_runs > max_rolled && is_narrow => {
                    let id = self.write_listed(listed, least, most + (len - 1), rises).unwrap_or(0);
                    self.writer.push(list, some[0], id);
                }
                _ => {
                    for run in some.chunk_by(|start, next| next - start == len) {
                        self.writer.push(list, run[0], -len * run.len() as i64);
                    }
                }
            }
        }
        Ok(())
    }

    /// Writes a table or runs of varying length, whose displacements lie in `lowest..=highest`. It
    /// gives the id of the step, or `None` if the words are full.
    fn write_listed(
        &mut self,
        listed: Listed<'_>,
        lowest: i64,
        highest: i64,
        rises: bool,
    ) -> Option<i64> {
        let Listed { starts, len, long_runs, block } = listed;
        let (first, elements) = (starts[0], starts.len() as i64 * len);
        let count = block.map_or(long_runs, |block| starts.len() / block);
        let column = column_words(count, 32);
        let (kind, columns) =
            if block.is_some() { (Kind::Table, column) } else { (Kind::Buckets, 2 * column) };
        let span = (highest - lowest).saturating_add(1);
        let mask = if rises && len <= 64 { mask_words(span, elements, long_runs) } else { 0 };

        let at = self.writer.open(kind, count as u64, columns + mask)?;
        let (header, entries) = self.writer.words[at..].split_at_mut(HEADER);
        let (offsets, entries) = entries.split_at_mut(column);
        match block {
            Some(1) => write_column(offsets, starts, 1, |start| start - lowest),
            Some(block) => write_column(offsets, starts, block, |start| start - lowest),
            None => {
                let (firsts, ends) = (firsts_of_long_runs(listed), &mut entries[..column]);
                write_column(offsets, &firsts[..count], 1, |at| starts[at as usize] - lowest);
                write_column(ends, &firsts[1..], 1, |at| i64::from(at) * len);
                header[STRIDE] = 1;
            }
        }
        if mask > 0 {
            write_mask(&mut entries[columns - column..][..mask], starts, len);
        }
        header[CHILD] = block.map_or(-1, |block| -len * block as i64);
        (header[BIAS], header[BITS]) = (lowest - first, 32);
        (header[RUNS], header[MASK]) = (count as i64, mask as i64);
        Some(self.writer.seal(at, elements as u64, lowest - first, highest - first))
    }
}

/// The least and the greatest of some numbers. Two lanes keep the processor busy.
fn extremes(numbers: &[i64]) -> (i64, i64) {
    let last = numbers[numbers.len() - 1];
    let (mut least, mut most) = ([last; 2], [last; 2]);
    for &[a, b] in numbers.as_chunks().0 {
        (least, most) = ([least[0].min(a), least[1].min(b)], [most[0].max(a), most[1].max(b)]);
    }
    (least[0].min(least[1]), most[0].max(most[1]))
}

/// Whether each run of `len` elements ends before the next one starts. It may say no for starts
/// that are more than an `i64` apart.
fn rise(starts: &[i64], len: i64) -> bool {
    let mut blocks = starts.chunks(CHUNK).zip(starts[1..].chunks(CHUNK));
    blocks.all(|(starts, later)| {
        let signs = |(start, next): (&i64, &i64)| {
            let step = next.wrapping_sub(*start);
            // The last part is negative where a fall has wrapped around to a rise.
            step | step.wrapping_sub(len) | next & !start
        };
        starts.iter().zip(later).map(signs).fold(0, |all, signs| all | signs) >= 0
    })
}

/// The place at which each long run begins, and then the number of all starts.
fn firsts_of_long_runs(Listed { starts, len, long_runs, .. }: Listed<'_>) -> vec::Vec<u32> {
    let (mut firsts, mut run) = (vec![0; long_runs + 1], 1);
    for (pair, next) in starts.windows(2).zip(1..) {
        firsts[run] = next;
        run += usize::from(pair[1] - pair[0] != len);
    }
    firsts[long_runs] = starts.len() as u32;
    firsts
}

/// Fills a column of 32 bits with the entries of every `step`-th source.
#[inline(always)]
fn write_column<T: Copy>(words: &mut [i64], sources: &[T], step: usize, entry: impl Fn(T) -> i64) {
    let pairs = sources.chunks_exact(2 * step);
    if let ([odd, ..], Some(last)) = (pairs.remainder(), words.last_mut()) {
        *last = entry(*odd);
    }
    for (word, pair) in words.iter_mut().zip(pairs) {
        *word = entry(pair[0]) | entry(pair[step]) << 32;
    }
}

/// Sets the bits of runs that rise, and have at most 64 elements.
fn write_mask(mask: &mut [i64], starts: &[i64], len: i64) {
    let (first, ones) = (starts[0], u64::MAX >> (64 - len));
    mask.fill(0);
    // The current word stays in a register, since loading it again would wait for the last store.
    let (mut place, mut word) = (0, 0);
    for bit in starts.iter().map(|start| (start - first) as usize) {
        word = core::hint::select_unpredictable(bit / 64 == place, word, 0) | ones << (bit % 64);
        place = bit / 64;
        mask[place] = word as i64;
    }
    if len > 1 {
        for bit in starts.iter().map(|start| (start - first) as usize) {
            if let in_next_word @ 1.. = (u128::from(ones) << (bit % 64) >> 64) as u64 {
                mask[bit / 64 + 1] |= in_next_word as i64;
            }
        }
    }
}
