//! Which bit patterns a type allows.

/// The valid values of some bytes, read as an unsigned integer in native byte order.
#[derive(Clone, Copy)]
pub enum Rule {
    /// All of them.
    Any,
    /// Those from the first through the second.
    Between(u128, u128),
    /// All but zero.
    NonZero,
    /// The Unicode scalar values.
    Char,
    /// Those in this list, where they stand back to back.
    OneOf(&'static [u8]),
}

impl Rule {
    /// The quickest rule for the distinct `values` of an enum, each of `size` bytes.
    pub const fn of_variants(values: &'static [u8], size: usize) -> Self {
        if values.is_empty() {
            return Self::Any;
        }
        let (mut least, mut most, mut rest) = (u128::MAX, 0, values);
        while let Some((bytes, later)) = rest.split_at_checked(size) {
            let value = read(bytes);
            least = if value < least { value } else { least };
            most = if value > most { value } else { most };
            rest = later;
        }
        if most - least != (values.len() / size - 1) as u128 {
            Self::OneOf(values)
        } else if least == 0 && most.count_ones() as usize == 8 * size {
            Self::Any
        } else {
            Self::Between(least, most)
        }
    }
}

/// The unsigned integer in at most 16 bytes.
#[inline(always)]
pub(super) const fn read(bytes: &[u8]) -> u128 {
    let mut wide = [0; 16];
    let low = if cfg!(target_endian = "little") {
        wide.split_at_mut(bytes.len()).0
    } else {
        wide.split_at_mut(16 - bytes.len()).1
    };
    low.copy_from_slice(bytes);
    u128::from_ne_bytes(wide)
}
