//! A search over every way to write a short list, from the definitions of the constructors.

use std::collections::HashMap;

use crate::generate::Rules;

/// The least cost of a tree that flattens to exactly `list`.
pub fn least_cost(list: &[i64], rules: Rules) -> u64 {
    Exhaustive { rules, known: HashMap::new() }.cost(list)
}

struct Exhaustive {
    rules: Rules,
    known: HashMap<Vec<i64>, u64>,
}

fn from_zero(list: &[i64]) -> Vec<i64> {
    list.iter().map(|d| d - list[0]).collect()
}

/// Every way to cut a list into parts that are not empty.
fn partitions(list: &[i64]) -> impl Iterator<Item = Vec<&[i64]>> {
    (0..1_u32 << (list.len() - 1)).map(move |cuts| {
        let mut ends: Vec<usize> = (1..list.len()).filter(|i| cuts >> (i - 1) & 1 == 1).collect();
        ends.push(list.len());
        let mut start = 0;
        ends.into_iter().map(|end| &list[std::mem::replace(&mut start, end)..end]).collect()
    })
}

fn all_equal(mut values: impl Iterator<Item = i64>) -> bool {
    values.next().is_none_or(|first| values.all(|value| value == first))
}

fn steps(list: &[i64]) -> impl Iterator<Item = i64> {
    list.windows(2).map(|pair| pair[1] - pair[0])
}

impl Exhaustive {
    fn cost(&mut self, list: &[i64]) -> u64 {
        if let Some(&cost) = self.known.get(list) {
            return cost;
        }
        // A node with one copy of the list itself is no tree.
        self.known.insert(list.to_vec(), u64::MAX / 4);
        let mut options = Vec::new();
        if list.iter().copied().eq(0..list.len() as i64) {
            options.push(self.rules.costs.con.into());
        }
        for parts in partitions(list).filter(|_| self.rules.strc).collect::<Vec<_>>() {
            let children: u64 = parts.iter().map(|part| self.anywhere(part)).sum();
            options.push(self.node(self.rules.costs.strc, 2 * parts.len()) + children);
        }
        for block in (1..=list.len()).filter(|block| list.len().is_multiple_of(*block)) {
            if list.chunks(block).all(|copy| from_zero(copy) == from_zero(&list[..block])) {
                self.repetitions(list, block, &mut options);
            }
        }
        let least = options.into_iter().min().unwrap();
        self.known.insert(list.to_vec(), least);
        least
    }

    /// The cost of a child that an index can move.
    fn anywhere(&mut self, list: &[i64]) -> u64 {
        self.cost(&from_zero(list)).min(self.cost(list))
    }

    fn node(&self, fixed: u32, lookups: usize) -> u64 {
        u64::from(fixed) + lookups as u64 * u64::from(self.rules.costs.lookup)
    }

    fn repetitions(&mut self, list: &[i64], block: usize, options: &mut Vec<u64>) {
        let costs = self.rules.costs;
        let starts: Vec<i64> = list.iter().copied().step_by(block).collect();
        let (in_place, moved) = (self.cost(&list[..block]), self.anywhere(&list[..block]));
        options.push(self.node(costs.idx, starts.len()) + moved);
        if all_equal(steps(&starts)) {
            options.push(self.node(costs.vec, 0) + in_place);
        }
        for buckets in partitions(&starts).filter(|_| self.rules.extended) {
            if all_equal(buckets.iter().flat_map(|bucket| steps(bucket))) {
                options.push(self.node(costs.idxbuc, 2 * buckets.len()) + moved);
                let firsts: Vec<i64> = buckets.iter().map(|bucket| bucket[0]).collect();
                if all_equal(steps(&firsts)) {
                    options.push(self.node(costs.vecbuc, buckets.len()) + in_place);
                }
            }
        }
    }
}
