use typerec::Layout;

struct Vector([f64; 3]);

#[derive(Layout)]
#[layout(view(Mass: mass))]
struct Particle {
    position: Vector,
    mass: f64,
    neighbours: Vec<u32>,
}

#[derive(Layout)]
struct Generic<T> {
    neighbours: Vec<T>,
}

#[derive(Layout)]
struct File(u32, #[layout(skip)] std::fs::File);

fn main() {
    let _ = File::from_packed(&[]);
}
