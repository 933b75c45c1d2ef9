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
    layout![for i in 0..3 { length(0..i) }];
    let i = 7;
    each!(2 * i);
}
