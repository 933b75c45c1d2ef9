//! Literals, constants and `reconstruct` agree on the least cost.

use typerec::prelude::*;
use typerec::{CostModel, Options, reconstruct};

/// Checks that a list is proved to cost `least` under the default model.
#[track_caller]
fn assert_least(list: impl StaticList, least: u64) {
    let found = (list.tree().cost(&CostModel::DEFAULT), list.is_optimal());
    assert_eq!(found, (least, true), "{}", list.tree());
}

/// Checks that both spellings have the same displacements, at the cost that `reconstruct` proves.
#[track_caller]
fn assert_agree(
    literal: impl StaticList,
    constant: impl StaticList,
    options: Options,
    costs: CostModel,
) {
    let displacements = Vec::from_iter(literal.tree().flatten());
    let solution = reconstruct(&displacements, &options.costs(costs)).unwrap();
    assert!(solution.is_optimal() && literal.is_optimal());
    assert!(constant.tree().flatten().eq(displacements));
    assert_eq!(literal.tree().cost(&costs), solution.cost(), "{}", literal.tree());
    assert_eq!(constant.tree().cost(&costs), solution.cost(), "{}", constant.tree());
}

const ZERO: usize = 0;

/// Spells a list with literals, and again inside a loop over a constant range of one iteration.
macro_rules! agree {
    ($($item:tt)*) => {
        let (literal, constant) = (layout![$($item)*], layout![for _ in ZERO..1 { $($item)* }]);
        assert_agree(literal, constant, Options::new(), CostModel::DEFAULT);
    };
}

layout! {
    #[layout(require_optimal)]
    struct Face<const N: usize> = [for z in 1..N - 1 { for y in 1..N - 1 { N - 2 + N * (y + N * z) } }];
}

#[test]
fn a_face_is_proved_at_any_size() {
    let literal = layout![for z in 1..1023 {
        for y in 1..1023 {
            1022 + 1024 * (y + 1024 * z)
        }
    }];
    assert_least(literal, 25);
    assert_least(Face::<1024>, 25);
    assert_least(Face::<8>, 24);
    assert_eq!(Face::<1024>::TREE.len(), 1022 * 1022);
}

#[test]
fn rectangular_nests() {
    agree![for k in 1..=12 {
        for l in 0..5 {
            l + 5 * (12 + 14 * k)
        }
    }];
    agree![for j in 0..30 {
        for i in 0..30 {
            30 * i + j
        }
    }];
    agree![for h in 0..2 {
        for t in 0..8 {
            for s in 0..32 {
                for o in 0..6 {
                    o + 6 * (s + 256 * t + 2048 * h)
                }
            }
        }
    }];
    agree![for k in 0..8 { 100 * k + 3, 100 * k + 8 }];
}

#[test]
fn sequences_and_remainders() {
    agree![for r in 0..10 { 11 * r, 11 * r + 2..11 * r + 11 }];
    agree![for i in 0..2014 {
        3 * i + i % 3
    }];
    agree![
        0..2000,
        for k in 1..2000 {
            2000 * k
        }
    ];
    agree![for k in 0..40 { 203 * k..203 * k + 100, 203 * k + 102..203 * k + 203 }];
    agree![for y in 0..20 {
        for x in 0..20 {
            if (x + y) % 2 == 0 {
                x + 20 * y
            }
        }
    }];
}

#[test]
fn triangles_and_bands() {
    agree![for i in 0..60 {
        61 * i..60 * (i + 1)
    }];
    agree![for i in 0..60 {
        for j in 0..=i {
            60 * i + j
        }
    }];
    agree![for i in 0..60 {
        for j in 0..60 {
            if j + 2 >= i && j <= i + 2 {
                60 * i + j
            }
        }
    }];
    agree![for i in 0..60 {
        for j in 0..60 {
            if i != j {
                60 * i + j
            }
        }
    }];
}

const fn scattered<const N: usize>() -> [u32; N] {
    let (mut table, mut state, mut i) = ([0; N], 1_u64, 0);
    while i < N {
        state = state * 48_271 % 2_147_483_647;
        table[i] = (state % 100_000) as u32;
        i += 1;
    }
    table
}

#[test]
fn tables() {
    const SHORT: [u32; 64] = scattered();
    const LONG: &[u32; 20_000] = &scattered();
    let short = layout![#[layout(require_optimal)] const SHORT];
    assert_least(short, reconstruct(&SHORT.map(i64::from), &Options::new()).unwrap().cost());

    let long = layout![for i in LONG {
        3 * i..3 * i + 3
    }];
    crate::check(long, LONG.iter().flat_map(|&i| 3 * i64::from(i)..3 * i64::from(i) + 3));
    assert!(long.tree().cost(&CostModel::DEFAULT) <= 20_012);
}

#[test]
fn options_reach_both_solvers() {
    const ROWS: usize = 6;
    assert_agree(
        layout![
            #[layout(extended)]
            for i in 0..6 {
                10 * i..11 * i + 2
            }
        ],
        layout![
            #[layout(extended)]
            for i in 0..ROWS {
                10 * i..11 * i + 2
            }
        ],
        Options::new().extended(true),
        CostModel::DEFAULT,
    );
    assert_agree(
        layout![
            #[layout(costs(vec = 40, lookup = 2))]
            (0..6).rev()
        ],
        layout![
            #[layout(costs(vec = 40, lookup = 2))]
            (0..ROWS).rev()
        ],
        Options::new(),
        CostModel { vec: 40, lookup: 2, ..CostModel::DEFAULT },
    );
    assert_agree(
        layout![
            #[layout(no_strc)]
            0..30,
            50..56
        ],
        layout![
            #[layout(no_strc)]
            0..30,
            50..50 + ROWS
        ],
        Options::new().strc(false),
        CostModel::DEFAULT,
    );
}

#[test]
fn a_tree_is_normalized_without_flattening() {
    assert_least(layout![vec(2, 8, vec(4, 2, con(1)))], 12);
    assert_least(layout![vec(1000000, 2000000, vec(1000000, 2, con(1)))], 12);
    assert_least(
        layout![for i in vec(1000000, 1000000, con(1000000)) {
            i
        }],
        6,
    );
}
