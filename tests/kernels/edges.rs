//! Lists at the edges of what a plan can hold: offsets past 32 bits, lengths past any memory, and
//! tiles that end within a vector.

#![cfg(target_pointer_width = "64")]

use std::panic::{RefUnwindSafe, UnwindSafe};

use typerec::prelude::*;
use typerec::{CompiledList, Tree};

// The kernels that a list keeps must not cost it any of these traits.
const _: () = {
    const fn can_be_shared<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    can_be_shared::<CompiledList>();
};

/// Zeroed bytes that last as long as the process, and take memory only where they are written.
#[cfg(target_os = "linux")]
fn sparse_bytes(len: usize) -> &'static mut [u8] {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
    let access = libc::PROT_READ | libc::PROT_WRITE;
    // SAFETY: the mapping is new, and has this length.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), len, access, flags, -1, 0);
        assert_ne!(start, libc::MAP_FAILED);
        std::slice::from_raw_parts_mut(start.cast(), len)
    }
}

/// The highest offset of a table decides whether its columns have 32 or 64 bits.
#[test]
#[cfg(target_os = "linux")]
fn tables_on_both_sides_of_32_bits() {
    use crate::check::{join, on_each_set, table};

    let (data, mut random) = (sparse_bytes(5 << 30), fastrand::Rng::with_seed(15));
    let mut notations = Vec::new();
    for highest in [(1 << 32) - 1, 1 << 32] {
        let mut indices = vec![9, highest, 0];
        indices.extend((0..37).map(|_| (random.i64(0..4) << 30) + random.i64(0..3000)));
        let sizes = join(indices.iter().map(|_| random.u8(1..60)));
        for child in ["con(1)", "con(3)", "vec(50,2,con(1))"] {
            notations.push(table(&indices, child));
            notations.push(format!("vec(4,500,{})", table(&indices, child)));
        }
        for stride in [1, 2] {
            notations.push(format!("idxbuc(40,{stride},<{}>,<{sizes}>,con(1))", join(&indices)));
        }
    }
    on_each_set(|_| {
        for notation in &notations {
            let tree: Tree = notation.parse().unwrap();
            let list = CompiledList::new(&tree).unwrap();
            let mut buffer = vec![0; list.len()];
            random.fill(&mut buffer);
            list.unpack(&buffer, data).unwrap();
            // Where a displacement repeats, the map keeps the last value, as an unpack must.
            let written: std::collections::HashMap<_, _> = tree.flatten().zip(buffer).collect();
            assert!(written.iter().all(|(&at, &value)| data[at as usize] == value), "{notation}");

            let gathered = Vec::from_iter(tree.flatten().map(|at| written[&at]));
            assert!(list.pack_to_vec(data).unwrap() == gathered, "{notation}");
            let range = list.len() / 7..list.len() - 5;
            let mut piece = vec![0; range.len()];
            list.pack_range(data, range.clone(), &mut piece).unwrap();
            assert!(piece == gathered[range], "{notation}");
        }
    });
}

/// A stride of 0 lets a few elements hold a list whose size in bytes overflows. Pieces of it still fit.
#[test]
fn pieces_of_a_list_that_no_buffer_can_hold() {
    fn check(list: &impl List) {
        let data: [[u64; 3]; 6] = std::array::from_fn(|i| [i as u64; 3]);
        for start in [0, list.len() / 2 + 1, list.len() - 1000] {
            let (range, mut piece) = (start..start + 1000, [[0; 3]; 1000]);
            assert_eq!(list.pack_range(&data, range.clone(), &mut piece), Ok(1000));
            assert!(range.clone().map(|i| data[[5, 0, 2][i % 3]]).eq(piece));

            let (numbered, mut unpacked) =
                (Vec::from_iter(range.clone().map(|i| [i; 3])), [[0; 3]; 6]);
            assert_eq!(list.unpack_range(&numbered, &mut unpacked, range.clone()), Ok(1000));
            assert!(range.rev().take(3).all(|i| unpacked[[5, 0, 2][i % 3]] == [i; 3]));
        }
    }
    let tree: Tree = "vec(1000000000000000000,0,idx(3,<5,0,2>,con(1)))".parse().unwrap();
    check(&CompiledList::new(&tree).unwrap());
    check(&layout![vec(1000000000000000000, 0, idx(3, <5, 0, 2>, con(1)))]);
}

/// Kernels are chosen in const evaluation, where an overflow would fail the build.
#[test]
fn huge_lists_of_huge_elements_build() {
    fn is_refused<T: Copy>(list: &impl List) -> bool {
        let (data, buffer): (&mut [T], &mut [T]) = (&mut [], &mut []);
        list.unpack(buffer, data).is_err() && list.pack_range(data, 0..1, buffer).is_err()
    }
    let transpose = layout![vec(0x2000_0000, 1, vec(0x2000_0000, 0x2000_0000, con(1)))];
    assert!(is_refused::<u8>(&transpose) && is_refused::<[u8; 1 << 40]>(&transpose));
    let thirds = layout![vec(0x400_0000_0000_0000, 3, con(1))];
    assert!(is_refused::<u8>(&thirds) && is_refused::<[u8; 1 << 40]>(&thirds));
}

/// Whole vectors of rows and whole vectors of columns need not make a tile of whole vectors.
#[test]
fn transposes_that_end_within_a_vector() {
    use crate::check::{for_sizes, on_each_set};

    let list = layout![vec(10, 1, vec(10, 10, con(1)))];
    let expected = Vec::from_iter(list.tree().flatten());
    on_each_set(|bench| {
        bench.check_list::<4>(&list, &expected, 0);
        for notation in [
            "vec(10,1,vec(10,10,con(1)))",
            "vec(10,1,vec(20,10,con(1)))",
            "vec(5,1,vec(2,5,vec(5,10,con(1))))",
            "vec(5,1,vec(4,5,vec(5,20,con(1))))",
        ] {
            for_sizes!([2, 4, 8], bench.check_tree(notation));
        }
    });
}
