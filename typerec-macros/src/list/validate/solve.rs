//! Solving a list whose numbers are all known to the macro.
//!
//! The program is evaluated to a source tree, which has the list's displacements in the shape of
//! its loops. That finds errors such as a division by zero. The solver then looks for a least-cost
//! tree.

use proc_macro2::TokenTree;
use syn::{Error, Result};
use typerec_core::error::TreeError;
use typerec_core::input::list::{self, Action, EvalError, Inputs, Sink};
use typerec_core::plan::{Backend, PlanBuf};
use typerec_core::solve::{Solution, normalize, reconstruct};
use typerec_core::tree::{self, Tree};

use super::compile::{Compiled, Table};
use crate::fragments;
use crate::list::parse::List;

/// The size in words of the largest source tree that const evaluation can hold.
const MAX_CONST_WORDS: usize = 1 << 17;

/// The least-cost tree of a list, and the copy plan that its packers run.
pub struct Solved {
    pub solution: Solution,
    pub plan: PlanBuf,
}

pub fn solve(program: Compiled, list: &List) -> Result<Solved> {
    let options = list.options.to_core();
    let (solution, source) = if let Some(displacements) = only_table(&program) {
        let (solution, is_short) =
            (reconstruct(displacements, &options), displacements.len() <= MAX_CONST_WORDS);
        (solution, is_short.then(|| source_tree(program, list)).transpose()?)
    } else {
        // The solver starts from a tree in the text notation as it is, so that the result never
        // costs more than the user's own tree.
        let source = only_tree(list).map_or_else(|| source_tree(program, list), Ok)?;
        (normalize(&source, &options), Some(source))
    };
    let at_list = |error| Error::new(list.span, error);
    let solution = check_proof(solution.map_err(at_list)?, list)?;
    let plan = plan(solution.tree(), source.as_ref()).map_err(at_list)?;
    Ok(Solved { solution, plan })
}

/// Chooses the copy plan.
///
/// It is normally made from the source tree, as it is for a list with constants, so that a list
/// packs with the same code in either spelling. The plan of the solved tree is used only if it is
/// far smaller.
fn plan(solved: &Tree, source: Option<&Tree>) -> std::result::Result<PlanBuf, TreeError> {
    const FAR_SMALLER: usize = 8;
    let solved = PlanBuf::new(tree::root(solved), Backend::Specializer)?;
    let source = source.filter(|source| tree::words(source).len() <= MAX_CONST_WORDS);
    Ok(match source.map(|source| PlanBuf::new(tree::root(source), Backend::Specializer)) {
        Some(Ok(source)) if source.words().len() <= FAR_SMALLER * solved.words().len() => source,
        _ => solved,
    })
}

fn check_proof(solution: Solution, list: &List) -> Result<Solution> {
    match list.options.require_optimal {
        Some(span) if !solution.is_optimal() => {
            let (cost, bound) = (solution.cost(), solution.lower_bound());
            let message = format!(
                "the best tree found costs {cost}, but the search only proved that none costs less \
                 than {bound}; let it work longer with `budget = N` (the default is {}), or remove \
                 `require_optimal`",
                typerec_core::solve::MACRO_BUDGET,
            );
            Err(Error::new(span, message))
        }
        _ => Ok(solution),
    }
}

/// The displacements, if the list is nothing but literals or one file.
fn only_table(program: &Compiled) -> Option<&[i64]> {
    match (&program.items[..], &program.tables[..]) {
        ([item], [Table::Known(entries)])
            if matches!(item.action, Action::Table(_, Sink::Emit)) =>
        {
            Some(entries)
        }
        _ => None,
    }
}

/// The tree, if the list is nothing but one tree in the text notation with plain numbers.
fn only_tree(list: &List) -> Option<Tree> {
    let mut tokens: Vec<_> = fragments::contents(list.tokens.clone()).into_iter().take(4).collect();
    tokens.pop_if(|last| matches!(last, TokenTree::Punct(_)));
    match &tokens[..] {
        [name @ TokenTree::Ident(_), arguments] => format!("{name}{arguments}").parse().ok(),
        _ => None,
    }
}

/// Evaluates a program that has no constants.
pub fn source_tree(mut program: Compiled, list: &List) -> Result<Tree> {
    let (entries, ends) = program.take_known_tables();
    let inputs = Inputs { entries: &entries, ends: &ends, ..Inputs::default() };
    list::source_tree(program.program(), inputs).map_err(|EvalError { cause, site }| match site {
        Some(site) => program.sites[site].error(cause.message()),
        None => Error::new(list.span, cause.message()),
    })
}
