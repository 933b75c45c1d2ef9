use typerec::layout;

fn main() {
    layout![#[layout(require_optimal, budget = 0)] for i in 0..3000 { i * i % 7 + 3 * i + i * i / 1000 % 2 }];
}
