//! The exact search over a few runs.

use fastrand::Rng;

use crate::cases;
use crate::generate::{self, Rules, of_runs, random_runs};
use crate::symbolic::{check, plain};

#[test]
fn up_to_32_runs_are_proved() {
    let (mut rng, mut proved_extended) = (Rng::with_seed(12), 0);
    for case in 0..cases(100) {
        let sketch = of_runs(&random_runs(&mut rng, [8, 12, 16][case % 3]));
        assert!(check(&sketch, Rules::DEFAULT).2, "{sketch}");
        let extended = Rules { extended: true, ..Rules::DEFAULT };
        proved_extended += usize::from(check(&sketch, extended).2);
    }
    assert!(proved_extended * 100 >= cases(100) * 97, "only {proved_extended} with `extended`");
}

#[test]
fn long_runs_in_a_pattern_get_the_least_cost_even_where_the_steps_run_out() {
    let mut rng = Rng::with_seed(18);
    for _ in 0..cases(12) {
        let sketch = of_runs(&random_runs(&mut rng, 200));
        let (cost, least, _) = check(&sketch, Rules::DEFAULT);
        assert_eq!(cost, least, "{sketch}");
    }
}

#[test]
fn bounds_on_runs_hold_under_any_costs() {
    let (mut rng, mut proved) = (Rng::with_seed(13), 0);
    for case in 0..cases(300) {
        let rules = Rules { extended: case % 4 < 2, ..Rules::random(&mut rng) };
        let list = generate::list(&mut rng, 150);
        let sketch = if case % 2 == 0 { of_runs(&random_runs(&mut rng, 8)) } else { plain(&list) };
        proved += usize::from(check(&sketch, rules).2);
    }
    assert!(proved * 10 > cases(300) * 9, "only {proved} were proved");
}
