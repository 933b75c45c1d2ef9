//! The report on standard output.

use std::fmt::Write;

use typerec::{CompiledList, Solution};

use crate::Fallible;
use crate::arguments::Arguments;
use crate::input::Input;
use crate::outline::{Limits, Outline};

const LIMITS: Limits = Limits { entries: 16, leaves: 32 };
const PLAN_LINES: usize = 40;

pub fn write(input: &Input, solution: &Solution, arguments: &Arguments) -> Fallible<String> {
    let (tree, costs) = (solution.tree(), &arguments.costs);
    let mut out = match arguments.full {
        true => format!("{tree:#}"),
        false => Outline::new(tree, LIMITS).indented(0),
    };
    if out.contains('…') {
        out.push_str("\n(shortened; --full prints all of it)");
    }
    write!(out, "\n\ndisplacements  {}", input.len())?;
    if let Some((lowest, highest)) = tree.lowest().zip(tree.highest()) {
        write!(out, ", from {lowest} to {highest}")?;
    }
    let plain = u128::from(costs.idx)
        + u128::from(costs.con)
        + u128::from(costs.lookup) * u128::from(input.len());
    write!(out, "\ncost           {}, against {plain} for the plain list", solution.cost())?;
    if let Input::Tree(given) = input {
        write!(out, " and {} as given", given.cost(costs))?;
    }
    writeln!(out, "\nproof          {}", proof(solution))?;
    writeln!(out, "\ncopy plan")?;
    let plan = CompiledList::new(tree)?.to_string();
    let mut lines = plan.lines();
    for line in lines.by_ref().take(if arguments.full { usize::MAX } else { PLAN_LINES }) {
        writeln!(out, "{line}")?;
    }
    if lines.next().is_some() {
        writeln!(out, "(shortened; --full prints more)")?;
    }
    if arguments.layout {
        match &arguments.macro_options()[..] {
            [] => writeln!(out, "\nlayout![{tree}]")?,
            options => writeln!(out, "\nlayout![#[layout({})] {tree}]", options.join(", "))?,
        }
    }
    Ok(out)
}

fn proof(solution: &Solution) -> String {
    if solution.is_optimal() {
        return "proved optimal".into();
    }
    let bound = solution.lower_bound();
    format!("not proved; no tree costs less than {bound}, and a larger --budget may close the gap")
}
