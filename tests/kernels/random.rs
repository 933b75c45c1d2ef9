//! Random trees, which test the lowering as well as the kernels.

use fastrand::Rng;
use typerec::Tree;
use typerec_core::plan::{Backend, PlanBuf, Step};

use crate::check::{for_sizes, join, on_each_set, table};

/// A tree whose parts often abut, overlap or repeat. An extreme one may overflow.
fn random_tree(random: &mut Rng, depth: u32, is_extreme: bool) -> String {
    if depth == 0 {
        let most = if random.u8(..8) == 0 { 40 } else { 4 };
        return format!("con({})", random.u64(..most).max(u64::from(random.u8(..16) > 0)));
    }
    let count = if random.u8(..3) == 0 { random.usize(..70) } else { random.usize(1..5) };
    let child = random_tree(random, depth - 1, is_extreme);
    let Ok(tree) = child.parse::<Tree>() else { return child };
    let span =
        tree.highest().zip(tree.lowest()).map_or(0, |(high, low)| (high - low).wrapping_add(1));
    let stride = |random: &mut Rng| match random.u8(..4) {
        0 => span,
        1 => span.wrapping_add(random.i64(1..4)),
        2 if is_extreme => {
            (i64::MAX - random.i64(0..9)) / random.i64(1..6) * (random.i64(0..2) * 2 - 1)
        }
        _ => random.i64(-6..40),
    };
    let (step, substride) = (stride(random), stride(random));
    let (irregularity, mut at) = (random.u8(..), random.i64(-9..9));
    if is_extreme {
        at = random.choice([at, i64::MIN + at.abs(), i64::MAX - at.abs()]).unwrap();
    }
    let mut indices = Vec::new();
    for _ in 0..count {
        indices.push(at);
        at = at.wrapping_add(if random.u8(..) < irregularity { stride(random) } else { step });
    }
    let sizes = join((0..count).map(|_| random.u8(..6)));
    match random.u8(..7) {
        0..3 => format!("vec({count},{step},{child})"),
        3 => table(&indices, &child),
        4 => format!("vecbuc({count},{step},{substride},<{sizes}>,{child})"),
        5 => format!("idxbuc({count},{substride},<{}>,<{sizes}>,{child})", join(indices)),
        _ => {
            let other = |random: &mut Rng| {
                random_tree(random, (depth - 1).min(u32::from(count < 9)), is_extreme)
            };
            let children =
                (0..count).map(|_| if random.bool() { other(random) } else { child.clone() });
            format!("strc({count},<{}>,<{}>)", join(indices), join(children))
        }
    }
}

pub fn cases() -> u32 {
    std::env::var("TYPEREC_CASES").map_or(250, |cases| cases.parse().unwrap())
}

/// The displacements of a step. It checks the lengths and bounds that packers trust on the way.
fn displacements(step: Step<'_>, origin: i64) -> Vec<i64> {
    let mut all = Vec::new();
    if step.is_run() {
        all.extend((0..step.len() as i64).map(|i| origin + i));
    } else {
        for (i, part) in (0..step.count()).map(|i| (i, step.part(i))) {
            assert_eq!((part.before, step.locate(part.before)), (all.len() as u64, i));
            for copy in 0..part.copies as i64 {
                all.extend(displacements(part.step, origin + part.offset + copy * step.stride()));
            }
        }
    }
    assert_eq!(all.len() as u64, step.len());
    let gaps = all.windows(2).filter(|pair| pair[0].wrapping_add(1) != pair[1]).count() as u64;
    assert!(gaps < step.runs() && step.runs() <= step.len().max(1));
    if let (Some(lowest), Some(highest)) = (all.iter().min(), all.iter().max()) {
        assert_eq!(
            (all[0], lowest - origin, highest - origin),
            (origin, step.lowest(), step.highest())
        );
    }
    all
}

#[test]
fn plans_keep_displacements_up_to_the_ends_of_i64() {
    let (mut random, mut checked) = (Rng::with_seed(5), 0);
    for case in 0..8 * cases() {
        let notation = random_tree(&mut random, 1 + case % 3, true);
        if let Ok(tree) = notation.parse::<Tree>()
            && tree.len() <= 1500
        {
            for backend in [Backend::Specializer, Backend::Interpreter] {
                let plan = PlanBuf::new(typerec_core::tree::root(&tree), backend).unwrap();
                let lowered = displacements(plan.plan().root(), plan.plan().origin());
                assert!(tree.flatten().eq(lowered), "{notation}");
            }
            checked += 1;
        }
    }
    assert!(checked > cases());
}

/// A stretch of a list with a long period, whose repetitions may abut.
#[test]
fn plans_keep_lists_with_long_periods() {
    let mut random = Rng::with_seed(6);
    for _ in 0..cases() {
        let (width, block) = (random.i64(10..120), random.i64(1..4));
        let mut body = Vec::from_iter((1..width - 1).filter(|_| random.bool()));
        if random.bool() {
            random.shuffle(&mut body);
        }
        let body = [&[0], &body[..], &[width - random.i64(1..3)]].concat();
        let copies = (0..random.i64(2..9)).flat_map(|i| body.iter().map(move |at| i * width + at));
        let mut list = Vec::from_iter(copies.flat_map(|at| block * at..block * (at + 1)));
        if random.bool() {
            list.truncate(list.len() - random.usize(..=list.len() / 4));
            list.drain(..random.usize(..=list.len() / 4));
        }
        let tree: Tree = table(&list, "con(1)").parse().unwrap();
        let plan = PlanBuf::new(typerec_core::tree::root(&tree), Backend::Specializer).unwrap();
        assert_eq!(displacements(plan.plan().root(), plan.plan().origin()), list);
    }
}

#[test]
fn random_trees_and_their_flat_lists() {
    let mut random = Rng::with_seed(4);
    on_each_set(|bench| {
        for case in 0..cases() {
            let notation = random_tree(&mut random, 1 + case % 3, false);
            let tree: Tree = notation.parse().unwrap();
            let span = tree.highest().unwrap_or(0).max(0) - tree.lowest().unwrap_or(0).min(0);
            if tree.len() <= 1500 && span < 50_000 {
                for_sizes!([1, 4, 12], bench.check_tree(&notation));
                bench.check_tree::<2>(&table(&tree.flatten().collect::<Vec<_>>(), "con(1)"));
            }
        }
    });
}
