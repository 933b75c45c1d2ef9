//! Timing that holds up on a shared machine.
//!
//! Contenders take turns in short batches, in a new order each round, so that a slow spell hits
//! them all alike. Noise only ever adds time, so the lower quartile of the batches is reported.

use std::time::{Duration, Instant};

/// Long enough to hide the clock, and short enough to fit between interruptions.
const BATCH: Duration = Duration::from_micros(150);

/// How long one race lasts.
#[derive(Clone, Copy)]
pub struct Effort {
    pub time: Duration,
    pub least_rounds: usize,
}

impl Effort {
    pub const FULL: Self = Self { time: Duration::from_millis(500), least_rounds: 9 };
    pub const QUICK: Self = Self { time: Duration::from_millis(15), least_rounds: 3 };
}

/// The nanoseconds that one call takes, for each of `count` contenders.
///
/// `repeat(contender, calls)` must call the contender of that number so many times.
pub fn race(count: usize, effort: Effort, mut repeat: impl FnMut(usize, u64)) -> Vec<f64> {
    let mut time = |contender, calls| {
        let start = Instant::now();
        repeat(contender, calls);
        start.elapsed()
    };
    let batches: Vec<_> = (0..count).map(|i| batch_size(|calls| time(i, calls))).collect();
    let mut samples = vec![Vec::new(); count];
    let mut order: Vec<_> = (0..count).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let start = Instant::now();
    while samples[0].len() < effort.least_rounds || start.elapsed() < effort.time {
        random.shuffle(&mut order);
        for &i in &order {
            // Untimed: each batch starts from the caches that its own contender leaves.
            time(i, batches[i].div_ceil(8));
            let elapsed = time(i, batches[i]);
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
