//! The kinds of numbers that fields consist of.

/// A number for which MPI has a predefined datatype.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant is the Rust type of its name")]
pub enum Scalar {
    Bool,
    U8,
    U16,
    U32,
    U64,
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
}

impl Scalar {
    /// The widest unsigned integer that divides `size` bytes evenly.
    pub const fn unsigned(size: usize) -> Self {
        match size.trailing_zeros() {
            0 => Self::U8,
            1 => Self::U16,
            2 => Self::U32,
            _ => Self::U64,
        }
    }

    /// The signed integer of `size` bytes. MPI has none of 128 bits, so that is two [`Self::U64`].
    pub const fn signed(size: usize) -> Self {
        match size {
            1 => Self::I8,
            2 => Self::I16,
            4 => Self::I32,
            8 => Self::I64,
            _ => Self::unsigned(size),
        }
    }

    /// The size in bytes.
    pub const fn size(self) -> usize {
        match self {
            Self::Bool | Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }
}
