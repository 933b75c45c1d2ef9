use typerec::prelude::*;

fn main() {
    let _ = layout![0, 2].mpi_view_mut(&mut [false; 3]);
}
