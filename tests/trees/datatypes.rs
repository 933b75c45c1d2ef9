//! MPI's constructors, against the standard's definitions in terms of type maps.

use fastrand::Rng;
use typerec::{Datatype, DatatypeError, Order, TreeError};

#[derive(Clone, Copy)]
enum Entry {
    Basic { size: i64 },
    LowerMarker,
    UpperMarker,
}

#[derive(Clone, Default)]
struct TypeMap(Vec<(Entry, i64)>);

impl TypeMap {
    fn basics(&self) -> impl Iterator<Item = (i64, i64)> {
        self.0.iter().filter_map(|&(entry, at)| match entry {
            Entry::Basic { size } => Some((at, size)),
            _ => None,
        })
    }

    fn lower_bound(&self) -> i64 {
        let markers = self.0.iter().filter(|entry| matches!(entry.0, Entry::LowerMarker));
        markers.map(|entry| entry.1).min().or(self.basics().map(|b| b.0).min()).unwrap_or(0)
    }

    fn extent(&self) -> i64 {
        let markers = self.0.iter().filter(|entry| matches!(entry.0, Entry::UpperMarker));
        if let Some(upper) = markers.map(|entry| entry.1).max() {
            return upper - self.lower_bound();
        }
        let span =
            self.basics().map(|(at, size)| at + size).max().unwrap_or(0) - self.lower_bound();
        let alignment = self.basics().map(|basic| basic.1).max().unwrap_or(1);
        (span..).find(|extent| extent % alignment == 0).unwrap()
    }

    fn resized(&self, lower: i64, extent: i64) -> Self {
        let basics = self.basics().map(|(at, size)| (Entry::Basic { size }, at));
        let markers = [(Entry::LowerMarker, lower), (Entry::UpperMarker, lower + extent)];
        Self(basics.chain(markers).collect())
    }

    /// Blocks, each with its length and its displacement in bytes.
    fn blocks(&self, blocks: impl IntoIterator<Item = (usize, i64)>) -> Self {
        let (extent, mut all) = (self.extent(), Vec::new());
        for (len, start) in blocks {
            for copy in 0..len as i64 {
                all.extend(self.0.iter().map(|&(entry, at)| (entry, at + start + copy * extent)));
            }
        }
        Self(all)
    }
}

fn random_subarray(random: &mut Rng, old: &Datatype, map: &TypeMap) -> (Datatype, TypeMap) {
    let sizes: Vec<usize> = (0..random.usize(1..4)).map(|_| random.usize(1..4)).collect();
    let subsizes: Vec<usize> = sizes.iter().map(|&size| random.usize(1..=size)).collect();
    let starts: Vec<usize> =
        sizes.iter().zip(&subsizes).map(|(size, sub)| random.usize(..=size - sub)).collect();
    let order = if random.bool() { Order::C } else { Order::Fortran };
    let is_inside = |&cell: &usize| {
        (0..sizes.len()).all(|k| {
            let faster = if order == Order::C { &sizes[k + 1..] } else { &sizes[..k] };
            let coordinate = cell / faster.iter().product::<usize>() % sizes[k];
            (starts[k]..starts[k] + subsizes[k]).contains(&coordinate)
        })
    };
    let (cells, extent) = (sizes.iter().product::<usize>(), map.extent());
    let inside = map.blocks((0..cells).filter(is_inside).map(|cell| (1, cell as i64 * extent)));
    let datatype = old.subarray(&sizes, &subsizes, &starts, order).unwrap();
    (datatype, inside.resized(0, cells as i64 * extent))
}

fn random_type(random: &mut Rng, levels: u32) -> (Datatype, TypeMap) {
    if levels == 0 {
        let basics =
            [Datatype::element(), Datatype::bytes_of::<u16>(), Datatype::bytes_of::<f32>()];
        let k = random.usize(..3);
        return (basics[k].clone(), TypeMap(vec![(Entry::Basic { size: 1 << k }, 0)]));
    }
    let (old, map) = random_type(random, levels - 1);
    let (count, len, stride) = (random.usize(..4), random.usize(..4), random.i64(-5..9));
    let lens: Vec<usize> = (0..count).map(|_| random.usize(..4)).collect();
    let places: Vec<i64> = (0..count).map(|_| random.i64(-9..20)).collect();
    let strided = |unit: i64| map.blocks((0..count as i64).map(|k| (len, k * stride * unit)));
    let varying = |unit: i64| map.blocks(lens.iter().zip(&places).map(|(&n, at)| (n, at * unit)));
    let equal = |unit: i64| map.blocks(places.iter().map(|at| (len, at * unit)));
    let (datatype, map) = match random.u8(..11) {
        0 => (old.contiguous(count), map.blocks([(count, 0)])),
        1 => (old.vector(count, len, stride), strided(map.extent())),
        2 => (old.hvector(count, len, stride), strided(1)),
        3 => (old.indexed(&lens, &places), varying(map.extent())),
        4 => (old.hindexed(&lens, &places), varying(1)),
        5 => (old.indexed_block(len, &places), equal(map.extent())),
        6 => (old.hindexed_block(len, &places), equal(1)),
        7 => (old.resized(len as i64 - 2, stride), map.resized(len as i64 - 2, stride)),
        8 => return random_subarray(random, &old, &map),
        _ => {
            let members: Vec<_> = (0..count).map(|_| random_type(random, levels - 1)).collect();
            let types: Vec<&Datatype> = members.iter().map(|member| &member.0).collect();
            let entries = (0..count).flat_map(|k| members[k].1.blocks([(lens[k], places[k])]).0);
            (Datatype::structure(&lens, &places, &types), TypeMap(entries.collect()))
        }
    };
    (datatype.unwrap(), map)
}

#[test]
fn random_datatypes_match_their_type_maps() {
    let mut random = Rng::with_seed(1);
    for round in 0..4000 {
        let (datatype, map) = random_type(&mut random, 1 + round % 3);
        let bytes = map.basics().flat_map(|(at, size)| at..at + size);
        assert!(datatype.tree().flatten().eq(bytes), "{datatype:?}");
        let bounds = (datatype.lower_bound(), datatype.extent());
        assert_eq!(bounds, (map.lower_bound(), map.extent()), "{datatype:?}");
    }
}

#[test]
fn a_huge_subarray_is_not_flattened() {
    let inner =
        Datatype::element().subarray(&[10_002; 3], &[10_000; 3], &[1; 3], Order::C).unwrap();
    let tree = "idx(1,<100050007>,vec(10000,100040004,vec(10000,10002,con(10000))))";
    assert_eq!(inner.tree().to_string(), tree);
    assert_eq!(inner.tree().len(), 1_000_000_000_000);
}

#[test]
fn arguments_that_do_not_fit_together_are_named() {
    let one = Datatype::element();
    let cases = [
        (Datatype::structure(&[1], &[0], &[]), "`types` has length 0, but must have length 1"),
        (
            one.subarray(&[4], &[1], &[0, 0], Order::C),
            "`starts` has length 2, but must have length 1",
        ),
        (one.subarray(&[], &[], &[], Order::C), "a subarray needs at least one dimension"),
        (
            one.subarray(&[4, 4], &[1, 2], &[0, 3], Order::Fortran),
            "in dimension 1, a subarray of 2 that starts at 3 does not fit in an array of 4",
        ),
    ];
    for (result, message) in cases {
        assert_eq!(result.unwrap_err().to_string(), message);
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn overflow_and_depth_are_errors() {
    let (one, double) = (Datatype::element(), Datatype::bytes_of::<f64>());
    let wide = one.resized(0, i64::MAX).unwrap();
    let deep = (0..200).try_fold(one.clone(), |old, _| old.hvector(1, 1, 0));
    let cases = [
        (double.contiguous(usize::MAX), TreeError::TooLong),
        (one.indexed(&[usize::MAX], &[0]), TreeError::TooLong),
        (wide.hvector(usize::MAX, usize::MAX, i64::MIN), TreeError::TooLong),
        (double.vector(2, 1, i64::MAX), TreeError::Overflow),
        (double.indexed(&[1, 1], &[i64::MAX / 4, 0]), TreeError::Overflow),
        (one.indexed_block(1, &[i64::MIN, i64::MAX]), TreeError::Overflow),
        (one.hindexed_block(1, &[i64::MAX]), TreeError::Overflow),
        (one.resized(1, i64::MAX), TreeError::Overflow),
        (wide.contiguous(2), TreeError::Overflow),
        (one.subarray(&[1 << 32; 2], &[1; 2], &[0; 2], Order::C), TreeError::Overflow),
        (deep, TreeError::TooDeep),
    ];
    for (result, error) in cases {
        assert_eq!(result, Err(DatatypeError::Tree(error)));
    }
}

#[test]
fn darray_gives_each_entry_to_its_owner() {
    use typerec::Distribution::{Block, Cyclic};
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let [sizes, grid] =
            [0..12, 1..4].map(|range| [(); 2].map(|()| random.usize(range.clone())));
        let kinds =
            [(); 2].map(|()| if random.bool() { Block } else { Cyclic(random.usize(1..14)) });
        let owner = |axis: usize, index: usize| match kinds[axis] {
            Cyclic(len) => index / len % grid[axis],
            _ => index / sizes[axis].div_ceil(grid[axis]),
        };
        let (rank, len) = (random.usize(..grid[0] * grid[1]), sizes[0] * sizes[1]);
        for order in [Order::C, Order::Fortran] {
            let is_owned = |&i: &usize| {
                let (y, x) = match order {
                    Order::C => (i / sizes[1], i % sizes[1]),
                    Order::Fortran => (i % sizes[0], i / sizes[0]),
                };
                owner(0, y) * grid[1] + owner(1, x) == rank
            };
            let share = Datatype::element().darray(rank, &sizes, &kinds, &grid, order).unwrap();
            let expected = (0..len).filter(is_owned).map(|i| i as i64);
            assert!(share.tree().flatten().eq(expected), "{rank} {sizes:?} {kinds:?} {grid:?}");
            assert_eq!((share.lower_bound(), share.extent()), (0, len as i64));
        }
    }
}

#[test]
fn darray_flattens_nothing_and_refuses_bad_arguments() {
    use typerec::Distribution::{self, Block, Cyclic};
    let darray = |rank, sizes: &[usize], kinds: &[Distribution], grid: &[usize]| {
        Datatype::element().darray(rank, sizes, kinds, grid, Order::C)
    };
    let huge = darray(3, &[1 << 30; 2], &[Cyclic(64), Cyclic(usize::MAX)], &[4, 1]).unwrap();
    assert_eq!(huge.tree().len(), 1 << 58);
    for (outcome, cause) in [
        (darray(4, &[9, 9], &[Block; 2], &[2, 2]), "rank 4 is not in a grid of 4"),
        (darray(0, &[9], &[Block], &[0]), "grid of 0"),
        (darray(0, &[9], &[Distribution::None], &[2]), "needs 1 process"),
        (darray(0, &[9], &[Cyclic(0)], &[2]), "are empty"),
        (darray(0, &[9], &[Block; 2], &[2]), "`distributions` has length 2"),
        (darray(0, &[], &[], &[]), "at least one dimension"),
        (darray(0, &[1 << 30; 3], &[Block; 3], &[1; 3]), "overflows"),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
