//! Time, memory and proofs of `reconstruct`, beside the paper's listing.
//!
//! Arguments pick sections: `paper`, `layouts`, `growth`, `fallback`, `structs`. Without any, all run.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../../typerec-core/tests/solver/generate.rs"]
mod generate;
#[path = "../../../typerec-core/tests/solver/layouts.rs"]
mod layouts;
#[path = "../../../typerec-core/tests/solver/paper.rs"]
mod paper;
#[path = "../../../typerec-core/tests/solver/patterns.rs"]
mod patterns;

use std::time::Instant;

use layouts::Layout;
use peak_alloc::PeakAlloc;
use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::solve::{MACRO_BUDGET, Solution, reconstruct, table};
use typerec_core::tree::{self, Builder};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The size at which the paper's listing is the yardstick.
const PAPER_LEN: usize = 384;

struct Run {
    solution: Solution,
    seconds: f64,
    bytes_for_each: f64,
}

/// Solves a list and checks the tree. A quick solve is timed by the best of three.
fn run(list: &[i64], options: &Options) -> Run {
    let (mut seconds, mut tries) = (f64::MAX, 0);
    loop {
        HEAP.reset_peak_usage();
        let (before, start) = (HEAP.current_usage(), Instant::now());
        let solution = reconstruct(list, options).expect("the list is within the limits");
        seconds = seconds.min(start.elapsed().as_secs_f64());
        let bytes_for_each = (HEAP.peak_usage() - before) as f64 / list.len() as f64;
        tries += 1;
        if tries == 3 || seconds > 0.2 {
            assert!(solution.tree().flatten().eq(list.iter().copied()), "wrong tree");
            return Run { solution, seconds, bytes_for_each };
        }
    }
}

fn proved(solution: &Solution) -> String {
    if solution.is_optimal() { "yes".into() } else { format!("no, ≥ {}", solution.lower_bound()) }
}

fn header(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn time_paper(list: &[i64]) -> (u64, f64) {
    let start = Instant::now();
    (paper::least_cost(list, &CostModel::DEFAULT), start.elapsed().as_secs_f64())
}

fn beside_the_paper() {
    header(
        "Beside the paper's listing",
        &["Layout", "n", "Cost", "Listing, ms", "Ours, ms", "Ratio"],
    );
    for rows in [13, 19, 27] {
        let (triangle, hard) =
            (layouts::triangle(rows), layouts::hard((rows * (rows + 1) / 2) as usize, 1));
        for (name, list) in [("Upper triangle", &triangle), (hard[0].name, &hard[0].list)] {
            let ((cost, seconds), ours) = (time_paper(list), run(list, &Options::new()));
            assert_eq!(ours.solution.cost(), cost, "{name}");
            let (theirs, ours) = (seconds * 1e3, ours.seconds * 1e3);
            println!(
                "| {name} | {} | {cost} | {theirs:.0} | {ours:.2} | {:.0} |",
                list.len(),
                theirs / ours
            );
        }
    }
}

fn all_layouts() {
    let (_, yardstick) = time_paper(&layouts::triangle(28)[..PAPER_LEN]);
    header(
        &format!("Layouts (the listing takes {:.0} ms at n = {PAPER_LEN})", yardstick * 1e3),
        &[
            "Layout",
            "n",
            "Cost",
            "Proved",
            "ms",
            "Of the listing's",
            "Bytes each",
            "Extended cost",
            "Proved",
            "Of basic time",
        ],
    );
    for Layout { name, list, known_cost } in
        layouts::applications().into_iter().chain(layouts::everyday(100_000))
    {
        let (basic, extended) =
            (run(&list, &Options::new()), run(&list, &Options::new().extended(true)));
        assert!(basic.solution.cost() <= known_cost.unwrap_or(u64::MAX), "{name}");
        println!(
            "| {name} | {} | {} | {} | {:.2} | {:.3} | {:.0} | {} | {} | {:.1} |",
            list.len(),
            basic.solution.cost(),
            proved(&basic.solution),
            basic.seconds * 1e3,
            basic.seconds / yardstick,
            basic.bytes_for_each.max(extended.bytes_for_each),
            extended.solution.cost(),
            proved(&extended.solution),
            extended.seconds / basic.seconds,
        );
    }
}

fn growth() {
    header(
        "From n = 100,000 to 1,000,000",
        &["Layout", "Proved", "ms", "Time grows by", "Bytes each", "Memory grows by"],
    );
    for (small, large) in layouts::everyday(100_000).iter().zip(layouts::everyday(1_000_000)) {
        let (before, after) =
            (run(&small.list, &Options::new()), run(&large.list, &Options::new()));
        let memory = after.bytes_for_each * large.list.len() as f64
            / (before.bytes_for_each * small.list.len() as f64);
        println!(
            "| {} | {} | {:.0} | {:.1} | {:.0} | {memory:.1} |",
            large.name,
            proved(&after.solution),
            after.seconds * 1e3,
            after.seconds / before.seconds,
            after.bytes_for_each,
        );
    }
}

/// The least cost by the full table, which takes hard lists of this size in seconds.
fn table_cost(list: &[i64]) -> u64 {
    let (mut scratch, options) = (vec![0; 4096 * list.len()], Options::new());
    let tree = tree::build(1 << 20, |out| {
        let found = table::solve(list, &options, &mut (1 << 50), &mut scratch, out);
        found.expect("the edges fit").root
    });
    tree.expect("the tree fits").cost(&CostModel::DEFAULT)
}

/// What the two default budgets reach, against the least cost.
fn fallback() {
    header(
        "Hard lists",
        &[
            "List",
            "n",
            "Least cost",
            "Ratio, macro's budget",
            "Proved",
            "Ratio, default budget",
            "Proved",
            "ms",
            "Bytes each",
        ],
    );
    for len in [2_000, 6_000, 20_000] {
        for Layout { name, list, .. } in layouts::hard(len, 1) {
            let in_macro = run(&list, &Options::new().budget(MACRO_BUDGET)).solution;
            let Run { solution, seconds, bytes_for_each } = run(&list, &Options::new());
            let least = if solution.is_optimal() { solution.cost() } else { table_cost(&list) };
            println!(
                "| {name} | {} | {least} | {:.3} | {} | {:.3} | {} | {:.0} | {bytes_for_each:.0} |",
                list.len(),
                in_macro.cost() as f64 / least as f64,
                proved(&in_macro),
                solution.cost() as f64 / least as f64,
                proved(&solution),
                seconds * 1e3,
            );
        }
    }
}

/// How often the solver of const evaluation proves a struct of up to 32 runs.
/// Whether the solver of const evaluation proves a list of runs.
fn proves(runs: &[(i64, i64)], options: &Options) -> bool {
    let sketch = generate::of_runs(runs);
    let (root, mut words) = (tree::root(&sketch), vec![0; 1 << 14]);
    let mut scratch = vec![0; source_tree::scratch_words(root, options, CONST_STEPS)];
    let out = &mut Builder::new(&mut words);
    let found = source_tree::solve(root, options, CONST_STEPS, &mut scratch, out);
    found.cost == found.lower_bound
}

fn structs() {
    const LISTS: usize = 10_000;
    header(
        "Unproved of 10,000 lists of up to 32 runs in const evaluation",
        &["Family", "Basic", "`extended`", "`idx = 4, lookup = 2`", "`idx = 2`"],
    );
    let with_costs =
        |idx, lookup| Options::new().costs(CostModel { idx, lookup, ..CostModel::DEFAULT });
    let all = [Options::new(), Options::new().extended(true), with_costs(4, 2), with_costs(2, 1)];
    for (name, family) in patterns::FAMILIES {
        let unproved = all.each_ref().map(|options| {
            let rng = &mut fastrand::Rng::with_seed(1);
            let is_unproved = |&list: &usize| {
                let shapes = family(rng, [4, 16, 200, 840, 720_720_000][list % 5], 32);
                !proves(&patterns::placed(&shapes, 0), options)
            };
            (0..LISTS).filter(is_unproved).count().to_string()
        });
        println!("| {name} | {} |", unproved.join(" | "));
    }
}

fn main() {
    let picked: Vec<String> = std::env::args().skip(1).collect();
    let sections: [(&str, fn()); 5] = [
        ("paper", beside_the_paper),
        ("layouts", all_layouts),
        ("growth", growth),
        ("fallback", fallback),
        ("structs", structs),
    ];
    for (name, section) in sections {
        if picked.is_empty() || picked.iter().any(|pick| pick == name) {
            section();
        }
    }
}
