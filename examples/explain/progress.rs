//! Signs of life during a long solve.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(500);

/// Runs `solve`, and meanwhile reports on standard error how long it has taken.
pub fn with_progress<T>(solve: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    thread::scope(|scope| {
        let (_running, end) = mpsc::channel::<()>();
        scope.spawn(move || {
            // A terminal shows one line that changes; a log gets fewer and fewer.
            let wait =
                || if stderr().is_terminal() { INTERVAL } else { INTERVAL.max(start.elapsed()) };
            while end.recv_timeout(wait()) == Err(RecvTimeoutError::Timeout) {
                let line_end = if stderr().is_terminal() { '\r' } else { '\n' };
                eprint!("solving: {:.1} s{line_end}", start.elapsed().as_secs_f64());
            }
            if stderr().is_terminal() && start.elapsed() >= INTERVAL {
                eprint!("{:50}\r", "");
            }
        });
        solve()
    })
}
