//! Times run-time permutations of axes beside other crates. `--help` lists the options.

mod contenders;
mod permutation;

use std::any::type_name;
use std::process::{self, ExitCode};
use std::time::Duration;

use harness::{Effort, Ratios, race};
use lexopt::prelude::*;

use contenders::{Element, PEERS};
use permutation::Permutation;

const USAGE: &str = "\
usage: permutations [OPTIONS] [FILTER...]

Runs the rows whose name contains any FILTER, in any case, or else all rows.

  --seed N     draw the shuffled orders of axes from this seed
  --unaligned  start both buffers an odd number of elements after a cache line
  --plans      print typerec's plan for each row
  --quick      the fewest rounds, at the price of more noise
  --ms N       time each row for N milliseconds
  --check      check the results, and time nothing";

/// The summary lists the rows below this ratio.
const FLOOR: f64 = 0.85;
const PAGE: usize = 4096;
/// Half a page from the input, so that loads and stores of a plain copy do not alias in the cache.
const OUTPUT_OFFSET: usize = PAGE / 2 + 64;

fn add_rows(suite: &mut Suite) {
    use Permutation as P;
    let seed = suite.arguments.seed;
    suite.add::<f32>("5 x 20,000", P::reversed(&[5, 20_000]));
    suite.add::<f32>("20,000 x 5", P::reversed(&[20_000, 5]));
    suite.add::<f32>("Square of 64", P::reversed(&[64, 64]));
    suite.add::<f32>("Square of 1024", P::reversed(&[1024, 1024]));
    suite.add::<f64>("Square of 2048", P::reversed(&[2048, 2048]));
    suite.add::<u8>("Square of 512", P::reversed(&[512, 512]));
    suite.add::<f32>("Square of 301", P::reversed(&[301, 301]));
    suite.add::<f32>("Square of 1999", P::reversed(&[1999, 1999]));
    suite.add::<f64>("97 x 211", P::reversed(&[97, 211]));
    suite.add::<u8>("HWC to CHW, 1080 x 1920 x 3", P::new(&[1080, 1920, 3], &[2, 0, 1]));
    suite.add::<f64>("Three axes reversed", P::reversed(&[50, 60, 70]));
    suite.add::<f32>("Four axes of 32 reversed", P::reversed(&[32; 4]));
    suite.add::<f32>("Four odd axes reversed", P::reversed(&[13, 17, 19, 23]));
    suite.add::<f32>("NCHW to NHWC, 64 channels", P::new(&[8, 64, 56, 56], &[0, 2, 3, 1]));
    suite.add::<f32>("NCHW to NHWC, 3 channels", P::new(&[4, 3, 224, 224], &[0, 2, 3, 1]));
    suite.add::<f32>("Attention heads", P::new(&[4, 197, 12, 64], &[0, 2, 1, 3]));
    suite.add::<f32>("Six odd axes", P::new(&[5, 7, 3, 9, 5, 7], &[3, 5, 0, 4, 2, 1]));
    suite.add::<f64>("Seven odd axes shuffled", P::shuffled(&[3, 5, 7, 3, 5, 7, 5], seed));
    suite.add::<f32>("Eight odd axes reversed", P::reversed(&[5, 3, 7, 5, 3, 5, 7, 5]));
    suite.add::<f32>("16 axes of two reversed", P::reversed(&[2; 16]));
    suite.add::<f32>("16 axes of two shuffled", P::shuffled(&[2; 16], seed));
}

fn main() -> ExitCode {
    let arguments = Arguments::parse().unwrap_or_else(|error| {
        eprintln!("error: {error}\n\n{USAGE}");
        process::exit(2);
    });
    if !arguments.only_check {
        println!("A peer's column is typerec's speed as a multiple of that peer's.\n");
        println!(
            "| {:<36} | {:>6} | typerec us | {} | Best peer |",
            "Row",
            "KiB",
            PEERS.join(" | ")
        );
        println!("|---|{}", "--:|".repeat(3 + PEERS.len()));
    }
    let mut suite = Suite { arguments, selected: 0, ratios: Vec::new(), failures: Vec::new() };
    add_rows(&mut suite);
    if let Some(ratios) = Ratios::new(suite.ratios) {
        println!();
        ratios.print("Against the best peer", FLOOR);
    }
    if suite.selected == 0 {
        suite.failures.push("no row matches".into());
    }
    for failure in &suite.failures {
        eprintln!("error: {failure}");
    }
    if suite.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

struct Arguments {
    filters: Vec<String>,
    seed: u64,
    unaligned: bool,
    plans: bool,
    only_check: bool,
    effort: Effort,
}

impl Arguments {
    fn parse() -> Result<Self, lexopt::Error> {
        let mut this = Self {
            filters: Vec::new(),
            seed: 1,
            unaligned: false,
            plans: false,
            only_check: false,
            effort: Effort::FULL,
        };
        let mut parser = lexopt::Parser::from_env();
        while let Some(argument) = parser.next()? {
            match argument {
                Long("seed") => this.seed = parser.value()?.parse()?,
                Long("unaligned") => this.unaligned = true,
                Long("plans") => this.plans = true,
                Long("quick") => this.effort = Effort::QUICK,
                Long("ms") => this.effort.time = Duration::from_millis(parser.value()?.parse()?),
                Long("check") => this.only_check = true,
                Long("help") | Short('h') => {
                    println!("{USAGE}");
                    process::exit(0);
                }
                Value(filter) => this.filters.push(filter.string()?.to_lowercase()),
                _ => return Err(argument.unexpected()),
            }
        }
        Ok(this)
    }

    fn selects(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }
}

struct Suite {
    arguments: Arguments,
    /// How many rows the filters have let through.
    selected: usize,
    /// The name of each timed row, and typerec's speed as a multiple of the best peer's.
    ratios: Vec<(String, f64)>,
    failures: Vec<String>,
}

impl Suite {
    /// Checks and measures a row, unless the command line leaves it out.
    fn add<T: Element>(&mut self, name: &str, permutation: Permutation) {
        let name = format!("{name}, {}", type_name::<T>());
        if !self.arguments.selects(&name) {
            return;
        }
        self.selected += 1;
        if self.arguments.plans {
            println!("\nThe plan of {name}:\n{}", contenders::compile(&permutation));
        }
        let skew = if self.arguments.unaligned { size_of::<T>() } else { 0 };
        let (mut input, mut output) = (Vec::new(), Vec::new());
        let input = place::<T>(&mut input, permutation.len(), skew);
        let output = place::<T>(&mut output, permutation.len(), OUTPUT_OFFSET + 3 * skew);
        input.iter_mut().zip(0..).for_each(|(value, index)| *value = T::at(index));

        let contenders = contenders::all::<T>(&permutation);
        let expected: Vec<_> = permutation.sources().into_iter().map(T::at).collect();
        for contender in &contenders {
            output.fill(T::BLANK);
            (contender.repeat)(input, output, 1);
            if *output != *expected {
                return self.failures.push(format!("{name}: {} is wrong", contender.name));
            }
        }
        if self.arguments.only_check {
            return println!("{name}: {} contenders are right", contenders.len());
        }

        let times = race(contenders.len(), self.arguments.effort, |i, calls| {
            (contenders[i].repeat)(input, output, calls);
        });
        let (ours, best) = (times[0], times[1..].iter().copied().fold(f64::INFINITY, f64::min));
        print!("| {name:<36} | {:>6} | {:>10.1} |", size_of_val(input) >> 10, ours / 1e3);
        for peer in PEERS {
            let position = contenders.iter().position(|contender| contender.name == peer);
            let cell = position.map_or(String::new(), |i| format!("{:.2}", times[i] / ours));
            print!(" {cell:>width$} |", width = peer.len());
        }
        println!(" {:>9.2} |", best / ours);
        self.ratios.push((name, best / ours));
    }
}

/// Makes room in `memory` for `len` elements that start `offset` bytes after a page boundary.
fn place<T: Element>(memory: &mut Vec<T>, len: usize, offset: usize) -> &mut [T] {
    memory.resize(len + (PAGE + offset) / size_of::<T>(), T::BLANK);
    let start = memory.as_ptr().align_offset(PAGE) + offset / size_of::<T>();
    &mut memory[start..][..len]
}
