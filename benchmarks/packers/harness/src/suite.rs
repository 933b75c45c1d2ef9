//! The command line, and the course of a run.

use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};
use std::time::Duration;
use std::{env, fs};

use lexopt::prelude::*;

use crate::buffers::Buffers;
use crate::mpi::Mpi;
use crate::report::{self, Measurement};
use crate::row::Direction;
use crate::{Contender, Effort, Group, Role, Row, chart, race, summary};

const USAGE: &str = "\
usage: packers [OPTIONS] [FILTER...]

Runs the rows whose name contains any FILTER, in any case, or else all rows.

  --group NAME only the rows of classic, fields, nests, trees or structs; may be repeated
  --seed N     draw the random nests and trees from this seed
  --unaligned  start both buffers an odd number of elements after a cache line
  --plans      print the plan of each row's run-time list
  --quick      a few seconds in all, at the price of more noise
  --ms N       time each direction of each row for N milliseconds
  --no-mpi     leave out the MPI libraries
  --set NAME   keep typerec to portable, ssse3 or avx2 kernels
  --list       print the names of the rows
  --csv FILE   also write every time, in nanoseconds for one call
  --svg FILE   also draw the chart";

struct Arguments {
    filters: Vec<String>,
    groups: Vec<Group>,
    seed: u64,
    unaligned: bool,
    plans: bool,
    effort: Effort,
    with_mpi: bool,
    list: bool,
    set: Option<String>,
    csv: Option<PathBuf>,
    svg: Option<PathBuf>,
}

impl Arguments {
    fn parse(seed: u64) -> Result<Self, lexopt::Error> {
        let mut this = Self {
            filters: Vec::new(),
            groups: Vec::new(),
            seed,
            unaligned: false,
            plans: false,
            effort: Effort::FULL,
            with_mpi: true,
            list: false,
            set: None,
            csv: None,
            svg: None,
        };
        let mut parser = lexopt::Parser::from_env();
        while let Some(argument) = parser.next()? {
            match argument {
                Long("group") => this.groups.push(parser.value()?.parse_with(group_named)?),
                Long("seed") => this.seed = parser.value()?.parse()?,
                Long("unaligned") => this.unaligned = true,
                Long("plans") => this.plans = true,
                Long("quick") => this.effort = Effort::QUICK,
                Long("ms") => this.effort.time = Duration::from_millis(parser.value()?.parse()?),
                Long("no-mpi") => this.with_mpi = false,
                Long("set") => this.set = Some(parser.value()?.string()?),
                Long("list") => this.list = true,
                Long("csv") => this.csv = Some(parser.value()?.into()),
                Long("svg") => this.svg = Some(parser.value()?.into()),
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

    fn selects(&self, group: Group, name: &str) -> bool {
        let name = name.to_lowercase();
        (self.groups.is_empty() || self.groups.contains(&group))
            && (self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter)))
    }
}

fn group_named(name: &str) -> Result<Group, &'static str> {
    let is_named = |group: &Group| format!("{group:?}").eq_ignore_ascii_case(name);
    Group::ALL.into_iter().find(is_named).ok_or("no such group")
}

/// One run of the benchmark. Rows are measured and printed as they are added.
pub struct Suite {
    arguments: Arguments,
    libraries: Vec<Mpi>,
    measurements: Vec<Measurement>,
    wrong_results: Vec<String>,
    /// The rows whose run-time tree is not proved to have the least cost.
    unproved: Vec<String>,
    /// The group that added rows belong to.
    group: Group,
}

impl Suite {
    /// Reads the command line, and loads the MPI libraries from `PACKERS_MPI` or `mpi_folder`.
    /// `use_set` keeps typerec to the named instruction set, and gives the name of the one in use.
    /// `seed` applies unless the command line gives one.
    ///
    /// # Safety
    ///
    /// No other thread may be running.
    pub unsafe fn start(
        mpi_folder: &Path,
        seed: u64,
        use_set: fn(Option<&str>) -> Option<String>,
    ) -> Self {
        let arguments = Arguments::parse(seed).unwrap_or_else(|error| {
            eprintln!("error: {error}\n\n{USAGE}");
            process::exit(2);
        });
        let Some(set) = use_set(arguments.set.as_deref()) else {
            eprintln!("error: no such instruction set\n\n{USAGE}");
            process::exit(2);
        };
        let mut libraries = Vec::new();
        if arguments.with_mpi && !arguments.list {
            let folder = env::var_os("PACKERS_MPI").map_or(mpi_folder.into(), PathBuf::from);
            // SAFETY: the caller vouches for the threads.
            for library in unsafe { Mpi::load_all(&folder) } {
                match library {
                    Ok(library) => libraries.push(library),
                    Err(which) => println!(
                        "**Running without {which}.** `benchmarks/packers/install-mpi` installs it.\n"
                    ),
                }
            }
        }
        if !arguments.list {
            let versions = libraries.iter().map(|library| library.version.as_str());
            let seed = format!("seed {}", arguments.seed);
            let buffers = if arguments.unaligned { "unaligned buffers" } else { "aligned buffers" };
            report::print_head([set.as_str(), buffers, &seed].into_iter().chain(versions));
        }
        Self {
            arguments,
            libraries,
            measurements: Vec::new(),
            wrong_results: Vec::new(),
            unproved: Vec::new(),
            group: Group::Classic,
        }
    }

    /// The seed of the random groups.
    pub fn seed(&self) -> u64 {
        self.arguments.seed
    }

    /// Puts the rows that are added from here on into `group`.
    pub fn begin(&mut self, group: Group) {
        self.group = group;
    }

    /// Checks and measures a row, unless the command line leaves it out.
    pub fn add(&mut self, name: &str, row: &dyn Fn() -> Row) {
        if !self.arguments.selects(self.group, name) {
            return;
        }
        if self.arguments.list {
            return println!("{name}");
        }
        let Row { data_len, element_sizes, runs, datatype, derived, mut contenders, run_time_list } =
            row();
        if let Some(list) = run_time_list {
            if self.arguments.plans {
                println!("\nThe plan of {name}:\n{}", list.plan);
            }
            if !list.is_optimal {
                self.unproved.push(name.into());
            }
        }
        for library in &self.libraries {
            contenders.extend(datatype.iter().map(|of| library.contender(library.role, of)));
            contenders.extend(derived.iter().map(|of| library.contender(Role::MpiDerive, of)));
        }
        let mut buffers =
            Buffers::new(data_len, &runs, self.arguments.unaligned.then_some(element_sizes));
        for contender in &contenders {
            if let Err(fault) = buffers.check(contender) {
                return self.wrong_results.push(format!("{name}: {:?} {fault}", contender.role));
            }
        }
        contenders.push(Contender::memcpy());
        for direction in [Direction::Pack, Direction::Unpack] {
            let times = race(contenders.len(), self.arguments.effort, |i, calls| {
                buffers.repeat(&contenders[i], direction, calls);
            });
            let measurement = Measurement {
                name: name.into(),
                group: self.group,
                direction,
                bytes: buffers.packed_len(),
                times: contenders.iter().map(|contender| contender.role).zip(times).collect(),
            };
            report::print_row(&measurement);
            self.measurements.push(measurement);
        }
    }

    /// Prints the summary. Fails for a wrong result, and never for a slow one.
    pub fn finish(self) -> ExitCode {
        let mut failures = self.wrong_results;
        if self.arguments.list {
            return ExitCode::SUCCESS;
        }
        if self.measurements.is_empty() && failures.is_empty() {
            failures.push("no row matches; --list prints their names".into());
        }
        summary::print(&self.measurements);
        if !self.unproved.is_empty() {
            println!(
                "\nRun-time trees whose least cost is not proved: {}.",
                self.unproved.join("; ")
            );
        }
        if self.libraries.len() < report::MPI.len() {
            println!("\n**This run had {} of the two MPI libraries.**", self.libraries.len());
        }
        let (Arguments { csv, svg, .. }, rows) = (&self.arguments, &self.measurements);
        for (file, text) in [(csv, report::csv(rows)), (svg, chart::svg(rows))] {
            if let Some(file) = file
                && let Err(error) = fs::write(file, text)
            {
                failures.push(format!("cannot write {}: {error}", file.display()));
            }
        }
        for failure in &failures {
            eprintln!("error: {failure}");
        }
        if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
