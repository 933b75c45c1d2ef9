use typerec::prelude::*;

#[derive(Layout)]
#[repr(u8)]
enum Phase {
    Solid,
    Liquid,
}

fn main() {
    let _ = layout![0].mpi_views(&layout![1], &mut [Phase::Solid, Phase::Liquid]);
}
