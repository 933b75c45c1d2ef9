//! Searching loose runs for stretches that repeat.
//!
//! The starts `0, 3, 10, 13, 20, 23` are a stretch with the *period* 2 and the stride 10: each lies
//! 10 after the one two places before. The search *probes* for such a period at a few places only,
//! and then follows it in both directions. The longer it has found nothing, the further apart its
//! probes lie, so an irregular list costs about one comparison for each run.

use alloc::vec::Vec;

use super::terms::{Term, Terms};

/// A stretch is worth a loop if it has this many runs that do not abut, or this many elements.
const MIN_RUNS: usize = 64;
const MIN_ELEMENTS: usize = 512;
/// The least distance between two probes, and the longest period that most of them try.
const PROBE_DISTANCE: usize = 128;
/// A period is followed only if three places within this distance agree with it.
const WINDOW: usize = 24;
/// For each period that a probe tries, it may compare this many starts in vain.
const COMPARISONS_FOR_A_PERIOD: usize = 8;

/// The progress of the search. Its places count from the first loose run.
#[derive(Default)]
pub(super) struct Search {
    /// The place of the next probe, and that of the one before it.
    probe: usize,
    last_probe: usize,
    /// The period of the stretch that may still go on. Its `Repeat` is the last term, and its latest
    /// copy is the first of the loose runs.
    period: Option<usize>,
}

struct Stretch {
    start: usize,
    period: usize,
    stride: i64,
}

impl Search {
    #[inline]
    pub fn is_in_stretch(&self) -> bool {
        self.period.is_some()
    }

    /// Moves the stretches among the loose runs to the terms, with the runs before them. Unless it
    /// `is_last`, it waits where later runs could matter. It gives how many must be loose to go on.
    pub fn run(
        &mut self,
        loose: &mut Vec<i64>,
        run_len: i64,
        terms: &mut Terms,
        is_last: bool,
    ) -> usize {
        let mut rest = &loose[..];
        let needed = loop {
            if let Some(period) = self.period {
                let Some(Term::Repeat { count, stride, .. }) = terms.list.last_mut() else {
                    unreachable!("a stretch ends in its `Repeat`")
                };
                let agreeing = agreeing(rest, period, *stride);
                let may_go_on = !is_last && agreeing + period == rest.len();
                *count += (agreeing / period) as i64;
                rest = &rest[agreeing / period * period..];
                if may_go_on {
                    break 2 * period;
                }
                (rest, *self) = (&rest[period..], Self::default());
                terms.fold();
            }
            let needed = self.probe + 2 * (self.longest_period() + MIN_ELEMENTS);
            if rest.len() < if is_last { self.probe + MIN_RUNS } else { needed } {
                break needed;
            }
            let Some(Stretch { start, period, stride }) = self.stretch_at_probe(rest, run_len)
            else {
                self.last_probe = self.probe;
                self.probe += PROBE_DISTANCE.max(self.probe / 16);
                continue;
            };
            terms.push_runs(&rest[..start], run_len);
            terms.fold();
            terms.push_runs(&rest[start..][..period], run_len);
            terms.list.push(Term::Repeat { terms: 1, count: 1, stride });
            (rest, self.period) = (&rest[start..], Some(period));
        };
        loose.drain(..loose.len() - rest.len());
        needed
    }

    /// The longest period that the next probe tries. The first looks for any loop of a nest. Later
    /// ones look for long periods each time that the irregular part has doubled.
    fn longest_period(&self) -> usize {
        if self.probe == 0 {
            MIN_ELEMENTS
        } else if self.probe.leading_zeros() < self.last_probe.leading_zeros() {
            PROBE_DISTANCE.max(self.probe / 2)
        } else {
            PROBE_DISTANCE
        }
    }

    /// The stretch of the shortest period that reaches the probe, and is worth a loop.
    fn stretch_at_probe(&self, starts: &[i64], run_len: i64) -> Option<Stretch> {
        let (probe, longest) = (self.probe, self.longest_period());
        let mut comparisons = COMPARISONS_FOR_A_PERIOD * longest + 2 * probe.min(longest);
        let step = |at: usize, by: usize| starts[at + by].wrapping_sub(starts[at]);
        if let Some(stretch) = follow(starts, probe, 1, run_len, &mut comparisons) {
            return Some(stretch);
        }
        // A longer period must repeat the first uneven step. Most steps of a dense mask are 1, so
        // this one rules out far more periods than any other would.
        let uneven = probe + agreeing(&starts[probe..], 1, step(probe, 1));
        let later = starts.get(uneven + 2..).filter(|later| later.len() > WINDOW)?;
        let samples = [1, WINDOW / 4, WINDOW].map(|by| (by, step(uneven, by)));
        for (other, period) in later.windows(WINDOW + 1).zip(2..longest + 1) {
            let [a, b, c] = samples.map(|(by, step)| other[by].wrapping_sub(other[0]) ^ step);
            if a | b | c == 0 {
                let stretch = follow(starts, probe, period, run_len, &mut comparisons);
                if stretch.is_some() || comparisons == 0 {
                    return stretch;
                }
            }
        }
        None
    }
}

/// The stretch with this period around the place `probe`, if it is worth a loop. The starts that it
/// compares are taken from `comparisons`.
fn follow(
    starts: &[i64],
    probe: usize,
    period: usize,
    run_len: i64,
    comparisons: &mut usize,
) -> Option<Stretch> {
    let stride = starts[probe + period].wrapping_sub(starts[probe]);
    let agrees = |&at: &usize| starts[at + period].wrapping_sub(starts[at]) == stride;
    let start = (0..probe).rev().take_while(agrees).last().unwrap_or(probe);
    let enough = starts.len().min(probe + 2 * period + MIN_ELEMENTS);
    let agreeing = probe - start + agreeing(&starts[probe..enough], period, stride);
    *comparisons = comparisons.saturating_sub(agreeing);
    let copies = agreeing / period + 1;
    if copies < 2 || copies * period < MIN_RUNS {
        return None;
    }
    let runs = count_gaps(&starts[start..][..=period], run_len);
    let elements = (copies * period).saturating_mul(run_len as usize);
    (copies * runs >= MIN_RUNS || elements >= MIN_ELEMENTS).then_some(Stretch {
        start,
        period,
        stride,
    })
}

/// How many of the first starts lie `stride` before the start that is `period` places later.
fn agreeing(starts: &[i64], period: usize, stride: i64) -> usize {
    const BLOCK: usize = 8;
    let later = &starts[period..];
    let error = |(start, later): (&i64, &i64)| later.wrapping_sub(*start) ^ stride;
    // A whole block takes one branch, and the compiler vectorizes it.
    let blocks = starts.as_chunks::<BLOCK>().0.iter().zip(later.as_chunks::<BLOCK>().0);
    let exact = blocks.take_while(|(a, b)| a.iter().zip(*b).fold(0, |all, p| all | error(p)) == 0);
    let done = BLOCK * exact.count();
    done + starts[done..].iter().zip(&later[done..]).take_while(|&pair| error(pair) == 0).count()
}

/// How often a run of `run_len` elements does not end where the next one starts.
pub(super) fn count_gaps(starts: &[i64], run_len: i64) -> usize {
    let gaps = starts.iter().zip(&starts[1..]).map(|(start, next)| {
        let gap = next.wrapping_sub(*start) ^ run_len;
        // This is `gap != 0`, in operations that every set of vector instructions has.
        (gap | gap.wrapping_neg()) as u64 >> 63
    });
    gaps.sum::<u64>() as usize
}
