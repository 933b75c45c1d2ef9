//! The byte order of packed numbers, and how it passes from a struct to its parts.
//!
//! The shape of `u32` is shared by all structs, so it can't say in which order it is packed. A walk
//! therefore carries the order down from the nearest struct that names one.

/// The order in which the bytes of each number are packed.
#[derive(Clone, Copy)]
pub enum ByteOrder {
    /// That of the enclosing struct, or the native one if there is none.
    Inherited,
    /// That of the target.
    Native,
    /// The most significant byte first.
    Big,
    /// The least significant byte first.
    Little,
    /// That of the target, even in nested structs that name another. MPI messages have this order.
    NativeThroughout,
}

impl ByteOrder {
    /// The order that holds for a part that names `self`, in a struct for which `outer` holds.
    #[inline]
    pub(super) const fn within(self, outer: Self) -> Self {
        match (self, outer) {
            (Self::Inherited, _) | (_, Self::NativeThroughout) => outer,
            _ => self,
        }
    }
}

/// What a byte order does to the selected values of a shape.
#[derive(Clone, Copy)]
pub(super) struct Swaps {
    /// Whether some number is packed in reverse, because of an order that is already known.
    pub any: bool,
    /// Whether some number of several bytes still waits for the order of an enclosing struct.
    pub open_number: bool,
    /// The same for a `pod` value.
    pub open_pod: bool,
}

impl Swaps {
    pub const NONE: Self = Self { any: false, open_number: false, open_pod: false };

    /// The swaps of two parts together.
    #[inline]
    pub const fn and(self, other: Self) -> Self {
        Self {
            any: self.any | other.any,
            open_number: self.open_number | other.open_number,
            open_pod: self.open_pod | other.open_pod,
        }
    }

    /// The swaps once `order` has reached the values that wait for one.
    #[inline]
    #[track_caller]
    pub const fn in_order(self, order: ByteOrder) -> Self {
        let reverses = match order {
            ByteOrder::Inherited => return self,
            ByteOrder::NativeThroughout => return Self::NONE,
            ByteOrder::Native => return Self { any: self.any, ..Self::NONE },
            ByteOrder::Big => cfg!(target_endian = "little"),
            ByteOrder::Little => cfg!(target_endian = "big"),
        };
        // This fails whether or not the order is the target's, so that a program builds everywhere
        // or nowhere.
        assert!(
            !self.open_pod,
            "`byte_order` reaches a `pod` field, whose numbers have no known width; skip the \
             field, or pack it in a nested struct with `byte_order = \"native\"`"
        );
        Self { any: self.any | (reverses & self.open_number), ..Self::NONE }
    }
}
