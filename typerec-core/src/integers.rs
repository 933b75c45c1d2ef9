//! Integer functions that `core` does not offer as `const fn`.

pub(crate) const fn min(a: i64, b: i64) -> i64 {
    if a < b { a } else { b }
}

pub(crate) const fn max(a: i64, b: i64) -> i64 {
    if a < b { b } else { a }
}

/// Defines Euclid's algorithm for one type. A `const fn` can't be generic over integers, and a
/// wrapper around the widest version would cost a step in const evaluation.
macro_rules! define_gcd {
    ($name:ident, $integer:ty) => {
        /// The greatest common divisor, up to its sign. It is not negative if neither argument is.
        pub(crate) const fn $name(mut a: $integer, mut b: $integer) -> $integer {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a
        }
    };
}

define_gcd!(gcd, i64);
define_gcd!(gcd_wide, i128);
