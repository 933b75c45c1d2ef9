//! Structs of every form.

use std::cell::Cell;
use std::marker::{PhantomData, PhantomPinned};
use std::num::{Saturating, Wrapping};
use std::sync::Mutex;
use std::sync::atomic::AtomicU32;

use typerec::prelude::*;

use crate::oracle::{Random, check};

#[derive(Layout, Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Padded {
    pub tag: u8,
    pub value: u32,
}
random!(Padded: tag value);

#[test]
fn declaration_order_holds_whatever_order_rustc_chose() {
    #[derive(Layout)]
    struct Mixed {
        a: u8,
        b: u64,
        c: i16,
        d: f32,
        e: i8,
        f: u128,
        g: usize,
    }
    random!(Mixed: a b c d e f g);
    selects!(Mixed, |s: Mixed| s.a, s.b, s.c, s.d, s.e, s.f, s.g);
}

#[test]
fn tuple_structs_tuples_and_aliases() {
    type Pair = (u8, f64);
    #[derive(Layout)]
    struct Tuples(u16, #[layout(skip)] String, Pair, [(u32, u8); 2]);
    random!(Tuples: 0 1 2 3);
    selects!(Tuples, |s: Tuples| s.0, s.2.0, s.2.1, s.3[0].0, s.3[0].1, s.3[1].0, s.3[1].1);
}

#[test]
fn nested_structs_keep_their_own_skips() {
    #[derive(Layout)]
    struct Inner {
        id: u16,
        #[layout(skip)]
        name: String,
        cells: [Padded; 2],
    }
    #[derive(Layout)]
    struct Outer {
        grid: [[u16; 3]; 2],
        inner: Inner,
    }
    random!(Inner: id name cells);
    random!(Outer: grid inner);
    selects!(
        Outer,
        |s: Outer| s.grid,
        s.inner.id,
        s.inner.cells[0].tag,
        s.inner.cells[0].value,
        s.inner.cells[1].tag,
        s.inner.cells[1].value
    );
}

#[test]
fn packed_aligned_and_transparent_structs() {
    #[derive(Layout)]
    #[repr(C, packed)]
    #[layout(view(Unaligned: c.value, b[1]))]
    struct Packed {
        a: u8,
        b: [u64; 2],
        c: Padded,
    }
    #[derive(Layout)]
    #[repr(packed(2), Rust)]
    struct HalfPacked(u8, u64);
    #[derive(Layout)]
    #[repr(align(64))]
    struct Aligned(u8, u32);
    #[derive(Layout)]
    #[repr(transparent)]
    struct Metres(f64);
    random!(Packed: a b c);
    random!(HalfPacked: 0 1);
    random!(Aligned: 0 1);
    random!(Metres: 0);
    selects!(Packed, |s: Packed| s.a, s.b, s.c.tag, s.c.value);
    selects!(Unaligned, |s: Packed| s.c.value, s.b[1]);
    selects!(HalfPacked, |s: HalfPacked| s.0, s.1);
    selects!(Aligned, |s: Aligned| s.0, s.1);
    selects!(Metres, |s: Metres| s.0);
}

#[test]
fn unit_structs_and_fields_without_size() {
    #[derive(Layout, Default)]
    struct Unit;
    #[derive(Layout, Default)]
    struct Sparse {
        marker: PhantomData<str>,
        a: Wrapping<u16>,
        units: [Unit; 3],
        none: [(bool, u64); 0],
        nothing: ((), PhantomPinned),
        b: Saturating<u8>,
    }
    #[derive(Layout)]
    struct Vast([(); usize::MAX]);

    check::<Unit, _>(&[Unit, Unit], &mut [Unit, Unit], &[]);
    assert_eq!(Unit::TREE.to_string(), "con(0)");
    assert_eq!(Unit.pack(&mut []), Ok(0));
    assert_eq!(Vast([(); usize::MAX]).pack(&mut []), Ok(0));
    let s = [Sparse { a: Wrapping(0x0102), b: Saturating(3), ..Sparse::default() }];
    check::<Sparse, _>(&s, &mut [Sparse::default()], &offsets!(s[0] => s[0].a, s[0].b));
}

#[test]
fn cfg_removes_fields_and_options() {
    #[derive(Layout)]
    struct Configured(
        #[cfg(any())] Vec<u8>,
        u8,
        #[cfg(test)] u32,
        #[cfg_attr(test, layout(skip))] String,
        #[cfg_attr(any(), layout(skip))] u16,
    );
    random!(Configured: 0 1 2 3);
    selects!(Configured, |s: Configured| s.0, s.1, s.3);
}

#[test]
fn structs_from_macro_rules() {
    macro_rules! record {
        ($name:ident { $($field:ident: $ty:ty),* }, $view:ident: $first:ident[$range:expr], $path:expr) => {
            #[derive(Layout)]
            #[layout(view($view: $first[$range], own, $path))]
            struct $name {
                own: u8,
                $($field: $ty),*
            }
            random!($name: own $($field)*);
        };
    }
    record!(Made { list: [u16; 4], r#type: Padded }, Part: list[1..3], r#type.value);
    selects!(Made, |s: Made| s.own, s.list, s.r#type.tag, s.r#type.value);
    selects!(Part, |s: Made| s.list[1], s.list[2], s.own, s.r#type.value);
}

#[test]
fn a_type_is_what_rustc_says_and_not_what_it_is_called() {
    #[allow(non_camel_case_types)]
    type u8 = Padded;
    type Vec = [u16; 3];
    #[derive(Layout)]
    struct Cell<T>(T);
    #[derive(Layout)]
    struct Shadowed<T>(u8, Vec, Cell<T>);

    let mut bytes = [0; 12];
    let value = Shadowed(Padded { tag: 1, value: 0 }, [0; 3], Cell(2i8));
    assert_eq!(value.pack(&mut bytes), Ok(12));
    assert_eq!(bytes, [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2]);
}

#[test]
fn one_value_unpacks_in_place() {
    #[derive(Layout)]
    struct Tracked {
        #[layout(skip)]
        history: Vec<u32>,
        now: Padded,
        #[layout(skip)]
        visits: Cell<u8>,
        #[layout(skip)]
        lock: Mutex<u8>,
    }
    let now = Padded::sample(1, 1)[0];
    let source = Tracked { history: vec![], now, visits: 1.into(), lock: 1.into() };
    let mut target =
        Tracked { history: vec![7], now: Padded::default(), visits: 8.into(), lock: 9.into() };
    let mut bytes = [0; Tracked::PACKED_SIZE];
    assert_eq!(source.pack(&mut bytes), Ok(5));
    assert_eq!(target.unpack(&bytes), Ok(5));
    assert_eq!((target.now, target.history), (now, vec![7]));
    assert_eq!((target.visits.get(), target.lock.into_inner().unwrap()), (8, 9));
}

#[test]
fn a_slice_with_atomics_between_its_fields() {
    #[derive(Layout)]
    #[repr(C)]
    struct Shared(u32, #[layout(skip)] AtomicU32, u32);
    let records = Vec::from_iter((0..64).map(|i| Shared(i, 1.into(), !i)));
    let mut blanks = Vec::from_iter((0..64).map(|_| Shared(0, 2.into(), 0)));
    check::<Shared, _>(&records, &mut blanks, &[0, 1, 2, 3, 8, 9, 10, 11]);
    assert!(blanks.into_iter().all(|record| record.1.into_inner() == 2));
}

/// No packer can show this, but vector kernels rely on it to stay out of cells.
#[test]
fn gaps_are_inert_only_where_no_cell_can_be() {
    fn is_inert<L: Layout<R>, R>() -> bool {
        L::TYPEREC_SELECTION.is_inert()
    }
    #[derive(Layout)]
    #[layout(view(CalmView: 0))]
    struct Calm(u8, #[layout(skip)] Vec<Cell<u8>>, #[layout(skip)] Option<u32>);
    #[derive(Layout)]
    #[layout(view(LiveView: 0))]
    struct Live(u8, #[layout(skip)] Cell<u8>);
    #[derive(Layout)]
    #[layout(view(Beside: 0))]
    struct Holder<T>(u8, [T; 2]);
    #[derive(Layout)]
    struct Opaque<T>(u8, #[layout(skip)] T);
    #[derive(Layout)]
    #[layout(view(Reach: 0.0))]
    struct Skipping(#[layout(skip)] Live);

    assert!(is_inert::<Calm, _>() && is_inert::<CalmView, _>() && is_inert::<Holder<Calm>, _>());
    assert!(!is_inert::<Live, _>() && !is_inert::<LiveView, _>() && !is_inert::<Holder<Live>, _>());
    assert!(!is_inert::<Beside, Holder<Live>>() && !is_inert::<Opaque<Cell<u8>>, _>());
    assert!(!is_inert::<Skipping, _>() && !is_inert::<Reach, _>());
}

#[test]
fn nesting_up_to_the_limit() {
    #[derive(Layout)]
    #[repr(C)]
    struct Leaf(bool, u16);
    type Down<T> = [[[[[T; 2]; 1]; 1]; 1]; 1];
    type Further<T> = Down<Down<Down<T>>>;
    #[derive(Layout)]
    struct Deep(Further<Further<Leaf>>);

    assert_eq!(Deep::TREE.flatten().take(4).collect::<Vec<_>>(), [0, 2, 3, 4]);
    assert_eq!((Deep::PACKED_SIZE, Deep::unpack_slice(&[], &mut [])), (64 * 3, Ok(0)));
}
