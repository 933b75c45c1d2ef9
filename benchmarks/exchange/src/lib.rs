//! Timing that the two programs share.

use std::time::Instant;

use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

const ROUNDS: usize = 41;

/// Prints a line, on one rank only.
#[macro_export]
macro_rules! say {
    ($world:ident, $($format:tt)*) => {
        if $world.rank() == 0 {
            println!($($format)*);
        }
    };
}

/// The microseconds that `step` takes for each of `methods` methods: the median of the rounds, on
/// the slower rank. In each round the methods take turns, with a batch of steps that is the longer
/// the fewer `bytes` a step moves.
pub fn race(
    world: &SimpleCommunicator,
    methods: usize,
    bytes: usize,
    mut step: impl FnMut(usize),
) -> Vec<f64> {
    let batch = (1_000_000 / (bytes + 5000)).max(1);
    let mut samples = vec![Vec::new(); methods];
    for _ in 0..ROUNDS {
        for (method, samples) in samples.iter_mut().enumerate() {
            // Untimed: it brings the ranks into step, and the method's buffers into the cache.
            step(method);
            let start = Instant::now();
            (0..batch).for_each(|_| step(method));
            samples.push(start.elapsed().as_secs_f64() * 1e6 / batch as f64);
        }
    }
    let median =
        |mut samples: Vec<f64>| *samples.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1;
    let medians: Vec<_> = samples.into_iter().map(median).collect();
    let mut slowest = vec![0.0; methods];
    world.all_reduce_into(&medians, &mut slowest, SystemOperation::max());
    slowest
}

/// Numbers as cells of a table.
pub fn cells(numbers: impl IntoIterator<Item = f64>, decimals: usize) -> String {
    numbers.into_iter().map(|number| format!(" {number:.decimals$} |")).collect()
}
