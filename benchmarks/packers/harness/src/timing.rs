//! Timing that holds up on a shared machine.
//!
//! Contenders take turns in short batches, in a new order each round, so that a slow spell hits
//! them all alike. Noise only ever adds time, so the lower quartile of the batches is reported.

use std::time::{Duration, Instant};

use crate::Contender;
use crate::buffers::Buffers;
use crate::row::Direction;

/// Long enough to hide the clock, and short enough to fit between interruptions.
const BATCH: Duration = Duration::from_micros(150);

/// How long one direction of one row is timed for.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) time: Duration,
    pub(crate) least_rounds: usize,
}

/// The nanoseconds that one call takes, for each contender.
pub(crate) fn measure(
    buffers: &mut Buffers<'_>,
    contenders: &[Contender],
    direction: Direction,
    effort: Effort,
) -> Vec<f64> {
    let mut time = |contender, repeats| {
        let start = Instant::now();
        buffers.repeat(contender, direction, repeats);
        start.elapsed()
    };
    let batches: Vec<_> =
        contenders.iter().map(|contender| batch_size(|n| time(contender, n))).collect();
    let mut samples = vec![Vec::new(); contenders.len()];
    let mut order: Vec<_> = (0..contenders.len()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let start = Instant::now();
    while samples[0].len() < effort.least_rounds || start.elapsed() < effort.time {
        random.shuffle(&mut order);
        for &i in &order {
            // Untimed: each batch starts from the caches that its own contender leaves.
            time(&contenders[i], batches[i].div_ceil(8));
            let elapsed = time(&contenders[i], batches[i]);
            samples[i].push(elapsed.as_secs_f64() * 1e9 / batches[i] as f64);
        }
    }
    samples.into_iter().map(lower_quartile).collect()
}

/// The number of calls that fill a batch.
fn batch_size(mut time: impl FnMut(u64) -> Duration) -> u64 {
    let mut repeats = 1;
    loop {
        let elapsed = time(repeats).min(time(repeats));
        if elapsed >= BATCH / 4 {
            return (repeats as f64 * BATCH.div_duration_f64(elapsed)).ceil() as u64;
        }
        repeats *= 4;
    }
}

fn lower_quartile(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 4]
}
