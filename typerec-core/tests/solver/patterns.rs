//! Seeded lists of a few runs that recur in patterns, which is the hard case for the search over runs.

use fastrand::Rng;

/// The length of a run, and the room after it.
pub type Shape = (i64, i64);

/// Makes up to so many runs, with lengths of up to a few times a scale.
pub type Family = fn(&mut Rng, i64, usize) -> Vec<Shape>;

pub const FAMILIES: [(&str, Family); 4] =
    [("Fields", fields), ("Related lengths", related), ("Words", word), ("Planted trees", planted)];

/// The first displacement and the length of each run, from `at` on.
pub fn placed(shapes: &[Shape], mut at: i64) -> Vec<(i64, i64)> {
    let place = |&(len, room): &Shape| {
        at += len + room;
        (at - len - room, len)
    };
    shapes.iter().map(place).collect()
}

/// Half of the lists have the most runs.
fn count(rng: &mut Rng, most: usize) -> usize {
    if rng.bool() { most } else { rng.usize(2..=most) }
}

/// Picks from a few lengths and rooms, mostly with a period.
fn periodic(rng: &mut Rng, lens: &[i64], rooms: &[i64], most: usize) -> Vec<Shape> {
    let (period, noise, mut shapes) = (rng.usize(1..12), rng.u8(0..8), Vec::new());
    for i in 0..count(rng, most) {
        let fresh = (lens[rng.usize(0..lens.len())], rooms[rng.usize(0..rooms.len())]);
        shapes.push(if i >= period && rng.u8(0..12) >= noise { shapes[i - period] } else { fresh });
    }
    shapes
}

/// Numbers and arrays of them, with padding between.
fn fields(rng: &mut Rng, scale: i64, most: usize) -> Vec<Shape> {
    let lens: Vec<i64> =
        (0..rng.usize(1..6)).map(|_| rng.i64(1..5) * [1, 2, 4, scale][rng.usize(0..4)]).collect();
    let rooms: Vec<i64> = (1..=rng.i64(1..5)).collect();
    periodic(rng, &lens, &rooms, most)
}

/// A few lengths, most of them multiples of one, and rooms that may be so too, or lead back.
fn alphabet(rng: &mut Rng, scale: i64) -> (Vec<i64>, Vec<i64>) {
    let unit = if rng.bool() { scale } else { rng.i64(1..=scale) };
    let lens = (0..rng.usize(1..6)).map(|_| match rng.u8(0..8) {
        0 | 1 => rng.i64(1..=4 * scale),
        _ => unit * rng.i64(1..5),
    });
    let lens = lens.collect();
    let rooms = (0..rng.usize(1..4)).map(|_| match rng.u8(0..6) {
        0 => -rng.i64(1..4 * scale),
        1 => unit * rng.i64(1..4),
        _ => rng.i64(1..8),
    });
    (lens, rooms.collect())
}

fn related(rng: &mut Rng, scale: i64, most: usize) -> Vec<Shape> {
    let (lens, rooms) = alphabet(rng, scale);
    periodic(rng, &lens, &rooms, most)
}

/// A word that grows by replacing its letters, as those of Fibonacci and Thue-Morse do.
fn word(rng: &mut Rng, scale: i64, most: usize) -> Vec<Shape> {
    let ((lens, rooms), letters) = (alphabet(rng, scale), rng.usize(2..4));
    let rules: Vec<Vec<usize>> = (0..letters)
        .map(|_| (0..rng.usize(1..4)).map(|_| rng.usize(0..letters)).collect())
        .collect();
    let mut word = vec![0, 1];
    for _ in 0..8 {
        word = word.iter().flat_map(|&letter| rules[letter].clone()).take(2 * most).collect();
    }
    let letters = word.iter().cycle().skip(rng.usize(0..8)).take(count(rng, most));
    letters.map(|letter| (lens[letter % lens.len()], rooms[letter % rooms.len()])).collect()
}

/// A random tree whose children and copies mostly meet inside runs.
fn planted(rng: &mut Rng, scale: i64, most: usize) -> Vec<Shape> {
    let mut shapes = planted_strc(rng, scale, most - 1);
    shapes.truncate(most);
    shapes
}

fn planted_strc(rng: &mut Rng, scale: i64, mut gaps: usize) -> Vec<Shape> {
    let mut all = Vec::new();
    while all.is_empty() || gaps > 0 || rng.bool() && all.len() > 1 {
        let (child, before) = (planted_child(rng, scale, gaps), all.len().max(1));
        let room = if child.len() == 1 && gaps > 0 && rng.bool() { child[0].1 } else { 0 };
        append(&mut all, &child, room);
        gaps = gaps.saturating_sub(all.len() - before);
    }
    all
}

fn planted_child(rng: &mut Rng, scale: i64, gaps: usize) -> Vec<Shape> {
    let (len, room, copies) = (rng.i64(1..=scale), rng.i64(1..9), rng.usize(2..7));
    let runs = copies.min(gaps + 1);
    match rng.u8(0..8) {
        1 if gaps > 0 => vec![(len, room), (len * [1, 1, 1, 2][rng.usize(0..4)], room)],
        2 => vec![(len, room); runs],
        3 => (0..runs).map(|_| (len * rng.i64(1..3), rng.i64(1..9))).collect(),
        4.. if gaps >= copies => {
            let gaps = rng.usize(gaps.div_ceil(2 * copies)..=gaps / copies);
            let (block, mut all) = (planted_strc(rng, scale, gaps), Vec::new());
            for _ in 0..copies {
                append(&mut all, &block, if len % 8 == 0 { room } else { 0 });
            }
            all
        }
        _ => vec![(len, room)],
    }
}

/// Appends some runs after a room. Without one, the runs that meet become one.
fn append(all: &mut Vec<Shape>, more: &[Shape], room: i64) {
    let mut first = more[0];
    match all.pop() {
        Some((len, _)) if room == 0 => first.0 += len,
        Some((len, _)) => all.push((len, room)),
        None => {}
    }
    all.push(first);
    all.extend(&more[1..]);
}
