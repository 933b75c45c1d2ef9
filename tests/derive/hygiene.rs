//! Generated code in unfriendly surroundings. Clippy judges this file too.

#![forbid(unsafe_code)]
#![deny(warnings, unused_qualifications, unused_results, clippy::pedantic, clippy::nursery)]

use typerec::Layout;

#[no_implicit_prelude]
pub mod bare {
    pub mod facade {
        pub use ::typerec as packing;
    }

    #[allow(dead_code, non_camel_case_types)]
    mod impostors {
        pub struct bool;
        pub struct usize;
        pub struct Some;
        pub struct None;
        pub struct Sized;
        pub struct Field;
        pub struct Shape;
        pub mod core {}
        pub mod typerec {}
    }
    #[allow(unused_imports, clippy::wildcard_imports)]
    use impostors::*;

    #[derive(::typerec::Layout)]
    pub enum Side {
        Left,
        #[deprecated]
        Right,
    }

    #[derive(facade::packing::Layout)]
    #[layout(crate = facade::packing, costs(idx = 4), view(Part: rows[1..].0, _side))]
    pub struct Table<T> {
        pub rows: [(T, u8); 2],
        #[allow(clippy::pub_underscore_fields)]
        pub _side: Side,
        #[deprecated]
        #[layout(skip)]
        pub old: (),
    }

    #[derive(::typerec::Layout)]
    #[layout(crate = self::facade::packing, view(Deep: 0.rows[0].1))]
    pub struct Concrete(pub Table<u8>);
}

#[test]
#[allow(deprecated)]
fn without_the_prelude_and_through_a_reexport() {
    let table = bare::Table { rows: [(1u8, 2), (3, 4)], _side: bare::Side::Right, old: () };
    let mut bytes = [0; 5];
    assert_eq!(bare::Part::pack_slice(std::slice::from_ref(&table), &mut bytes), Ok(2));
    assert_eq!(bytes, [3, 1, 0, 0, 0]);
    assert_eq!(bare::Concrete(table).pack(&mut bytes), Ok(5));
    assert_eq!((bytes, bare::Deep::PACKED_SIZE), ([1, 2, 3, 4, 1], 1));
}

#[test]
fn the_users_own_names_do_not_get_in_the_way() {
    #[derive(Layout)]
    #[layout(view(Part: typerec_record[1], pack))]
    struct Clash {
        pack: u8,
        typerec_record: [u8; 2],
    }
    impl Clash {
        const PACKED_SIZE: u8 = 100;
        const TYPEREC_SHAPE: u8 = 20;
        const fn pack_slice() -> u8 {
            3
        }
    }
    let (clash, mut bytes) = (Clash { pack: 1, typerec_record: [2, 3] }, [0; 3]);
    assert_eq!(Clash::PACKED_SIZE + Clash::TYPEREC_SHAPE + Clash::pack_slice(), 123);
    assert_eq!((clash.pack(&mut bytes), bytes), (Ok(3), [1, 2, 3]));
    assert_eq!((<Clash as Layout>::PACKED_SIZE, Part::PACKED_SIZE), (3, 2));
}

#[test]
fn bounds_and_paths_raise_no_lints() {
    #[derive(Layout)]
    #[layout(extended, view(Part: pair.0, first, second, rows[1 + 1..][0]))]
    struct Bounded<'a, T: Copy, U, const N: usize>
    where
        U: Clone,
    {
        first: T,
        second: T,
        pair: (U, ()),
        rows: [[u8; N]; 3],
        #[layout(skip)]
        _name: &'a mut str,
    }
    #[derive(Layout)]
    #[layout(require_optimal, view(Inner: 0.0, 0.1[0].1))]
    struct Plain((u8, [(u8, u8); 1]));
    #[derive(Layout)]
    struct Empty;
    assert_eq!(<Part as Layout<Bounded<'_, u8, u16, 2>>>::PACKED_SIZE, 5);
    assert_eq!((Inner::PACKED_SIZE, Empty::PACKED_SIZE), (2, 0));
}
