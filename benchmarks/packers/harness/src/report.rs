//! The Markdown table of all rows, and the CSV file.

use std::fmt::Write;
use std::fs;

use crate::Group;
use crate::Role::{
    self, Constants, Hand, HandWith, IndexTable, IndexTableWith, Memcpy, MpiDerive, Mpich, OpenMpi,
    Pieces, RunTable, RunTime, RunTimePieces, RunTimeWith, Typerec, Wincode, With,
};
use crate::row::Direction;

pub(crate) const MPI: &[Role] = &[OpenMpi, Mpich];
const TABLE: &[Role] = &[IndexTable, RunTable];

/// The speed of `ours`, as a multiple of that of the fastest of `theirs`.
#[derive(Clone, Copy)]
pub(crate) struct Ratio {
    ours: Role,
    theirs: &'static [Role],
}

pub(crate) const fn against(theirs: &'static [Role]) -> Ratio {
    Ratio { ours: Typerec, theirs }
}

pub(crate) const CONSTANTS: Ratio = Ratio { ours: Constants, theirs: &[Typerec] };
pub(crate) const PIECES: Ratio = Ratio { ours: Pieces, theirs: &[Typerec] };
pub(crate) const RUN_TIME_TABLE: Ratio = Ratio { ours: RunTime, theirs: TABLE };
pub(crate) const RUN_TIME_STATIC: Ratio = Ratio { ours: RunTime, theirs: &[Typerec] };
pub(crate) const RUN_TIME_MPI: Ratio = Ratio { ours: RunTime, theirs: MPI };
pub(crate) const RUN_TIME_PIECES: Ratio = Ratio { ours: RunTimePieces, theirs: &[RunTime] };
pub(crate) const WITH: Ratio = Ratio { ours: With, theirs: &[HandWith] };
pub(crate) const RUN_TIME_WITH: Ratio = Ratio { ours: RunTimeWith, theirs: &[HandWith] };
pub(crate) const RUN_TIME_WITH_TABLE: Ratio =
    Ratio { ours: RunTimeWith, theirs: &[IndexTableWith] };

const COLUMNS: [(&str, Ratio); 15] = [
    ("RT/Table", RUN_TIME_TABLE),
    ("RT/static", RUN_TIME_STATIC),
    ("RT/MPI", RUN_TIME_MPI),
    ("RT Pieces", RUN_TIME_PIECES),
    ("Hand", against(&[Hand])),
    ("Table", against(TABLE)),
    ("memcpy", against(&[Memcpy])),
    ("Open MPI", against(&[OpenMpi])),
    ("MPICH", against(&[Mpich])),
    ("wincode", against(&[Wincode])),
    ("mpi derive", against(&[MpiDerive])),
    ("Constants", CONSTANTS),
    ("Pieces", PIECES),
    (" With", WITH),
    ("RT With", RUN_TIME_WITH),
];

/// One direction of one row.
pub(crate) struct Measurement {
    pub(crate) name: String,
    pub(crate) group: Group,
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

    pub(crate) fn label(&self) -> String {
        format!("{}, {}", self.name, self.direction.name())
    }
}

pub(crate) fn print_head<'a>(settings: impl Iterator<Item = &'a str>) {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let mut setting = vec![model.map_or(std::env::consts::ARCH, |(_, name)| name)];
    for item in settings {
        setting.push(item);
    }
    println!("{}.\n", setting.join("; "));
    println!(
        "Each ratio is a speed as a multiple of another: above 1, typerec wins.\n\
         \"Static\" is `layout!` or the derive, and a peer's column compares it with that peer.\n\
         \"RT\" is the list compiled at run time. \"MPI\" is the better of the two libraries.\n\
         \"Table\" is the faster of a run-time index table and memcpy by runs.\n\
         \"Constants\" is the layout spelled with constants, against its literal spelling.\n\
         \"Pieces\" is the list moved in pieces of 8 KiB, against the same list moved at once.\n\
         \"With\" is `pack_with` or `unpack_with`, against a hand loop with the same arithmetic.\n"
    );
    let titles = COLUMNS.map(|(title, _)| title).join(" | ");
    println!("| {:<52} | {:>8} | {:>9} | {:>9} | {titles} |", "Row", "Bytes", "Static ns", "RT ns");
    println!("|---|{}", "--:|".repeat(3 + COLUMNS.len()));
}

pub(crate) fn print_row(row: &Measurement) {
    print!("| {:<52} | {:>8} |", row.label(), row.bytes);
    for role in [Typerec, RunTime] {
        let nanoseconds = |time| format!("{time:.*}", usize::from(time < 100.0));
        print!(" {:>9} |", row.fastest(&[role]).map_or(String::new(), nanoseconds));
    }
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

pub(crate) fn csv(rows: &[Measurement]) -> String {
    let mut text = String::from("row,direction,bytes,contender,nanoseconds\n");
    for Measurement { name, direction, bytes, times, .. } in rows {
        for (role, time) in times {
            let _ = writeln!(text, "\"{name}\",{},{bytes},{role:?},{time:.2}", direction.name());
        }
    }
    text
}
