//! Views, and the paths in them.

use typerec::prelude::*;

use crate::oracle::{Random, check};
use crate::structs::Padded;

const AXES: usize = 2;

#[derive(Layout, Clone, Debug, PartialEq)]
struct Body {
    position: [f64; 3],
    mass: f32,
}
random!(Body: position mass);

#[derive(Layout, Clone, Debug, PartialEq)]
#[layout(view(Plane: body.position[0..2], id), view(Reversed: pair, id, matrix))]
#[layout(
    view(Bounds: matrix[0][..AXES], matrix[0][AXES + 1..], matrix[1][1..=2], matrix[2][..], id,),
    view(Block: matrix[1..][1..3]),
    view(Column: cells[..].value, cells[1].tag),
    view(Nothing: matrix[3..], cells[1..1].tag),
    view(Inner: pair.1.0, pair.0),
    view(
        /// A view can have its own documentation and visibility.
        pub(self) Hidden: scratch
    )
)]
struct Agent {
    id: u32,
    body: Body,
    matrix: [[u16; 4]; 3],
    cells: [Padded; 3],
    pair: (u8, (u8, u8)),
    #[layout(skip)]
    scratch: u64,
}
random!(Agent: id body matrix cells pair scratch);

#[test]
fn fields_come_in_the_listed_order() {
    selects!(Reversed, |s: Agent| s.pair.0, s.pair.1.0, s.pair.1.1, s.id, s.matrix);
    selects!(Plane, |s: Agent| s.body.position[0], s.body.position[1], s.id);
    selects!(Inner, |s: Agent| s.pair.1.0, s.pair.0);
    assert_eq!((Plane::PACKED_SIZE, size_of_val(&Plane)), (20, 0));
}

#[test]
fn every_form_of_range() {
    selects!(
        Bounds,
        |s: Agent| s.matrix[0][0],
        s.matrix[0][1],
        s.matrix[0][3],
        s.matrix[1][1],
        s.matrix[1][2],
        s.matrix[2],
        s.id
    );
    check::<Nothing, _>(&Agent::sample(2, 1), &mut Agent::sample(2, 2), &[]);
}

#[test]
fn steps_after_a_range_apply_to_each_element() {
    selects!(Block, |s: Agent| s.matrix[1][1], s.matrix[1][2], s.matrix[2][1], s.matrix[2][2]);
    selects!(
        Column,
        |s: Agent| s.cells[0].value,
        s.cells[1].value,
        s.cells[2].value,
        s.cells[1].tag
    );
}

#[test]
fn a_view_may_name_a_field_that_the_struct_skips() {
    selects!(Hidden, |s: Agent| s.scratch);
}

#[test]
fn a_view_passes_through_a_struct_that_does_not_derive() {
    struct Foreign {
        name: String,
        samples: [u16; 3],
    }
    #[derive(Layout)]
    #[layout(view(Samples: foreign.samples[1..]))]
    struct Holder {
        #[layout(skip)]
        foreign: Foreign,
    }
    random!(Foreign: name samples);
    random!(Holder: foreign);
    selects!(Samples, |s: Holder| s.foreign.samples[1], s.foreign.samples[2]);
    assert!(Holder::sample(1, 0)[0].foreign.name.parse::<u32>().is_ok());
}

#[test]
fn unpacking_a_view_changes_nothing_else() {
    for count in 0..40 {
        let (sources, mut targets) = (Agent::sample(count, 1), Agent::sample(count, 2));
        let mut expected = targets.clone();
        for (agent, source) in expected.iter_mut().zip(&sources) {
            agent.body.position[..2].copy_from_slice(&source.body.position[..2]);
            agent.id = source.id;
        }
        let mut bytes = Vec::new();
        Plane::pack_slice_append(&sources, &mut bytes).unwrap();
        Plane::unpack_slice(&bytes, &mut targets).unwrap();
        assert_eq!(targets, expected);
    }
}

#[test]
fn a_path_names_the_field_of_a_wrapper() {
    #[derive(Layout)]
    #[layout(view(Pairs: pairs[..].0), view(Tags: pairs[..].0.0))]
    struct Wrapped {
        pairs: [std::num::Wrapping<(u8, u32)>; 2],
    }
    let wrapped = [Wrapped { pairs: [(1, 2), (3, 4)].map(std::num::Wrapping) }];
    let mut tags = [0; 2];
    assert_eq!((Pairs::PACKED_SIZE, Tags::pack_slice(&wrapped, &mut tags)), (10, Ok(2)));
    assert_eq!(tags, [1, 3]);
}
