use typerec::prelude::*;

#[derive(Layout)]
struct Cell {
    heat: f64,
    walls: [bool; 6],
}

fn main() {
    let _ = Cell::mpi_view_mut(&mut []);
}
