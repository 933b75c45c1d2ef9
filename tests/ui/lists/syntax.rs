use typerec::layout;

fn main() {
    layout![1 2];
    layout![1,, 2];
    layout![1 +];
    layout![1.5];
    layout!["3"];
    layout![9223372036854775808];
    layout![(1, 2)];
    layout![{ 1, 2 }];
    layout![0..];
    layout![..4];
    layout![(0..4).map(double)];
    layout![0..4.rev()];
    layout![2 * (0..4)];
    layout![1 < 2];
    layout![for in 0..4 { 0 }];
    layout![for i 0..4 { i }];
    layout![for i in 0..4];
    layout![for i in 0..4 { if i { i } }];
    layout![for i in 0..4 { let mut j = i; j }];
    layout![for i in 0..4 { let j = i }];
    layout![for (i, j) in 0..4 { i }];
    layout![for i in 0..4 { if i == 2 { continue } i }];
    layout![for i in TABLE[1..].iter().skip(1) { i }];
    layout![for i in 0..4 { 1 + if i > 0 { i } }];
    layout![for i in 0..4 { i as f64 }];
    layout![for i in 0..400 { i as u8 }];
    layout![const 4];
    layout![file(halo.txt)];
    layout![vec(3, 2)];
    layout![vec(3, 2, 1)];
    layout![idx(3, <0, 4>, con(1))];
    layout![con(1, 2)];
}
