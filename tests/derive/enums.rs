//! Fieldless enums.

use std::fmt::Debug;

use typerec::Error;
use typerec::prelude::*;

/// Checks that of all values of `SIZE` bytes near zero or near a variant, just the variants unpack.
fn check<E: Layout + Copy + Debug + PartialEq, const SIZE: usize>(variants: &[(E, i128)]) {
    let encode = |value: i128| -> Vec<u8> {
        let mut bytes = value.to_le_bytes()[..SIZE].to_vec();
        if cfg!(target_endian = "big") {
            bytes.reverse();
        }
        bytes
    };
    assert_eq!((E::PACKED_SIZE, E::TREE.len()), (SIZE, SIZE as u64));
    for &(variant, value) in variants {
        let mut bytes = [0; SIZE];
        assert_eq!(variant.pack(&mut bytes), Ok(SIZE));
        assert_eq!(bytes[..], encode(value));
    }
    let flipped = |&(_, value): &(E, i128)| (0..8 * SIZE).map(move |bit| value ^ (1 << bit));
    let exact = variants.iter().map(|&(_, value)| value);
    for bytes in (-300..300).chain(exact).chain(variants.iter().flat_map(flipped)).map(encode) {
        let mut target = variants[0].0;
        let result = target.unpack(&bytes);
        match variants.iter().find(|&&(_, value)| encode(value) == bytes) {
            Some(&(variant, _)) => assert_eq!((result, target), (Ok(SIZE), variant)),
            None => {
                assert!(
                    matches!(result, Err(Error::InvalidValue { field: "self", .. })),
                    "{bytes:?}"
                );
                assert_eq!(target, variants[0].0);
            }
        }
    }
}

macro_rules! checked {
    ($size:literal, $(#[$attribute:meta])* { $($variant:ident $(= $value:expr)?),* }) => {{
        #[derive(Layout, Clone, Copy, Debug, PartialEq)]
        $(#[$attribute])*
        enum Tested { $($variant $(= $value)?),* }
        check::<Tested, $size>(&[$((Tested::$variant, Tested::$variant as i128)),*]);
    }};
}

#[test]
fn without_a_repr() {
    checked!(1, { A, B, C });
    checked!(1, { A = 7, B, C = 200 });
    checked!(1, { A = -2, B, C, D });
    checked!(2, { A = 1000, B = 999 });
}

#[test]
fn with_a_repr() {
    const BASE: u16 = 0x1FE;
    checked!(
        1,
        #[repr(u8)]
        {
            Only = 9
        }
    );
    checked!(1, #[repr(i8)] { A = -128, B = 127 });
    checked!(2, #[repr(u16)] { A = BASE, B, C });
    checked!(4, #[repr(C)] { A, B });
    checked!(8, #[repr(i64)] { A = i64::MIN, B = -1, C });
    checked!(16, #[repr(i128)] { A = -1, B, C = 1 << 100 });
}

#[test]
fn one_variant_or_none_takes_no_bytes() {
    #[derive(Layout, Debug, PartialEq)]
    enum One {
        Only = 5,
    }
    #[derive(Layout)]
    enum Never {}
    #[derive(Layout)]
    struct Holder(u8, One, [Never; 0]);
    assert_eq!((One::PACKED_SIZE, Never::PACKED_SIZE), (0, 0));
    assert_eq!(Never::unpack_slice(&[], &mut []), Ok(0));
    let mut holder = Holder(0, One::Only, []);
    assert_eq!(holder.unpack(&[4]), Ok(1));
    assert_eq!((holder.0, holder.1), (4, One::Only));
}

#[test]
fn cfg_empty_braces_and_drop() {
    #[derive(Layout, Debug, PartialEq)]
    #[non_exhaustive]
    enum Odd {
        #[cfg(any())]
        Gone(String),
        Round(),
        Curly {},
    }
    impl Drop for Odd {
        fn drop(&mut self) {}
    }
    let mut value = Odd::Round();
    assert_eq!((value.unpack(&[1]), &value), (Ok(1), &Odd::Curly {}));
    assert!(value.unpack(&[2]).is_err());
}
