use typerec::layout;

fn main() {
    layout![for i in 0..4 { 12 / (2 - i) }];
    layout![5 % 0];
    layout![for i in 0..1_000_000_000_000 { i * 10_000_000 }];
    layout![1 << 64];
    layout![(0..8).step_by(0)];
    layout![vec(-1, 2, con(1))];
    layout![-9223372036854775808, 9223372036854775807];
    layout![for i in 0..1_000_000_000_000 { i * i }];
}
