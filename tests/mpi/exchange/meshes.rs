//! Links of any shape, and structs as elements.

use std::num::NonZero;

use fastrand::Rng;
use typerec::FromPacked;
use typerec::mpi::{Element, Exchange};
use typerec::prelude::*;

use super::{Shift, list};
use crate::ring::Ring;

const NODES: usize = 2000;

/// One side of a link: a rank and indices into its nodes.
struct End {
    rank: usize,
    indices: Vec<usize>,
}

impl End {
    /// A run, a strided list, or scattered indices that may repeat.
    fn random(random: &mut Rng, ranks: usize, len: usize) -> Self {
        let (start, stride) = (random.usize(..NODES - 3 * len), random.usize(..4));
        let index = |i| {
            if stride == 0 && len < 100 { random.usize(..NODES) } else { start + stride.max(1) * i }
        };
        Self { indices: (0..len).map(index).collect(), rank: random.usize(..ranks) }
    }
}

/// Reads all sources, and then combines them into the targets: by the rank of the source, and then in
/// the order of the links.
fn model<'a>(
    nodes: &mut [Vec<u64>],
    links: impl Iterator<Item = [&'a End; 2]>,
    combine: fn(&mut u64, u64),
) {
    let before = nodes.to_vec();
    let mut links: Vec<_> = links.collect();
    links.sort_by_key(|[from, _]| from.rank);
    for [from, to] in links {
        for (&i, &j) in from.indices.iter().zip(&to.indices) {
            combine(&mut nodes[to.rank][j], before[from.rank][i]);
        }
    }
}

/// Every rank draws the links of all ranks. Lists overlap freely, within a side and between the two.
pub fn random_links_match_a_serial_model(ring: &Ring) {
    let (rank, ranks) = (ring.rank as usize, ring.size as usize);
    let copy: fn(&mut u64, u64) = |old, new| *old = new;
    // The result of this depends on the order of the calls.
    let mix: fn(&mut u64, u64) = |old, new| *old = old.wrapping_mul(31).wrapping_add(new);
    for seed in 0..if ranks > 2 { 8 } else { 60 } {
        let random = &mut Rng::with_seed(seed);
        let link = |random: &mut Rng| {
            let len = [0, 1, 7, 40, 600, 600][random.usize(..6)];
            [(); 2].map(|()| End::random(random, ranks, len))
        };
        let links: Vec<_> = (0..random.usize(..5 * ranks)).map(|_| link(random)).collect();
        let mut builder = Exchange::builder();
        for [from, to] in &links {
            let other = |own: &End, other: &End| (own.rank == rank).then_some(other.rank as i32);
            builder.send(other(from, to), &list(from.indices.iter().copied()));
            builder.receive(other(to, from), &list(to.indices.iter().copied()));
        }
        let mut halo = builder.build(&ring.world).unwrap();
        let forward = || links.iter().map(|[from, to]| [from, to]);
        let reverse = || links.iter().map(|[from, to]| [to, from]);
        for _ in 0..6 {
            let (call, arrays) = (random.usize(..4), random.usize(..5));
            let mut nodes = || (0..NODES).map(|_| random.u64(..)).collect();
            let mut all: Vec<Vec<Vec<u64>>> = (0..if call == 0 { arrays } else { 1 })
                .map(|_| (0..ranks).map(|_| nodes()).collect())
                .collect();
            let mut ours: Vec<_> = all.iter().map(|nodes| nodes[rank].clone()).collect();
            match call {
                0 => {
                    // What is sent is what the arrays held at the start.
                    let mut sent = ours.clone();
                    let pending = halo.start_all(&sent.iter().map(|x| &x[..]).collect::<Vec<_>>());
                    sent.iter_mut().for_each(|array| array.fill(0));
                    let mut arrays: Vec<_> = ours.iter_mut().map(|x| &mut x[..]).collect();
                    pending.unwrap().finish_all(&mut arrays).unwrap();
                    all.iter_mut().for_each(|nodes| model(nodes, forward(), copy));
                }
                1 => {
                    halo.update(&mut ours[0]).unwrap();
                    model(&mut all[0], forward(), copy);
                }
                2 => {
                    halo.start_reverse(&ours[0]).unwrap().finish_with(&mut ours[0], mix).unwrap();
                    model(&mut all[0], reverse(), mix);
                }
                _ => {
                    halo.start(&ours[0]).unwrap().finish_with(&mut ours[0], mix).unwrap();
                    model(&mut all[0], forward(), mix);
                }
            }
            assert!(all.iter().map(|nodes| &nodes[rank]).eq(&ours), "seed {seed}, call {call}");
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Layout)]
#[repr(u8)]
enum Phase {
    Solid,
    Liquid,
}

/// It has padding, fields that need validation and a skipped field, and is not `Copy`.
#[derive(Clone, Debug, PartialEq, Layout)]
struct Cell {
    phase: Phase,
    mass: f64,
    owner: NonZero<i16>,
    #[layout(skip)]
    notes: String,
}

pub fn structs_are_copied_and_combined(ring: &Ring) {
    let cell = |rank: i32, i: u8, notes: &str| Cell {
        phase: [Phase::Solid, Phase::Liquid][usize::from(i % 2)],
        mass: f64::from(i),
        owner: NonZero::new(rank as i16 + 1).unwrap(),
        notes: notes.to_owned(),
    };
    let mut links = Exchange::builder();
    links.send((ring.rank + 1) % ring.size, &layout![2, 1, 2]);
    links.receive(ring.previous, &layout![3..6]);
    links.send(None, &layout![9]);
    links.send(ring.rank, &layout![0]);
    links.receive(ring.rank, &layout![6]);
    let mut halo = links.build(&ring.world).unwrap();

    let mut cells: Vec<_> = (0..7).map(|i| cell(ring.rank, i, "kept")).collect();
    let mut expected = cells[..3].to_vec();
    expected.extend([2, 1, 2].map(|i| cell(ring.previous, i, "kept")));
    expected.push(cell(ring.rank, 0, "kept"));
    halo.update(&mut cells).unwrap();
    assert_eq!(cells, expected);

    let add = |old: &mut Cell, new: Cell| {
        assert_eq!((new.phase, new.owner, &*new.notes), (old.phase, old.owner, ""));
        old.mass += new.mass;
    };
    halo.start_reverse(&cells).unwrap().finish_with(&mut cells, add).unwrap();
    (expected[1].mass, expected[2].mass) = (2.0, 6.0);
    assert_eq!(cells, expected);
}

pub fn elements_may_have_no_bytes(ring: &Ring) {
    #[derive(Clone, Layout)]
    struct Nothing([bool; 0]);

    fn check<T: Element + FromPacked + Clone>(ring: &Ring, element: T) {
        let (mut halo, mut calls) = (Shift::new(ring).build_for(), 0);
        let mut data = vec![element; 2 * Shift::HALF];
        halo.update(&mut data).unwrap();
        halo.start_reverse(&data).unwrap().finish_with(&mut data, |_, _| calls += 1).unwrap();
        assert_eq!(calls, Shift::HALF);
    }
    check(ring, [0.0_f64; 0]);
    check(ring, Nothing([]));
}
