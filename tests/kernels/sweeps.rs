//! Each kernel at all lengths around its vector width.

use typerec::CompiledList;

use crate::check::{for_sizes, join, on_each_set, table};

#[test]
fn shuffles_of_one_run() {
    on_each_set(|bench| {
        for (run, stride) in [(1, 2), (3, 4), (1, 3), (2, 7), (12, 24), (5, 3), (1, -1), (2, 0)] {
            for count in 0..=140 / run.min(3) {
                bench.check_tree::<1>(&format!("vec({count},{stride},con({run}))"));
            }
        }
    });
}

#[test]
fn shuffles_of_several_runs() {
    on_each_set(|bench| {
        for (fields, stride) in [(&[4, 0, 2][..], 6), (&[0, 2, 2, 9], 11), (&[30, 1, 3, 17, 5], 32)]
        {
            for count in 0..=40 {
                for_sizes!(
                    [1, 4],
                    bench.check_tree(&format!("vec({count},{stride},{})", table(fields, "con(1)")))
                );
            }
        }
    });
}

#[test]
fn strided_runs_of_every_length() {
    on_each_set(|bench| {
        for run in (1..=200).chain([511, 512, 513, 1023, 1025, 2047, 2048, 2049]) {
            let (count, stride) = (if run < 100 { 13 } else { 4 }, run + 65);
            bench.check_tree::<1>(&format!("vec({count},{stride},con({run}))"));
        }
        for_sizes!([1, 8, 12], bench.check_tree("vec(1100,70,con(1))"));
        bench.check_tree::<4>("vec(2100,1030,con(1))");
        for_sizes!([3, 12, 40], bench.check_tree("vec(20,-9,con(1))"));
    });
}

#[test]
fn alternate_gathered_and_reversed_words() {
    on_each_set(|bench| {
        for count in 0..=35 {
            for_sizes!([4, 8], bench.check_tree(&format!("vec({count},2,con(1))")));
            for_sizes!([4, 8], bench.check_tree(&format!("vec(3,37,vec({count},-1,con(1)))")));
            for_sizes!([2, 4, 8], bench.check_tree(&format!("vec({},-17,con(1))", 40 + count)));
            for_sizes!([4], bench.check_tree(&format!("vec(2,3,vec({count},-2,con(2)))")));
        }
    });
}

#[test]
fn tables_of_every_width_and_run() {
    let mut random = fastrand::Rng::with_seed(2);
    on_each_set(|bench| {
        for run in 1..=40 {
            let span = if run % 10 == 2 { 70_000 } else { 3000 };
            let indices: Vec<i64> =
                (0..20 + run).map(|_| random.i64(..span).rem_euclid(span)).collect();
            for _slack in 0..2 {
                for_sizes!([1, 4, 2], bench.check_tree(&table(&indices, &format!("con({run})"))));
            }
        }
    });
}

#[test]
fn masks_of_every_length() {
    let mut random = fastrand::Rng::with_seed(3);
    on_each_set(|bench| {
        for span in (200..340).step_by(3) {
            let density = random.u8(60..230);
            let indices: Vec<i64> = (0..span).filter(|_| random.u8(..) < density).collect();
            for_sizes!([1, 2, 3, 4, 8], bench.check_tree(&table(&indices, "con(1)")));
        }
    });
}

#[test]
fn runs_of_varying_length() {
    on_each_set(|bench| {
        for (stride, longest) in [(140, 135), (1000, 70)] {
            let tree =
                format!("vecbuc({longest},{stride},1,<{}>,con(1))", join((1..=longest).rev()));
            for_sizes!([1, 4], bench.check_tree(&tree));
        }
        for_sizes!(
            [1, 16],
            bench.check_tree(&format!("vecbuc(30,200,1,<{}>,con(1))", join(120..150)))
        );
        for_sizes!(
            [1, 8],
            bench.check_tree(&format!("vecbuc(30,100,3,<{}>,con(2))", join(1..=30)))
        );
    });
}

#[test]
fn transposes_of_every_shape() {
    on_each_set(|bench| {
        for (columns, rows) in (4..=20).map(|n| (n, 121 - 5 * n)).chain([
            (33, 12),
            (8, 8),
            (2, 200),
            (35, 9),
            (40, 17),
        ]) {
            let pitch = columns + 13;
            let tree = format!("vec({columns},1,vec({rows},{pitch},con(1)))");
            for_sizes!([1, 2, 4, 8, 12, 16], bench.check_tree(&tree));
        }
        for tree in [
            "vec(9,1,vec(3,20,vec(45,70,con(1))))",
            "vec(9,1,vec(3,1000,vec(45,20,con(1))))",
            "vec(11,1,vec(70,128,con(1)))",
            "vec(13,1,vec(135,513,con(1)))",
            "vec(12,-1,vec(45,40,con(1)))",
            "vec(12,1,vec(45,-40,con(1)))",
            "vec(12,3,vec(45,80,con(2)))",
            // These select some elements twice, so the order of an unpack matters.
            "vec(40,1,vec(17,20,con(1)))",
            "vec(9,1,vec(3,4,vec(45,70,con(1))))",
        ] {
            for_sizes!([1, 2, 4, 8], bench.check_tree(tree));
        }
    });
}

#[test]
fn planes_joined_and_split() {
    on_each_set(|bench| {
        for (planes, pixels) in (2..=7).flat_map(|planes| [(planes, 64), (planes, 203)]) {
            for pitch in [pixels + 3, -pixels] {
                for tree in [
                    format!("vec({pixels},1,vec({planes},{pitch},con(1)))"),
                    format!("vec({planes},1,vec({pixels},{planes},con(1)))"),
                ] {
                    for_sizes!([1, 3, 4], bench.check_tree(&tree));
                }
            }
        }
    });
}

#[test]
fn long_buckets_of_a_short_step_stay_buckets() {
    let counts = join((0..10).map(|i| 1100 + i * i));
    let tree = format!("vecbuc(10,9000,6,<{counts}>,idx(2,<0,2>,con(1)))");
    let plan = CompiledList::new(&tree.parse().unwrap()).unwrap().to_string();
    assert!(plan.contains("10 loops of varying length"), "{plan}");
    on_each_set(|bench| bench.check_tree::<1>(&tree));
}

#[test]
fn repeats_at_any_extent() {
    on_each_set(|bench| {
        for once in [&[0, 1, 2][..], &[3, 1], &[]] {
            let list = CompiledList::new(&table(once, "con(1)").parse().unwrap()).unwrap();
            for (count, extent) in [(0, 4), (1, 0), (5, 0), (9, 2), (70, 3), (1030, 4), (1025, 2)] {
                for_sizes!([1, 4], bench.check_repeats(&list, once, count, extent));
            }
        }
    });
}
