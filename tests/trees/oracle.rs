//! Random trees, with their notation, displacements and cost worked out from the definitions.

use std::collections::BTreeMap;

use fastrand::Rng;
use typerec::CostModel;

pub struct Sample {
    pub text: String,
    pub displacements: Vec<i64>,
    pub cost: u64,
}

/// Makes trees, and notes the cost of the top node of each distinct subtree.
pub struct Generator<'a> {
    pub random: &'a mut Rng,
    pub costs: CostModel,
    pub distinct: BTreeMap<String, u64>,
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("<{}>", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

fn copies(child: &Sample, shifts: impl IntoIterator<Item = i64>) -> Vec<i64> {
    let shifted = |shift| child.displacements.iter().map(move |d| d + shift);
    shifts.into_iter().flat_map(shifted).collect()
}

impl Generator<'_> {
    pub fn tree(&mut self, levels: u32) -> Sample {
        let c = self.count();
        let (d, e) = (self.random.i64(-9..30), self.random.i64(-2..5));
        let indices: Vec<i64> = (0..c).map(|_| self.random.i64(-20..40)).collect();
        let sizes: Vec<i64> = (0..c).map(|_| self.count()).collect();
        let kind = if levels == 0 { 0 } else { self.random.u8(0..6) };
        let arity = match kind {
            0 => 0,
            3 => c,
            _ => 1,
        };
        let children: Vec<Sample> = (0..arity).map(|_| self.tree(levels - 1)).collect();
        let (i, b, costs) = (list(&indices), list(&sizes), self.costs);
        let buckets = |starts: Vec<i64>| {
            let bucket = |(start, &size)| (0..size).map(move |k| start + k * e);
            copies(&children[0], starts.into_iter().zip(&sizes).flat_map(bucket))
        };
        let strided: Vec<i64> = (0..c).map(|k| k * d).collect();
        let only = children.first().map_or("", |child| &child.text);
        let (text, displacements, fixed, lookups) = match kind {
            0 => (format!("con({c})"), (0..c).collect(), costs.con, 0),
            1 => (format!("vec({c},{d},{only})"), copies(&children[0], strided), costs.vec, 0),
            2 => (format!("idx({c},{i},{only})"), copies(&children[0], indices), costs.idx, c),
            3 => {
                let texts = list(children.iter().map(|child| &child.text));
                let all = children.iter().zip(indices).flat_map(|(child, at)| copies(child, [at]));
                (format!("strc({c},{i},{texts})"), all.collect(), costs.strc, 2 * c)
            }
            4 => (format!("vecbuc({c},{d},{e},{b},{only})"), buckets(strided), costs.vecbuc, c),
            _ => (format!("idxbuc({c},{e},{i},{b},{only})"), buckets(indices), costs.idxbuc, 2 * c),
        };
        let own = u64::from(fixed) + lookups as u64 * u64::from(costs.lookup);
        self.distinct.insert(text.clone(), own);
        Sample { text, displacements, cost: own + children.iter().map(|c| c.cost).sum::<u64>() }
    }

    fn count(&mut self) -> i64 {
        if self.random.u8(..12) == 0 { 0 } else { self.random.i64(1..5) }
    }
}

/// A random tree of at most `levels` levels above its leaves.
pub fn random_tree(random: &mut Rng, levels: u32) -> Sample {
    Generator { random, costs: CostModel::default(), distinct: BTreeMap::new() }.tree(levels)
}
