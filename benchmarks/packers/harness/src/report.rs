//! The Markdown tables.

use std::fmt::Write;
use std::fs;

use crate::Role::{
    self, Constants, Hand, Memcpy, MpiDerive, Mpich, OpenMpi, RunTime, Typerec, Wincode,
};
use crate::row::Direction;

pub(crate) const MPI: &[Role] = &[OpenMpi, Mpich];
/// memcpy does an easier job: it is the limit, and no rival.
const RIVALS: &[Role] = &[Hand, OpenMpi, Mpich, MpiDerive, Wincode];
const LEAST_AGAINST_RIVALS: f64 = 0.9;

/// The speed of `ours`, as a multiple of that of the fastest of `theirs`.
#[derive(Clone, Copy)]
pub(crate) struct Ratio {
    ours: Role,
    theirs: &'static [Role],
}

pub(crate) const fn against(theirs: &'static [Role]) -> Ratio {
    Ratio { ours: Typerec, theirs }
}

const CONSTANTS: Ratio = Ratio { ours: Constants, theirs: &[Typerec] };
const RUN_TIME: Ratio = Ratio { ours: RunTime, theirs: MPI };

const COLUMNS: [(&str, Ratio); 8] = [
    ("Hand", against(&[Hand])),
    ("memcpy", against(&[Memcpy])),
    ("Open MPI", against(&[OpenMpi])),
    ("MPICH", against(&[Mpich])),
    ("wincode", against(&[Wincode])),
    ("mpi derive", against(&[MpiDerive])),
    ("Constants", CONSTANTS),
    ("Run time", RUN_TIME),
];

/// One direction of one row.
pub(crate) struct Measurement {
    pub(crate) name: String,
    pub(crate) direction: Direction,
    pub(crate) bytes: usize,
    /// Nanoseconds for one call.
    pub(crate) times: Vec<(Role, f64)>,
}

impl Measurement {
    fn fastest(&self, roles: &[Role]) -> Option<f64> {
        let times = self.times.iter().filter(|(role, _)| roles.contains(role));
        times.map(|&(_, time)| time).min_by(f64::total_cmp)
    }

    pub(crate) fn ratio(&self, ratio: Ratio) -> Option<f64> {
        Some(self.fastest(ratio.theirs)? / self.fastest(&[ratio.ours])?)
    }

    fn label(&self) -> String {
        format!("{}, {}", self.name, self.direction.name())
    }
}

pub(crate) fn print_head<'a>(libraries: impl Iterator<Item = &'a str>) {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let mut setting = vec![model.map_or(std::env::consts::ARCH, |(_, name)| name)];
    for library in libraries {
        setting.push(library);
    }
    println!("{}.\n", setting.join("; "));
    println!(
        "A peer's column is typerec's speed as a multiple of that peer's: above 1, typerec wins.\n\
         \"Constants\" is the layout spelled with constants, against its literal spelling.\n\
         \"Run time\" is the layout compiled at run time, against the better MPI.\n"
    );
    let titles = COLUMNS.map(|(title, _)| title).join(" | ");
    println!("| {:<46} | {:>8} | {:>10} | {titles} |", "Row", "Bytes", "typerec ns");
    println!("|---|{}", "--:|".repeat(2 + COLUMNS.len()));
}

pub(crate) fn print_row(row: &Measurement) {
    let time = row.fastest(&[Typerec]).unwrap_or(f64::NAN);
    let digits = usize::from(time < 100.0);
    print!("| {:<46} | {:>8} | {time:>10.digits$} |", row.label(), row.bytes);
    for (title, ratio) in COLUMNS {
        let cell = row.ratio(ratio).map_or(String::new(), multiple);
        print!(" {cell:>width$} |", width = title.len());
    }
    println!();
}

fn multiple(ratio: f64) -> String {
    let digits = if ratio < 9.995 { 2 } else { usize::from(ratio < 99.95) };
    format!("{ratio:.digits$}")
}

pub(crate) fn print_summary(rows: &[Measurement], libraries: usize) {
    println!("\n| Speed | Measured | Target | |\n|---|--:|--:|---|");
    let mean = |title, ratio, target| {
        let logs: Vec<_> = rows.iter().filter_map(|row| Some(row.ratio(ratio)?.ln())).collect();
        let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
        print_target(&format!("{title}, geometric mean of {}", logs.len()), mean, target);
    };
    let worst = |title, ratio, target| match ascending(rows, ratio).first() {
        Some((least, row)) => print_target(&format!("{title} ({})", row.label()), *least, target),
        None => print_target(title, f64::NAN, target),
    };
    mean("Against the hand loop", against(&[Hand]), 1.3);
    mean("Against the better MPI", against(MPI), 2.5);
    mean("Struct slices against wincode", against(&[Wincode]), 1.2);
    mean("Run-time layouts against the better MPI", RUN_TIME, 1.5);
    worst("Worst row against its best peer", against(RIVALS), LEAST_AGAINST_RIVALS);
    worst("Worst row of constants against literals", CONSTANTS, 0.95);

    let mut losers = ascending(rows, against(RIVALS));
    losers.retain(|(ratio, _)| *ratio < LEAST_AGAINST_RIVALS);
    if !losers.is_empty() {
        println!(
            "\n{} rows are below {LEAST_AGAINST_RIVALS}x their best peer. The worst:\n",
            losers.len()
        );
    }
    for (ratio, row) in losers.into_iter().take(15) {
        println!("- {}: {ratio:.2}x", row.label());
    }
    if libraries < MPI.len() {
        println!("\n**This run had {libraries} of the {} MPI libraries.**", MPI.len());
    }
}

fn ascending(rows: &[Measurement], ratio: Ratio) -> Vec<(f64, &Measurement)> {
    let mut rows: Vec<_> = rows.iter().filter_map(|row| Some((row.ratio(ratio)?, row))).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows
}

fn print_target(title: &str, measured: f64, target: f64) {
    if measured.is_nan() {
        println!("| {title} | | {target}x | not measured |");
    } else {
        let verdict = if measured >= target { "met" } else { "**missed**" };
        println!("| {title} | {measured:.2}x | {target}x | {verdict} |");
    }
}

pub(crate) fn csv(rows: &[Measurement]) -> String {
    let mut text = String::from("row,direction,bytes,contender,nanoseconds\n");
    for Measurement { name, direction, bytes, times } in rows {
        for (role, time) in times {
            let _ = writeln!(text, "\"{name}\",{},{bytes},{role:?},{time:.2}", direction.name());
        }
    }
    text
}
