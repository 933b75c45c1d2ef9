//! Parentheses after `>` or `>>` hold an operand, and not the arguments of a generic function.

use typerec::prelude::*;

fn same<T>(value: T) -> T {
    value
}

fn main() {
    let (mask, shift) = (-2_i64, 1_i64);
    let lists = [
        dyn_layout![for i in 0..4_i64 { if i > (!mask) { i } }],
        dyn_layout![for i in 4..8_i64 { i >> (!mask) }],
        dyn_layout![for i in 4..8_i64 { same(i >> (shift + 1)) }],
        dyn_layout![for i in 0..4_i64 { if same(i > (shift + 1)) { i } }],
        dyn_layout![for i in 0..2_i64 { same::<i64>(i + shift) }],
    ];
    print!("{:?}", lists.map(|list| Vec::from_iter(list.unwrap().tree().flatten())));
}
