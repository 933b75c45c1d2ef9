//! Whatever safe code does with a builder, it gets an error, a panic, or a tree whose bounds are true.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use typerec_core::error::TreeError;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree;
use typerec_core::tree::{self, Builder, Node, NodeId};

use crate::cases;

/// The id of another builder's node at an even position.
fn foreign_id(position: usize) -> NodeId {
    let mut room = vec![0; position + 2];
    let mut other = Builder::new(&mut room);
    (0..position / 2).map(|_| other.con(1)).last().unwrap()
}

#[test]
fn entries_that_spell_a_node_are_not_one() {
    for is_root in [true, false] {
        let forged = tree::build(0, |out| {
            let (leaf, mark) = (out.con(1), out.mark());
            // From word 14 on, these spell `vec(5,1 << 62,con(1))` with all displacements at 0.
            for word in [0, 1, 5, 5, 0, 0, 2, 2, 1 << 62, 0] {
                out.push(word);
            }
            out.idx(mark, leaf);
            if is_root { foreign_id(14) } else { out.vec(2, 1, foreign_id(14)) }
        });
        assert_eq!(forged.err(), Some(TreeError::Malformed));
    }
}

#[test]
fn a_builder_that_is_swapped_for_another_gives_no_tree() {
    let swapped = tree::build(0, |out| {
        let (leaf, mark) = (out.con(1), out.mark());
        [5, 6, 7].into_iter().for_each(|index| out.push(index));
        out.idx(mark, leaf);
        *out = Builder::new(vec![0; 64].leak());
        (0..6).map(|_| out.con(1)).last().unwrap()
    });
    assert_eq!(swapped.err(), Some(TreeError::Malformed));
}

#[test]
fn a_solver_does_not_pass_on_a_node_with_false_bounds() {
    // The highest displacement is said to be 0. With no steps, the solver keeps the words as they are.
    let mut words =
        tree::words(&"strc(2,<0,99>,<vec(500,9,con(1)),con(7)>)".parse().unwrap()).to_vec();
    let root = words[words.len() - 1] as usize;
    words[root + 4] = 0;
    let (source, options) = (Node::root(&words), Options::new());
    let mut scratch = vec![0; source_tree::scratch_words(source, &options, 0)];
    let solved =
        tree::build(0, |out| source_tree::solve(source, &options, 0, &mut scratch, out).root);
    assert_eq!(solved.err(), Some(TreeError::Malformed));
}

#[test]
fn any_calls_give_true_bounds_or_no_tree() {
    let (mut trees, mut refused) = (0, 0);
    for seed in 0..cases(2000) as u64 {
        let fill = |out: &mut Builder<'_>| {
            let mut rng = Rng::with_seed(seed);
            let (mut ids, mut marks) =
                (vec![out.con(2), foreign_id(2 * rng.usize(1..20))], vec![out.mark()]);
            for _ in 0..rng.usize(1..14) {
                let (id, mark) = (ids[rng.usize(0..ids.len())], marks[rng.usize(0..marks.len())]);
                match rng.u8(0..10) {
                    0..3 => out.push(rng.i64(-1..6)),
                    3 => out.push_child(rng.i64(-9..9), id),
                    4 => marks.push(out.mark()),
                    5 => ids.push(out.vec(rng.u64(0..4), rng.i64(-9..9), id)),
                    6 => ids.push(out.idx(mark, id)),
                    7 => ids.push(out.strc(mark)),
                    8 => ids.push(out.idxbuc(mark, 3, id)),
                    _ => ids.push(out.vecbuc(mark, 7, 2, id)),
                }
            }
            ids[ids.len() - 1]
        };
        match catch_unwind(AssertUnwindSafe(|| tree::build(0, fill))) {
            Ok(Ok(tree)) => {
                // The notation has no headers, so reading it works the bounds out afresh.
                let reread: tree::Tree = tree.to_string().parse().unwrap();
                assert_eq!(tree.len(), reread.len(), "{tree}");
                assert_eq!((tree.lowest(), tree.highest()), (reread.lowest(), reread.highest()));
                trees += 1;
            }
            _ => refused += 1,
        }
    }
    assert!(trees > 200 && refused > 200, "{trees} trees, {refused} refused");
}
