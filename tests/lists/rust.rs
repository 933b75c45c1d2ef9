//! Calls, `let`, patterns, iterators and `if` values, through both macros.

use typerec::prelude::*;

use crate::{check, check_parts};

const N: usize = 6;
const C: [[i32; 3]; 5] = [[0, 0, 0], [1, 0, 0], [-1, 1, 0], [1, -1, 0], [1, 1, 1]];
const CELLS: [(usize, u8); 3] = [(2, 1), (0, 4), (5, 5)];
const EAST: &[u16] = &[1, 7, 9];
const ROWS: [&[u8]; 3] = [&[4, 2], &[], &[9, 8, 7]];

const fn idx(x: usize, y: usize) -> usize {
    x + N * y
}

macro_rules! ix {
    ($x:expr, $y:expr) => {
        $x + N * $y
    };
}

/// Checks one list in both macros.
macro_rules! both {
    ([$($list:tt)*] => $expected:expr) => {{
        layout! { struct Fixed = [$($list)*]; }
        check(Fixed, $expected);
        let list = dyn_layout![$($list)*].unwrap();
        check_parts(&list, list.tree(), $expected);
    }};
}

#[test]
fn calls_take_loop_variables() {
    both!([for y in 0..N { idx(N - 1, y) }] => [5, 11, 17, 23, 29, 35]);
    both!([for y in 0..3 { ix!(1, y) }] => [1, 7, 13]);
    both!([for y in (0..5).step_by(2).rev() { idx(0, y)..idx(2, y) }] => [24, 25, 12, 13, 0, 1]);
    both!([for y in 0..3 { for x in y..3 { idx(x, y) } }] => [0, 1, 2, 7, 8, 14]);
    both!([for y in -1..2 { if y >= 0 { idx(0, y as usize) } }] => [0, 6]);
    both!([ for y in [ 4, 1, 0..2, for k in 1..3 { 2 * k } ] { idx(0, y) } ]
        => [24, 6, 0, 6, 12, 24]);
    both!([for y in vec(2, 3, con(2)) { idx(0, y) }] => [0, 6, 18, 24]);
    both!([idx(1, 2), idx(2, <0, 4>, con(1))] => [13, 0, 4]);
    both!([for y in 1..N { y.next_power_of_two() }] => [1, 2, 4, 4, 8]);
}

#[test]
fn a_call_is_evaluated_only_where_plain_rust_reaches_it() {
    both!([for y in 0..3 { if y > 0 { idx(0, y - 1) } }] => [0, 6]);
    both!([for y in 0..3 { if y == 0 || idx(0, y - 1) == 6 { y } }] => [0, 2]);
    both!([for y in 0..3 { for _ in 0..y { idx(0, y - 1) } }] => [0, 6, 6]);
    both!([for y in 0..3 { for x in 0..3 { if x < y { idx(0, y - 1) + x } } }] => [0, 6, 7]);
    both!([for y in 0..3 { 1 + if y == 0 { 0 } else { idx(0, y - 1) } }] => [1, 1, 7]);
}

#[test]
fn let_names_a_value_for_the_rest_of_its_list() {
    both!([for y in 1..3 { let row = y * N; row, row + N - 1 }] => [6, 11, 12, 17]);
    both!([let a = 2; a, let a = a * 5; a, [let a = 0; a], a] => [2, 10, 0, 10]);
    both!([for y in 0..3 { let up = y + 1; let even = y % 2 == 0; if even { idx(y, up) } }]
        => [6, 20]);
    both!([for q in 1..3 { let c = C[q]; let [x, y, _] = c; 10 * x + y + c[2] }] => [10, -9]);
    both!([let (a, b): (usize, usize) = (1, N); for y in a..3 { b * y }] => [6, 12]);
    both!([for x in [let a = 3; a, a + 1] { let b = 10 * x; b }] => [30, 40]);
}

#[test]
fn tables_hold_arrays_and_tuples() {
    both!([for q in 0..5 { if C[q][0] == 1 { q } }] => [1, 3, 4]);
    both!([for k in 0..3 { CELLS[k].1 }] => [1, 4, 5]);
    both!([for (i, j) in CELLS { N * i + j }] => [13, 4, 35]);
    both!([for (i, j) in CELLS { idx(i, j as usize) }] => [8, 24, 35]);
    both!([for (i, _) in &CELLS { idx(*i, 0) }] => [2, 0, 5]);
    both!([for (dx, dy) in [(0, 1), (-1, 0)] { 10 * dy + dx }] => [10, -1]);
    both!([for c in C { for d in 0..2 { c[d] } }] => [0, 0, 1, 0, -1, 1, 1, -1, 1, 1]);
    both!([for r in 0..3 { const ROWS[r] }] => [4, 2, 9, 8, 7]);
    both!([for row in ROWS { for x in row.iter() { x } }] => [4, 2, 9, 8, 7]);
    both!([for k in 0..2 { for x in &EAST[k..=k + 1] { x } }] => [1, 7, 7, 9]);
    both!([for k in 0..2 { [5, 3][k] }] => [5, 3]);
}

#[test]
fn tables_have_iterators() {
    both!([for &q in EAST.iter() { q }] => [1, 7, 9]);
    both!([for q in EAST.iter() { *q + 1 }] => [2, 8, 10]);
    both!([for q in EAST { idx(*q as usize, 1) }] => [7, 13, 15]);
    both!([for q in EAST.iter().copied().rev() { idx(q as usize, 0) }] => [9, 7, 1]);
    both!([for (k, &q) in EAST.iter().enumerate() { 10 * k + q }] => [1, 17, 29]);
    both!([for (k, q) in EAST.iter().enumerate().rev() { 10 * k + q }] => [29, 17, 1]);
    both!([for (k, q) in EAST.iter().rev().enumerate() { 10 * k + q }] => [9, 17, 21]);
}

#[test]
fn a_constant_may_have_its_own_methods_with_the_names_of_adapters() {
    struct Mesh([u8; 3]);
    struct Cells(&'static [u8]);

    impl Mesh {
        const fn iter(&self) -> &[u8] {
            &self.0
        }

        const fn into_iter(self) -> [u8; 2] {
            [self.0[2], self.0[0]]
        }

        const fn copied(&self) -> [u8; 1] {
            [self.0[1]]
        }

        const fn enumerate(&self) -> Cells {
            Cells(&[6, 5])
        }
    }

    impl Cells {
        const fn iter(&self) -> [u8; 2] {
            [self.0[1], self.0[0]]
        }
    }

    const MESH: Mesh = Mesh([4, 0, 2]);

    check(
        layout![for x in MESH.iter() {
            x
        }],
        [4, 0, 2],
    );
    check(
        layout![for x in &MESH.iter() {
            x
        }],
        [4, 0, 2],
    );
    check(
        layout![for x in MESH.into_iter() {
            x
        }],
        [2, 4],
    );
    check(
        layout![for x in MESH.copied() {
            x
        }],
        [0],
    );
    check(
        layout![for x in MESH.enumerate().iter() {
            x
        }],
        [5, 6],
    );
    check(layout![const MESH.iter(), MESH.iter().len(), MESH.iter()[2]], [4, 0, 2, 3, 2]);
    check(
        layout![for x in MESH.iter() {
            idx(*x as usize, 1)
        }],
        [10, 6, 8],
    );
}

#[test]
fn an_if_that_begins_an_item_ends_it() {
    both!([if N > 0 { 1 } else { 2 } - 3] => [1, -3]);
    both!([if N > 0 { 1 } else { 2 } (3), if N > 0 { 4 } else { 5 } [6, 7]] => [1, 3, 4, 6, 7]);
}

#[test]
fn if_and_match_are_values() {
    both!([for y in 0..3 { y * N + if y % 2 == 0 { 0 } else { 1 } }] => [0, 7, 12]);
    both!([for y in 0..3 { 1 + if y < 1 { 2 } else if y < 2 { 3 } else { 4 } * 10 }]
        => [21, 31, 41]);
    both!([for y in 0..2 { (if y == 0 { 5 } else { 7 }) - 3 }] => [2, 4]);
    both!([for y in 0..2 { (if y == 0 { 5 } else { 7 })..if y == 0 { 7 } else { 8 } }]
        => [5, 6, 7]);
    both!([for y in 0..3 { if y > 0 && 2 == if 2 / y == 1 { 2 } else { 0 } { y } }] => [2]);
    both!([for y in 0..3 { match y { 0 => 9, 1 => 4, _ => y, } }] => [9, 4, 2]);
    both!([for y in 0..3 { 10 * { (y as f64 * 1.5) as i64 } }] => [0, 10, 30]);
}

#[test]
fn casts_keep_the_value() {
    both!([for q in 1..3 { for x in 1..N - 3 { (x as i32 + C[q][0]) as usize } }] => [2, 3, 0, 1]);
    both!([for y in 0..3 { (y == 1) as u8 + 2 * y as u32 }] => [0, 3, 4]);
}

#[test]
fn calls_may_name_generic_parameters() {
    struct Grid<const W: usize>;

    impl<const W: usize> Grid<W> {
        const fn at(x: usize, y: usize) -> usize {
            x + W * y
        }

        fn check_column(expected: [i64; 3]) {
            let column = layout![for y in 0..3 {
                Self::at(W - 1, y)
            }];
            check_parts(&column, column.tree(), expected);
        }
    }

    layout! {
        struct Column<const W: usize> = [for y in 0..W { Grid::<W>::at(0, y) }];
    }

    Grid::<4>::check_column([3, 7, 11]);
    check(Column::<3>, [0, 3, 6]);
}

#[cfg(not(emulated))]
#[test]
fn a_face_through_a_helper_has_the_plan_and_the_proof_of_its_formula() {
    const SIDE: usize = 130;

    const fn at(x: usize, y: usize, z: usize) -> usize {
        x + SIDE * (y + SIDE * z)
    }

    layout! {
        struct Face = [for z in 1..SIDE - 1 { for y in 1..SIDE - 1 { at(1, y, z) } }];
        struct Called = [for z in 1..SIDE - 1 { for y in 1..SIDE - 1 {
            for q in 0..5 { if C[q][0] == 1 { 5 * at(1, y, z) + q } }
        } }];
        struct Formula = [for z in 1..SIDE - 1 { for y in 1..SIDE - 1 {
            for q in [1, 3, 4] { 5 * (1 + SIDE * (y + SIDE * z)) + q }
        } }];
    }

    assert_eq!(Called.typerec_plan().to_string(), Formula.typerec_plan().to_string());
    assert_eq!((Called.tree(), Called.is_optimal()), (Formula.tree(), Formula.is_optimal()));
    assert_eq!(Face.tree().to_string(), "idx(1,<17031>,vec(128,16900,vec(128,130,con(1))))");
    assert!(Face.is_optimal());
}

#[test]
fn a_guarded_sentinel_is_never_a_number() {
    struct Link {
        is_set: bool,
        to: usize,
    }
    const LINKS: [Link; 2] = [Link { is_set: true, to: 4 }, Link { is_set: false, to: usize::MAX }];
    const NEIGHBOURS: [usize; 3] = [2, usize::MAX, 0];

    both!([for link in &LINKS { if link.is_set { link.to } }] => [4]);
    both!([for k in 0..2 { if LINKS[k].is_set { LINKS[k].to } else { 9 } }] => [4, 9]);
    both!([for x in NEIGHBOURS { if { x != usize::MAX } { x } }] => [2, 0]);
    both!([for &x in NEIGHBOURS.iter() { if { x != usize::MAX } { idx(x, 1) } }] => [8, 6]);
}

#[test]
fn not_is_bitwise_on_an_integer_and_logical_on_a_bool() {
    const MASK: usize = 3;
    const SIGNED: i32 = 3;
    const BYTE: u8 = 0xfa;
    const IS_OPEN: bool = false;

    both!([let keep = !MASK; for i in 0..8 { i & keep }] => [0, 0, 0, 0, 4, 4, 4, 4]);
    both!([let keep = !SIGNED; for i in 2..6 { i & keep }] => [0, 0, 4, 4]);
    both!([for i in 0..5 { i & !1 }] => [0, 0, 2, 2, 4]);
    both!([for i in 0..3 { !i }] => [-1, -2, -3]);
    both!([for i in 0..3_u8 { !i }] => [255, 254, 253]);
    both!([!BYTE, !SIGNED] => [5, -4]);
    both!([let is_shut = !IS_OPEN; for i in 0..3 { if is_shut && !(i == 1) { i } }] => [0, 2]);
}

#[test]
fn a_row_of_a_constant_is_a_source() {
    both!([for &x in ROWS[2].iter() { idx(x as usize, 1) }] => [15, 14, 13]);
    both!([for (k, x) in ROWS[0].iter().enumerate() { k + x }] => [4, 3]);
    both!([for &x in C[2].iter() { x.signum() }] => [-1, 1, 0]);
}

#[test]
fn methods_of_integers_have_their_own_types() {
    const fn twice(x: u32) -> u32 {
        2 * x
    }
    both!([for i in -2..2_i32 { let k = i.abs_diff(0); twice(k) }] => [4, 2, 0, 2]);
    both!([for i in -2..2_i32 { twice(i.abs_diff(1)) }] => [6, 4, 2, 0]);
    both!([for i in 0..8_u64 { i.reverse_bits() >> 61 }] => [0, 4, 2, 6, 1, 5, 3, 7]);
    both!([for i in 0..8_usize { i.reverse_bits() >> (usize::BITS - 3) }] => [0, 4, 2, 6, 1, 5, 3, 7]);
}

#[test]
fn the_own_methods_of_a_constant_may_take_it_by_value() {
    struct Mesh([u8; 2]);

    impl Mesh {
        const fn iter(self) -> [u8; 2] {
            self.0
        }

        const fn copied(self) -> [u8; 1] {
            [self.0[0]]
        }

        const fn cloned(self) -> [u8; 1] {
            [self.0[1]]
        }

        const fn enumerate(self) -> [u8; 3] {
            [self.0[1], 0, self.0[0]]
        }
    }

    const MESH: Mesh = Mesh([4, 1]);

    both!([for x in MESH.iter() { x }] => [4, 1]);
    both!([for x in MESH.copied() { x }] => [4]);
    both!([for x in MESH.cloned() { x }] => [1]);
    both!([for x in MESH.enumerate() { x }] => [1, 0, 4]);
    both!([for x in MESH.iter() { idx(x as usize, 1) }] => [10, 7]);
}
