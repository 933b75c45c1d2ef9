//! Each kind of `macro_rules!` fragment in each position of a list, against the same fragments in
//! plain Rust.

#![deny(warnings)]

use typerec::prelude::*;

use crate::{check, check_parts};

const ONE: i64 = 1;
const TABLE: [i64; 4] = [7, 2, 9, 4];

const fn same(n: i64) -> i64 {
    n
}

struct Row<const N: i64>;

trait Grid {
    const WIDTH: i64;
}

impl<const N: i64> Grid for Row<N> {
    const WIDTH: i64 = N;
}

/// Checks that a list of these numbers holds the values that Rust gives them.
macro_rules! numbers {
    ($($tokens:tt)*) => { check(layout![$($tokens)*], [$($tokens)*]) };
}

/// Checks a loop whose body is one number against Rust's own loop.
macro_rules! one_loop {
    ($variable:ident in [$($source:tt)*] => $($body:tt)*) => {
        check(
            layout![for $variable in $($source)* { $($body)* }],
            ($($source)*).into_iter().map(|$variable| $($body)*),
        )
    };
}

#[test]
fn expressions_as_operands() {
    macro_rules! case {
        ($e:expr, $range:expr, $condition:expr) => {
            numbers![$e, $e * 2, 2 * $e, -$e, 9 - $e, $e.pow(2), 5i64.min($e) * $e, $e as i64 * 2];
            check(layout![$e..$e * 2, $range, $range.rev()], ($e..$e * 2).chain($range).chain($range.rev()));
            one_loop!(i in [$range] => i * $e);
            check(layout![if !$condition { 1 }, if $condition && 1 > 2 { 2 } else { 3 }], [3]);
            assert_eq!((!$condition, $condition && ONE > 2), (false, false));
        };
    }
    case!(1i64 + 2, 1..4, 1 < 2 || 4 < 3);
    case!(ONE + 2, ONE..ONE + 3, ONE < 2 || ONE < 0);
}

#[test]
fn expressions_inside_constants() {
    macro_rules! case {
        ($e:expr, $negative:expr, $cast:expr, $table:expr) => {
            numbers![
                same($e),
                same($e * 2),
                same(-$e),
                same($e.pow(2)),
                same($negative.abs()),
                same(($cast < 3) as i64),
                same($table[1]),
                Row::<{ $e * 2 }>::WIDTH,
                <Row<{ $e * 2 }> as Grid>::WIDTH,
                TABLE[same(4 - $e) as usize],
                $cast as i64
            ];
            check(layout![const [$e * 2, 1], const $table], [$e * 2, 1].into_iter().chain(*$table));
            one_loop!(i in [$table] => i + $e);
        };
    }
    case!(ONE + 2, -ONE, u16::MAX as u8, &TABLE);
}

#[test]
fn expressions_inside_generic_constants() {
    macro_rules! case {
        ($e:expr, $table:expr) => {{
            let list = layout![same($e * 2), const $table];
            check_parts(&list, list.tree(), [$e * 2].into_iter().chain($table.iter().copied()));
        }};
    }
    fn with<T: Grid>() {
        case!(T::WIDTH + 1, &[T::WIDTH] as &[i64]);
    }
    with::<Row<3>>();
}

#[test]
fn expressions_given_to_another_macro() {
    macro_rules! doubled {
        ($($tokens:tt)*) => { $($tokens)* * 2 };
    }
    macro_rules! literal {
        ($n:literal) => {
            $n
        };
    }
    macro_rules! case {
        ($e:expr, $n:literal) => {
            numbers![doubled!($e), literal!($n), same(stringify!($e).len() as i64)]
        };
    }
    case!(ONE + 2, -3i64);
}

#[test]
fn constants_that_only_look_alike_stay_apart() {
    macro_rules! grouped {
        ($a:expr, $b:expr; $c:expr, $d:expr) => {
            numbers![same($a - $b), same($c - $d)];
            check(layout![const [$a - $b], const [$c - $d]], [$a - $b, $c - $d]);
        };
    }
    grouped!(9 - 4, 1; 9, 4 - 1);
    macro_rules! shadowed {
        ($x:ident) => {
            numbers![
                same({
                    let $x = 1;
                    let x = 2;
                    let _ = x;
                    $x
                }),
                same({
                    let x = 1;
                    let $x = 2;
                    let _ = x;
                    $x
                })
            ]
        };
    }
    shadowed!(x);
    let columns = layout![column!(), column!()];
    let columns = Vec::from_iter(columns.tree().flatten());
    assert_eq!(columns[1] - columns[0], "column!(), ".len() as i64);
}

#[test]
fn literals() {
    macro_rules! case {
        ($n:literal, $magnitude:literal, $flag:literal) => {
            numbers![
                $n,
                -$n,
                2 - $n,
                $n.abs(),
                same($n.abs()),
                Row::<$n>::WIDTH,
                -$magnitude.pow(2)
            ];
            check(
                layout![
                    $n..0,
                    if $flag {
                        1
                    }
                ],
                ($n..0).chain($flag.then_some(1)),
            );
        };
    }
    case!(-3i64, 3i64, true);
    macro_rules! negated {
        ($n:literal) => {
            layout![-$n]
        };
    }
    assert!(negated!(9223372036854775808).tree().flatten().eq([i64::MIN]));
}

#[test]
fn loop_variables_are_hygienic() {
    macro_rules! case {
        ($($kind:tt)*) => {$({
            macro_rules! nest {
                ($v:$kind, $e:expr) => {
                    let (mut outer, mut inner) = (Vec::new(), Vec::new());
                    for $v in 0..3 {
                        for i in 0..2 { outer.push($e + i) }
                    }
                    for i in 0..2 {
                        for $v in 0..3 { inner.push($e + i) }
                    }
                    check(layout![for $v in 0..3 { for i in 0..2 { $e + i } }], outer);
                    check(layout![for i in 0..2 { for $v in 0..3 { $e + i } }], inner);
                };
            }
            nest!(i, 10 * i);
            nest!(r#i, 10 * i);
        })*};
    }
    case!(ident tt pat pat_param);
}

#[test]
fn a_caller_may_name_the_loop_variable_of_a_macro() {
    macro_rules! each {
        ($e:expr) => {
            layout![for i in 0..3 {
                $e
            }]
        };
    }
    check(each!(2 * i), [0, 2, 4]);
}

#[test]
fn types_paths_and_names() {
    macro_rules! case {
        ($t:ty, $integer:ty, $object:ty, $bound:path, $constant:path, $f:path, $name:ident, $a:lifetime) => {
            numbers![
                <$t>::WIDTH,
                <$t as $bound>::WIDTH,
                <$t>::$name,
                $constant,
                same($constant * 2),
                $f(4),
                ONE as $integer,
                same(ONE as $integer << 2),
                size_of::<&$a $object>() as i64,
                size_of::<fn() -> $t>() as i64
            ]
        };
    }
    case!(Row<2>, i64, dyn Send + Sync, Grid, Row<5>::WIDTH, self::same, WIDTH, 'static);
}

#[test]
fn blocks_statements_items_and_patterns() {
    macro_rules! case {
        ($v:ident, $body:block, $table:block, $s:stmt, $item:item, $p:pat, $e:expr) => {
            check(layout![for $v in 0..3 $body], (0..3).map(|$v| $body));
            check(layout![for $v in 0..3 { if $v > 0 $body else $body }], (0..3).map(|$v| $body));
            check(layout![const $table], $table);
            numbers![same({ $item $s $e * 2 }), same(match 2 { n @ $p => n, _ => 0 })];
        };
    }
    case!(i, { 3 * i + 1 }, { [ONE, 5] }, let x = THREE + 1, const THREE: i64 = 2 + 1;, 1 | 2, x + 1);
}

#[test]
fn trees() {
    macro_rules! case {
        ($count:literal, $e:expr, $child:expr, $node:ident) => {
            check(layout![$node($count, $e * 2, $child)], [0, 1, $e * 2, $e * 2 + 1]);
            check(layout![strc($count, <$e * 2, 0>, <$child, con(1)>), $child], [$e * 2, $e * 2 + 1, 0, 0, 1]);
        };
    }
    case!(2, 1 + 2, con(2), vec);
}

#[test]
fn the_item_form() {
    macro_rules! case {
        ($v:vis $name:ident, $attribute:meta, $option:meta, $krate:path, $budget:literal, $t:ty, $bound:path, $e:expr, $list:expr) => {
            layout! {
                #[$attribute]
                #[layout($option, crate = $krate, budget = $budget)]
                $v struct $name<T: $bound, const N: $t = { $e * 2 }>
                where
                    [(); ($e * 2) as usize]: Six,
                = $list;
            }
            check($name::<Row<1>>::default(), [1, $e * 2]);
        };
    }
    trait Six {}
    impl Six for [(); 6] {}
    case!(Private, derive(Debug), costs(idx = 4), typerec, 9000, i64, Grid, ONE + 2, [T::WIDTH, N]);
    case!(pub(crate) Public, doc = "A list.", extended, ::typerec, 9000, i64, Grid, ONE + 2, [T::WIDTH, N]);

    macro_rules! options {
        ($options:meta, $list:expr) => {
            layout![
                #[$options]
                $list
            ]
        };
    }
    let rows = options!(
        layout(extended),
        for i in 0..8 {
            10 * i..=11 * i
        }
    );
    assert!(rows.tree().to_string().starts_with("vecbuc"));
}
