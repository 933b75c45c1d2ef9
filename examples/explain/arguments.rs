//! The command line.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use lexopt::prelude::*;
use typerec::{CostModel, Options};

use crate::Fallible;

pub const HELP: &str = "\
Finds the least-cost tree of a list of displacements, and shows it with its copy plan.

Usage: explain [OPTIONS] [INPUT]

INPUT is an index file, a file of tree notation, or the notation itself.
Without it, or with -, standard input is read.

The solve:
  --extended       allow vecbuc and idxbuc
  --no-strc        allow no strc
  --costs LIST     change the cost model, as in idx=4,lookup=2
  --budget STEPS   the work that the search may do

The output:
  --full           print the whole tree, however large
  --layout         also print a layout! line to paste
  --dot FILE       write the tree for Graphviz
  --svg FILE       draw the tree above the memory that it selects
With - as FILE, the drawing goes to standard output in place of the report.
";

#[derive(Default)]
pub struct Arguments {
    pub input: Option<PathBuf>,
    pub extended: bool,
    pub no_strc: bool,
    pub costs: CostModel,
    pub budget: Option<u64>,
    pub full: bool,
    pub layout: bool,
    pub dot: Option<PathBuf>,
    pub svg: Option<PathBuf>,
}

impl Arguments {
    /// Gives nothing if help was asked for.
    pub fn parse(words: impl Iterator<Item = OsString>) -> Fallible<Option<Self>> {
        let (mut parser, mut arguments) = (lexopt::Parser::from_args(words), Self::default());
        while let Some(word) = parser.next()? {
            match word {
                Short('h') | Long("help") => return Ok(None),
                Long("extended") => arguments.extended = true,
                Long("no-strc") => arguments.no_strc = true,
                Long("costs") => set_costs(&mut arguments.costs, &parser.value()?.string()?)?,
                Long("budget") => arguments.budget = Some(budget(&parser.value()?.string()?)?),
                Long("full") => arguments.full = true,
                Long("layout") => arguments.layout = true,
                Long("dot") => arguments.dot = Some(drawing(parser.value()?, "digraph")?),
                Long("svg") => arguments.svg = Some(drawing(parser.value()?, "<svg")?),
                Value(input) if arguments.input.is_none() => arguments.input = Some(input.into()),
                _ => return Err(format!("{}; see --help", word.unexpected()).into()),
            }
        }
        Ok(Some(arguments))
    }

    pub fn options(&self) -> Options {
        let budget = self.budget.unwrap_or(Options::DEFAULT_BUDGET);
        let options = Options::new().costs(self.costs).budget(budget);
        options.extended(self.extended).strc(!self.no_strc)
    }

    /// The same options, as `#[layout(...)]` spells them.
    pub fn macro_options(&self) -> Vec<String> {
        let (mut costs, mut defaults) = (self.costs, CostModel::DEFAULT);
        let changed: Vec<String> = (named(&mut costs).into_iter().zip(named(&mut defaults)))
            .filter(|(cost, default)| cost != default)
            .map(|((name, cost), _)| format!("{name} = {cost}"))
            .collect();
        let options = [
            self.extended.then(|| "extended".into()),
            self.no_strc.then(|| "no_strc".into()),
            (!changed.is_empty()).then(|| format!("costs({})", changed.join(", "))),
            self.budget.map(|budget| format!("budget = {budget}")),
        ];
        options.into_iter().flatten().collect()
    }
}

/// The path for a drawing that begins with `start`. If the name was forgotten, the next word stands
/// here, and that is an option or the input.
fn drawing(path: OsString, start: &str) -> Fallible<PathBuf> {
    let path = PathBuf::from(path);
    if path.to_string_lossy().starts_with("--") {
        return Err(format!("expected the name of a drawing, found {}", path.display()).into());
    }
    let mut existing = Vec::new();
    if path != Path::new("-") && path.is_file() {
        File::open(&path)?.take(start.len() as u64).read_to_end(&mut existing)?;
    }
    if !start.as_bytes().starts_with(&existing) {
        return Err(
            format!("a drawing would overwrite {}, which is not one", path.display()).into()
        );
    }
    Ok(path)
}

fn named(costs: &mut CostModel) -> [(&'static str, &mut u32); 7] {
    let CostModel { con, vec, idx, strc, vecbuc, idxbuc, lookup } = costs;
    [
        ("con", con),
        ("vec", vec),
        ("idx", idx),
        ("strc", strc),
        ("vecbuc", vecbuc),
        ("idxbuc", idxbuc),
        ("lookup", lookup),
    ]
}

fn set_costs(costs: &mut CostModel, list: &str) -> Fallible<()> {
    for setting in list.split(',') {
        let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
        let (name, mut known) = (name.trim(), named(costs).into_iter());
        let (_, cost) = known.find(|cost| cost.0 == name).ok_or(format!(
            "unknown cost `{name}`; expected con, vec, idx, strc, vecbuc, idxbuc or lookup"
        ))?;
        *cost = value.trim().parse().map_err(|_| {
            format!("the cost `{name}` takes an integer from 0 to {}, as in {name}=4", u32::MAX)
        })?;
    }
    Ok(())
}

fn budget(text: &str) -> Result<u64, String> {
    let steps = text.replace('_', "").parse();
    steps.map_err(|_| format!("--budget takes a whole number of steps, not `{text}`"))
}
