//! The trees of lists that are made at run time cost no more than in 17d3dc1.

use typerec::CostModel;
use typerec::prelude::*;

#[test]
fn loops_that_a_plan_cuts_otherwise_keep_their_costs() {
    let (rows, columns, width, values) = (40, 50, 64, [3, 7]);
    let shifted = dyn_layout![for y in 0..rows {
        for x in 0..columns {
            (x + 7) % columns + width * ((y + 3) % rows)
        }
    }];
    let frame = dyn_layout![for y in 0..rows {
        for x in 0..columns {
            if x < 2 || y < 2 || x >= columns - 2 || y >= rows - 2 {
                x + width * y
            }
        }
    }];
    let edges = dyn_layout![
        0..columns,
        for y in 1..rows { width * y, width * y + columns - 1 },
        width * rows..width * rows + columns
    ];
    let cells = dyn_layout![for y in 0..rows {
        for x in 0..columns {
            for q in values {
                19 * (x + width * y) + q
            }
        }
    }];
    let disc = dyn_layout![for y in 0..300 {
        for x in 0..300 {
            if x * x + y * y < 90_000 {
                x + 512 * y
            }
        }
    }];
    for (list, released) in [(shifted, 66), (frame, 56), (edges, 44), (cells, 31), (disc, 1909)] {
        let list = list.unwrap();
        assert!(list.tree().cost(&CostModel::DEFAULT) <= released, "{}", list.tree());
    }
}

#[test]
fn a_tree_is_worked_out_on_a_small_stack() {
    let side = 40;
    let edges = dyn_layout![0..side, for y in 1..side { 64 * y, 64 * y + side }, 9000, 9003];
    let edges = edges.unwrap();
    let len = move || edges.tree().flatten().count();
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(len).unwrap();
    assert_eq!(thread.join().unwrap(), 120);
}
