//! Lists over run-time values: how fast they pack, and how long they take to make.
//!
//! Arguments choose among the tables `packing`, `making` and `indices`. The default is all three.

mod face;
mod indices;
mod making;
mod packing;

use std::process::ExitCode;
use std::time::Duration;

use harness::Effort;

const EFFORT: Effort = Effort { time: Duration::from_millis(25), least_rounds: 5 };
const TABLES: [(&str, fn()); 3] =
    [("packing", packing::run), ("making", making::run), ("indices", indices::run)];

fn main() -> ExitCode {
    let chosen: Vec<_> = std::env::args().skip(1).collect();
    if let Some(unknown) = chosen.iter().find(|name| TABLES.iter().all(|table| table.0 != *name)) {
        eprintln!("error: `{unknown}` is none of `packing`, `making` and `indices`");
        return ExitCode::FAILURE;
    }
    for (name, run) in TABLES {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            run();
        }
    }
    ExitCode::SUCCESS
}
