//! `strided` and `from_indices`, and the one error of making a list.

use fastrand::Rng;
use typerec::prelude::*;
use typerec::{CompiledList, Datatype, Error, Tree, TreeError, read_indices, read_indices_from};

use crate::oracle::random_tree;

fn flat(list: Result<CompiledList, Error>) -> Vec<i64> {
    list.unwrap().tree().flatten().collect()
}

fn refusal(list: Result<CompiledList, Error>) -> TreeError {
    match list {
        Err(Error::Tree(error)) => error,
        other => panic!("{other:?}"),
    }
}

#[test]
fn strided_is_its_loops() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..2000 {
        let loops: Vec<_> =
            (0..random.u8(..5)).map(|_| (random.usize(..5), random.i64(-3..7))).collect();
        let mut expected = vec![random.i64(50..60)];
        let list = CompiledList::strided(expected[0], &loops).unwrap();
        for &(count, stride) in &loops {
            let turns = |first| (0..count as i64).map(move |i| first + i * stride);
            expected = expected.into_iter().flat_map(turns).collect();
        }
        assert_eq!(list.pack_to_vec(&Vec::from_iter(0..140)).unwrap(), expected, "{loops:?}");
        assert!(list.tree().flatten().eq(expected), "{loops:?}");
    }
}

#[test]
fn strided_takes_any_integer_type() {
    assert_eq!(flat(CompiledList::strided(10_usize, &[(2, 6_usize), (2, 1)])), [10, 11, 16, 17]);
    assert_eq!(flat(CompiledList::strided(9_u32, &[(2, -5_isize)])), [9, 4]);
    assert_eq!(refusal(CompiledList::strided(u64::MAX, &[(2, 1)])), TreeError::Overflow);
    assert_eq!(refusal(CompiledList::strided(0, &[(2, u64::MAX)])), TreeError::Overflow);
}

#[test]
fn strided_at_the_limits() {
    let strided = CompiledList::strided;
    assert_eq!(strided(0, &[(1 << 30, 3), (1 << 30, -7)]).unwrap().tree().len(), 1 << 60);
    assert_eq!(flat(strided(i64::MAX, &[(1, i64::MAX); 1000])), [i64::MAX]);
    assert_eq!(flat(strided(0, &[(0, 1), (usize::MAX, i64::MAX)])), []);
    assert_eq!(refusal(strided(i64::MAX, &[(2, 1)])), TreeError::Overflow);
    assert_eq!(refusal(strided(0, &[(3, i64::MIN)])), TreeError::Overflow);
    assert_eq!(refusal(strided(0, &[(2, 0); 1000])), TreeError::TooLong);
    assert_eq!(
        refusal(strided(0, &[(usize::MAX, 1 << 31), (1 << 31, 1), (9, 0)])),
        TreeError::TooLong
    );
}

#[test]
fn from_indices_keeps_any_list() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let displacements = random_tree(random, 3).displacements;
        assert_eq!(flat(CompiledList::from_indices(&displacements)), displacements);
    }
    assert_eq!(flat(CompiledList::from_indices([3_u8, 1])), [3, 1]);
    assert_eq!(flat(CompiledList::from_indices([-3_i128, 1].iter_mut())), [-3, 1]);
    assert_eq!(flat(CompiledList::from_indices([&3_usize, &1].iter())), [3, 1]);
}

#[test]
fn from_indices_finds_loops() {
    let face = (0..50).flat_map(|y| (0..40).map(move |x| 1000 * y + 3 * x));
    let list = CompiledList::from_indices(face).unwrap();
    assert_eq!(list.tree().to_string(), "vec(50,1000,vec(40,3,con(1)))");
}

#[test]
fn from_indices_at_the_limits() {
    assert_eq!(refusal(CompiledList::from_indices([0, u64::MAX])), TreeError::Overflow);
    assert_eq!(refusal(CompiledList::from_indices([i64::MIN, i64::MAX])), TreeError::Overflow);
    assert_eq!(refusal(CompiledList::from_indices(0_u8..)), TreeError::ListTooLong);
    let endless = std::iter::from_fn(|| Some(0));
    assert_eq!(refusal(CompiledList::from_indices(endless)), TreeError::ListTooLong);
}

#[test]
fn every_error_of_making_a_list_converts_with_its_cause() {
    fn check<T, E: ToString + Into<Error>>(outcome: Result<T, E>) {
        let error = outcome.err().unwrap();
        assert_eq!(error.to_string(), error.into().to_string());
    }
    check(typerec::reconstruct(&[i64::MIN, i64::MAX], &typerec::Options::new()));
    check("vec(2;8,con(1))".parse::<Tree>());
    check(Datatype::element().indexed(&[1, 2], &[0]));
    check(read_indices_from("0\n1.5\n".as_bytes()));
    check(read_indices("no such file"));
}

#[test]
fn a_long_message_keeps_its_cause() {
    let path = format!("{}/nodes.txt", "é".repeat(100));
    let whole = read_indices(&path).unwrap_err().to_string();
    let kept = Error::from(read_indices(&path).unwrap_err()).to_string();
    assert!(kept.contains("nodes.txt") && whole.ends_with(&kept["…".len()..]), "{kept}");

    let error = Error::from(read_indices_from("1\n2\n********\n".as_bytes()).unwrap_err());
    let cause = "line 3: `********` is how Fortran writes a number that overflows its field…";
    assert_eq!(error.to_string(), cause);
}
