//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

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
                Long("dot") => arguments.dot = Some(parser.value()?.into()),
                Long("svg") => arguments.svg = Some(parser.value()?.into()),
                Value(input) if arguments.input.is_none() => arguments.input = Some(input.into()),
                _ => return Err(format!("{}; see --help", word.unexpected()).into()),
            }
        }
        arguments.spare_input()?;
        Ok(Some(arguments))
    }

    /// Refuses to draw over the input.
    fn spare_input(&self) -> Fallible<()> {
        let real = |path: &Option<PathBuf>| path.as_ref()?.canonicalize().ok();
        match real(&self.input) {
            Some(input) if [&self.dot, &self.svg].map(real).contains(&Some(input.clone())) => {
                Err(format!("a drawing would overwrite the input, {}", input.display()).into())
            }
            _ => Ok(()),
        }
    }

    pub fn budget(&self) -> u64 {
        self.budget.unwrap_or(Options::DEFAULT_BUDGET)
    }

    pub fn options(&self) -> Options {
        let options = Options::new().costs(self.costs).budget(self.budget());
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
