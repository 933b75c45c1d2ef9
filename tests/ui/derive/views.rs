use typerec::Layout;

#[derive(Layout)]
#[layout(view(Misspelt: positon))]
#[layout(view(Twice: id, position, id))]
#[layout(view(Covered: position, position[0]))]
#[layout(view(Twice: id))]
#[layout(view(Empty:))]
#[layout(view(id, position))]
#[layout(view = "Named")]
#[layout(view(NoComma: id position))]
#[layout(view(NoIndex: position[]))]
#[layout(view(TwoRanges: position[0..1..2]))]
#[layout(view(NoField: position.))]
struct Particle {
    id: u32,
    position: [f64; 3],
}

fn main() {
    let _ = Misspelt::PACKED_SIZE + NoComma::PACKED_SIZE;
}
