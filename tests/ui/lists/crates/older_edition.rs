#!/usr/bin/env -S cargo 'script
//! A file of the 2018 edition, with all that could mislead the search for generic parameters.

#![deny(warnings)]

use typerec::prelude::*;

macro_rules! ignore {
    ($($tokens:tt)*) => {};
}

ignore!(a"}" a'}' a#b 'a#b #"}"# ## r##"}"#"## b'}' '\'' '"' '#' "\"}" 'é');

trait Grid {
    const WIDTH: usize;
}

struct Tile<Shape, const N: usize>(Shape);

impl Grid for () {
    const WIDTH: usize = 3;
}

fn after_comments<Shape: Grid>() -> usize {
    /* if old {
        /* a note */
    } */
    // }
    ("é", layout![0..Shape::WIDTH]).1.len()
}

impl<Shape: Grid> Tile<Shape, { 2 * 4 }> {
    fn after_braces() -> usize {
        layout![0..Shape::WIDTH].len()
    }
}

const fn end(range: std::ops::Range<usize>) -> usize {
    range.end
}

fn in_a_range<const ROWS: usize>() -> usize {
    layout![0..end(0..ROWS)].len()
}

/// `Shape` is a parameter only elsewhere.
fn concrete() -> impl StaticList {
    type Shape = ();
    layout![0..Shape::WIDTH]
}

fn main() {
    let lens = [after_comments::<()>(), Tile::<(), 8>::after_braces(), in_a_range::<3>(), concrete().len()];
    print!("{:?}", lens);
}
