//! Lists that only composition solves cost the same, spelled with literals or with constants.

use typerec::CostModel;
use typerec::prelude::*;

/// Checks both spellings of a list with the side `$side`, which the list names as `$n`.
macro_rules! both_cost {
    ($cost:literal, $(#[$options:meta])? $n:ident = $side:literal, $($item:tt)*) => {{
        const SIDE: i64 = $side;
        let literal = layout![$(#[$options])? for $n in $side..=$side { $($item)* }];
        let constant = layout![$(#[$options])? for $n in SIDE..=SIDE { $($item)* }];
        assert!(literal.is_optimal() && constant.tree().flatten().eq(literal.tree().flatten()));
        let costs = [literal.tree(), constant.tree()].map(|tree| tree.cost(&CostModel::DEFAULT));
        assert_eq!(costs, [$cost; 2], "{}", constant.tree());
    }};
}

#[test]
fn a_loop_may_start_and_end_within_a_run() {
    both_cost![
        58,
        n = 20,
        for z in 0..n {
            for y in 0..n {
                for x in 0..n {
                    if x == 0 || x == n - 1 || y == 0 || y == n - 1 || z == 0 || z == n - 1 {
                        x + n * (y + n * z)
                    }
                }
            }
        }
    ];
}

#[test]
fn loops_of_one_block_become_buckets() {
    both_cost![
        30,
        #[layout(extended)]
        n = 19,
        for a in 0..4 {
            for j in 4..20 {
                for i in 9..12 {
                    24 * n * a + i + n * j
                }
            }
        },
        for a in [0, 1, 2, 4, 6] {
            for j in 4..20 {
                for k in 0..13 {
                    for i in 9..12 {
                        24 * n * (4 + 13 * a) + i + n * (k + 13 * j)
                    }
                }
            }
        }
    ];
}

#[test]
fn columns_of_a_triangle_share_blocks() {
    both_cost![
        305,
        n = 29,
        for j in 0..n {
            for i in j..n {
                n * i + j
            }
        }
    ];
}
