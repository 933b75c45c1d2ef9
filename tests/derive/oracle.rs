//! What a layout should select, found from the addresses of real fields.

use typerec::prelude::*;

/// The byte offsets of some places in `$record`, which must hold no padding.
macro_rules! offsets {
    ($record:expr => $($place:expr),* $(,)?) => {{
        let base = (&raw const $record).addr();
        let parts: Vec<Vec<i64>> = vec![$($crate::oracle::bytes_of(&raw const $place, base)),*];
        parts.concat()
    }};
}

pub fn bytes_of<T>(place: *const T, base: usize) -> Vec<i64> {
    (0..size_of::<T>()).map(|i| (place.addr() - base + i) as i64).collect()
}

/// The bytes at `offsets` of each record.
pub fn gather<R>(records: &[R], offsets: &[i64]) -> Vec<u8> {
    let starts = records.iter().map(|record| std::ptr::from_ref(record).cast::<u8>());
    // SAFETY: the offsets are those of fields without padding.
    let read = |start: *const u8| offsets.iter().map(move |&at| unsafe { *start.add(at as usize) });
    starts.flat_map(read).collect()
}

/// Checks the size and the tree of `L`, and that its packers move the bytes at `offsets`.
///
/// `records` and `blanks` are equally many, and differ in the selected fields.
#[track_caller]
pub fn check<L: Layout<R>, R>(records: &[R], blanks: &mut [R], offsets: &[i64]) {
    assert_eq!(L::PACKED_SIZE, offsets.len());
    assert_eq!(Vec::from_iter(L::TREE.flatten()), offsets, "{}", L::TREE);

    let expected = gather(records, offsets);
    let mut buffer = vec![0xEE; expected.len() + 40];
    assert_eq!(L::pack_slice(records, &mut buffer), Ok(expected.len()));
    assert_eq!(buffer[..expected.len()], expected);
    assert_eq!(buffer[expected.len()..], [0xEE; 40]);

    assert!(
        offsets.is_empty() || gather(blanks, offsets) != expected,
        "unpacking would prove nothing"
    );
    assert_eq!(L::unpack_slice(&buffer, blanks), Ok(expected.len()));
    assert_eq!(gather(blanks, offsets), expected);
}

/// Values whose bytes vary, drawn from a seed.
pub trait Random: Sized {
    fn random(rng: &mut fastrand::Rng) -> Self;

    fn sample(count: usize, seed: u64) -> Vec<Self> {
        let mut rng = fastrand::Rng::with_seed(seed);
        (0..count).map(|_| Self::random(&mut rng)).collect()
    }
}

macro_rules! random_numbers {
    ($($ty:ty)*) => {$(
        impl Random for $ty {
            fn random(rng: &mut fastrand::Rng) -> Self {
                rng.u128(..) as $ty
            }
        }
    )*};
}

random_numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f64);

impl Random for f32 {
    fn random(rng: &mut fastrand::Rng) -> Self {
        rng.f32()
    }
}

impl Random for bool {
    fn random(rng: &mut fastrand::Rng) -> Self {
        rng.bool()
    }
}

impl Random for char {
    fn random(rng: &mut fastrand::Rng) -> Self {
        rng.char(..)
    }
}

impl Random for String {
    fn random(rng: &mut fastrand::Rng) -> Self {
        rng.u32(..).to_string()
    }
}

impl<T: Random, const N: usize> Random for [T; N] {
    fn random(rng: &mut fastrand::Rng) -> Self {
        std::array::from_fn(|_| T::random(rng))
    }
}

impl<A: Random, B: Random> Random for (A, B) {
    fn random(rng: &mut fastrand::Rng) -> Self {
        (A::random(rng), B::random(rng))
    }
}

/// Implements `Random` for a struct with these fields.
macro_rules! random {
    ($name:ty: $($field:tt)*) => {
        impl $crate::oracle::Random for $name {
            fn random(rng: &mut fastrand::Rng) -> Self {
                Self { $($field: $crate::oracle::Random::random(rng)),* }
            }
        }
    };
}

/// Checks that a layout selects just these places of the variable, on slices of several lengths.
macro_rules! selects {
    ($layout:ty, |$record:ident: $ty:ty| $($place:expr),* $(,)?) => {{
        let $record = <$ty as $crate::oracle::Random>::sample(1, 0).remove(0);
        let offsets = offsets!($record => $($place),*);
        for count in [1, 2, 7, 33] {
            let [records, mut blanks] = [1, 2].map(|seed| <$ty as $crate::oracle::Random>::sample(count, seed));
            $crate::oracle::check::<$layout, $ty>(&records, &mut blanks, &offsets);
        }
    }};
}
