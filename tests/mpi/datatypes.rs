//! Exported datatypes, against `MPI_Pack` and against the definitions.

use std::collections::HashSet;

use bytemuck::{Pod, cast_slice};
use fastrand::Rng;
use mpi::environment::library_version;
use mpi::ffi;
use mpi::point_to_point::send_receive_into;
use mpi::traits::*;
use typerec::mpi::{Element, View};
use typerec::prelude::*;
use typerec::{CompiledList, Options, reconstruct};

use crate::compile;
use crate::oracle::random_tree;
use crate::ring::{EastFace, Particle, Ring};

/// What `MPI_Pack` makes of a view that selects `indices`.
///
/// Once a process has held some 500 datatypes, `MPI_Pack` of MPICH 4.0 drops the last bytes of any
/// contiguous one. Its messages are whole, so in that case a message is the reference.
fn mpi_pack<T: Pod>(ring: &Ring, view: &View<'_>, indices: &[usize]) -> Vec<u8> {
    let is_run = indices.is_sorted_by(|a, b| a + 1 == *b);
    if is_run && library_version().unwrap().starts_with("MPICH Version:\t4.0") {
        let (me, mut bytes) = (ring.world.this_process(), vec![0; indices.len() * size_of::<T>()]);
        send_receive_into(view, &me, &mut bytes, &me);
        return bytes;
    }
    ring.world.pack(view)
}

fn check<T: Element + Pod>(ring: &Ring, list: &CompiledList, displacements: &[i64]) {
    let context = format!("{} of {}", list.tree(), std::any::type_name::<T>());
    let origin = displacements.iter().min().map_or(0, |&lowest| (-lowest).max(0));
    let indices: Vec<_> = displacements.iter().map(|d| (origin + d) as usize).collect();
    let (origin, len) = (origin as usize, indices.iter().max().map_or(0, |highest| highest + 1));
    let mut data = vec![T::zeroed(); len];
    Rng::with_seed(len as u64).fill(bytemuck::cast_slice_mut(&mut data));

    let expected: Vec<_> = indices.iter().map(|&index| data[index]).collect();
    let mut ours = vec![T::zeroed(); list.len()];
    list.pack_at(&data, origin, &mut ours).unwrap();
    assert_eq!(cast_slice::<T, u8>(&ours), cast_slice::<T, u8>(&expected), "{context}");
    let view = list.mpi_view_at(&data, origin).expect(&context);
    assert_eq!(mpi_pack::<T>(ring, &view, &indices), cast_slice::<T, u8>(&ours), "{context}");

    if indices.iter().collect::<HashSet<_>>().len() == indices.len() {
        let (mut received, mut expected) = (vec![T::zeroed(); len], vec![T::zeroed(); len]);
        indices.iter().for_each(|&index| expected[index] = data[index]);
        let me = ring.world.this_process();
        let mut into = list.mpi_view_mut_at(&mut received, origin).expect(&context);
        send_receive_into(&view, &me, &mut into, &me);
        assert_eq!(cast_slice::<T, u8>(&received), cast_slice::<T, u8>(&expected), "{context}");
    }

    // Repetitions depend on the extent.
    for extent in [0, 1, indices.len(), len].into_iter().filter(|_| origin == 0) {
        let mut data = vec![T::zeroed(); len + 2 * extent];
        Rng::with_seed(1).fill(bytemuck::cast_slice_mut(&mut data));
        let all = (0..3).flat_map(|copy| indices.iter().map(move |index| copy * extent + index));
        let all: Vec<_> = all.collect();
        let expected: Vec<_> = all.iter().map(|&index| data[index]).collect();
        let packed = mpi_pack::<T>(ring, &list.mpi_view_repeated(&data, 3, extent).unwrap(), &all);
        assert_eq!(packed, cast_slice::<T, u8>(&expected), "{context} at extent {extent}");
    }
}

fn check_all_elements(ring: &Ring, list: &CompiledList, displacements: &[i64]) {
    check::<u8>(ring, list, displacements);
    check::<f64>(ring, list, displacements);
    check::<[i16; 3]>(ring, list, displacements);
}

pub fn random_trees_pack_like_mpi(ring: &Ring) {
    for seed in 0..tree_count() {
        let sample = random_tree(&mut Rng::with_seed(seed), 1 + (seed % 4) as u32);
        check_all_elements(ring, &compile(&sample.text), &sample.displacements);
        if sample.displacements.len() <= 24 {
            let options = Options::new().extended(seed % 3 == 0);
            let solved = reconstruct(&sample.displacements, &options).unwrap();
            check::<u8>(ring, &CompiledList::new(solved.tree()).unwrap(), &sample.displacements);
        }
    }
}

pub fn known_faults_pack_like_mpi(ring: &Ring) {
    let cases: [(&str, Vec<i64>); 10] = [
        ("strc(2,<0,3>,<vec(3,0,con(1)),con(1)>)", vec![0, 0, 0, 3]),
        ("idxbuc(5,1,<1,2,3,5,9>,<2,2,1,3,3>,con(1))", vec![1, 2, 2, 3, 3, 5, 6, 7, 9, 10, 11]),
        ("vec(2,1,con(8))", (0..8).chain(1..9).collect()),
        ("vec(64,-1,con(1))", (-63..=0).rev().collect()),
        ("vec(3,-1,con(2))", vec![0, 1, -1, 0, -2, -1]),
        ("idxbuc(2,-1,<9,0>,<3,2>,con(1))", vec![9, 8, 7, 0, -1]),
        ("idxbuc(2,1,<0,15>,<0,10>,con(1))", (15..25).collect()),
        ("vec(2048,28,con(24))", (0..2048).flat_map(|i| 28 * i..28 * i + 24).collect()),
        ("vec(1,9223372036854775807,con(2))", vec![0, 1]),
        ("con(0)", vec![]),
    ];
    for (notation, displacements) in cases {
        check_all_elements(ring, &compile(notation), &displacements);
    }
}

/// The constructors of a datatype, as MPI reports them.
pub fn constructors(datatype: ffi::MPI_Datatype) -> String {
    let (mut ints, mut addresses, mut types, mut combiner) = (0, 0, 0, 0);
    // SAFETY: the datatype is live, and the four numbers are valid to write.
    unsafe {
        ffi::MPI_Type_get_envelope(datatype, &mut ints, &mut addresses, &mut types, &mut combiner)
    };
    if types == 0 {
        let names = [
            (f64::equivalent_datatype(), "double"),
            (f32::equivalent_datatype(), "float"),
            (i64::equivalent_datatype(), "i64"),
            (u32::equivalent_datatype(), "u32"),
            (i16::equivalent_datatype(), "i16"),
            (u16::equivalent_datatype(), "u16"),
            (i8::equivalent_datatype(), "i8"),
            (bool::equivalent_datatype(), "bool"),
        ];
        let found = names.iter().find(|(predefined, _)| predefined.as_raw() == datatype);
        return found.map_or("other", |(_, name)| name).into();
    }
    let (mut numbers, mut distances) = (vec![0; ints as usize], vec![0; addresses as usize]);
    let mut children = vec![datatype; types as usize];
    // SAFETY: the arrays have the lengths that the envelope gave.
    unsafe {
        let arrays = (numbers.as_mut_ptr(), distances.as_mut_ptr(), children.as_mut_ptr());
        ffi::MPI_Type_get_contents(datatype, ints, addresses, types, arrays.0, arrays.1, arrays.2);
    }
    let names: Vec<_> = children.iter().map(|&child| constructors(child)).collect();
    for (child, _) in children.iter_mut().zip(&names).filter(|(_, name)| name.contains('(')) {
        // SAFETY: the caller owns the derived datatypes among the contents.
        unsafe { ffi::MPI_Type_free(child) };
    }
    format!("({numbers:?} {distances:?} {})", names.join(" "))
}

pub fn nodes_become_their_constructors(_: &Ring) {
    let of = |notation| constructors(compile(notation).mpi_datatype::<f64>().unwrap().as_raw());
    // A struct of an hvector and an hindexed_block, each of a contiguous.
    assert_eq!(
        of("strc(2,<1,100>,<vec(4,9,con(2)),idx(3,<0,7,20>,con(3))>)"),
        "([2, 1, 1] [8, 800] \
         ([4, 1] [72] ([2] [] double)) ([3, 1] [0, 56, 160] ([3] [] double)))"
    );
    // Resized, of an hindexed of a contiguous, whose extent is the substride.
    assert_eq!(
        of("vecbuc(2,50,2,<3,2>,con(2))"),
        "([] [0, 432] ([2, 3, 2] [0, 400] ([2] [] double)))"
    );
    // With any other substride: resized, of a struct of one hvector for each bucket.
    assert_eq!(
        of("vecbuc(2,50,4,<3,2>,con(2))"),
        "([] [0, 448] ([2, 1, 1] [0, 400] \
         ([3, 1] [32] ([2] [] double)) ([2, 1] [32] ([2] [] double))))"
    );
}

pub fn each_datatype_is_built_once(_: &Ring) {
    fn handle<T: Element>(list: &impl List) -> ffi::MPI_Datatype {
        list.mpi_datatype::<T>().unwrap().as_raw()
    }
    let (list, other) = (compile("con(3)"), compile("con(4)"));
    let all = |list: &CompiledList| {
        let particle = Particle::mpi_datatype().unwrap().as_raw();
        let lists = [handle::<f32>(list), handle::<i32>(list), handle::<f32>(&other)];
        [&lists[..], &[handle::<f32>(&EastFace), handle::<i32>(&EastFace), particle]].concat()
    };
    let first = all(&list);
    assert_eq!(all(&list.clone()), first);
    assert!((1..first.len()).all(|i| !first[..i].contains(&first[i])));
}

/// Between ranks a long message is sent in fragments, each of which starts inside the datatype.
pub fn random_trees_cross_ranks_in_long_messages(ring: &Ring) {
    const ORIGIN: i64 = 1000;
    for seed in 0..tree_count() / 40 {
        let sample = random_tree(&mut Rng::with_seed(seed), 3);
        let copies = 20_000 / (sample.displacements.len() as i64 + 1);
        let (lowest, highest) =
            (sample.displacements.iter().min(), sample.displacements.iter().max());
        let stride = highest.unwrap_or(&0) - lowest.unwrap_or(&0) + 1 + seed as i64 % 2;
        let list = compile(&format!("idx(1,<{ORIGIN}>,vec({copies},{stride},{}))", sample.text));
        let copy =
            |i: i64| sample.displacements.iter().map(move |d| (ORIGIN + i * stride + d) as u32);
        let expected: Vec<_> = (0..copies).flat_map(copy).collect();
        let data: Vec<_> = (0..(2 * ORIGIN + copies * stride) as u32).collect();

        let mut packed = vec![0_u32; expected.len()];
        ring.pass(&list.mpi_view(&data).unwrap(), &mut packed);
        assert!(packed == expected, "{}", list.tree());

        let (mut ours, mut theirs) = (vec![0; data.len()], vec![0; data.len()]);
        if let Ok(mut view) = list.mpi_view_mut(&mut theirs) {
            ring.pass(&packed, &mut view);
            expected.iter().for_each(|&index| ours[index as usize] = index);
        }
        assert!(ours == theirs, "{}", list.tree());
    }
}

pub fn tree_count() -> u64 {
    std::env::var("TYPEREC_MPI_TREES").map_or(1500, |trees| trees.parse().unwrap())
}

pub fn instances_of_a_generic_list_have_their_own_datatypes(ring: &Ring) {
    trait Grid {
        const WIDTH: usize;
    }
    struct Wide<const N: usize>;
    impl<const N: usize> Grid for Wide<N> {
        const WIDTH: usize = N;
    }
    fn columns<G: Grid, const N: usize>(ring: &Ring) -> [Vec<u8>; 2] {
        let data: Vec<u8> = (0..20).collect();
        let views = [layout![0, G::WIDTH].mpi_view(&data), layout![1, N].mpi_view(&data)];
        views.map(|view| ring.world.pack(&view.unwrap()))
    }
    assert_eq!(columns::<Wide<3>, 5>(ring), [[0, 3], [1, 5]]);
    assert_eq!(columns::<Wide<4>, 5>(ring), [[0, 4], [1, 5]]);
    assert_eq!(columns::<Wide<4>, 9>(ring), [[0, 4], [1, 9]]);
}
