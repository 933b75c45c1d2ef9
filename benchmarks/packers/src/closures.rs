//! The contenders of `pack_with` and `unpack_with`.
//!
//! Packing adds a shift to each value, and unpacking adds each value to a masked old one. The shift
//! and the mask are zero, which the compiler does not know. So the loops do the work of a sum, and
//! their results can be checked like those of any copy. Floats are added as integers of their size,
//! since the buffers hold arbitrary bytes.

use std::hint::black_box;
use std::rc::Rc;

use harness::{Contender, Role};
use typerec::List;

use crate::contenders::Number;

/// Wrapping arithmetic on the bits of an element.
pub trait Arithmetic: Copy {
    const ZERO: Self;

    fn plus(self, other: Self) -> Self;
    fn masked(self, mask: Self) -> Self;
}

macro_rules! scalars {
    ($($number:ty: $bits:ty),*) => {$(
        impl Arithmetic for $number {
            const ZERO: Self = 0 as Self;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                let [a, b] = [self, other].map(|x| <$bits>::from_ne_bytes(x.to_ne_bytes()));
                Self::from_ne_bytes(a.wrapping_add(b).to_ne_bytes())
            }

            #[inline(always)]
            fn masked(self, mask: Self) -> Self {
                let [a, b] = [self, mask].map(|x| <$bits>::from_ne_bytes(x.to_ne_bytes()));
                Self::from_ne_bytes((a & b).to_ne_bytes())
            }
        }
    )*};
}
scalars!(u8: u8, u16: u16, i16: u16, u32: u32, i32: u32, u64: u64, f32: u32, f64: u64);

impl<T: Arithmetic, const N: usize> Arithmetic for [T; N] {
    const ZERO: Self = [T::ZERO; N];

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        std::array::from_fn(|i| self[i].plus(other[i]))
    }

    #[inline(always)]
    fn masked(self, mask: Self) -> Self {
        std::array::from_fn(|i| self[i].masked(mask[i]))
    }
}

/// A contender whose two functions also get the zero.
pub fn contender<T: Number>(
    role: Role,
    pack: impl Fn(&[T], &mut [T], T) + 'static,
    unpack: impl Fn(&[T], &mut [T], T) + 'static,
) -> Contender {
    let zero = black_box(T::ZERO);
    crate::contenders::contender(
        role,
        move |data, packed| pack(data, packed, zero),
        move |packed, data| unpack(packed, data, zero),
    )
}

/// typerec, through its checked interface.
pub fn of_list<T: Number>(role: Role, list: Rc<impl List + 'static>) -> Contender {
    let twin = list.clone();
    let pack = move |data: &[T], packed: &mut [T], shift: T| {
        list.pack_with(data, packed, |value| value.plus(shift)).unwrap();
    };
    let unpack = move |packed: &[T], data: &mut [T], mask: T| {
        twin.unpack_with(packed, data, |old, new| *old = old.masked(mask).plus(new)).unwrap();
    };
    contender(role, pack, unpack)
}

/// An unchecked loop over a table of indices.
///
/// # Safety
///
/// The indices lie within the row's data.
pub unsafe fn index_table<T: Number>(table: Rc<[u32]>) -> Contender {
    let twin = table.clone();
    let pack = move |data: &[T], packed: &mut [T], shift: T| {
        for (value, &index) in packed.iter_mut().zip(&*table) {
            // SAFETY: the caller vouches for the index.
            *value = unsafe { data.get_unchecked(index as usize) }.plus(shift);
        }
    };
    let unpack = move |packed: &[T], data: &mut [T], mask: T| {
        for (&new, &index) in packed.iter().zip(&*twin) {
            // SAFETY: as for `pack`.
            let old = unsafe { data.get_unchecked_mut(index as usize) };
            *old = old.masked(mask).plus(new);
        }
    };
    contender(Role::IndexTableWith, pack, unpack)
}

/// The hand loop of a row, as [`hand_loop!`] takes it, with the same arithmetic in each run.
macro_rules! hand_loop_with {
    ($element:ty, |$copy:ident| $hand:block) => {{
        use crate::closures::Arithmetic;
        let pack = |data: &[$element], packed: &mut [$element], shift: $element| {
            let (data, mut next) = (data.as_ptr(), packed.as_mut_ptr());
            // SAFETY: `hand_loop!` checked the runs, and the buffers are sized by them.
            let mut $copy = |start: usize, len: usize| unsafe {
                (0..len).for_each(|i| *next.add(i) = (*data.add(start + i)).plus(shift));
                next = next.add(len);
            };
            $hand
        };
        let unpack = |packed: &[$element], data: &mut [$element], mask: $element| {
            let (data, mut next) = (data.as_mut_ptr(), packed.as_ptr());
            // SAFETY: as for `pack`.
            let mut $copy = |start: usize, len: usize| unsafe {
                for i in 0..len {
                    let old = data.add(start + i);
                    *old = (*old).masked(mask).plus(*next.add(i));
                }
                next = next.add(len);
            };
            $hand
        };
        crate::closures::contender(harness::Role::HandWith, pack, unpack)
    }};
}
