//! Lists whose numbers are all known: solved and lowered here, and emitted as data.

use std::fmt::{self, Write};

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::{Error, Result};
use typerec_core::describe::{self, Action, Fault, Inputs, Sink};
use typerec_core::error::TreeError;
use typerec_core::plan::PlanBuf;
use typerec_core::solve::{Solution, normalize, reconstruct};
use typerec_core::tree::{self, NodeId, Tree};

use super::compile::{Program, Table};
use super::header::{Declaration, List};
use super::words::static_words;
use crate::fragments;

/// How much of a tree the docs show.
const MAX_LINES: usize = 40;
const MAX_COLUMNS: usize = 100;

/// The most words of a sketch that const evaluation has room for.
const MAX_CONST_SKETCH: usize = 1 << 17;

/// The tree of a list, and its plan.
pub fn solve(program: Program, list: &List) -> Result<(Solution, PlanBuf)> {
    let options = list.options.to_core();
    let (solution, written) = if let Some(displacements) = only_table(&program) {
        let (solution, is_short) =
            (reconstruct(displacements, &options), displacements.len() <= MAX_CONST_SKETCH);
        (solution, is_short.then(|| sketch(program, list)).transpose()?)
    } else {
        // A tree in the notation is itself the start, so the result can't cost more.
        let written = only_tree(list).map_or_else(|| sketch(program, list), Ok)?;
        (normalize(&written, &options), Some(written))
    };
    let blame = |error| Error::new(list.span, error);
    let solution = check_proof(solution.map_err(blame)?, list)?;
    let plan = plan(solution.tree(), written.as_ref()).map_err(blame)?;
    Ok((solution, plan))
}

/// The plan of the list as it was written, which a spelling with constants gets too, so that both run
/// the same code. The tree's plan takes its place only where the solver has made that far smaller.
fn plan(solved: &Tree, written: Option<&Tree>) -> std::result::Result<PlanBuf, TreeError> {
    const FAR_SMALLER: usize = 8;
    let solved = PlanBuf::new(tree::root(solved))?;
    let written = written.filter(|written| tree::words(written).len() <= MAX_CONST_SKETCH);
    Ok(match written.map(|written| PlanBuf::new(tree::root(written))) {
        Some(Ok(written)) if written.words().len() <= FAR_SMALLER * solved.words().len() => written,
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

fn only_table(program: &Program) -> Option<&[i64]> {
    match (&program.items[..], &program.tables[..]) {
        ([item], [Table::Known(entries)])
            if matches!(item.action, Action::Table(_, Sink::Emit)) =>
        {
            Some(entries)
        }
        _ => None,
    }
}

fn only_tree(list: &List) -> Option<Tree> {
    let mut tokens: Vec<_> = fragments::contents(list.tokens.clone()).into_iter().take(4).collect();
    tokens.pop_if(|last| matches!(last, TokenTree::Punct(_)));
    match &tokens[..] {
        [name @ TokenTree::Ident(_), arguments] => format!("{name}{arguments}").parse().ok(),
        _ => None,
    }
}

pub fn sketch(mut program: Program, list: &List) -> Result<Tree> {
    let (entries, ends) = program.take_known_tables();
    let inputs = Inputs { constants: &[], entries: &entries, ends: &ends };
    describe::sketch(program.description(), inputs).map_err(|Fault { cause, site }| match site {
        Some(site) => program.sites[site].error(cause.message()),
        None => Error::new(list.span, cause.message()),
    })
}

/// The impls that make a struct the list of `tree` and `plan`.
pub fn impls(
    declaration: &Declaration,
    (tree, is_optimal): (&Tree, bool),
    plan: &PlanBuf,
    list: &List,
) -> TokenStream {
    let krate = list.options.krate();
    let private = quote!(#krate::__private);
    let plan = static_words(plan.words(), &krate);
    let tree = static_words(tree::words(&tree::fold::folded(tree)), &krate);
    let [planned, treed, listed] = [quote!(Planned), quote!(Treed), quote!(Listed)]
        .map(|name| declaration.implement(&quote!(#private::#name)));
    // The words are those that a builder finished, and that lowering wrote for the same list.
    quote! {
        unsafe #planned {
            const PLAN: #private::Plan<'static> = unsafe { #private::Plan::from_words(#plan) };
        }
        #treed {
            const TREE: &'static #krate::Tree = &unsafe { #private::tree_from_words(#tree) };
            const IS_OPTIMAL: ::core::primitive::bool = #is_optimal;
        }
        unsafe #listed {
            type Plan = Self;
            type Solution = Self;
        }
    }
}

/// The impls of an empty list.
pub fn stand_in(declaration: &Declaration, list: &List) -> Option<TokenStream> {
    let tree = tree::build(0, |_| NodeId::EMPTY).ok()?;
    Some(impls(declaration, (&tree, true), &plan(&tree, None).ok()?, list))
}

/// Lines of docs that show the tree.
pub fn docs(solution: &Solution) -> Vec<String> {
    let (len, cost) = (solution.tree().len(), solution.cost());
    let proof = if solution.is_optimal() {
        "proved optimal".to_owned()
    } else {
        format!("not proved optimal; no tree costs less than {}", solution.lower_bound())
    };
    let mut excerpt = Excerpt { lines: vec![String::new()], skipped: 0 };
    if write!(excerpt, "{:#}", solution.tree()).is_err() {
        excerpt.lines.push("...".to_owned());
    }
    let heading = format!("Displacements: {len}. The tree costs {cost} ({proof}):");
    let lines =
        ["", &heading, "", "```text"].into_iter().chain(excerpt.lines.iter().map(String::as_str));
    lines.chain(["```"]).map(|line| format!(" {line}")).collect()
}

/// The first columns of the first lines of a text. Writing fails once there is no more to keep.
struct Excerpt {
    lines: Vec<String>,
    /// How many bytes were left off the ends of lines.
    skipped: usize,
}

impl Write for Excerpt {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            let count = self.lines.len();
            let line = &mut self.lines[count - 1];
            match (character, line.len()) {
                ('\n', _) if count == MAX_LINES => return Err(fmt::Error),
                ('\n', _) => self.lines.push(String::new()),
                (_, ..MAX_COLUMNS) => line.push(character),
                (_, MAX_COLUMNS) => line.push_str("..."),
                _ if self.skipped > 1 << 20 => return Err(fmt::Error),
                _ => self.skipped += 1,
            }
        }
        Ok(())
    }
}
