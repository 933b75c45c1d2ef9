use typerec::layout;

macro_rules! each {
    ($e:expr) => {
        layout![for i in 0..3 { $e }]
    };
}

macro_rules! nest {
    ($v:ident, $e:expr) => {
        layout![for $v in 0..3 { for i in 0..3 { $e } }]
    };
}

macro_rules! forward {
    ($e:expr) => {
        nest!(i, $e)
    };
}

fn main() {
    forward!(i);
    let i = 7;
    each!(2 * i);
    layout![0..i];
    typerec::dyn_layout![#[layout(require_optimal)] 0..i];
}

struct Grid(usize);

impl Grid {
    fn column(&self) {
        layout![for y in 0..3 { self.0 * y }];
    }
}
