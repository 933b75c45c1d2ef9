//! The summary of each group of rows.

use crate::Role::{Hand, IndexTable, RunTable, Wincode};
use crate::report::{
    CONSTANTS, MPI, Measurement, PIECES, RUN_TIME_MPI, RUN_TIME_PIECES, RUN_TIME_STATIC,
    RUN_TIME_TABLE, RUN_TIME_WITH, RUN_TIME_WITH_TABLE, Ratio, WITH, against,
};
use crate::{Group, Ratios};

/// One line of the summary.
struct Comparison {
    title: &'static str,
    ratio: Ratio,
    /// Rows below this ratio are listed.
    floor: f64,
}

const fn compare(title: &'static str, ratio: Ratio, floor: f64) -> Comparison {
    Comparison { title, ratio, floor }
}

const EACH_LIST_GROUP: &[Comparison] = &[
    compare("Run-time list against Table", RUN_TIME_TABLE, 0.85),
    compare("Run-time list against `layout!`", RUN_TIME_STATIC, 0.75),
    compare(
        "`layout!` against the better of Hand and Table",
        against(&[Hand, IndexTable, RunTable]),
        0.8,
    ),
];

const ALL_LISTS: &[Comparison] = &[
    compare("`layout!` against the better MPI", against(MPI), 0.9),
    compare("Run-time list against the better MPI", RUN_TIME_MPI, 0.9),
    compare("Constants against literals", CONSTANTS, 0.95),
    compare("`layout!` in pieces against whole", PIECES, 0.9),
    compare("Run-time list in pieces against whole", RUN_TIME_PIECES, 0.9),
    compare("`layout!` with a closure against Hand", WITH, 0.8),
    compare("Run-time list with a closure against Hand", RUN_TIME_WITH, 0.6),
    compare("Run-time list with a closure against an index table", RUN_TIME_WITH_TABLE, 0.8),
];

const STRUCTS: &[Comparison] = &[
    compare("The derive against Hand", against(&[Hand]), 0.9),
    compare("The derive against wincode", against(&[Wincode]), 0.9),
    compare("The derive against the better MPI", against(MPI), 0.9),
];

pub(crate) fn print(rows: &[Measurement]) {
    use Group::{Classic, Fields, Nests, Structs, Trees};
    print_section(rows, "Classic lists", &[Classic], EACH_LIST_GROUP);
    print_section(rows, "Lists from the fields", &[Fields], EACH_LIST_GROUP);
    print_section(rows, "Random nests", &[Nests], EACH_LIST_GROUP);
    print_section(rows, "Random trees", &[Trees], EACH_LIST_GROUP);
    print_section(rows, "All lists", &[Classic, Fields, Nests, Trees], ALL_LISTS);
    print_section(rows, "Structs", &[Structs], STRUCTS);
}

/// Prints the comparisons that some row of `groups` has figures for.
fn print_section(rows: &[Measurement], heading: &str, groups: &[Group], lines: &[Comparison]) {
    let mut heading = Some(heading);
    for line in lines {
        let rows = rows.iter().filter(|row| groups.contains(&row.group));
        let ratios = rows.filter_map(|row| Some((row.label(), row.ratio(line.ratio)?)));
        if let Some(ratios) = Ratios::new(ratios) {
            if let Some(heading) = heading.take() {
                println!("\n### {heading}\n");
            }
            ratios.print(line.title, line.floor);
        }
    }
}
