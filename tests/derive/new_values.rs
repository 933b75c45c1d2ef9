//! Making new structs from packed bytes.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::num::Wrapping;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use typerec::{Error, FromPacked, Layout};

/// It is not `Default` itself.
#[derive(Layout, Clone, Debug, PartialEq)]
#[layout(view(Ids: id))]
struct Header {
    id: u32,
    #[layout(skip)]
    notes: Vec<u8>,
    flag: bool,
}

fn header(id: u32) -> Header {
    Header { id, notes: Vec::new(), flag: id.is_multiple_of(3) }
}

#[test]
fn structs_come_back_with_defaults_in_their_skipped_fields() {
    for count in [0, 1, 2, 33] {
        let sent = Vec::from_iter((0..count).map(|id| Header { notes: vec![1], ..header(id) }));
        let bytes = Header::pack_slice_to_vec(&sent).unwrap();
        let each = |id: u32| id.to_ne_bytes().into_iter().chain([header(id).flag.into()]);
        assert_eq!(bytes, Vec::from_iter((0..count).flat_map(each)));
        assert_eq!(Ids::pack_slice_to_vec(&sent).unwrap().len(), 4 * sent.len());

        let expected = Vec::from_iter((0..count).map(header));
        assert_eq!(Header::unpack_to_vec(&bytes).unwrap(), expected);
        assert_eq!(Header::from_packed(&bytes).ok().as_ref(), expected.first());
        let mut all = sent.clone();
        assert_eq!(Header::unpack_append(&bytes, &mut all), Ok(bytes.len()));
        assert_eq!(all, [sent, expected].concat());
    }
}

#[test]
fn bad_bytes_leave_the_vector_as_it_was() {
    let mut bytes = Header::pack_slice_to_vec(&[header(1), header(2)]).unwrap();
    let mut all = vec![header(9)];
    let partial = Header::unpack_append(&bytes[..9], &mut all).unwrap_err();
    assert_eq!(partial, Error::PartialStruct { len: 9, packed_size: 5 });
    bytes[9] = 2;
    let invalid = |element| Error::InvalidValue { element, field: "flag", expected: "bool" };
    assert_eq!(Header::unpack_append(&bytes, &mut all), Err(invalid(1)));
    assert_eq!((all.capacity(), all), (1, vec![header(9)]));
    assert_eq!(Header::from_packed(&bytes[5..]), Err(invalid(0)));
    assert_eq!(Header::from_packed(&[0; 4]), Err(Error::BufferTooShort { needed: 5, given: 4 }));
}

#[test]
fn structs_without_packed_bytes() {
    #[derive(Layout, Debug, PartialEq)]
    struct Unit;
    #[derive(Layout, Debug, PartialEq)]
    struct Local(#[layout(skip)] String, [(); usize::MAX]);
    assert_eq!(Unit::from_packed(&[]), Ok(Unit));
    assert_eq!(Local::from_packed(&[1]).unwrap().0, "");
    assert_eq!(Unit::unpack_to_vec(&[]), Ok(vec![]));
    assert_eq!(Unit::unpack_to_vec(&[1]), Err(Error::PartialStruct { len: 1, packed_size: 0 }));
}

#[test]
fn generic_structs_and_odd_skipped_fields() {
    #[derive(Layout, Debug, PartialEq)]
    enum Side {
        Left,
        Right,
    }
    #[derive(Layout)]
    struct Mixed<'a, 'b, T, S: ?Sized, const N: usize> {
        values: [T; N],
        #[layout(skip)]
        first: &'a str,
        #[layout(skip)]
        second: &'b str,
        #[layout(skip)]
        next: Option<Box<Self>>,
        #[layout(skip)]
        last: S,
    }
    fn make<T: Layout + FromPacked>(bytes: &[u8]) -> T {
        T::unpack_to_vec(bytes).unwrap().remove(0)
    }
    let made: Mixed<'_, '_, Side, Cell<u8>, 2> = make(&[1, 0]);
    assert_eq!(made.values, [Side::Right, Side::Left]);
    assert_eq!((made.first, made.second, made.next.is_none(), made.last.get()), ("", "", true, 0));
    assert_eq!(make::<Side>(&[1]), Side::Right);

    // Without a default, only the new values are missing.
    struct NoDefault;
    assert_eq!(Mixed::<u8, NoDefault, 2>::PACKED_SIZE, 2);
}

thread_local! {
    /// How many more `Tracked` can be made before one panics.
    static FUEL: Cell<usize> = const { Cell::new(0) };
    static ALIVE: RefCell<BTreeSet<usize>> = const { RefCell::new(BTreeSet::new()) };
}

/// Knows whether it is alive, so that a leak or a second drop shows.
struct Tracked(usize);

impl Default for Tracked {
    fn default() -> Self {
        let Some(fuel) = FUEL.get().checked_sub(1) else { resume_unwind(Box::new(())) };
        FUEL.set(fuel);
        ALIVE.with_borrow_mut(|alive| alive.insert(fuel));
        Self(fuel)
    }
}

impl Drop for Tracked {
    fn drop(&mut self) {
        assert!(std::ptr::from_ref(self).is_aligned());
        assert!(ALIVE.with_borrow_mut(|alive| alive.remove(&self.0)), "dropped twice");
    }
}

#[derive(Layout)]
struct Inner(#[layout(skip)] Tracked, u8, #[layout(skip)] Tracked);

impl Drop for Inner {
    fn drop(&mut self) {
        let is_whole = ALIVE.with_borrow(|alive| alive.contains(&self.2.0));
        assert!(is_whole && self.1 == 7, "a struct was dropped before it was complete");
    }
}

#[derive(Layout)]
#[repr(C, packed)]
struct Outer {
    tag: u8,
    #[layout(skip)]
    own: Tracked,
    array: [Inner; 2],
    tuple: (Inner, u8, Wrapping<Inner>),
}

#[test]
fn a_panic_in_any_default_drops_each_value_once() {
    const EACH: usize = 9;
    let bytes = vec![7; 5 * Outer::PACKED_SIZE];
    let alive = || ALIVE.with_borrow(BTreeSet::len);
    FUEL.set(usize::MAX);
    let mut all = vec![Outer::from_packed(&bytes).unwrap()];
    for fuel in 0..5 * EACH {
        FUEL.set(fuel);
        assert!(catch_unwind(AssertUnwindSafe(|| Outer::unpack_append(&bytes, &mut all))).is_err());
        assert_eq!((all.len(), alive()), (1, EACH));
        FUEL.set(fuel);
        assert_eq!(catch_unwind(|| Outer::from_packed(&bytes)).is_ok(), fuel >= EACH);
        assert_eq!(alive(), EACH);
    }
    FUEL.set(5 * EACH);
    Outer::unpack_append(&bytes, &mut all).unwrap();
    assert_eq!((all.len(), alive()), (6, 6 * EACH));
    drop(all);
    assert_eq!(alive(), 0);
}
