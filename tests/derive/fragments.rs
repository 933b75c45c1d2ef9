//! Each kind of `macro_rules!` fragment in each position of a derived type, against the same
//! fragments in plain Rust.

#![deny(warnings)]

use typerec::prelude::*;

const G: usize = 1;

fn packed<L: Layout<R>, R>(record: R) -> Vec<u8> {
    let mut bytes = vec![0; L::PACKED_SIZE];
    L::pack_slice(&[record], &mut bytes).unwrap();
    bytes
}

fn counting<const N: usize>() -> [u8; N] {
    std::array::from_fn(|i| i as u8)
}

#[test]
fn indices_of_views() {
    macro_rules! case {
        ($e:expr, $range:expr, $prefix:expr, $block:block, $n:literal, $constant:path) => {
            #[derive(Layout)]
            #[layout(view(Single: a[$e * 2], a[$e], a[$e.pow(3)], a[$block * 3], a[$n], a[$constant]))]
            #[layout(view(Ranges: a[..$e], a[$e * 2..$e * 3], a[$e * 3..=$e * 4], a[$e * 5..]))]
            #[layout(view(Whole: a[$range], a[$prefix]))]
            struct Row {
                a: [u8; 12],
            }
            let a = counting();
            let single = [a[$e * 2], a[$e], a[$e.pow(3)], a[$block * 3], a[$n], a[$constant]];
            assert_eq!(packed::<Single, _>(Row { a }), single);
            let ranges = [&a[..$e], &a[$e * 2..$e * 3], &a[$e * 3..=$e * 4], &a[$e * 5..]];
            assert_eq!(packed::<Ranges, _>(Row { a }), ranges.concat());
            assert_eq!(packed::<Whole, _>(Row { a }), [&a[$range], &a[$prefix]].concat());
        };
    }
    struct At<const N: usize>;
    impl<const N: usize> At<N> {
        const INDEX: usize = N;
    }
    case!(G + 1, G + 2..7, ..2, { G + 2 }, 0, At<11>::INDEX);
}

#[test]
fn names_attributes_and_options() {
    macro_rules! case {
        ($v:vis $view:ident, $field:ident, $number:tt, $entry:expr, $skip:meta, $other:meta, $doc:meta, $krate:path, $n:literal) => {
            #[derive(Layout, Clone, Copy)]
            #[layout(view(#[$doc] $v $view: $field.$number, $entry), $other, crate = $krate, budget = $n)]
            $v struct Record {
                $v $field: (u8, u8),
                #[$skip]
                b: [u8; 3],
            }
            let record = Record { $field: (7, 8), b: counting() };
            assert_eq!(packed::<Record, _>(record), [7, 8]);
            assert_eq!(packed::<$view, _>(record), [record.$field.$number, 1, 2]);
            assert_eq!(packed::<Other, _>(record), record.b);
        };
    }
    {
        case!(Part, a, 1, b[1..], layout(skip), view(Other: b), doc = "A view.", typerec, 9000);
    }
    case!(pub(crate) Part, a, 0, b[G..], layout(skip), view(Other: b), doc = "A", ::typerec, 9000);
}

#[test]
fn array_lengths_and_const_arguments() {
    #[derive(Layout)]
    struct Bytes<const N: usize>([u8; N]);
    #[derive(Layout)]
    struct Signed<const N: i8>;
    macro_rules! case {
        ($e:expr, $choice:expr, $block:block, $negative:literal, $s:stmt, $x:ident, $item:item, $p:pat, $q:pat_param) => {
            #[derive(Layout)]
            #[layout(view(Skipped: 0))]
            struct Record(
                #[layout(skip)] [u8; $e * 3],
                [u8; $e],
                [[u8; 2 * $e]; $e * 2],
                [u8; 2 * $choice],
                Bytes<{ $e * 2 }>,
                Bytes<$block>,
                Signed<$negative>,
                [u8; $negative.unsigned_abs() as usize],
                [u8; { $item $s $x * 2 }],
                [u8; match 2 { n @ $p => n, _ => 0 }],
                [u8; match &2 { &$q => 1, _ => 0 }],
            );
            assert_eq!(Skipped::PACKED_SIZE, $e * 3);
            assert_eq!(Record::PACKED_SIZE + Skipped::PACKED_SIZE, size_of::<Record>());
        };
    }
    case!(G + 2, if G > 0 { 2 } else { 3 }, { G + 4 }, -3i8, let x = K + 1, x, const K: usize = 1 + 1;, 1 | 2, 1..=3);
}

#[test]
fn types_bounds_and_lifetimes() {
    trait Six {}
    impl Six for [(); 6] {}
    macro_rules! case {
        ($t:ty, $object:ty, $bound:path, $a:lifetime, $parameter:ident, $e:expr) => {
            #[derive(Layout)]
            #[layout(view(Last: values[N - $e]))]
            struct Record<$a, $parameter: $bound, const N: usize = { $e * 2 }>
            where
                [(); $e * 2]: Six,
                $t: $bound,
            {
                pair: $t,
                values: [$parameter; N],
                #[layout(skip)]
                _object: &$a $object,
            }
            let record = || Record::<u8> { pair: (8, 9), values: counting(), _object: &() };
            assert_eq!(packed::<Record<u8>, _>(record()), [8, 9, 0, 1, 2, 3, 4, 5]);
            assert_eq!(packed::<Last, _>(record()), [record().values[6 - $e]]);
        };
    }
    case!((u8, u8), dyn Send + Sync, Copy, 'a, T, G + 2);
}

#[test]
fn discriminants_and_whole_items() {
    macro_rules! derived {
        ($item:item) => {
            #[derive(Layout)]
            $item
        };
    }
    macro_rules! case {
        ($repr:meta, $variant:ident, $e:expr, $negative:literal) => {
            derived! {
                #[repr($repr)]
                enum Kind {
                    $variant = $e * 2,
                    Other = $negative.abs(),
                }
            }
            derived!(struct Pair([Kind; 2], [u8; ($e * 2) as usize]););
            let bytes = packed::<Pair, _>(Pair([Kind::$variant, Kind::Other], counting()));
            assert_eq!(bytes[..2], [($e * 2) as u8, $negative.unsigned_abs()]);
            assert_eq!(bytes.len(), size_of::<Pair>());
        };
    }
    case!(i8, First, 1 + 2, -3i8);
}
