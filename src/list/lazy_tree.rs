//! Working out the tree of a list that was made without one, when it is first asked for.

use std::thread;

use typerec_core::plan::{Kind, Plan, Step};
use typerec_core::solve::tree_of_plan;
use typerec_core::tree::{self, Tree};

use crate::{Options, normalize};

/// A loop of so few iterations may cost less as an `idx`. A nest without one needs no solver.
const SHORT_LOOP: u64 = 6;
/// The solver's budget. The most takes some tens of milliseconds.
const BASE_STEPS: u64 = 200_000;
const STEPS_PER_WORD: u64 = 64;
const MAX_STEPS: u64 = 4_000_000;
/// The solvers keep their tables on the stack, since const evaluation shares them. They need most of
/// a MiB, which the caller's thread may not have.
const SOLVER_STACK: usize = 4 << 20;

/// The tree of a plan that [surely has one](Plan::surely_has_tree).
///
/// A plan has forgotten how the user's loops were written, and that way may have been cheaper. So
/// unless the list `was_flat`, a short solve follows. It is left out where no thread can be started.
pub(super) fn work_out(plan: Plan<'_>, was_flat: bool) -> Tree {
    let tree = tree_of_plan(plan, was_flat).expect("the plan is within the limits of a tree");
    let is_long_loop = |step: Step<'_>| step.kind() == Kind::Loop && step.count() > SHORT_LOOP;
    if was_flat || plan.steps().all(is_long_loop) {
        return tree;
    }
    let budget = MAX_STEPS.min(BASE_STEPS + STEPS_PER_WORD * tree::words(&tree).len() as u64);
    let solve = || normalize(&tree, &Options::new().budget(budget)).ok();
    let solved = thread::scope(|scope| {
        let solver = thread::Builder::new().stack_size(SOLVER_STACK).spawn_scoped(scope, solve);
        solver.ok()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    solved.map_or(tree, |solved| solved.tree().clone())
}
