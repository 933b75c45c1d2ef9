//! The packers that `layout!` generates, each beside the same list as an iterator.

use std::fmt::Write;

use typerec::prelude::*;
use typerec_core::plan::{Backend, PlanBuf};

use crate::check::{for_sizes, on_each_set, table};

/// Generic code that names this in a list sends it by the route for such code.
const fn zero<const N: usize>() -> usize {
    0
}

/// Checks a static list at some sizes, with and without slack after its span. One that is written in
/// place is also checked as generic code gives it.
macro_rules! check {
    ($sizes:tt, layout![#$options:tt $($item:tt)*], $expected:expr) => {
        check!($sizes, (layout![#$options $($item)*]), $expected)
    };
    ([$first:tt $(, $size:tt)*], layout![$($item:tt)*], $expected:expr) => {{
        fn generic<const Z: usize>() -> impl List {
            layout![0..zero::<Z>(), $($item)*]
        }
        let expected = Vec::from_iter($expected);
        check!([$first $(, $size)*], (layout![$($item)*]), expected.clone());
        #[cfg(debug_assertions)]
        check!([$first $(, $size)*], generic::<0>(), expected);
        // This route is slow to optimize, so a release build takes one size.
        #[cfg(not(debug_assertions))]
        check!([$first], generic::<0>(), expected);
    }};
    ($sizes:tt, $list:expr, $expected:expr) => {{
        let (list, expected): (_, Vec<i64>) = ($list, $expected.into_iter().collect());
        on_each_set(|bench| {
            for slack in 0..2 {
                for_sizes!($sizes, bench.check_list(&list, &expected, slack));
            }
        });
    }};
}

/// The displacements of a nest of loops, given as counts and strides from the outside in.
fn nest(loops: &[(i64, i64)]) -> Vec<i64> {
    loops.iter().fold(vec![0], |outer, &(count, stride)| {
        outer.iter().flat_map(|base| (0..count).map(move |i| base + i * stride)).collect()
    })
}

/// Numbers below `limit` that follow no pattern.
const fn scattered<const N: usize>(limit: i64) -> [i64; N] {
    let (mut table, mut state, mut i) = ([0; N], 1, 0);
    while i < N {
        state = state * 48_271 % 0x7fff_ffff;
        table[i] = state % limit;
        i += 1;
    }
    table
}

#[test]
fn runs_and_loops() {
    check!([1], layout![], []);
    check!([1, 7, 40], layout![5..10], 5..10);
    check!(
        [1, 2, 4, 12, 48],
        layout![for i in 0..150 {
            4 * i..4 * i + 3
        }],
        nest(&[(150, 4), (3, 1)])
    );
    check!(
        [1, 4],
        layout![for i in 0..64 {
            -i
        }],
        nest(&[(64, -1)])
    );
    check!(
        [1, 8],
        layout![for _i in 0..70 { 2, 3 }],
        nest(&[(70, 0), (2, 1)]).iter().map(|at| at + 2)
    );
    check!(
        [1, 3],
        layout![for i in 0..50 {
            i..i + 8
        }],
        nest(&[(50, 1), (8, 1)])
    );
    check!(
        [2, 8],
        layout![for z in 0..5 {
            for y in 0..70 {
                2 * y + 200 * z
            }
        }],
        nest(&[(5, 200), (70, 2)])
    );
}

#[test]
fn transposes() {
    check!(
        [1, 2, 4, 8, 12],
        layout![for j in 0..19 {
            for i in 0..21 {
                30 * i + j
            }
        }],
        nest(&[(19, 1), (21, 30)])
    );
    check!(
        [4],
        layout![for j in 0..19 {
            for i in 0..21 {
                17 * i + j
            }
        }],
        nest(&[(19, 1), (21, 17)])
    );
}

#[test]
fn tables() {
    const NEAR: [i64; 900] = scattered(9000);
    const FAR: [i64; 40] = scattered(100_000);
    check!([1, 3, 8, 24], layout![const NEAR], NEAR);
    check!(
        [4],
        layout![for i in FAR {
            i..i + 3
        }],
        FAR.iter().flat_map(|&i| i..i + 3)
    );
    check!(
        [4],
        layout![for i in FAR { i, i + 5, i + 7 }],
        FAR.iter().flat_map(|&i| [i, i + 5, i + 7])
    );
}

#[test]
fn masks() {
    const RISING: [i64; 300] = {
        let (mut table, mut i) = (scattered(2), 1);
        while i < table.len() {
            table[i] += table[i - 1] + 1;
            i += 1;
        }
        table
    };
    check!([1, 2, 4, 8], layout![const RISING], RISING);
}

#[test]
fn triangles() {
    let rows = |n: i64| (0..n).flat_map(move |i| (n + 1) * i..n * (i + 1));
    check!(
        [1, 8],
        layout![for i in 0..20 {
            21 * i..20 * (i + 1)
        }],
        rows(20)
    );
    check!(
        [1, 8],
        layout![for i in 0..70 {
            71 * i..70 * (i + 1)
        }],
        rows(70)
    );
    let columns = (0..30).flat_map(|j| (j..30).map(move |i| 30 * i + j));
    const N: i64 = 30;
    check!(
        [4],
        layout![for j in 0..N {
            for i in j..N {
                N * i + j
            }
        }],
        columns
    );
}

#[test]
fn sequences() {
    let gap = (0..30).flat_map(|r| (0..11).filter(|&i| i != 1).map(move |i| 11 * r + i));
    check!([1, 4], layout![for r in 0..30 { 11 * r, 11 * r + 2..11 * r + 11 }], gap);
    let mixed = [9, 3, 4, 5, 40, 41, 42, 43, 44, 45, 46, 3, 20];
    check!([1, 4], layout![9, 3..6, 40..47, 3, 20], mixed);
}

#[test]
fn buckets_written_as_trees() {
    let buckets = |starts: [i64; 4], step: i64| {
        starts
            .into_iter()
            .zip([4, 0, 3, 1])
            .flat_map(move |(at, n)| (0..n).map(move |i| at + i * step))
    };
    check!(
        [1, 8],
        layout![#[layout(extended)] vecbuc(4,9,2,<4,0,3,1>,con(1))],
        buckets([0, 9, 18, 27], 2)
    );
    check!(
        [1, 8],
        layout![#[layout(extended)] idxbuc(4,-3,<30,1,9,2>,<4,0,3,1>,con(1))],
        buckets([30, 1, 9, 2], -3)
    );
}

/// More different steps, and more parts, than a packer has code for.
#[test]
fn plans_past_the_bound_on_code() {
    const STRIDES: i64 = 45;
    let expected = (2..STRIDES).flat_map(|s| (0..40).map(move |i| s * i));
    check!(
        [4],
        layout![for s in 2..STRIDES {
            for i in 0..40 {
                s * i
            }
        }],
        expected
    );
    let expected = (0..6).flat_map(|a| {
        (0..2).flat_map(move |b| {
            (0..7).flat_map(move |s| (0..40).map(move |i| 5000 * b + (2 + 7 * a + s) * i))
        })
    });
    const PARTS: i64 = 6;
    check!(
        [4],
        layout![for a in 0..PARTS {
            for b in 0..2 {
                for s in 0..7 {
                    for i in 0..40 {
                        5000 * b + (2 + 7 * a + s) * i
                    }
                }
            }
        }],
        expected
    );
}

/// Each level is a long sequence that ends in the next, so code for all would nest too deeply.
#[test]
fn nested_sequences() {
    const P: [i64; 15] = [0, 2, 5, 9, 14, 20, 27, 35, 44, 54, 65, 77, 90, 104, 119];
    fn expected(base: i64, strides: &[i64], all: &mut Vec<i64>) {
        for base in strides.first().into_iter().flat_map(|stride| [base, base + stride]) {
            all.extend(P.map(|i| base + i));
            expected(base, &strides[1..], all);
        }
    }
    let mut all = Vec::new();
    expected(0, &[1009, 997, 811, 709, 613, 503, 421, 317, 211], &mut all);
    #[rustfmt::skip]
    check!([8], layout![
        for a in 0..2 { for i in P { i + 1009 * a },
        for b in 0..2 { for i in P { i + 1009 * a + 997 * b },
        for c in 0..2 { for i in P { i + 1009 * a + 997 * b + 811 * c },
        for d in 0..2 { for i in P { i + 1009 * a + 997 * b + 811 * c + 709 * d },
        for e in 0..2 { for i in P { i + 1009 * a + 997 * b + 811 * c + 709 * d + 613 * e },
        for f in 0..2 { for i in P { i + 1009 * a + 997 * b + 811 * c + 709 * d + 613 * e + 503 * f },
        for g in 0..2 { for i in P { i + 1009 * a + 997 * b + 811 * c + 709 * d + 613 * e + 503 * f + 421 * g },
        for h in 0..2 { for i in P { i + 1009 * a + 997 * b + 811 * c + 709 * d + 613 * e + 503 * f + 421 * g + 317 * h },
        for j in 0..2 { for i in P { i + 1009 * a + 997 * b + 811 * c + 709 * d + 613 * e + 503 * f + 421 * g + 317 * h + 211 * j },
        } } } } } } } } }
    ], all);
}

#[test]
fn several_steps_with_shuffles() {
    let rows = (2..16).flat_map(|s| (0..200).map(move |i| 3000 * s + s * i));
    check!(
        [1, 2],
        layout![for s in 2..16 {
            for i in 0..200 {
                3000 * s + s * i
            }
        }],
        rows
    );
}

#[test]
fn repeats() {
    fn check<const Z: usize>() {
        let (run, picks) = (layout![zero::<Z>()..3], layout![5 + zero::<Z>(), 1, 2]);
        on_each_set(|bench| {
            for (count, extent) in [(0, 9), (1, 0), (7, 3), (8, 2), (1100, 4), (1100, 9)] {
                for_sizes!([1, 4], bench.check_repeats(&layout![0..3], &[0, 1, 2], count, extent));
                for_sizes!([1, 4], bench.check_repeats(&run, &[0, 1, 2], count, extent));
                for_sizes!([1], bench.check_repeats(&layout![5, 1, 2], &[5, 1, 2], count, extent));
                for_sizes!([1], bench.check_repeats(&picks, &[5, 1, 2], count, extent));
            }
        });
    }
    check::<0>();
}

/// A wide move must neither lose a pointer nor mind padding.
#[test]
fn elements_with_pointers_and_padding() {
    let names: Vec<String> = (0..400).map(|i| i.to_string()).collect();
    let data: Vec<(&String, u8)> = names.iter().zip((0..=255).cycle()).collect();
    let pairs: Vec<(u16, u8)> = (0..400).map(|i| (i, i as u8)).collect();
    let references: Vec<&String> = names.iter().collect();
    on_each_set(|_| {
        let (even, transposed) = (
            layout![(0..400).step_by(2)],
            layout![for j in 0..20 {
                (j..400).step_by(20)
            }],
        );
        assert!(even.pack_to_vec(&data).unwrap().iter().eq(data.iter().step_by(2)));
        assert!(even.pack_to_vec(&pairs).unwrap().iter().eq(pairs.iter().step_by(2)));
        let mut back = vec![&names[0]; 400];
        transposed.unpack(&transposed.pack_to_vec(&references).unwrap(), &mut back).unwrap();
        assert_eq!(back, references);
    });
}

/// A plan's text, in which every step has a line.
fn plan_of(notation: &str) -> String {
    let tree = notation.parse().unwrap();
    PlanBuf::new(typerec_core::tree::root(&tree), Backend::Specializer).unwrap().plan().to_string()
}

#[test]
fn a_plan_does_not_depend_on_how_the_tree_was_cut() {
    let mut triangle = String::from("idxbuc(40,1,<0");
    (1..40).for_each(|i| write!(triangle, ",{}", 41 * i).unwrap());
    triangle += &format!(">,<{}>,con(1))", crate::check::join((1..=40).rev()));
    for notation in
        ["vec(10,11,strc(2,<0,2>,<con(1),con(9)>))", "vec(9,700,vec(20,30,con(3)))", &triangle]
    {
        let flat: Vec<i64> = notation.parse::<typerec::Tree>().unwrap().flatten().collect();
        let solved = typerec::reconstruct(&flat, &typerec::Options::new()).unwrap();
        assert_eq!(plan_of(notation), plan_of(&table(&flat, "con(1)")));
        assert_eq!(plan_of(notation), plan_of(&solved.tree().to_string()));
    }
}

#[test]
fn long_periods_and_fused_ones_become_loops() {
    let residues = Vec::from_iter((0..1000).filter(|i| i * i * i % 101 < 50));
    assert!(plan_of(&table(&residues, "con(1)")).contains("loop 9 times, stride 101"));
    // The first half of a Z curve ends next to the start of the second.
    let curve = nest(&[(2, 128), (2, 8), (2, 64), (2, 4), (2, 32), (2, 2), (2, 16), (2, 1)]);
    assert_eq!(plan_of(&table(&curve, "con(1)")).matches("loop 2 times").count(), 7);
}

#[test]
fn each_column_of_a_triangle_is_one_bucket() {
    let columns = (0..40).map(|j| format!("vec({},41,con(1))", 40 - j));
    let starts = crate::check::join((0..40).map(|j| 42 * j));
    let plan = plan_of(&format!("strc(40,<{starts}>,<{}>)", crate::check::join(columns)));
    assert!(plan.contains(" 39 loops of varying length"), "{plan}");
}

#[test]
fn many_short_rows() {
    let rows = (0..10).flat_map(|z| (0..=z).map(move |y| (100 * z + 10 * y, y)));
    check!(
        [1, 4],
        layout![for z in 0..10 {
            for y in 0..=z {
                for x in 0..=y {
                    100 * z + 10 * y + x
                }
            }
        }],
        rows.flat_map(|(start, y)| start..=start + y)
    );
}

#[test]
fn runs_fuse_across_repetitions() {
    let plan = plan_of("vec(10,11,strc(2,<0,2>,<con(1),con(9)>))");
    let lines: Vec<&str> = plan.lines().map(str::trim).collect();
    let fused = ["at +0: copy 1", "at +2: loop 9 times, stride 11", "copy 10", "at +101: copy 9"];
    assert_eq!(lines[1..], fused);
    assert_eq!(plan_of("vec(1000000,1000000,vec(500000,2,con(2)))"), "at 0: copy 1000000000000");
}

#[test]
fn gathered_words_and_paired_runs() {
    check!(
        [2, 4, 8, 24, 40, 120],
        layout![for i in 0..67 {
            37 * i
        }],
        nest(&[(67, 37)])
    );
    check!(
        [8],
        layout![for i in 0..21 {
            -2 * i..3 - 2 * i
        }],
        nest(&[(21, -2), (3, 1)])
    );
    check!(
        [4],
        layout![for i in 0..40 {
            for _ in 0..3 {
                i
            }
        }],
        nest(&[(40, 1), (3, 0)])
    );
    let columns = (0..20).flat_map(|j| (j..20).map(move |i| 21 * i + j));
    check!(
        [2, 8, 24],
        layout![for j in 0..20 {
            for i in j..20 {
                21 * i + j
            }
        }],
        columns
    );
}

#[test]
fn alternate_and_reversed_words() {
    check!(
        [4],
        layout![for y in 0..3 {
            for x in 0..83 {
                320 * y + 2 * x
            }
        }],
        nest(&[(3, 320), (83, 2)])
    );
    let flipped = layout![for y in 0..9 {
        for x in 0..50 {
            64 * y - x
        }
    }];
    check!([4, 8], flipped, nest(&[(9, 64), (50, -1)]));
}
