//! The O(n⁴) listing of Ganian, Kalany, Szeider and Träff (arXiv 1506.09100), as the baseline.
//!
//! It differs from the printed listing in one point: an edge weighs two lookups, as in the paper's
//! cost model and lemma. Like the listing, it is for lists in normal form.

use typerec_core::cost::CostModel;

/// The least cost of a basic tree for `list`, shifted to start at 0.
pub fn least_cost(list: &[i64], costs: &CostModel) -> u64 {
    let n = list.len();
    let lookup = u64::from(costs.lookup);
    // `best[i][l]` is for the segment of length `l` at `i`.
    let mut best = vec![vec![u64::MAX; n + 1]; n];
    for l in 1..=n {
        for i in 0..=n - l {
            let segment = &list[i..i + l];
            let mut least = repetition(segment, &best[i], costs);
            if segment.windows(2).all(|pair| pair[1] - pair[0] == 1) {
                least = least.min(costs.con.into());
            }
            let mut path = vec![u64::MAX; l + 1];
            path[0] = 0;
            for from in 0..l {
                let (before, edges) = (path[from] + 2 * lookup, &best[i + from]);
                for to in from + 1..=l.min(from + l - 1) {
                    path[to] = path[to].min(before + edges[to - from]);
                }
            }
            best[i][l] = least.min(path[l].saturating_add(costs.strc.into()));
        }
    }
    best[0][n]
}

fn repetition(segment: &[i64], prefixes: &[u64], costs: &CostModel) -> u64 {
    let n = segment.len();
    let mut least = u64::MAX;
    for q in (1..n).filter(|&q| n.is_multiple_of(q)) {
        let is_copy = |at| (1..q).all(|j| segment[j] - segment[0] == segment[at + j] - segment[at]);
        if (q..n).step_by(q).all(is_copy) {
            let idx = u64::from(costs.idx) + (n / q) as u64 * u64::from(costs.lookup);
            least = least.min(idx + prefixes[q]);
            if (q..n).step_by(q).all(|at| segment[at] - segment[at - q] == segment[q] - segment[0])
            {
                least = least.min(u64::from(costs.vec) + prefixes[q]);
            }
        }
    }
    least
}
