//! Draws random nests and trees from a seed. build.rs includes this file too.

use std::iter;
use std::ops::RangeInclusive;

use fastrand::Rng;

/// How many displacements a case may have.
const LENGTHS: RangeInclusive<i64> = 200..=200_000;
/// The data of a case is at most this many times as long as its list.
const SPARSEST: i64 = 16;
const ELEMENT_SIZES: [usize; 4] = [1, 2, 4, 8];

/// A random list of distinct displacements, of which the lowest is 0.
pub struct Case {
    pub description: String,
    pub element_size: usize,
    /// The number of elements that the list lies in.
    pub data_len: usize,
    /// The list as a tree in the text notation.
    pub notation: String,
    /// The loops of a nest, from the outermost. A tree has none.
    pub loops: Vec<Loop>,
    /// The shift that makes the lowest displacement 0. A nest begins there.
    #[allow(dead_code, reason = "only build.rs reads it")]
    pub start: i64,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub count: i64,
    pub stride: i64,
}

/// An endless series of nests of 2 to 5 loops.
pub fn nests(seed: u64) -> impl Iterator<Item = Case> {
    let mut random = Rng::with_seed(seed);
    let shapes = iter::repeat_with(move || {
        let loops = loops(&mut random);
        (loops.iter().rfold(Shape::con(1), |child, &of| child.repeated(of)), loops)
    });
    shapes.filter(|(shape, _)| shape.is_usable()).enumerate().map(|(i, (shape, loops))| {
        let mut case = Case { loops, ..shape.into_case(i) };
        let counts: Vec<_> = case.loops.iter().map(|of| of.count.to_string()).collect();
        case.description = counts.join("x");
        case
    })
}

/// An endless series of trees of all constructors, whose lengths spread over all magnitudes.
pub fn trees(seed: u64) -> impl Iterator<Item = Case> {
    let mut random = Rng::with_seed(!seed);
    let shapes = iter::repeat_with(move || {
        let least = LENGTHS.start() << random.u32(0..10);
        let len = random.i64(least..2 * least);
        tree(&mut random, len)
    });
    shapes.filter(Shape::is_usable).enumerate().map(|(i, shape)| shape.into_case(i))
}

/// The count of a loop or a node. Three in four are 2 to 19.
fn count(random: &mut Rng) -> i64 {
    if random.u8(0..4) > 0 { random.i64(2..=19) } else { random.i64(20..=300) }
}

/// The room after a block: none half of the time.
fn gap(random: &mut Rng, block: i64) -> i64 {
    if random.bool() { 0 } else { random.i64(1..=block.max(4)) }
}

/// One stride in six is negative.
fn sign(random: &mut Rng) -> i64 {
    if random.u8(0..6) == 0 { -1 } else { 1 }
}

/// Loops over the axes of an array, which may be padded, and are permuted half of the time.
fn loops(random: &mut Rng) -> Vec<Loop> {
    let mut stride = if random.u8(0..4) == 0 { random.i64(2..=4) } else { 1 };
    let mut loops = Vec::new();
    for _ in 0..random.u8(2..=5) {
        let count = count(random);
        loops.insert(0, Loop { count, stride: sign(random) * stride });
        stride *= count + gap(random, count);
    }
    if random.bool() {
        random.shuffle(&mut loops);
    }
    loops
}

/// A tree of roughly `len` displacements, in which no two subtrees overlap.
fn tree(random: &mut Rng, len: i64) -> Shape {
    if len <= 2 || (len <= 19 && random.bool()) {
        return Shape::con(len.max(1));
    }
    let count = count(random).min(len);
    match random.u8(0..6) {
        0 | 1 => {
            let child = tree(random, len / count);
            let stride = sign(random) * (child.extent() + gap(random, child.extent()));
            child.repeated(Loop { count, stride })
        }
        2 => {
            let child = tree(random, len / count);
            let copies = vec![child.clone(); count as usize];
            let places = places(random, &copies);
            let text = format!("idx({count},<{}>,{})", list(&places), child.text);
            Shape::joined(text, &copies, &places)
        }
        3 => {
            let count = random.i64(2..=4);
            let children: Vec<_> = (0..count).map(|_| tree(random, len / count)).collect();
            let places = places(random, &children);
            let texts = list(children.iter().map(|child| &child.text));
            Shape::joined(
                format!("strc({count},<{}>,<{texts}>)", list(&places)),
                &children,
                &places,
            )
        }
        kind => buckets(random, len, count, kind == 4),
    }
}

/// A `vecbuc` if the buckets are evenly spaced, and otherwise an `idxbuc`.
fn buckets(random: &mut Rng, len: i64, count: i64, is_evenly_spaced: bool) -> Shape {
    const LARGEST: i64 = 7;
    let child = tree(random, 2 * len / (count * (1 + LARGEST)));
    let stride = child.extent() + gap(random, child.extent());
    let sizes: Vec<_> = (0..count).map(|_| random.i64(1..=LARGEST)).collect();
    let buckets: Vec<_> =
        sizes.iter().map(|&count| child.repeated(Loop { count, stride })).collect();
    let tail = format!("<{}>,{}", list(&sizes), child.text);
    if is_evenly_spaced {
        let spacing = LARGEST * stride + gap(random, stride);
        let places: Vec<_> = (0..count).map(|i| i * spacing).collect();
        Shape::joined(format!("vecbuc({count},{spacing},{stride},{tail})"), &buckets, &places)
    } else {
        let places = places(random, &buckets);
        let text = format!("idxbuc({count},{stride},<{}>,{tail})", list(&places));
        Shape::joined(text, &buckets, &places)
    }
}

/// Shifts that keep `parts` apart. One time in three, the parts are out of order in the data.
fn places(random: &mut Rng, parts: &[Shape]) -> Vec<i64> {
    let mut order: Vec<_> = (0..parts.len()).collect();
    if random.u8(0..3) == 0 {
        random.shuffle(&mut order);
    }
    let (mut places, mut next) = (vec![0; parts.len()], 0);
    for i in order {
        places[i] = next - parts[i].lowest;
        next += parts[i].extent() + gap(random, parts[i].extent());
    }
    places
}

fn list(items: impl IntoIterator<Item: ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// A tree in the text notation, with its length and its bounds.
#[derive(Clone)]
struct Shape {
    text: String,
    len: i64,
    lowest: i64,
    highest: i64,
}

impl Shape {
    fn con(len: i64) -> Self {
        Self { text: format!("con({len})"), len, lowest: 0, highest: len - 1 }
    }

    fn repeated(&self, Loop { count, stride }: Loop) -> Self {
        let last = (count - 1) * stride;
        Self {
            text: format!("vec({count},{stride},{})", self.text),
            len: count * self.len,
            lowest: self.lowest + last.min(0),
            highest: self.highest + last.max(0),
        }
    }

    /// The node `text`, which puts each of `parts` at its place.
    fn joined(text: String, parts: &[Self], places: &[i64]) -> Self {
        let mut whole = Self { text, len: 0, lowest: i64::MAX, highest: i64::MIN };
        for (part, place) in parts.iter().zip(places) {
            whole.len += part.len;
            whole.lowest = whole.lowest.min(place + part.lowest);
            whole.highest = whole.highest.max(place + part.highest);
        }
        whole
    }

    fn extent(&self) -> i64 {
        self.highest - self.lowest + 1
    }

    fn is_usable(&self) -> bool {
        LENGTHS.contains(&self.len) && self.extent() <= SPARSEST * self.len
    }

    /// The case of a given number in its series. The element sizes take turns.
    fn into_case(self, number: usize) -> Case {
        Case {
            description: format!("{} displacements", self.len),
            element_size: ELEMENT_SIZES[number % ELEMENT_SIZES.len()],
            data_len: self.extent() as usize,
            notation: format!("idx(1,<{}>,{})", -self.lowest, self.text),
            loops: Vec::new(),
            start: -self.lowest,
        }
    }
}
