use typerec::Layout;

#[derive(Layout)]
struct Particle {
    mass: f64,
    neighbours: Vec<u32>,
}

#[derive(Layout)]
struct Generic<T> {
    neighbours: Vec<T>,
}

fn main() {}
