//! Random trees, which test the lowering as well as the kernels.

use fastrand::Rng;
use typerec::Tree;

use crate::check::{for_sizes, join, on_each_set, table};

/// A tree whose parts often abut, overlap or repeat.
fn random_tree(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let most = if random.u8(..8) == 0 { 40 } else { 4 };
        return format!("con({})", random.u64(..most).max(u64::from(random.u8(..16) > 0)));
    }
    let count = if random.u8(..3) == 0 { random.usize(..70) } else { random.usize(1..5) };
    let child = random_tree(random, depth - 1);
    let tree: Tree = child.parse().unwrap();
    let span = tree.highest().zip(tree.lowest()).map_or(0, |(high, low)| high - low + 1);
    let stride = |random: &mut Rng| match random.u8(..4) {
        0 => span,
        1 => span + random.i64(1..4),
        _ => random.i64(-6..40),
    };
    let (step, substride) = (stride(random), stride(random));
    let (irregularity, mut at) = (random.u8(..), random.i64(-9..9));
    let mut indices = Vec::new();
    for _ in 0..count {
        indices.push(at);
        at += if random.u8(..) < irregularity { stride(random) } else { step };
    }
    let sizes = join((0..count).map(|_| random.u8(..6)));
    match random.u8(..7) {
        0..3 => format!("vec({count},{step},{child})"),
        3 => table(&indices, &child),
        4 => format!("vecbuc({count},{step},{substride},<{sizes}>,{child})"),
        5 => format!("idxbuc({count},{substride},<{}>,<{sizes}>,{child})", join(indices)),
        _ => {
            let other =
                |random: &mut Rng| random_tree(random, (depth - 1).min(u32::from(count < 9)));
            let children =
                (0..count).map(|_| if random.bool() { other(random) } else { child.clone() });
            format!("strc({count},<{}>,<{}>)", join(indices), join(children))
        }
    }
}

#[test]
fn random_trees_and_their_flat_lists() {
    let cases = std::env::var("TYPEREC_CASES").map_or(250, |cases| cases.parse().unwrap());
    let mut random = Rng::with_seed(4);
    on_each_set(|bench| {
        for case in 0..cases {
            let notation = random_tree(&mut random, 1 + case % 3);
            let tree: Tree = notation.parse().unwrap();
            let span = tree.highest().unwrap_or(0).max(0) - tree.lowest().unwrap_or(0).min(0);
            if tree.len() <= 1500 && span < 50_000 {
                for_sizes!([1, 4, 12], bench.check_tree(&notation));
                bench.check_tree::<2>(&table(&tree.flatten().collect::<Vec<_>>(), "con(1)"));
            }
        }
    });
}
