//! `layout!`, against displacements that plain Rust computes.

mod builds;
mod constants;
#[cfg(not(emulated))]
mod costs;
#[cfg(not(emulated))]
mod fragments;
mod literals;
mod long;
mod one_pass;
mod random;
mod random_rust;
mod run_time;
mod rust;
#[cfg(not(emulated))]
mod spellings;
#[path = "../support/mod.rs"]
mod support;

use typerec::Tree;
use typerec::prelude::*;

/// Checks the tree and the packers of a list against its displacements.
#[track_caller]
fn check_parts(list: &impl List, tree: &Tree, expected: impl IntoIterator<Item = i64>) {
    let expected: Vec<i64> = expected.into_iter().collect();
    assert_eq!(tree.flatten().collect::<Vec<_>>(), expected, "{tree}");
    assert_eq!(list.len(), expected.len());
    let origin = -expected.iter().copied().min().unwrap_or(0).min(0);
    let size = origin + expected.iter().copied().max().unwrap_or(0).max(0) + 1;
    let data: Vec<i64> = (-origin..size - origin).collect();
    let mut packed = vec![0; expected.len()];
    assert_eq!(list.pack_at(&data, origin as usize, &mut packed), Ok(expected.len()));
    assert_eq!(packed, expected);

    let numbers: Vec<i64> = (1..=expected.len() as i64).collect();
    let (mut ours, mut naive) = (vec![0; data.len()], vec![0; data.len()]);
    list.unpack_at(&numbers, &mut ours, origin as usize).unwrap();
    expected.iter().zip(numbers).for_each(|(at, number)| naive[(origin + at) as usize] = number);
    assert_eq!(ours, naive);
}

#[track_caller]
fn check(list: impl StaticList, expected: impl IntoIterator<Item = i64>) {
    assert_eq!(size_of_val(&list), 0);
    check_parts(&list, list.tree(), expected);
}
