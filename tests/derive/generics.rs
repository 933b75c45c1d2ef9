//! Type, const and lifetime parameters.

use std::marker::PhantomData;

use typerec::prelude::*;

use crate::oracle::check;
use crate::structs::Padded;

#[derive(Layout)]
#[layout(view(Ends: items[0], items[N - 1]), view(Count: count))]
struct Batch<T, const N: usize = 3> {
    count: u8,
    items: [T; N],
}
random!(Batch<u16>: count items);
random!(Batch<Padded, 2>: count items);
random!(Batch<String>: count items);

#[test]
fn each_instance_has_its_own_layout() {
    selects!(Batch<u16>, |s: Batch<u16>| s.count, s.items);
    selects!(Ends, |s: Batch<u16>| s.items[0], s.items[2]);
    selects!(Batch<Padded, 2>, |s: Batch<Padded, 2>| s.count, s.items[0].tag, s.items[0].value,
        s.items[1].tag, s.items[1].value);
    assert_eq!(Batch::<Batch<f64, 0>, 7>::PACKED_SIZE, 8);
    assert_eq!(<Ends as Layout<Batch<f64, 9>>>::PACKED_SIZE, 16);
    assert_eq!(Ends::pack_slice(&[Batch { count: 0, items: [1u8, 2] }], &mut [0; 2]), Ok(2));
}

#[test]
fn only_selected_fields_are_bounded() {
    #[derive(Layout)]
    struct Tagged<T, Note, Unit: ?Sized> {
        value: T,
        #[layout(skip)]
        _note: Note,
        unit: PhantomData<Unit>,
    }
    #[derive(Layout)]
    struct Wrapper<Note>(Tagged<u16, Note, str>);
    assert_eq!(Tagged::<u32, Vec<String>, [u8]>::PACKED_SIZE, 4);
    assert_eq!(Wrapper::<String>::PACKED_SIZE, 2);
    selects!(Count, |s: Batch<String>| s.count);
}

#[test]
fn lifetimes() {
    #[derive(Layout)]
    struct Inner<'a>(u16, #[layout(skip)] &'a str);
    #[derive(Layout)]
    #[layout(view(Second: second.0, rest[1]))]
    struct Borrowing<'a, 'b: 'a> {
        first: Inner<'a>,
        second: Inner<'b>,
        rest: [u8; 2],
    }
    let text = String::from("kept");
    let make = |n: u8| Borrowing {
        first: Inner(n.into(), &text),
        second: Inner(u16::from(n) + 1, &text),
        rest: [n; 2],
    };
    let (records, mut blanks) = ([make(5)], [make(0)]);
    let s = &records[0];
    check::<Second, _>(&records, &mut blanks, &offsets!(*s => s.second.0, s.rest[1]));
    check::<Borrowing, _>(&records, &mut blanks, &offsets!(*s => s.first.0, s.second.0, s.rest));
    assert_eq!((blanks[0].first.1, Second::PACKED_SIZE), ("kept", 3));
}

#[test]
fn where_clauses_associated_types_and_self() {
    trait Precision {
        type Real;
    }
    impl Precision for u8 {
        type Real = f32;
    }
    trait Half {
        const HALF: usize = 2;
    }
    #[derive(Layout)]
    #[layout(view(Front: values[..Self::HALF]))]
    struct State<P: Precision>
    where
        Self: Half,
        P::Real: Copy,
    {
        values: [P::Real; 4],
        mode: P,
    }
    impl Half for State<u8> {}
    random!(State<u8>: values mode);
    selects!(State<u8>, |s: State<u8>| s.values, s.mode);
    selects!(Front, |s: State<u8>| s.values[0], s.values[1]);
}

#[test]
fn a_view_reaches_into_a_generic_field() {
    #[derive(Layout)]
    struct Body<T, Note> {
        position: [T; 3],
        #[layout(skip)]
        note: Note,
        mass: (u8, T),
    }
    #[derive(Layout)]
    #[layout(view(Plane: body.position[0..2], id, body.mass.1))]
    struct Agent<T, Note> {
        id: u32,
        body: Body<T, Note>,
    }
    random!(Body<f64, String>: position note mass);
    random!(Agent<f64, String>: id body);
    selects!(
        Plane,
        |s: Agent<f64, String>| s.body.position[0],
        s.body.position[1],
        s.id,
        s.body.mass.1
    );
}

#[test]
fn skipped_fields_of_awkward_types() {
    #[derive(Layout)]
    #[layout(view(Weight: weight))]
    struct Node<'a, T: ?Sized> {
        weight: u16,
        #[layout(skip)]
        links: (Option<Box<Self>>, Vec<Box<Self>>),
        #[layout(skip)]
        visit: Box<dyn for<'b> Fn(&'b u8) -> &'b u8 + Send + 'a>,
        #[layout(skip)]
        tail: T,
    }
    assert_eq!((Node::<String>::PACKED_SIZE, <Weight as Layout<Node<()>>>::PACKED_SIZE), (2, 2));
}

#[test]
fn generic_code_takes_any_layout() {
    fn packed<T: Layout>(value: &T) -> Vec<u8> {
        let mut bytes = vec![0; T::PACKED_SIZE];
        value.pack(&mut bytes).unwrap();
        bytes
    }
    let boxed = Box::new(Batch { count: 1, items: [2u8, 3] });
    assert_eq!(packed(&*boxed), [1, 2, 3]);
    assert_eq!(boxed.pack(&mut [0; 3]), Ok(3));
}
