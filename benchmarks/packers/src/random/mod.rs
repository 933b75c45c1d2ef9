//! Seeded random nests and trees, which no kernel was written for.

mod draw;

use harness::{Group, Row, Suite};
use typerec::Tree;

use crate::contenders::row;
use draw::Case;

const ROWS_PER_GROUP: usize = 24;

/// Adds the contenders that need a case's numbers while compiling.
type AddStatic = fn(&mut Row);

/// What build.rs wrote out for the first cases of [`crate::BUILT_SEED`].
#[cfg(any(feature = "static", feature = "closures"))]
#[allow(clippy::identity_op, reason = "the code is generated")]
mod built {
    use crate::contenders::add_static;

    pub const NESTS: &[super::AddStatic] = include!(concat!(env!("OUT_DIR"), "/nests.rs"));
    pub const TREES: &[super::AddStatic] = include!(concat!(env!("OUT_DIR"), "/trees.rs"));
}

#[cfg(not(any(feature = "static", feature = "closures")))]
mod built {
    pub const NESTS: &[super::AddStatic] = &[];
    pub const TREES: &[super::AddStatic] = &[];
}

pub fn run(suite: &mut Suite) {
    suite.begin(Group::Nests);
    add_rows(suite, "Nest", draw::nests(suite.seed()), built::NESTS);
    suite.begin(Group::Trees);
    add_rows(suite, "Tree", draw::trees(suite.seed()), built::TREES);
}

fn add_rows(suite: &mut Suite, kind: &str, cases: impl Iterator<Item = Case>, built: &[AddStatic]) {
    let built = if suite.seed() == crate::BUILT_SEED { built } else { &[] };
    for (i, case) in cases.take(ROWS_PER_GROUP).enumerate() {
        let name = format!("{kind} {i:02}, {} B, {}", case.element_size, case.description);
        suite.add(&name, &|| {
            let mut row = run_time_row(&case);
            if let Some(add_static) = built.get(i) {
                add_static(&mut row);
            }
            row
        });
    }
}

fn run_time_row(case: &Case) -> Row {
    let tree: Tree = case.notation.parse().unwrap();
    let indices: Vec<_> = tree.flatten().map(|index| u32::try_from(index).unwrap()).collect();
    let row = match case.element_size {
        1 => row::<u8>,
        2 => row::<u16>,
        4 => row::<u32>,
        8 => row::<u64>,
        size => unreachable!("no case has elements of {size} bytes"),
    };
    row(case.data_len, &indices)
}
