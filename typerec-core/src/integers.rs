//! Integer functions that `core` does not offer as `const fn`.

pub(crate) const fn min(a: i64, b: i64) -> i64 {
    if a < b { a } else { b }
}

pub(crate) const fn max(a: i64, b: i64) -> i64 {
    if a < b { b } else { a }
}

pub(crate) const fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
