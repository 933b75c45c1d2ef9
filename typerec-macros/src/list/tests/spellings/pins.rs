//! The corpus costs no more than in the releases, and keeps its proofs.

#[path = "../../../../../typerec-core/tests/pins/table.rs"]
mod table;

use fastrand::Rng;
use table::Input;

use super::corpus;
use super::shapes::{FAMILIAR, UNSEEN};
use crate::list::tests::source_tree;

/// Checks each shape and some random programs, with about `len` displacements at most.
fn check(file: &str, len: u32) {
    let (mut rng, mut inputs) = (Rng::with_seed(len.into()), Vec::new());
    let mut add =
        |name, text: String| inputs.push(Input { name, tree: source_tree(&text).unwrap(), text });
    for shape in FAMILIAR.iter().chain(UNSEEN) {
        add(shape.0.to_owned(), corpus::instance(shape, len, &mut rng));
    }
    for number in 0..40 {
        add(format!("Random {number}"), corpus::program(len, &mut rng));
    }
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/list/tests/spellings");
    table::check(&format!("{folder}/{file}"), &inputs);
}

#[test]
fn short_lists() {
    check("short.tsv", 100);
}

#[test]
fn long_lists() {
    check("long.tsv", 5000);
}
