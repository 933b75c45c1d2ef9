//! Data that users have stored: trees as both releases wrote them, and what they packed with them.
//!
//! `tests/derive/format.rs` pins the bytes of structs, and `tests/trees/notation.rs` each node's text.

use typerec::prelude::*;
use typerec::{CompiledList, Tree};

/// Checks that stored text opens as the list, and that the stored bytes are what both routes pack.
#[track_caller]
fn check(list: impl StaticList, text: &str, stored: &[u8]) {
    const ALPHABET: &[u8; 26] = b"abcdefghijklmnopqrstuvwxyz";
    const ORIGIN: usize = 4;
    let tree: Tree = text.parse().unwrap();
    assert_eq!(tree.to_string(), text.split_whitespace().collect::<String>());
    assert!(tree.flatten().eq(list.tree().flatten()), "{tree}");
    let compiled = CompiledList::new(&tree).unwrap();

    let mut packed = [vec![0; stored.len()], vec![0; stored.len()]];
    assert_eq!(list.pack_at(ALPHABET, ORIGIN, &mut packed[0]), Ok(stored.len()));
    assert_eq!(compiled.pack_at(ALPHABET, ORIGIN, &mut packed[1]), Ok(stored.len()));
    assert_eq!(packed, [stored; 2]);

    let mut unpacked = [[b'.'; 26]; 2];
    list.unpack_at(stored, &mut unpacked[0], ORIGIN).unwrap();
    compiled.unpack_at(stored, &mut unpacked[1], ORIGIN).unwrap();
    assert_eq!(unpacked, [ALPHABET.map(|c| if stored.contains(&c) { c } else { b'.' }); 2]);
}

#[test]
fn a_list_packs_its_elements_in_its_own_order() {
    check(layout![], "con(0)", b"");
    check(layout![7, -2, 7, 0], "idx(4,<7,-2,7,0>,con(1))", b"lcle");
    check(layout![0, 1, -2, -1, -4, -3], "vec(3,-2,con(2))", b"efcdab");
    check(
        layout![0..5, 7, 10, 13],
        "strc(2,<0,7>,<\n  con(5),\n  vec(3,3,\n    con(1))>)",
        b"efghilor",
    );
    check(layout![0, 4..6, 8..11], "vecbuc(3,4,1,<1,2,3>,con(1))", b"eijmno");
    check(layout![20, 21, 1, 2, 4, 5], "idxbuc(2,3,<20,1>,<1,2>,con(2))", b"yzfgij");
}

#[test]
fn repeats_of_a_list_have_no_header_or_separator() {
    let mut packed = [0; 6];
    layout![2, 0].pack_repeated(b"abcdefghijkl", 3, 4, &mut packed).unwrap();
    assert_eq!(&packed, b"cageki");
}
