//! Seeded lists that are built to provoke the solvers' rules, and the options to solve them under.

use fastrand::Rng;
use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::tree::Tree;

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub costs: CostModel,
    pub extended: bool,
    pub strc: bool,
}

impl Rules {
    pub const DEFAULT: Self = Self { costs: CostModel::DEFAULT, extended: false, strc: true };

    pub fn random(rng: &mut Rng) -> Self {
        let family = rng.u8(0..8);
        let mut cost = |default| match family {
            0..3 => default,
            3 => 1,
            4 => rng.u32(0..4),
            5 => [0, 1, 5, 40, u32::MAX][rng.usize(0..5)],
            _ => rng.u32(1..=default * 2 + 1),
        };
        let (con, vec, idx, strc) = (cost(6), cost(6), cost(6), cost(6));
        let costs =
            CostModel { con, vec, idx, strc, vecbuc: cost(6), idxbuc: cost(6), lookup: cost(1) };
        Self { costs, extended: rng.u8(0..3) == 0, strc: rng.u8(0..8) != 0 }
    }

    pub fn options(self) -> Options {
        Options::new().costs(self.costs).extended(self.extended).strc(self.strc)
    }
}

pub fn from_differences(differences: impl IntoIterator<Item = i64>) -> Vec<i64> {
    let mut at = 0;
    let rest = differences.into_iter().map(|difference| {
        at += difference;
        at
    });
    std::iter::once(0).chain(rest).collect()
}

/// A list of 1 to `most` displacements, of a random family.
pub fn list(rng: &mut Rng, most: usize) -> Vec<i64> {
    let len = rng.usize(most / 3..most);
    let mut differences = match rng.u8(0..7) {
        0 => {
            let letters = rng.usize(2..4);
            (0..len).map(|_| [1, 2, -1][rng.usize(0..letters)]).collect()
        }
        1 => {
            let period_len = rng.usize(1..=len / 3 + 1);
            let mut period = nested(rng, period_len);
            period.push(difference(rng));
            period.into_iter().cycle().skip(rng.usize(0..20)).take(len).collect()
        }
        2 => runs(rng, len),
        3 => buckets(rng, len),
        _ => nested(rng, len),
    };
    for _ in 0..rng.usize(0..3) * rng.usize(0..2) {
        let at = rng.usize(0..=differences.len());
        differences.insert(at, difference(rng));
    }
    differences.truncate(most - 1);
    let shift = if rng.bool() { 0 } else { rng.i64(-9..9) };
    from_differences(differences).into_iter().map(|d| d + shift).collect()
}

fn difference(rng: &mut Rng) -> i64 {
    if rng.u8(0..4) == 0 { rng.i64(-40..40) } else { [1, 1, 2, 3, 0, -1][rng.usize(0..6)] }
}

/// About `len` differences of a random tree. Its joints are often 1, so that blocks abut.
pub fn nested(rng: &mut Rng, len: usize) -> Vec<i64> {
    if len < 2 || rng.usize(0..len) < 2 {
        return vec![if rng.bool() { 1 } else { difference(rng) }; len];
    }
    let count = rng.usize(2..=(len + 1).min(7));
    let (kind, stride, block) = (rng.u8(0..4), difference(rng), nested(rng, (len + 1) / count - 1));
    let mut all = block.clone();
    for _ in 1..count {
        all.push(if kind < 2 { stride } else { difference(rng) });
        all.extend(if kind < 3 { block.clone() } else { nested(rng, len / count) });
    }
    all
}

/// Runs of a few related lengths, with few distinct gaps.
fn runs(rng: &mut Rng, len: usize) -> Vec<i64> {
    let (unit, mut all) = (rng.usize(1..5), Vec::new());
    while all.len() < len {
        all.extend(vec![1; unit * rng.usize(1..4) + rng.usize(0..8) / 7 - 1]);
        all.push(rng.i64(2..4));
    }
    all
}

/// A `vecbuc` whose buckets may be full, or overlap.
fn buckets(rng: &mut Rng, len: usize) -> Vec<i64> {
    let (substride, full, block) = (rng.i64(-2..4), rng.i64(1..5), rng.i64(1..3));
    let stride = substride * full + rng.i64(0..4) / 3;
    let mut list = Vec::new();
    for bucket in 0.. {
        for copy in 0..rng.i64(1..full + 3) {
            list.extend((0..block).map(|i| bucket * stride + copy * substride + 7 * i));
        }
        if list.len() > len {
            break;
        }
    }
    list.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

pub fn joined<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

/// Runs, given as their first displacements and lengths.
pub fn of_runs(runs: &[(i64, i64)]) -> Tree {
    let children = joined(runs.iter().map(|(_, len)| format!("con({len})")));
    format!("strc({},<{}>,<{children}>)", runs.len(), joined(runs.iter().map(|run| run.0)))
        .parse()
        .unwrap()
}
