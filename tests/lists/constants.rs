//! Lists over constants, in each place that a constant can come from.

use typerec::prelude::*;

use crate::{check, check_parts};

const NX: usize = 6;
const BACK: i8 = -2;
const WIDE: u128 = 3;
const PERIODIC: bool = true;
const HALO: [u16; 4] = [7, 2, 9, 2];
const SLICE: &[i128] = &[-1, 4];
const BORROWED: &&[usize; 2] = &&[5, 3];
const PAIRS: [[u8; 2]; 2] = [[1, 2], [3, 4]];
static STATIC: [u64; 2] = [8, 1];

const fn squares<const N: usize>() -> [u32; N] {
    let (mut table, mut i) = ([0; N], 0);
    while i < N {
        table[i] = (i * i) as u32;
        i += 1;
    }
    table
}

const fn twice(n: usize) -> usize {
    2 * n
}

trait Grid {
    const WIDTH: u32;
    const CORNERS: &'static [i16];
}

struct Small;
struct Scaled<const N: u32>;

impl Grid for Small {
    const WIDTH: u32 = 3;
    const CORNERS: &'static [i16] = &[2, 0];
}

impl<const N: u32> Grid for Scaled<N> {
    const WIDTH: u32 = N + 1;
    const CORNERS: &'static [i16] = &[N as i16, -1, 0];
}

impl<const N: u32> Scaled<N> {
    fn check_diagonal() {
        let list = layout![for i in 0..Self::WIDTH {
            i * (Self::WIDTH + 1)
        }];
        check_parts(&list, list.tree(), (0..=i64::from(N)).map(|i| i * i64::from(N + 2)));
    }
}

mod sizes {
    pub const NY: isize = 2;
}

#[test]
fn scalars_of_any_integer_type() {
    check(layout![NX, BACK, WIDE * sizes::NY, crate::constants::NX - 7], [6, -2, 6, -1]);
    check(
        layout![
            BACK..NX as i64,
            if PERIODIC && NX > 5 {
                u8::MAX
            }
        ],
        (-2..6).chain([255]),
    );
    check(
        layout![twice(NX), HALO.len(), size_of::<u64>(), PAIRS[1][0], NX.min(4)],
        [12, 4, 8, 3, 4],
    );
    check(layout![Small::WIDTH, <Small as Grid>::WIDTH, Scaled::<4>::WIDTH], [3, 3, 5]);
    check(layout![vec(NX - 4, BACK, con(WIDE))], [0, 1, 2, -2, -1, 0]);
}

#[test]
fn tables_of_any_integer_type() {
    check(
        layout![const HALO, const SLICE, const BORROWED, const STATIC],
        [7, 2, 9, 2, -1, 4, 5, 3, 8, 1],
    );
    check(
        layout![const squares::<4>(), const PAIRS[1], const Small::CORNERS],
        [0, 1, 4, 9, 3, 4, 2, 0],
    );
    check(
        layout![
            for i in SLICE {
                2 * i..2 * i + 2
            },
            for i in &HALO {
                i * i
            }
        ],
        [-2, -1, 8, 9, 49, 4, 81, 4],
    );
    check(
        layout![for i in (0..HALO.len()).rev() {
            HALO[i] + i
        }],
        [5, 11, 3, 7],
    );
    check(layout![const squares::<0>(), for i in const squares::<0>() { i }], []);
    check(layout![NX, 1, 2, file("tests/lists/halo.txt")], [6, 1, 2, 3, 1, 12, 7]);
}

#[test]
fn more_constants_than_registers() {
    macro_rules! doubled {
        ($($n:literal)*) => { layout![$(twice($n)),*] };
    }
    let list = doubled!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26);
    check(list, (0..27).map(|n| 2 * n));
}

#[test]
fn const_parameters_of_the_function() {
    fn column<const ROWS: u8, const STEP: i64>() -> impl StaticList {
        const FIRST: u32 = 1;
        layout![for row in 0..ROWS {
            FIRST + row * STEP * NX
        }]
    }
    check(column::<3, 1>(), [1, 7, 13]);
    check(column::<2, -1>(), [1, -5]);
}

#[test]
fn constants_of_a_named_trait() {
    fn edge<Shape: Grid>() -> impl StaticList {
        layout![0..<Shape as Grid>::WIDTH, const <Shape as Grid>::CORNERS]
    }
    check(edge::<Small>(), [0, 1, 2, 2, 0]);
    check(edge::<Scaled<1>>(), [0, 1, 1, -1, 0]);
}

#[test]
fn constants_of_self_and_of_type_parameters() {
    fn edge<G: Grid, const N: usize>(expected: &[i64]) {
        let list =
            layout![0..G::WIDTH, for i in G::CORNERS { i + N }, const squares::<N>(), twice(N)];
        let copy = list;
        assert_eq!(size_of_val(&list), 0);
        check_parts(&copy, list.tree(), expected.iter().copied());
    }
    edge::<Small, 2>(&[0, 1, 2, 4, 2, 0, 1, 4]);
    edge::<Scaled<0>, 3>(&[0, 3, 2, 3, 0, 1, 4, 6]);

    Scaled::<2>::check_diagonal();
    Scaled::<40>::check_diagonal();
}

layout! {
    struct Column<const N: usize, const STEP: i32 = 1> = [for i in 0..N { i * STEP * twice(N) }];
    struct Corners<G> where G: Grid = [for i in G::CORNERS { i * G::WIDTH }];
}

#[test]
fn items_with_parameters() {
    check(Column::<3>, [0, 6, 12]);
    check(Column::<2, -1>, [0, -4]);
    check(Corners::<Small>::default(), [6, 0]);
    assert_eq!(Corners::<Scaled<3>>::TREE.len(), 3);
}

#[test]
fn paths_out_of_macro_rules() {
    macro_rules! from {
        ($path:path, $type:ty, $table:expr, $function:path) => {
            layout![$path, <$type>::WIDTH, <$type as Grid>::WIDTH, const $table, for i in $table { i }, $function(1)]
        };
    }
    check(from!(sizes::NY, Small, SLICE, twice), [2, 3, 3, -1, 4, -1, 4, 2]);
}

impl Small {
    const HEIGHT: u8 = 2;

    fn check_own_constants() {
        check(layout![Self::HEIGHT, Self::WIDTH], [2, 3]);
        let corners = layout![const Self::CORNERS];
        check_parts(&corners, corners.tree(), [2, 0]);
    }
}

#[test]
fn names_that_only_look_generic_give_a_static_list() {
    const N: usize = 3;
    check(layout![const squares::<N>(), twice(N)], [0, 1, 4, 6]);
    Small::check_own_constants();
}

#[test]
fn parameters_inside_macro_rules() {
    macro_rules! with_header {
        ($grid:ident) => {
            fn edge<$grid: Grid, const DEPTH: usize>() -> impl List {
                layout![$grid::WIDTH, twice(DEPTH)]
            }
        };
    }
    macro_rules! without_header {
        ($table:expr) => {
            layout![Region::WIDTH, const $table]
        };
    }
    with_header!(Domain);
    fn corners<Region: Grid>() -> impl List {
        without_header!(Region::CORNERS)
    }
    assert_eq!(edge::<Small, 2>().pack_to_vec(&[0, 1, 2, 3, 4]), Ok(vec![3, 4]));
    assert_eq!(corners::<Small>().pack_to_vec(&[0, 1, 2, 3, 4]), Ok(vec![3, 2, 0]));
}

#[test]
fn default_methods_and_trait_impls() {
    trait Bordered: Grid {
        fn check_border(expected: &[i64]) {
            let list = layout![const Self::CORNERS, for i in 1..3 { i * Self::WIDTH }];
            check_parts(&list, list.tree(), expected.iter().copied());
        }

        fn last() -> impl List;
    }
    impl<G: Grid> Bordered for G {
        fn last() -> impl List {
            layout![Self::WIDTH - 1]
        }
    }
    Small::check_border(&[2, 0, 3, 6]);
    Scaled::<4>::check_border(&[4, -1, 0, 5, 10]);
    assert_eq!(Small::last().pack_to_vec(b"abc"), Ok(vec![b'c']));
    assert_eq!(Small::last().pack_to_vec(&[(); 3]), Ok(vec![()]));
}

#[test]
fn parameters_with_long_names() {
    fn edge<Shape: Grid, const ROWS: usize>() -> impl List {
        layout![Shape::WIDTH, twice(ROWS + 1)]
    }
    assert_eq!(edge::<Small, 1>().pack_to_vec(&[0, 1, 2, 3, 4]), Ok(vec![3, 4]));
}
