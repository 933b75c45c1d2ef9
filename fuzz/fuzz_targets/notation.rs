//! Any text is refused at a place within it, or is a tree that survives being written and read.

#![no_main]

use typerec::prelude::*;
use typerec::{CompiledList, CostModel, Tree};

const MAX_FLATTENED: u64 = 2000;

libfuzzer_sys::fuzz_target!(|text: &str| match text.parse::<Tree>() {
    Ok(tree) => check(&tree),
    Err(error) => {
        let line = text.split('\n').nth(error.line() - 1).expect("a line of the text");
        assert!(error.column() <= line.chars().count() + 1, "{error}");
    }
});

fn check(tree: &Tree) {
    assert_eq!(tree.to_string().parse().as_ref(), Ok(tree));
    assert_eq!(format!("{tree:#}").parse().as_ref(), Ok(tree));
    let dag = tree.fold();
    assert_eq!(dag.tree(), tree);
    assert!(dag.cost(&CostModel::DEFAULT) <= tree.cost(&CostModel::DEFAULT));

    let compiled = CompiledList::new(tree).expect("a short text has a small plan");
    if tree.len() <= MAX_FLATTENED {
        let list: Vec<i64> = tree.flatten().collect();
        assert_eq!(tree.len(), list.len() as u64);
        assert_eq!(tree.lowest(), list.iter().copied().min());
        assert_eq!(tree.highest(), list.iter().copied().max());
        let runs = compiled.runs().flat_map(|run| (0..run.len as i64).map(move |i| run.start + i));
        assert!(runs.eq(list));
    }
}
