//! The memory that a compiled list takes while it is made, and keeps beyond its tree.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use fastrand::Rng;
use typerec::{CompiledList, List, Tree, dyn_layout};

use crate::check::{join, table};

thread_local! {
    /// The bytes that this thread has allocated and not freed.
    static LIVE: Cell<isize> = const { Cell::new(0) };
    /// The most that `LIVE` has been.
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE.set(LIVE.get() + layout.size() as isize);
        PEAK.set(PEAK.get().max(LIVE.get()));
        // SAFETY: the caller vouches for the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.set(LIVE.get() - layout.size() as isize);
        // SAFETY: the caller vouches for the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn bytes_kept<T>(make: impl FnOnce() -> T) -> isize {
    let before = LIVE.get();
    let _value = make();
    LIVE.get() - before
}

/// A value, and the most bytes that were allocated at once to make it.
fn with_peak<T>(make: impl FnOnce() -> T) -> (T, isize) {
    let before = LIVE.get();
    PEAK.set(before);
    (make(), PEAK.get() - before)
}

/// The bytes beyond its tree that a list keeps, once it has packed and unpacked.
fn bytes_beyond_tree(tree: &Tree) -> isize {
    let mut data = vec![0_u8; tree.highest().unwrap() as usize + 1];
    let mut buffer = vec![0; tree.len() as usize];
    let used = || {
        let list = CompiledList::new(tree).unwrap();
        list.pack(&data, &mut buffer).and_then(|_| list.unpack(&buffer, &mut data)).unwrap();
        list
    };
    bytes_kept(used) - bytes_kept(|| tree.clone())
}

#[test]
fn an_irregular_list_takes_at_most_eight_bytes_for_each_displacement() {
    let mut random = Rng::with_seed(14);
    let mut indices = |count| Vec::from_iter((0..count).map(|_| random.i64(0..100_000)));
    let loops = join((0..500).map(|i| format!("vec({},{},con(1))", 40 + i % 9, 2 + i / 9)));
    for notation in [
        table(&indices(20_000), "con(1)"),
        table(&indices(7000), "vec(3,5,con(1))"),
        format!("strc(500,<{}>,<{loops}>)", join(indices(500))),
        format!("vecbuc(5000,9,1,<{}>,con(1))", join((0..5000).map(|i| 1 + i * i % 7))),
    ] {
        let tree: Tree = notation.parse().unwrap();
        let bytes = bytes_beyond_tree(&tree);
        assert!(bytes <= 8 * tree.len() as isize, "{bytes} for {}", &notation[..20]);
    }
}

#[test]
fn a_regular_list_stays_small_at_any_length() {
    let bytes = |count| {
        let notation = format!("vec({count},700,vec(30,19,idx(5,<1,7,9,11,13>,con(1))))");
        bytes_beyond_tree(&notation.parse().unwrap())
    };
    assert!(bytes(100) < 20_000 && bytes(2000) < 20_000, "{} and {}", bytes(100), bytes(2000));
}

#[test]
fn a_regular_list_through_a_helper_is_made_in_little_memory() {
    let (width, height) = (640_usize, 480_usize);
    let at = |x: usize, y: usize, channel: usize| 3 * (y * width + x) + channel;
    let (planes, bytes) = with_peak(|| {
        dyn_layout![for channel in 0..3 {
            for y in 0..height {
                for x in 0..width {
                    at(x, y, channel)
                }
            }
        }]
    });
    assert!(bytes < 100_000, "{bytes}");
    assert_eq!(planes.unwrap().tree().to_string(), "vec(3,1,vec(307200,3,con(1)))");

    let (transpose, bytes) = with_peak(|| {
        dyn_layout![for x in 0..width {
            for y in 0..height {
                at(x, y, 0)
            }
        }]
    });
    assert!(bytes < 100_000, "{bytes}");
    assert_eq!(transpose.unwrap().tree().to_string(), "vec(640,3,vec(480,1920,con(1)))");
}

#[test]
fn a_table_is_made_in_memory_that_follows_its_length() {
    let mut random = Rng::with_seed(15);
    let nodes = Vec::from_iter((0..40_000).map(|_| random.i64(0..1 << 20)));
    let table = with_peak(|| dyn_layout![const &nodes]);
    for (list, bytes) in [table, with_peak(|| CompiledList::from_indices(&nodes))] {
        assert!(bytes < 4 << 20, "{bytes}");
        assert!(list.unwrap().tree().flatten().eq(nodes.iter().copied()));
    }
}

#[test]
fn the_first_pack_of_a_small_list_fits_in_a_stack_of_64_kib() {
    let list = CompiledList::strided(0, &[(4, 10)]).unwrap();
    let pack = move || list.pack_to_vec(&Vec::from_iter(0..31_u8));
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(pack).unwrap();
    assert_eq!(thread.join().unwrap().unwrap(), [0, 10, 20, 30]);
}
