//! Expanding a list that the macro has solved: its tree and its copy plan become static data.

use std::fmt::{self, Write};

use proc_macro2::TokenStream;
use quote::quote;
use typerec_core::plan::{Backend, PlanBuf};
use typerec_core::solve::Solution;
use typerec_core::tree::{self, NodeId, Tree};

use super::words::static_words;
use crate::list::parse::{Declaration, List};
use crate::list::validate::Solved;

/// How much of a tree the docs show.
const MAX_LINES: usize = 40;
const MAX_COLUMNS: usize = 100;

/// The impls that make the declared struct a list.
pub fn impls(
    declaration: &Declaration,
    Solved { solution, plan }: &Solved,
    list: &List,
) -> TokenStream {
    impls_of_tree(declaration, solution.tree(), solution.is_optimal(), plan, list)
}

fn impls_of_tree(
    declaration: &Declaration,
    tree: &Tree,
    is_optimal: bool,
    plan: &PlanBuf,
    list: &List,
) -> TokenStream {
    let krate = list.options.krate();
    let private = quote!(#krate::__private);
    let plan = static_words(plan.words(), &krate);
    let tree = static_words(tree::words(&tree::fold::folded(tree)), &krate);
    let [has_plan, has_tree, generated_list] =
        [quote!(HasPlan), quote!(HasTree), quote!(GeneratedList)]
            .map(|name| declaration.implement(&quote!(#private::#name)));
    // The emitted `unsafe` is sound because the tree's words come from a valid `Tree`, and the
    // plan's from a `PlanBuf` with the same displacements.
    quote! {
        unsafe #has_plan {
            const PLAN: #private::Plan<'static> = unsafe { #private::Plan::from_words(#plan) };
        }
        #has_tree {
            const TREE: &'static #krate::Tree = &unsafe { #private::tree_from_words(#tree) };
            const IS_OPTIMAL: ::core::primitive::bool = #is_optimal;
        }
        unsafe #generated_list {
            type Plan = Self;
            type Solution = Self;
        }
    }
}

/// The impls of an empty list. Beside an error, they keep the uses of the struct from causing more.
pub fn stub(declaration: &Declaration, list: &List) -> Option<TokenStream> {
    let tree = tree::build(0, |_| NodeId::EMPTY).ok()?;
    Some(impls_of_tree(
        declaration,
        &tree,
        true,
        &PlanBuf::new(tree::root(&tree), Backend::Specializer).ok()?,
        list,
    ))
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

/// The first columns of the first lines of a text. Writing fails once the excerpt is full, or once
/// much has been skipped, which stops the formatting of a huge tree early.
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
