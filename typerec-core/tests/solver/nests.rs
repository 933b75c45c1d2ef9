//! Rectangular loop nests, solved from their description.

use fastrand::Rng;
use typerec_core::tree::Tree;

use crate::cases;
use crate::generate::Rules;
use crate::symbolic::{check, solve};

fn random_nest(rng: &mut Rng, depth: usize, counts: &[i64], has_ties: bool) -> Tree {
    let (mut text, mut reach) = ("con(1)".to_string(), 0);
    for level in 0..depth {
        let joint = if has_ties { rng.i64(-2..4) } else { level as i64 * 5 + rng.i64(1..3) };
        let count = counts[rng.usize(0..counts.len())];
        text = format!("vec({count},{},{text})", reach + joint);
        reach += (count - 1) * (reach + joint);
    }
    format!("idx(1,<{}>,{text})", rng.i64(0..2) * 77).parse().unwrap()
}

#[test]
fn bounds_on_nests_hold_under_any_costs() {
    let mut rng = Rng::with_seed(14);
    for case in 0..cases(300) {
        let depth = rng.usize(1..5);
        let sketch = random_nest(&mut rng, depth, &[2, 2, 3, 4, 5, 6, 9], case % 3 != 0);
        check(&sketch, Rules::random(&mut rng));
    }
}

#[test]
fn large_nests_are_proved_from_their_description() {
    let mut rng = Rng::with_seed(15);
    for case in 0..cases(300) {
        let depth = rng.usize(1..if case % 3 == 0 { 6 } else { 7 });
        let sketch = random_nest(&mut rng, depth, &[2, 3, 5, 8, 64, 500], case % 3 == 0);
        let (tree, lower) = solve(&sketch, Rules { extended: case % 3 == 1, ..Rules::DEFAULT });
        assert_eq!(tree.cost(&Rules::DEFAULT.costs), lower, "{sketch}");
        assert!(tree.flatten().take(3000).eq(sketch.flatten().take(3000)), "{sketch}");
        assert_eq!((tree.len(), tree.highest()), (sketch.len(), sketch.highest()), "{sketch}");
    }
}
