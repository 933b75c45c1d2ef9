//! NumPy's `.npy` files.

use super::read;

fn file(version: u8, descr: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': {descr}, 'fortran_order': {fortran_order}, 'shape': {shape}, }}  \n");
    let len = (header.len() as u32).to_le_bytes();
    let len = &len[..if version == 1 { 2 } else { 4 }];
    [b"\x93NUMPY", &[version, 0][..], len, header.as_bytes(), data].concat()
}

fn scalar(descr: &str, data: &[u8]) -> Vec<u8> {
    file(1, descr, "False", "()", data)
}

#[test]
fn every_element_type_is_read_in_both_byte_orders_and_all_versions() {
    macro_rules! check {
        ($($name:literal: $values:expr;)*) => {$(
            let little = $values.map(|value| value.to_le_bytes()).concat();
            let big = $values.map(|value| value.to_be_bytes()).concat();
            for (order, data) in [('<', little), ('>', big)] {
                for version in 1..=3 {
                    let descr = format!("'{order}{}'", $name);
                    let list = read(file(version, &descr, "False", "(2,)", &data));
                    assert_eq!(list, Ok($values.map(|value| value as i64).to_vec()), "{descr}");
                }
            }
        )*};
    }
    check! {
        "i1": [i8::MIN, 3];
        "i2": [i16::MIN, 3];
        "i4": [i32::MIN, 3];
        "i8": [i64::MIN, 3];
        "u1": [u8::MAX, 3];
        "u2": [u16::MAX, 3];
        "u4": [u32::MAX, 3];
        "u8": [u64::MAX / 2, 3];
        "f4": [-16_777_215_f32, 3.0];
        "f8": [9_007_199_254_740_991_f64, -3.0];
    }
}

#[test]
fn several_axes_are_read_row_by_row() {
    let stored: Vec<u8> = (0..12).collect();
    let list = |order, shape, data| read(file(1, "'|u1'", order, shape, data)).unwrap();
    assert_eq!(list("False", "(2L, 3L)", &stored[..6]), [0, 1, 2, 3, 4, 5]);
    assert_eq!(list("True", "(2, 3)", &stored[..6]), [0, 2, 4, 1, 3, 5]);
    assert_eq!(list("True", "(2, 1, 3, 2)", &stored), [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]);
    assert_eq!(list("False", "()", &[7]), [7]);
    assert_eq!(list("True", "(3, 0)", &[]), [0; 0]);
}

#[test]
fn an_array_may_span_many_chunks() {
    let data: Vec<u8> = (0..20_000_i64).flat_map(i64::to_le_bytes).collect();
    assert_eq!(read(file(1, "'<i8'", "False", "(20000,)", &data)), Ok((0..20_000).collect()));
}

#[test]
fn what_is_not_one_list_of_integers_is_refused() {
    let cases = [
        (scalar("'|b1'", &[1]), "flatnonzero"),
        (scalar("'|O'", &[]), "type `|O`"),
        (scalar("'<c8'", &[0; 8]), "type `<c8`"),
        (scalar("[('id', '<i4')]", &[0; 4]), "holds records"),
        (scalar("'<u8'", &[255; 8]), "`18446744073709551615` does not fit"),
        (scalar("'<f8'", &1.5_f64.to_le_bytes()), "element 0 of the .npy file: `1.5` is not"),
        (scalar("'<f8'", &f64::NAN.to_le_bytes()), "`NaN` is not a whole number"),
        (scalar("'<f4'", &f32::INFINITY.to_le_bytes()), "`inf` is not a whole number"),
        (scalar("'<f4'", &16_777_216_f32.to_le_bytes()), "may have been rounded"),
        (scalar("'|u1'", &[1]).repeat(2), "more data after its array"),
        (file(4, "'|u1'", "False", "()", &[1]), "format version"),
        (file(1, "'|u1'", "False", "(-1,)", &[1]), "damaged header"),
        (file(1, "'|u1'", "Maybe", "()", &[1]), "damaged header"),
        (file(1, "'|u1'", "False", "(4294967296, 4294967296)", &[]), "longer than the limit"),
    ];
    for (bytes, cause) in cases {
        let message = read(bytes).expect_err(cause);
        assert!(message.contains(cause), "{message}");
    }
    let whole = file(2, "'<i2'", "False", "(2,)", &[1, 0, 2, 0]);
    for len in 6..whole.len() {
        assert_eq!(read(&whole[..len]).unwrap_err(), "the .npy file is cut off");
    }
}
