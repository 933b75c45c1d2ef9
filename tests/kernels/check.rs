//! Comparing a packer with the naive gather and scatter.

use std::sync::{Mutex, PoisonError};

use typerec::__private::InstructionSet;
use typerec::prelude::*;
use typerec::{CompiledList, Tree};

use crate::guarded::{Arena, Place};

/// What is lent to the packers, while one instruction set is in use.
pub struct Bench {
    data: Arena,
    buffer: Arena,
    noise: Vec<u8>,
    checks: usize,
}

/// Runs `test` with each instruction set that this processor has.
pub fn on_each_set(mut test: impl FnMut(&mut Bench)) {
    // The limit holds for all threads, so the tests take turns.
    static BENCH: Mutex<Option<Bench>> = Mutex::new(None);
    let mut bench = BENCH.lock().unwrap_or_else(PoisonError::into_inner);
    let bench = bench.get_or_insert_with(|| {
        let mut noise = vec![0; 9 << 20];
        fastrand::Rng::with_seed(1).fill(&mut noise);
        Bench { data: Arena::new(), buffer: Arena::new(), noise, checks: 0 }
    });
    for set in InstructionSet::ALL {
        if set.limit() == set {
            bench.checks = 0;
            test(bench);
        }
    }
}

/// Calls `$function::<N>` for each of some sizes of an element.
macro_rules! for_sizes {
    ([$($size:literal),*], $bench:ident.$function:ident $arguments:tt) => {
        $($bench.$function::<$size> $arguments;)*
    };
}
pub(crate) use for_sizes;

impl Bench {
    /// Checks `pack(data, buffer)` and `unpack(buffer, data)`, which copy the `size` bytes at each of
    /// `offsets` in `extent` bytes. The slices lie at each guard page, and then misaligned by a
    /// multiple of `align` that changes from check to check.
    pub fn check_bytes(
        &mut self,
        (offsets, size): (&[usize], usize),
        (extent, align): (usize, usize),
        pack: impl Fn(&[u8], &mut [u8]),
        unpack: impl Fn(&[u8], &mut [u8]),
    ) {
        let data = &self.noise[..extent];
        let buffer = &self.noise[self.noise.len() - offsets.len() * size..];
        let (mut gathered, mut scattered) = (Vec::with_capacity(buffer.len()), data.to_vec());
        for (&offset, element) in offsets.iter().zip(buffer.chunks(size)) {
            gathered.extend_from_slice(&data[offset..offset + size]);
            scattered[offset..offset + size].copy_from_slice(element);
        }
        self.checks += 1;
        let inside = |step: usize| Place::Inside(self.checks * step * align % 64);
        for places in
            [(Place::End, Place::End), (Place::Start, Place::Start), (inside(1), inside(7))]
        {
            let fault = |what: &str| {
                let (set, first) = (InstructionSet::current(), &offsets[..offsets.len().min(40)]);
                format!(
                    "{what} with {set:?} at {places:?}: {} of {size} bytes at {first:?}",
                    offsets.len()
                )
            };
            self.data.lend(data, places.0, |lent_data| {
                self.buffer.lend(buffer, places.1, |lent_buffer| {
                    pack(lent_data, lent_buffer);
                    assert!(*lent_buffer == gathered && lent_data == data, "{}", fault("pack"));
                    lent_buffer.copy_from_slice(buffer);
                    unpack(lent_buffer, lent_data);
                    assert!(
                        *lent_data == scattered && lent_buffer == buffer,
                        "{}",
                        fault("unpack")
                    );
                });
            });
        }
    }

    /// Checks a list on elements of `N` bytes, in data that holds `slack` elements past its span.
    pub fn check_list<const N: usize>(&mut self, list: &impl List, expected: &[i64], slack: usize) {
        let origin = -expected.iter().copied().min().unwrap_or(0).min(0);
        let offsets: Vec<usize> = expected.iter().map(|at| (origin + at) as usize * N).collect();
        let extent = offsets.iter().max().map_or(0, |last| last + N) + slack * N;
        let (origin, len) = (origin as usize, Ok(expected.len()));
        self.check_bytes(
            (&offsets, N),
            (extent, 1),
            |data, buffer| {
                assert_eq!(
                    list.pack_at(data.as_chunks::<N>().0, origin, buffer.as_chunks_mut().0),
                    len
                )
            },
            |buffer, data| {
                assert_eq!(
                    list.unpack_at(buffer.as_chunks::<N>().0, data.as_chunks_mut().0, origin),
                    len
                )
            },
        );
    }

    /// Checks repeats of a list with no negative displacement, on elements of `N` bytes.
    pub fn check_repeats<const N: usize>(
        &mut self,
        list: &impl List,
        once: &[i64],
        count: usize,
        extent: usize,
    ) {
        let repeat = |i| once.iter().map(move |&at| (i * extent + at as usize) * N);
        let offsets: Vec<usize> = (0..count).flat_map(repeat).collect();
        let len = Ok(offsets.len());
        self.check_bytes(
            (&offsets, N),
            (offsets.iter().max().map_or(0, |last| last + N), 1),
            |data, buffer| {
                assert_eq!(
                    list.pack_repeated(
                        data.as_chunks::<N>().0,
                        count,
                        extent,
                        buffer.as_chunks_mut().0
                    ),
                    len
                );
            },
            |buffer, data| {
                assert_eq!(
                    list.unpack_repeated(
                        buffer.as_chunks::<N>().0,
                        data.as_chunks_mut().0,
                        count,
                        extent
                    ),
                    len
                );
            },
        );
    }

    /// Checks a tree that is compiled at run time.
    pub fn check_tree<const N: usize>(&mut self, notation: &str) {
        let tree: Tree = notation.parse().unwrap();
        let expected: Vec<i64> = tree.flatten().collect();
        self.check_list::<N>(&CompiledList::new(&tree).unwrap(), &expected, self.checks % 2);
    }
}

/// The notation of a list as one table.
pub fn table(indices: &[i64], child: &str) -> String {
    format!("idx({},<{}>,{child})", indices.len(), join(indices))
}

pub fn join(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}
