//! Times new values beside wincode, and big-endian structs beside hand loops of `to_be_bytes`.
//!
//! An argument such as `avx2` keeps typerec to the kernels of a lesser processor. Each contender's
//! result is checked before it is timed.

use std::fmt::Debug;
use std::hint::black_box;
use std::time::Duration;

use harness::{Effort, Ratios, race};
use typerec::__private::InstructionSet;
use typerec::{FromPacked, Layout};
use wincode::config::DefaultConfig;
use wincode::{SchemaRead, SchemaWrite};

const EFFORT: Effort = Effort { time: Duration::from_millis(60), least_rounds: 9 };
/// The lengths of the slices: one that fits the first cache level, and one that does not.
const LENGTHS: [usize; 2] = [64, 10_000];

/// A value with a hand-written big-endian packer. Its slices have the exact size, which the compiler
/// sees after inlining, so no bounds check remains.
trait ByHand: Sized {
    const SIZE: usize;
    fn random(rng: &mut fastrand::Rng) -> Self;
    fn put(&self, bytes: &mut [u8]);
    /// Gives whether the bytes were valid.
    fn take(&mut self, bytes: &[u8]) -> bool;
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl ByHand for $number {
            const SIZE: usize = size_of::<Self>();
            fn random(rng: &mut fastrand::Rng) -> Self {
                rng.u64(..) as Self
            }
            #[inline(always)]
            fn put(&self, bytes: &mut [u8]) {
                bytes.copy_from_slice(&self.to_be_bytes());
            }
            #[inline(always)]
            fn take(&mut self, bytes: &[u8]) -> bool {
                *self = Self::from_be_bytes(bytes.try_into().unwrap());
                true
            }
        }
    )*};
}

numbers!(u8 u16 u32 u64 i16 f32 f64);

impl ByHand for bool {
    const SIZE: usize = 1;
    fn random(rng: &mut fastrand::Rng) -> Self {
        rng.bool()
    }
    #[inline(always)]
    fn put(&self, bytes: &mut [u8]) {
        bytes[0] = u8::from(*self);
    }
    #[inline(always)]
    fn take(&mut self, bytes: &[u8]) -> bool {
        *self = bytes[0] != 0;
        bytes[0] < 2
    }
}

impl<T: ByHand, const N: usize> ByHand for [T; N] {
    const SIZE: usize = N * T::SIZE;
    fn random(rng: &mut fastrand::Rng) -> Self {
        std::array::from_fn(|_| T::random(rng))
    }
    #[inline(always)]
    fn put(&self, bytes: &mut [u8]) {
        put_all(self, bytes);
    }
    #[inline(always)]
    fn take(&mut self, bytes: &[u8]) -> bool {
        take_all(bytes, self)
    }
}

#[inline(always)]
fn put_all<T: ByHand>(values: &[T], bytes: &mut [u8]) {
    values.iter().zip(bytes.chunks_exact_mut(T::SIZE)).for_each(|(value, bytes)| value.put(bytes));
}

#[inline(always)]
fn take_all<T: ByHand>(bytes: &[u8], values: &mut [T]) -> bool {
    values.iter_mut().zip(bytes.chunks_exact(T::SIZE)).all(|(value, bytes)| value.take(bytes))
}

/// Declares a struct for all three contenders. The fields after the semicolon are skipped.
macro_rules! record {
    ($(#[$repr:meta])? $name:ident { $($field:ident: $type:ty),* $(; $skipped:ident: $other:ty)? }) => {
        #[derive(Debug, PartialEq, Layout, SchemaWrite, SchemaRead)]
        $(#[$repr])?
        struct $name {
            $($field: $type,)*
            $(#[layout(skip)] #[wincode(skip)] $skipped: $other,)?
        }

        impl ByHand for $name {
            const SIZE: usize = 0 $(+ <$type>::SIZE)*;
            fn random(rng: &mut fastrand::Rng) -> Self {
                Self { $($field: ByHand::random(rng),)* $($skipped: Default::default())? }
            }
            #[inline(always)]
            fn put(&self, mut bytes: &mut [u8]) {
                $(self.$field.put(bytes.split_off_mut(..<$type>::SIZE).unwrap());)*
            }
            #[inline(always)]
            fn take(&mut self, mut bytes: &[u8]) -> bool {
                $(ByHand::take(&mut self.$field, bytes.split_off(..<$type>::SIZE).unwrap()))&&*
            }
        }
    };
}

record!(
    #[repr(C)]
    Particle { position: [f64; 3], species: u8, velocity: [f64; 3] }
);
record!(
    #[repr(C)]
    Reading { sensor: u8, value: f32, flags: u16 }
);
record!(Order { side: u8, price: u64, venue: u16, quantity: u32 });
record!(
    #[repr(C)]
    Corner { point: [f32; 3], boundary: u8 }
);
record!(
    #[repr(C)]
    Triangle { id: u64, corners: [Corner; 3], material: u16 }
);
record!(Header { id: u32, flag: bool; notes: Vec<u8> });
record!(Atom { position: [f64; 3], velocity: [f64; 3], id: u32; neighbours: Vec<u32> });
record!(Trace { station: u32, time: f64, samples: [i16; 200] });

/// Any of the structs above, in big-endian order.
#[derive(Debug, PartialEq, Layout)]
#[layout(byte_order = "big")]
#[repr(transparent)]
struct Big<T>(T);

impl<T: ByHand> ByHand for Big<T> {
    const SIZE: usize = T::SIZE;
    fn random(rng: &mut fastrand::Rng) -> Self {
        Self(T::random(rng))
    }
    #[inline(always)]
    fn put(&self, bytes: &mut [u8]) {
        self.0.put(bytes);
    }
    #[inline(always)]
    fn take(&mut self, bytes: &[u8]) -> bool {
        self.0.take(bytes)
    }
}

fn sample<T: ByHand>(len: usize, seed: u64) -> Vec<T> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| T::random(&mut rng)).collect()
}

/// The speed of typerec over that of its peer, for each row of each comparison.
#[derive(Default)]
struct Results(Vec<Measurement>);

struct Measurement {
    comparison: &'static str,
    row: String,
    ratio: f64,
}

impl Results {
    /// Times two calls that work on the same `state`, and prints a row.
    fn compare<S: ?Sized>(
        &mut self,
        comparison: &'static str,
        row: String,
        state: &mut S,
        [ours, theirs]: [&dyn Fn(&mut S); 2],
    ) {
        let times = race(2, EFFORT, |contender, calls| {
            let call = black_box([ours, theirs][contender]);
            (0..calls).for_each(|_| call(state));
        });
        let ratio = times[1] / times[0];
        println!("| {comparison} | {row} | {:.1} | {:.1} | {ratio:.2} |", times[0], times[1]);
        self.0.push(Measurement { comparison, row, ratio });
    }

    fn print_summary(&self) {
        let mut comparisons = Vec::from_iter(self.0.iter().map(|each| each.comparison));
        comparisons.sort_unstable();
        comparisons.dedup();
        for comparison in comparisons {
            let rows = self.0.iter().filter(|each| each.comparison == comparison);
            let ratios = Ratios::new(rows.map(|each| (each.row.clone(), each.ratio)));
            ratios.unwrap().print(comparison, 0.9);
        }
    }
}

/// Both sides allocate their result and drop it. wincode's bytes start with the length.
fn new_values<T>(name: &str, results: &mut Results)
where
    T: Layout + FromPacked + ByHand + PartialEq + Debug,
    T: SchemaWrite<DefaultConfig, Src = T> + for<'a> SchemaRead<'a, DefaultConfig, Dst = T>,
{
    for len in LENGTHS {
        let records = sample::<T>(len, 1);
        let pack = || T::pack_slice_to_vec(black_box(&records)).unwrap();
        let serialize = || wincode::serialize(black_box(&records)).unwrap();
        let (ours, theirs) = (pack(), serialize());
        let unpack = || T::unpack_to_vec(black_box(&ours)).unwrap();
        let deserialize = || wincode::deserialize::<Vec<T>>(black_box(&theirs)).unwrap();
        assert!(theirs.ends_with(&ours) && unpack() == records && deserialize() == records);

        let row = format!("{name}, {len}");
        let calls: [&dyn Fn(&mut ()); 2] = [&|_| keep(pack()), &|_| keep(serialize())];
        results.compare("`pack_slice_to_vec` against wincode", row.clone(), &mut (), calls);
        let calls: [&dyn Fn(&mut ()); 2] = [&|_| keep(unpack()), &|_| keep(deserialize())];
        results.compare("`unpack_to_vec` against wincode", row, &mut (), calls);
    }
    let record = sample::<T>(1, 1);
    let bytes = T::pack_slice_to_vec(&record).unwrap();
    let ours = || T::from_packed(black_box(&bytes)).unwrap();
    let theirs = || wincode::deserialize::<T>(black_box(&bytes)).unwrap();
    assert!(ours() == record[0] && theirs() == record[0]);
    let calls: [&dyn Fn(&mut ()); 2] = [&|_| keep(ours()), &|_| keep(theirs())];
    results.compare("`from_packed` against wincode", name.into(), &mut (), calls);
}

/// Keeps the compiler from leaving out the work that made a value.
#[inline(always)]
fn keep<T>(value: T) {
    black_box(&value);
}

fn byte_order<T: Layout + ByHand + PartialEq + Debug>(name: &str, results: &mut Results) {
    for len in [1].into_iter().chain(LENGTHS) {
        let records = sample::<T>(len, 1);
        let mut bytes = vec![0; len * T::SIZE];
        let (comparison, packs, unpacks): (_, [Pack; 2], [Unpack<T>; 2]) = if len == 1 {
            (
                "One big-endian struct against hand",
                [&|bytes| _ = records[0].pack(bytes).unwrap(), &|bytes| {
                    records[0].put(&mut bytes[..T::SIZE]);
                }],
                [
                    |bytes, records| records[0].unpack(bytes).is_ok(),
                    |bytes, records| records[0].take(&bytes[..T::SIZE]),
                ],
            )
        } else {
            (
                "Big-endian slices against hand",
                [&|bytes| _ = T::pack_slice(&records, bytes).unwrap(), &|bytes| {
                    put_all(&records, bytes);
                }],
                [|bytes, records| T::unpack_slice(bytes, records).is_ok(), take_all],
            )
        };
        // Each side must read what the other wrote.
        for (pack, unpack) in [(packs[0], unpacks[1]), (packs[1], unpacks[0])] {
            let mut copies = sample::<T>(len, 2);
            bytes.fill(0);
            pack(&mut bytes);
            assert!(unpack(&bytes, &mut copies) && copies == records);
        }
        results.compare(comparison, format!("{name}, {len}, pack"), &mut bytes[..], packs);
        let [ours, theirs] = unpacks
            .map(|unpack| (unpack, &bytes))
            .map(|(unpack, bytes)| move |all: &mut [T]| assert!(unpack(bytes, all)));
        let row = format!("{name}, {len}, unpack");
        results.compare(comparison, row, &mut sample::<T>(len, 2)[..], [&ours, &theirs]);
    }
}

/// Gives whether the bytes were valid.
type Unpack<T> = fn(&[u8], &mut [T]) -> bool;
type Pack<'a> = &'a dyn Fn(&mut [u8]);

fn main() {
    let name = std::env::args().nth(1);
    let is_named = |set: &InstructionSet| {
        name.as_ref().is_none_or(|name| format!("{set:?}").eq_ignore_ascii_case(name))
    };
    let Some(set) = InstructionSet::ALL.into_iter().rfind(is_named) else {
        eprintln!("error: expected one of the instruction sets {:?}", InstructionSet::ALL);
        std::process::exit(2);
    };
    println!("{:?} kernels\n", set.limit());
    println!("| Comparison | Row | typerec (ns) | Peer (ns) | Speed |\n|---|---|--:|--:|--:|");
    let mut results = Results::default();
    macro_rules! each {
        ($($record:ident)*) => {
            $(new_values::<$record>(stringify!($record), &mut results);)*
            $(byte_order::<Big<$record>>(stringify!($record), &mut results);)*
        };
    }
    each!(Particle Reading Order Triangle Header Atom Trace);
    println!();
    results.print_summary();
}
