//! Signs of life during a long solve.

use std::io::{IsTerminal, stderr};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(500);

/// Runs `solve`, which may tell the steps that it has spent, and reports on standard error.
pub fn with_progress<T>(budget: u64, solve: impl FnOnce(&mut dyn FnMut(u64)) -> T) -> T {
    let (spent, start) = (&AtomicU64::new(0), Instant::now());
    thread::scope(|scope| {
        let (_running, end) = mpsc::channel::<()>();
        scope.spawn(move || {
            // A terminal shows one line that changes; a log gets fewer and fewer.
            let wait =
                || if stderr().is_terminal() { INTERVAL } else { INTERVAL.max(start.elapsed()) };
            while end.recv_timeout(wait()) == Err(RecvTimeoutError::Timeout) {
                let share = match spent.load(Ordering::Relaxed) {
                    0 => String::new(),
                    steps => {
                        format!(", {:.0}% of the budget", 100.0 * steps as f64 / budget as f64)
                    }
                };
                let line_end = if stderr().is_terminal() { '\r' } else { '\n' };
                eprint!("solving: {:.1} s{share}{line_end}", start.elapsed().as_secs_f64());
            }
            if stderr().is_terminal() && start.elapsed() >= INTERVAL {
                eprint!("{:50}\r", "");
            }
        });
        solve(&mut |steps| spent.store(steps.min(budget), Ordering::Relaxed))
    })
}
