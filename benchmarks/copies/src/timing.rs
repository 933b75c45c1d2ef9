//! Timing rivals in turn.

use std::time::{Duration, Instant};

const ROUNDS: usize = 15;
const BATCH: Duration = Duration::from_micros(1500);

/// The median time of one call of `run`, in nanoseconds, for each of `N` rivals.
pub fn race<const N: usize>(mut run: impl FnMut(usize, u32)) -> [f64; N] {
    let mut time = |rival, calls| {
        let start = Instant::now();
        run(rival, calls);
        start.elapsed()
    };
    let mut calls = 1;
    while time(0, calls).min(time(0, calls)) < BATCH {
        calls *= 2;
    }
    let mut samples = [[0.0; ROUNDS]; N];
    for round in 0..ROUNDS {
        for (rival, samples) in samples.iter_mut().enumerate() {
            // No rival pays for what the one before it left in the caches.
            time(rival, 1);
            samples[round] = time(rival, calls).as_secs_f64() * 1e9 / f64::from(calls);
        }
    }
    samples.map(|mut samples| {
        samples.sort_by(f64::total_cmp);
        samples[ROUNDS / 2]
    })
}
