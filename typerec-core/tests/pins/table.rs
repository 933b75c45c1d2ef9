//! Compares the solvers with a table of what both releases, bbc9da9 and 17d3dc1, found.
//!
//! A row holds the name of an input, a checksum of its text, and one cell for each route and set of
//! options. A cell is the cost of the tree, with `?` after it if that cost is not proved to be the
//! least. It is `-` where there is no tree. Set `TYPEREC_WRITE_PINS=1` to write the table instead.

use std::{env, fmt, fs};

use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::solve::{MACRO_BUDGET, normalize};
use typerec_core::tree::{self, Tree};

/// One row of a table.
pub struct Input {
    pub name: String,
    /// What the tree was made from. Its checksum shows when a generator has changed.
    pub text: String,
    pub tree: Tree,
}

/// The longest list that also goes to `normalize`, which is slow on long ones without optimization.
const LONGEST_NORMALIZED: u64 = 200;

/// The longest list whose solved tree is compared with it displacement by displacement.
const LONGEST_FLATTENED: u64 = 2000;

/// The options of one column.
struct Setting {
    name: &'static str,
    costs: CostModel,
    extended: bool,
    strc: bool,
}

const SETTINGS: [Setting; 5] = {
    let costs = CostModel::DEFAULT;
    let default = Setting { name: "default", costs, extended: false, strc: true };
    [
        Setting { name: "default", ..default },
        Setting { name: "extended", extended: true, ..default },
        Setting { name: "no_strc", strc: false, ..default },
        Setting {
            name: "idx=4,lookup=2",
            costs: CostModel { idx: 4, lookup: 2, ..costs },
            ..default
        },
        Setting { name: "vec=20", costs: CostModel { vec: 20, ..costs }, ..default },
    ]
};

#[derive(Clone, Copy, Debug)]
enum Route {
    /// The solver of const evaluation, run natively with the same steps.
    Constant,
    /// `normalize`, with the budget that the macro gives to a list of literals.
    Literal,
}

#[derive(Clone, Copy)]
struct Outcome {
    cost: u64,
    is_proved: bool,
}

impl Outcome {
    fn parse(cell: &str) -> Option<Self> {
        let cost = || cell.trim_end_matches('?').parse().expect("a cell is a cost or `-`");
        (cell != "-").then(|| Self { cost: cost(), is_proved: !cell.ends_with('?') })
    }

    /// A proved cost must stay exactly as it is: a lower one would show that a proof is wrong.
    fn is_as_good_as(self, pinned: Self) -> bool {
        if pinned.is_proved {
            self.is_proved && self.cost == pinned.cost
        } else {
            self.cost <= pinned.cost
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.cost, if self.is_proved { "" } else { "?" })
    }
}

/// Solves an input, and checks that the tree describes it.
fn solve(input: &Input, route: Route, setting: &Setting) -> Option<Outcome> {
    let options = Options::new().costs(setting.costs).extended(setting.extended).strc(setting.strc);
    let (given, mut lower_bound) = (&input.tree, 0);
    let solved = match route {
        Route::Constant => {
            let root = tree::root(given);
            let mut scratch = vec![0; source_tree::scratch_words(root, &options, CONST_STEPS)];
            let solved = tree::build(1 << 16, |out| {
                let found = source_tree::solve(root, &options, CONST_STEPS, &mut scratch, out);
                lower_bound = found.lower_bound as u64;
                found.root
            });
            solved.ok()?
        }
        Route::Literal if given.len() > LONGEST_NORMALIZED => return None,
        Route::Literal => {
            let solution = normalize(given, &options.budget(MACRO_BUDGET)).ok()?;
            lower_bound = solution.lower_bound();
            solution.into_tree()
        }
    };
    let summary = |tree: &Tree| (tree.len(), tree.lowest(), tree.highest());
    let is_same = summary(&solved) == summary(given)
        && (given.len() > LONGEST_FLATTENED || solved.flatten().eq(given.flatten()));
    assert!(is_same, "{route:?}, {}: {solved} is not {}", setting.name, input.text);
    let cost = solved.cost(&setting.costs);
    Some(Outcome { cost, is_proved: cost == lower_bound })
}

fn columns() -> impl Iterator<Item = (Route, &'static Setting)> {
    let with_settings = |route| SETTINGS.iter().map(move |setting| (route, setting));
    [Route::Constant, Route::Literal].into_iter().flat_map(with_settings)
}

fn cell(outcome: Option<Outcome>) -> String {
    outcome.map_or("-".to_owned(), |outcome| outcome.to_string())
}

/// The start of an input's row: its name and its checksum.
fn label(input: &Input) -> String {
    let add = |sum: u16, byte| sum.wrapping_mul(31).wrapping_add(u16::from(byte));
    format!("{}\t{:04x}\t", input.name, input.text.bytes().fold(0, add))
}

fn write(path: &str, inputs: &[Input]) {
    let titles = columns().map(|(route, setting)| format!("{route:?} {}", setting.name));
    let mut table = format!("Input\tChecksum\t{}\n", Vec::from_iter(titles).join("\t"));
    for input in inputs {
        let cells = columns().map(|(route, setting)| cell(solve(input, route, setting)));
        table += &format!("{}{}\n", label(input), Vec::from_iter(cells).join("\t"));
    }
    fs::write(path, table).unwrap();
}

/// Fails if any input has a dearer tree than the table at `path` records, or has lost its proof.
pub fn check(path: &str, inputs: &[Input]) {
    if env::var_os("TYPEREC_WRITE_PINS").is_some() {
        return write(path, inputs);
    }
    let (table, mut losses) = (fs::read_to_string(path).unwrap(), Vec::new());
    assert_eq!(table.lines().count(), 1 + inputs.len(), "{path} was written for other inputs");
    for (input, row) in inputs.iter().zip(table.lines().skip(1)) {
        let Some(cells) = row.strip_prefix(&label(input)) else {
            panic!("this row of {path} was written for another input than {}: {row}", input.text)
        };
        assert_eq!(cells.split('\t').count(), columns().count(), "{row}");
        for ((route, setting), pinned) in columns().zip(cells.split('\t')) {
            let Some(pinned) = Outcome::parse(pinned) else { continue };
            let found = solve(input, route, setting);
            if !found.is_some_and(|found| found.is_as_good_as(pinned)) {
                let (Input { name, text, .. }, options, found) = (input, setting.name, cell(found));
                losses.push(format!("{name}, {route:?}, {options}: {found} for {pinned}: {text}"));
            }
        }
    }
    assert!(losses.is_empty(), "{} results are worse:\n{}", losses.len(), losses.join("\n"));
}
