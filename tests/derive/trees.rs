//! The cost of `TREE`, against the run-time solver.

use typerec::prelude::*;
use typerec::{CostModel, Options, Tree, reconstruct};

use crate::structs::Padded;

/// Checks that the tree of `L` is proved optimal, and costs what the run-time solver finds.
#[track_caller]
fn check_cost<L: Layout<R>, R>(options: Options, costs: CostModel) {
    let solution = reconstruct(&Vec::from_iter(L::TREE.flatten()), &options.costs(costs)).unwrap();
    assert!(solution.is_optimal());
    assert_eq!(L::TREE.cost(&costs), solution.cost(), "{} against {}", L::TREE, solution.tree());
    assert!(L::IS_OPTIMAL, "{} is not proved", L::TREE);
}

#[track_caller]
fn check<L: Layout<R>, R>() {
    check_cost::<L, R>(Options::new(), CostModel::DEFAULT);
}

#[derive(Layout)]
#[layout(view(Motion: position, velocity), view(Backwards: velocity[2], velocity[0], species))]
struct Particle {
    position: [f64; 3],
    species: u8,
    #[layout(skip)]
    _neighbours: Vec<u32>,
    velocity: [f64; 3],
}

#[derive(Layout)]
#[repr(C)]
#[layout(view(Tags: cells[..].tag))]
struct Cells<const N: usize> {
    count: u16,
    cells: [Padded; N],
}

#[test]
fn ordinary_structs_and_views_are_optimal() {
    static IN_A_STATIC: &Tree = Particle::TREE;
    assert_eq!(IN_A_STATIC.len(), 49);
    check::<Padded, _>();
    check::<Particle, _>();
    check::<Motion, _>();
    check::<Backwards, _>();
    check::<Cells<1>, _>();
    check::<Cells<5>, _>();
    check::<Tags, Cells<5>>();
}

#[test]
fn a_long_array_has_the_tree_of_a_short_one() {
    check::<Tags, Cells<5000>>();
    let (costs, offsets) = (CostModel::DEFAULT, Vec::from_iter(Cells::<5000>::TREE.flatten()));
    let least = reconstruct(&offsets, &Options::new()).unwrap().cost();
    assert_eq!(Cells::<5000>::TREE.cost(&costs), least);
    assert_eq!(Cells::<50_000_000>::TREE.cost(&costs), Cells::<5000>::TREE.cost(&costs));
    assert_eq!(Cells::<50_000_000>::PACKED_SIZE, 250_000_002);
}

/// `A` selected bytes, and then `B` that are not.
#[derive(Layout)]
#[repr(C)]
struct Run<const A: usize, const B: usize>([u8; A], #[layout(skip)] [u8; B]);

macro_rules! runs {
    ($(#[$attribute:meta])* $name:ident: $($len:literal + $gap:literal)*) => {
        #[derive(Layout)]
        #[repr(C)]
        $(#[$attribute])*
        struct $name($(Run<$len, $gap>),*);
    };
}

#[test]
fn thirty_two_runs_are_proved() {
    runs!(#[layout(require_optimal)] Irregular:
        1+3 8+1 4+4 2+6 24+8 1+1 3+5 12+4 8+8 1+7 2+2 16+1 4+2 6+2 1+2 8+3
        5+3 4+12 2+1 32+4 1+5 8+2 7+1 4+4 12+2 2+6 1+1 48+8 3+1 8+5 4+1 2+2);
    runs!(NearlyRegular:
        4+4 4+4 4+4 4+4 4+4 4+4 4+4 8+8 4+4 4+4 4+4 4+4 4+4 4+4 4+4 8+8
        1+3 2+2 1+3 2+2 1+3 2+2 1+3 2+2 8+4 8+4 8+4 8+4 8+4 8+4 8+4 9+4);
    runs!(LongArrays:
        3+1 600+3 600+2 800+1 600+3 800+3 3+1 600+3 600+2 800+1 600+3 800+3 3+1 600+3 600+2 800+1
        600+3 800+3 3+1 600+3 600+2 800+1 8+3 800+3 3+1 600+3 600+2 800+1 600+3 800+3 3+1 600+1);
    check::<LongArrays, _>();
    check::<Irregular, _>();
    check::<NearlyRegular, _>();
}

#[test]
fn options_reach_the_solver() {
    runs!(Basic: 4+4 2+6 3+5 1+7 5+3 2+6);
    runs!(#[layout(extended, budget = 1000000)] Extended: 4+4 2+6 3+5 1+7 5+3 2+6);
    runs!(#[layout(costs(idx = 40, lookup = 2))] Costly: 4+4 2+6 3+5 1+7 5+3 2+6);
    runs!(WithStrc: 41+1 31+1);
    runs!(#[layout(no_strc)] WithoutStrc: 41+1 31+1);

    let costs = CostModel::DEFAULT;
    check_cost::<Extended, _>(Options::new().extended(true), costs);
    assert!(Extended::TREE.cost(&costs) < Basic::TREE.cost(&costs));
    check_cost::<Costly, _>(Options::new(), CostModel { idx: 40, lookup: 2, ..costs });
    assert_ne!(Costly::TREE, Basic::TREE);
    check_cost::<WithoutStrc, _>(Options::new().strc(false), costs);
    assert!(WithStrc::TREE.to_string().contains("strc"));
    assert!(!WithoutStrc::TREE.to_string().contains("strc"));
}
