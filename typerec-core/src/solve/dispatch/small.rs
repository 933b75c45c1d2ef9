//! Which exact solver takes a source tree that has few displacements or few runs: the table, the
//! runs solver, or both.

use crate::options::Options;
use crate::solve::MAX_ENTRIES;
use crate::solve::prices::{Cost, Prices};
use crate::solve::runs::{self, MAX_RUNS, Runs};
use crate::solve::{Found, table};
use crate::tree::{Builder, Kind, Node};

/// The longest list that goes to the table.
pub(super) const LONGEST_TABLE: usize = 384;

/// The words of the temporary builder, from which a solver's tree is copied to the result.
const TREE_WORDS: usize = 3 * MAX_ENTRIES as usize;

/// The scratch words of [`SmallSolvers`]. The table reuses the runs solver's words, which are
/// enough for all edges of the longest table.
pub(super) const SCRATCH_WORDS: usize = LONGEST_TABLE + TREE_WORDS + runs::SCRATCH_WORDS;

pub(super) struct SmallSolvers<'a> {
    pub options: &'a Options,
    pub prices: Prices,
    /// The steps that are left for improving the tree.
    pub steps: &'a mut i64,
    pub scratch: &'a mut [i64],
}

/// What [`SmallSolvers::read`] found. The displacements of a short list are at the front of the scratch.
pub(super) struct SmallInput {
    runs: Option<Runs>,
    len: u64,
}

impl SmallSolvers<'_> {
    /// Reads a tree that is not empty, if it is small enough for one of the solvers.
    pub const fn read(&mut self, node: Node<'_>) -> Option<SmallInput> {
        if *self.steps < 0 {
            return None;
        }
        let (mut runs, len) = (Runs::EMPTY, node.len());
        let has_runs = runs.append(node, 0);
        *self.steps -= 12 * runs.visits as i64;
        if len <= LONGEST_TABLE as u64 {
            if has_runs {
                flatten_runs_into(&runs, self.scratch);
            } else {
                flatten_into(node, 0, self.scratch, self.steps);
            }
        } else if !has_runs {
            return None;
        }
        Some(SmallInput { runs: if has_runs { Some(runs) } else { None }, len })
    }

    /// Solves the input that was read last. If the best tree costs less than `cap`, it is copied to
    /// `out`, with equal subtrees shared through the hash table `seen`.
    pub const fn solve_shared(
        &mut self,
        input: &SmallInput,
        cap: Cost,
        seen: &mut [usize],
        out: &mut Builder<'_>,
    ) -> Option<Found> {
        let (list, rest) = self.scratch.split_at_mut(LONGEST_TABLE);
        let (words, scratch) = rest.split_at_mut(TREE_WORDS);
        let (mut builder, mut best) = (Builder::new(words), None);
        let is_short = input.len <= MAX_RUNS as u64;
        // The table is quicker where most runs are single displacements.
        if let Some(runs) = &input.runs
            && !(is_short && input.len < 2 * runs.count as u64)
        {
            // If the table can take the list, half of the steps are kept for it.
            let reserve = if input.len <= LONGEST_TABLE as u64 { *self.steps / 2 } else { 0 };
            *self.steps -= reserve;
            best = runs::solve(runs, &self.prices, self.steps, scratch, &mut builder);
            *self.steps += reserve;
            // A search that was cut short may have built a cheaper node than it priced.
            if let Some(found) = &mut best {
                found.cost = builder.node(found.root).cost(&self.options.costs) as Cost;
            }
        }
        let is_proved = matches!(best, Some(found) if found.cost == found.lower_bound);
        if !is_proved && input.len <= LONGEST_TABLE as u64 && *self.steps > 0 {
            let list = list.split_at(input.len as usize).0;
            if let Some(found) = table::solve(list, self.options, self.steps, scratch, &mut builder)
            {
                best = Some(found);
            }
        }
        match best {
            Some(found) if found.cost < cap && !builder.has_failed() => {
                Some(Found { root: out.copy_sharing(builder.node(found.root), seen), ..found })
            }
            _ => None,
        }
    }
}

/// Writes the displacements of some runs.
const fn flatten_runs_into(runs: &Runs, list: &mut [i64]) {
    let (mut run, mut at) = (0, 0);
    while run < runs.count {
        list[at as usize] = runs.first[run] + (at - runs.position[run]);
        at += 1;
        run += (at == runs.position[run + 1]) as usize;
    }
}

/// Writes the displacements of a node at `base`.
const fn flatten_into(node: Node<'_>, base: i64, list: &mut [i64], steps: &mut i64) {
    let (count, mut at, mut i) = (node.count(), 0, 0);
    *steps -= 6;
    if matches!(node.kind(), Kind::Con) {
        while i < count {
            list[i as usize] = base.wrapping_add(i as i64);
            i += 1;
        }
        return;
    }
    while i < count && at < node.len() as usize {
        let (part, mut copy) = (node.part(node.visited_part(i)), 0);
        while copy < part.copies && !part.child.is_empty() {
            let within = node.substride().wrapping_mul(copy as i64);
            let base = base.wrapping_add(part.index).wrapping_add(within);
            flatten_into(part.child, base, list.split_at_mut(at).1, steps);
            (at, copy) = (at + part.child.len() as usize, copy + 1);
        }
        i += 1;
    }
}
