//! The refusal of repeated and shared displacements, against a set of all displacements.

use std::collections::HashSet;

use fastrand::Rng;
use typerec::mpi::Error;
use typerec::prelude::*;

use crate::compile;
use crate::oracle::random_tree;
use crate::ring::Ring;

/// A tree in notation, whose displacements start at or after 0.
struct Case {
    text: String,
    displacements: Vec<i64>,
}

impl Case {
    fn con(count: i64) -> Self {
        Self { text: format!("con({count})"), displacements: (0..count).collect() }
    }

    fn copies(&self, text: String, shifts: impl IntoIterator<Item = i64>) -> Self {
        let shifted = |shift| self.displacements.iter().map(move |d| d + shift);
        Self { text, displacements: shifts.into_iter().flat_map(shifted).collect() }
    }

    fn vec(&self, count: i64, stride: i64) -> Self {
        self.copies(format!("vec({count},{stride},{})", self.text), (0..count).map(|i| i * stride))
    }

    fn idx(&self, indices: Vec<i64>) -> Self {
        let list: Vec<_> = indices.iter().map(i64::to_string).collect();
        self.copies(format!("idx({},<{}>,{})", list.len(), list.join(","), self.text), indices)
    }

    /// Any tree, interleaved loops, or an interleaved table too long to treat as loops.
    fn random(random: &mut Rng) -> Self {
        let case = match random.u8(..8) {
            0..4 => {
                let levels = random.u32(1..4);
                let sample = random_tree(random, levels);
                Self { text: sample.text, displacements: sample.displacements }
            }
            4..7 => (0..random.u8(1..5)).fold(Self::con(random.i64(1..4)), |child, _| {
                child.vec(random.i64(1..6), random.i64(-90..90))
            }),
            _ => {
                let indices = (0..300).map(|i| 400 * i + random.i64(0..150)).collect();
                Self::con(1).idx(indices).vec(2, random.i64(100..500))
            }
        };
        let lowest = case.displacements.iter().min().copied().unwrap_or(0);
        case.idx(vec![random.i64(0..30) - lowest])
    }

    fn set(&self) -> HashSet<i64> {
        self.displacements.iter().copied().collect()
    }

    fn error(&self) -> Option<Error> {
        (self.set().len() < self.displacements.len()).then_some(Error::RepeatedDisplacement)
    }
}

/// Runs seeded cases, each of which tells whether it was refused. Both answers must be common.
fn for_seeds(seeds: u64, case: impl Fn(&mut Rng, &mut [u8]) -> bool) {
    let mut data = vec![0; 1 << 18];
    let refused = (0..seeds).filter(|&seed| case(&mut Rng::with_seed(seed), &mut data)).count();
    assert!((seeds / 5..seeds * 4 / 5).contains(&(refused as u64)), "{refused} of {seeds}");
}

pub fn repeats_are_found_exactly(_: &Ring) {
    for_seeds(2000, |random, data| {
        let case = Case::random(random);
        let list = compile(&case.text);
        for _ in 0..2 {
            assert_eq!(list.mpi_view_mut(data).err(), case.error(), "{}", case.text);
        }
        case.error().is_some()
    });
}

pub fn repeats_between_repetitions_are_found_exactly(_: &Ring) {
    for_seeds(600, |random, data| {
        let (case, extent) = (Case::random(random), random.usize(..120));
        let list = compile(&case.text);
        for count in [2, 0, 1, 4, 3] {
            let all = case.vec(count as i64, extent as i64);
            assert_eq!(
                list.mpi_view_mut_repeated(data, count, extent).err(),
                all.error(),
                "{}",
                all.text
            );
        }
        case.vec(2, extent as i64).error().is_some()
    });
}

pub fn shared_displacements_are_found_exactly(_: &Ring) {
    for_seeds(400, |random, data| {
        let incoming = Case::random(random);
        let list = compile(&incoming.text);
        let mut check = |outgoing: Case| {
            let is_shared = !outgoing.set().is_disjoint(&incoming.set());
            let expected = incoming.error().or(is_shared.then_some(Error::SharedDisplacement));
            let found = compile(&outgoing.text).mpi_views(&list, data).err();
            assert_eq!(found, expected, "{} and {}", outgoing.text, incoming.text);
            expected.is_some()
        };
        [(); 3].map(|()| check(Case::random(random)))[0]
    });
}
