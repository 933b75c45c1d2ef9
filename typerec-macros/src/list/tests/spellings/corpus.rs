//! Seeded instances of the shapes, and random loop programs.

use fastrand::Rng;

use super::shapes::Shape;

/// A shape with numbers for its capitals, and about `len` displacements at most.
pub fn instance(&(_, power, text): &Shape, len: u32, rng: &mut Rng) -> String {
    let longest = (f64::from(len).powf(1.0 / f64::from(power)) as i64).clamp(5, 1000);
    let side = rng.i64((longest / 2).max(3)..=longest);
    let is_cube = rng.bool();
    let mut text = text.to_owned();
    for name in ['X', 'Y', 'Z', 'V'] {
        let own = if is_cube { side } else { rng.i64((longest / 2).max(3)..=longest) };
        text = text.replace(name, &own.to_string());
    }
    let (processes, cells) = (rng.i64(2..=5), side * [2, 10, 1000][rng.usize(0..3)]);
    let (width, block, rank) = (rng.i64(1..=3), rng.i64(2..=8), rng.i64(0..processes));
    let numbers = [width, block, processes, rank, rng.i64(1..=5), cells];
    for (name, number) in "WBPREC".chars().zip(numbers) {
        text = text.replace(name, &number.to_string());
    }
    let mut table = rng.choose_multiple(0..cells, side as usize);
    rng.shuffle(&mut table);
    text = text.replace('T', &format!("{table:?}"));
    table.sort_unstable();
    shifted(text.replace('U', &format!("{table:?}")), rng)
}

fn shifted(text: String, rng: &mut Rng) -> String {
    if rng.bool() { text } else { format!("for cell in [{text}] {{ cell + 1000 }}") }
}

/// One to three loop nests over a grid, with the bounds, conditions and subscripts of stencil codes.
pub fn program(len: u32, rng: &mut Rng) -> String {
    let depth = rng.usize(1..=3);
    let longest = (f64::from(len).powf(1.0 / depth as f64) as i64).clamp(6, 300);
    let sides: Vec<i64> = (0..depth).map(|_| rng.i64((longest / 2).max(5)..=longest)).collect();
    let cell = [1, 1, 3, 4][rng.usize(0..4)];
    let size = cell * sides.iter().product::<i64>();
    let nests: Vec<String> = (0..rng.i64(1..=3))
        .map(|array| nest(&sides, cell, array * size * rng.i64(0..2), rng))
        .collect();
    shifted(nests.join(", "), rng)
}

fn nest(sides: &[i64], cell: i64, base: i64, rng: &mut Rng) -> String {
    let (mut address, mut stride) = (base.to_string(), cell);
    for (axis, side) in sides.iter().enumerate() {
        let subscript = match rng.u8(0..12) {
            0 => format!("((i{axis} + {}) % {side})", rng.i64(1..*side)),
            1 => format!("({side} - 1 - i{axis})"),
            _ => format!("i{axis}"),
        };
        address += &format!(" + {stride} * {subscript}");
        stride *= side;
    }
    let mut body = match rng.u8(0..3) {
        0 if cell > 2 => format!("{address}, {address} + 2"),
        _ => format!("{address}..{address} + {}", rng.i64(1..=cell)),
    };
    if rng.bool() {
        let (first, second) = (condition(sides, rng), condition(sides, rng));
        let both = [format!("{first} || {second}"), format!("{first} && {second}"), first];
        body = format!("if {} {{ {body} }}", both[rng.usize(0..3)]);
    }
    let mut axes: Vec<usize> = (0..sides.len()).collect();
    if rng.u8(0..4) == 0 {
        rng.shuffle(&mut axes);
    }
    for axis in axes {
        let (side, width) = (sides[axis], rng.i64(1..=2));
        let range = match rng.u8(0..8) {
            0 => format!("0..{width}"),
            1 => format!("[0, {side} - 1]"),
            2 => format!("(0..{side}).step_by({width} + 1)"),
            3 | 4 => format!("{width}..{side} - {width}"),
            _ => format!("0..{side}"),
        };
        body = format!("for i{axis} in {range} {{ {body} }}");
    }
    body
}

fn condition(sides: &[i64], rng: &mut Rng) -> String {
    let axis = rng.usize(0..sides.len());
    let (other, side, few) = ((axis + 1) % sides.len(), sides[axis], rng.i64(2..=4));
    match rng.u8(0..7) {
        0 => format!("i{axis} != {}", rng.i64(0..side)),
        1 => format!("i{axis} < {}", rng.i64(1..side)),
        2 => format!("(i{axis} < {few} || i{axis} >= {side} - {few})"),
        3 => format!("i{axis} % {few} != 1"),
        4 => format!("i{axis} / {few} % 2 == 0"),
        5 => format!("(i{axis} + i{other}) % {few} == 0"),
        _ => format!("i{axis} <= i{other}"),
    }
}
