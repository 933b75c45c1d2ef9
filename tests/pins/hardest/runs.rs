//! The lists of runs that take the most steps.

#[macro_use]
mod case;

use case::Release::Proved;
use case::check;

/// Where each run starts, and then where one more would, if three displacements lie between two runs.
/// Each letter of the word picks the length of a run.
const fn starts<const RUNS: usize>(word: &[u8; RUNS], lens: &[i64]) -> [i64; 65] {
    let (mut starts, mut run) = ([0; 65], 0);
    while run < RUNS {
        starts[run + 1] = starts[run] + lens[(word[run] - b'a') as usize] + 3;
        run += 1;
    }
    starts
}

macro_rules! word {
    ($word:literal, $lens:expr, $($rest:tt)*) => {{
        const STARTS: [i64; 65] = starts($word, &$lens);
        const RUNS: usize = $word.len();
        case!(stringify!($word), $($rest)*; for i in 0..RUNS { STARTS[i]..STARTS[i + 1] - 3 })
    }};
}

/// The first four come from a hill climb on the steps of the solver.
#[rustfmt::skip]
fn main() {
    const GIGA: i64 = 1 << 30;
    check(&[
        word!(b"acaabaaabaaabaabaaabaaabaabaaadc", [486_000, 540_918_000, GIGA, 575_667_000], Proved(146)),
        word!(b"bacbaabaababaababaabaababaababab", [47_250_000, 979_241_824, GIGA], Proved(142)),
        word!(b"baabaababaababaabaababaababaabaa", [1008, 2668], Proved(76), extended),
        word!(b"abbbbbbbbbbbbbbcbbbbbbbbbbbbbbda", [GIGA, 5_103_000, 498_636_000, 734_832_000], Proved(66)),
        word!(b"aabbbaababbbaabbaababbbabbaabbba", [570_849_833, 720_720_000], Proved(149), costs(idx = 2)),
        word!(b"baabaababaababaabaababaababaabaababaabaababaababaabaababaabaabab", [47_250_000, GIGA], Proved(176)),
    ]);
}
