//! Seeded loop nests and runs cost no more than in the releases, and keep their proofs.

#[path = "../solver/patterns.rs"]
mod patterns;
mod table;

use fastrand::Rng;
use table::Input;

fn input(name: String, text: String) -> Input {
    Input { name, tree: text.parse().unwrap(), text }
}

/// A nest of up to `depth` loops and `longest` displacements. The step from the end of an iteration
/// to the start of the next is one of a few small numbers, so that loops tie, abut and overlap.
fn nest(rng: &mut Rng, depth: u32, longest: i64) -> String {
    const COUNTS: [i64; 16] = [2, 3, 2, 4, 5, 6, 7, 12, 8, 37, 64, 103, 720, 1021, 1024, 8191];
    let (kinds_of_count, widest_step) = (rng.u32(1..=16), [1, 2, 3, 40][rng.u32(0..4) as usize]);
    let (mut text, mut len, mut last, mut extent) = ("con(1)".to_owned(), 1, 0, 0);
    for _ in 0..depth {
        let count = COUNTS[rng.u32(0..kinds_of_count) as usize];
        let stride = if rng.u8(0..12) == 0 { 0 } else { last } + rng.i64(-1..=widest_step);
        let wider = extent + i128::from(count - 1) * i128::from(stride).abs();
        if count <= longest / len && wider < 1 << 62 {
            text = format!("vec({count},{stride},{text})");
            (len, last, extent) = (len * count, last + (count - 1) * stride, wider);
        }
    }
    if rng.bool() { text } else { format!("idx(1,<77>,{text})") }
}

#[test]
fn nests() {
    let mut rng = Rng::with_seed(1);
    let sizes = [(4, 200), (7, 200), (4, 1 << 62), (8, 1 << 62), (12, 1 << 62), (40, 1 << 62)];
    let inputs = (0..300).zip(sizes.iter().cycle()).map(|(number, &(depth, longest))| {
        input(format!("Nest {number}"), nest(&mut rng, depth, longest))
    });
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/pins/nests.tsv");
    table::check(path, &Vec::from_iter(inputs));
}

#[test]
fn runs() {
    let (mut rng, mut inputs) = (Rng::with_seed(2), Vec::new());
    for (family, generate) in patterns::FAMILIES {
        for (scale, most) in [(2, 32), (6, 32), (12, 64), (840, 32), (720_720_000, 32)].repeat(8) {
            let runs = patterns::placed(&generate(&mut rng, scale, most), rng.i64(0..2) * 8);
            let (starts, children): (Vec<_>, Vec<_>) =
                runs.iter().map(|(start, len)| (start.to_string(), format!("con({len})"))).unzip();
            let text =
                format!("strc({},<{}>,<{}>)", runs.len(), starts.join(","), children.join(","));
            inputs.push(input(format!("{family} {}", inputs.len()), text));
        }
    }
    table::check(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/pins/runs.tsv"), &inputs);
}
