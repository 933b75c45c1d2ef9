//! One layout of one struct: its source tree, its copy plan, and the checked copies that run it.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use typerec_core::error::{TreeError, message};
use typerec_core::input::shape::validate::{
    InvalidValue, first_invalid, first_invalid_in_part, splits_value,
};
use typerec_core::input::shape::{self, ByteOrder, Checks, Shape};
use typerec_core::options::Options;
use typerec_core::tree::{self, Builder, Tree};

use super::layout::Layout;
use super::picks::Picks;
use super::straight_line::StraightLine;
use crate::const_eval::static_slice::static_slice;
use crate::const_eval::{HasSourceTree, Lowered, Solved};
use crate::error::Error;
use crate::exec::records::{Record, StructCopier};

/// The bytes that the layout `L` selects from each `R`. If `NATIVE`, they are packed in native
/// byte order, whatever order the layout names.
pub(crate) struct Selected<L: ?Sized, R, const NATIVE: bool = false>(
    PhantomData<R>,
    PhantomData<L>,
);

/// Gives a shape a type, since `static_slice!` takes its input as a type parameter.
pub(super) trait HasShape {
    const SHAPE: &'static Shape;
}

impl<L: Layout<R> + ?Sized, R, const NATIVE: bool> HasShape for Selected<L, R, NATIVE> {
    const SHAPE: &'static Shape = if NATIVE {
        &L::TYPEREC_SELECTION.in_order(ByteOrder::NativeThroughout)
    } else {
        L::TYPEREC_SELECTION
    };
}

impl<L: Layout<R> + ?Sized, R, const NATIVE: bool> HasSourceTree for Selected<L, R, NATIVE> {
    // SAFETY: `write_source_tree` had a builder finish the words.
    const SOURCE_TREE: &'static Tree = &unsafe { tree::from_words(source_tree_words::<Self>()) };
    const OPTIONS: Options = L::TYPEREC_OPTIONS;
}

impl<L: Layout<R> + ?Sized, R, const NATIVE: bool> Record for Selected<L, R, NATIVE> {
    type Plan = Lowered<Self>;
    const EXTENT: usize = size_of::<R>();
    const GAPS_ARE_INERT: bool = L::TYPEREC_SELECTION.is_inert();
    const PACKER: Option<StructCopier> = StraightLine::<Self, true>::swapping_copier();
    const UNPACKER: Option<StructCopier> = StraightLine::<Self, false>::swapping_copier();
}

static_slice!(source_tree_words<S: HasShape> -> [i64], write_source_tree, 0, message(TreeError::TooLarge));

const fn write_source_tree<S: HasShape + ?Sized>(buffer: &mut [i64]) -> Option<usize> {
    let mut builder = Builder::new(buffer);
    let root = shape::source_tree(S::SHAPE, &mut builder);
    match builder.finish(root) {
        Ok(used) => Some(used),
        Err(TreeError::TooLarge) => None,
        Err(error) => panic!("{}", message(error)),
    }
}

static_slice!(
    name_lines<S: HasShape> -> [u8],
    write_names,
    0,
    "the names of the struct's validated fields are longer than the limit of 1 MiB"
);

const fn write_names<S: HasShape + ?Sized>(buffer: &mut [u8]) -> Option<usize> {
    shape::write_names(S::SHAPE, buffer)
}

/// Evaluates the shape of a layout, so that its errors fail the build, and enforces its
/// `require_optimal`.
#[track_caller]
pub const fn evaluate<L: Layout<R> + ?Sized, R>() {
    let _ = L::TYPEREC_SELECTION;
    assert!(
        !L::TYPEREC_REQUIRES_OPTIMAL || is_optimal::<Selected<L, R>>(),
        "`require_optimal`: the tree of this layout could not be proved optimal at compile time; \
         select fewer separate runs of bytes, or remove `require_optimal` to keep the best tree found"
    );
}

/// rustc evaluates every constant that a function names, even in a branch that is not taken. With
/// this one in a function of its own, `evaluate` runs the solver only for `require_optimal`.
const fn is_optimal<S: HasSourceTree>() -> bool {
    Solved::<S>::IS_OPTIMAL
}

impl<L: Layout<R> + ?Sized, R, const NATIVE: bool> Selected<L, R, NATIVE> {
    /// The packed size of one struct. Every use of a layout reads this constant, so it is where
    /// `require_optimal` is enforced for generic structs.
    pub(crate) const SIZE: usize = {
        evaluate::<L, R>();
        L::TYPEREC_SELECTION.packed_size()
    };
    /// Whether unpacking must validate, because some selected field has invalid bit patterns.
    pub(crate) const IS_VALIDATED: bool = L::TYPEREC_SELECTION.is_validated();
    const CHECKS: &'static Option<Checks> = &Checks::of(Self::SHAPE);
    const NAME_LINES: &'static [u8] = if Self::IS_VALIDATED { name_lines::<Self>() } else { &[] };

    /// Checks whole packed structs, of which the first is `first_element` in its slice.
    #[inline]
    pub(crate) fn validate(packed: &[u8], first_element: usize) -> Result<(), Error> {
        if !Self::IS_VALIDATED {
            return Ok(());
        }
        if let Some(checks) = Self::CHECKS {
            let mut all_hold = true;
            for record in packed.chunks_exact(Self::SIZE) {
                all_hold &= checks.hold(record);
            }
            if all_hold {
                return Ok(());
            }
        }
        let invalid = first_invalid(Self::SHAPE, packed);
        invalid
            .map_or(Ok(()), |invalid| Err(invalid_value(invalid, first_element, Self::NAME_LINES)))
    }

    /// Whether `position` in the packed stream lies between two bytes of one validated value.
    #[inline]
    pub(crate) fn splits_value(position: usize) -> bool {
        Self::IS_VALIDATED && splits_value(Self::SHAPE, position % Self::SIZE)
    }

    /// Checks the bytes from `start` on of one packed struct, which is `element` in its slice. A
    /// validated value that they hold only a part of counts as invalid.
    #[inline]
    pub(crate) fn validate_part(packed: &[u8], element: usize, start: usize) -> Result<(), Error> {
        if Self::IS_VALIDATED
            && let Some(invalid) = first_invalid_in_part(Self::SHAPE, packed, element, start)
        {
            return Err(invalid_value(invalid, 0, Self::NAME_LINES));
        }
        Ok(())
    }

    /// The packed size of the picked structs, if all of them are among `len`.
    #[inline]
    pub(super) fn packed_len(picks: impl Picks, len: usize) -> Result<usize, Error> {
        picks.count(len)?.checked_mul(Self::SIZE).ok_or(Error::Overflow)
    }

    /// Fills the start of `buffer` with the picked structs, and gives that part.
    #[inline]
    pub(super) fn pack<'a>(
        records: &[R],
        picks: impl Picks,
        buffer: &'a mut [MaybeUninit<u8>],
    ) -> Result<&'a mut [u8], Error> {
        let (needed, given) = (Self::packed_len(picks, records.len())?, buffer.len());
        let packed = buffer.get_mut(..needed).ok_or(Error::BufferTooShort { needed, given })?;
        // SAFETY: the picks and the buffer were checked, and packing only reads the structs. It
        // writes every byte of `packed`, each from an initialized one.
        unsafe {
            let data = records.as_ptr().cast_mut().cast();
            picks.copy::<Self, true>(data, records.len(), packed.as_mut_ptr().cast());
            Ok(packed.assume_init_mut())
        }
    }

    /// Like [`pack`](Self::pack), into bytes that are initialized already. Gives their number.
    #[inline]
    pub(super) fn pack_over(
        records: &[R],
        picks: impl Picks,
        buffer: &mut [u8],
    ) -> Result<usize, Error> {
        // SAFETY: `pack` leaves no byte uninitialized that was not so before.
        let buffer = unsafe { &mut *(core::ptr::from_mut(buffer) as *mut [MaybeUninit<u8>]) };
        Self::pack(records, picks, buffer).map(|packed| packed.len())
    }

    /// Packs onto the end of `buffer`, and gives the number of bytes added.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(super) fn append(
        records: &[R],
        picks: impl Picks,
        buffer: &mut alloc::vec::Vec<u8>,
    ) -> Result<usize, Error> {
        let added = Self::packed_len(picks, records.len())?;
        let total = added.checked_add(buffer.len()).filter(|&total| total <= isize::MAX as usize);
        let total = total.ok_or(Error::Overflow)?;
        buffer.reserve(added);
        // SAFETY: the picks were checked, and packing fills the `added` bytes that were reserved.
        unsafe {
            let (data, packed) = (records.as_ptr().cast_mut(), buffer.spare_capacity_mut());
            picks.copy::<Self, true>(data.cast(), records.len(), packed.as_mut_ptr().cast());
            buffer.set_len(total);
        }
        Ok(added)
    }

    /// Validates the start of `buffer`, copies it to the picked structs, and gives its length.
    #[inline]
    pub(super) fn unpack(
        buffer: &[u8],
        records: &mut [R],
        picks: impl Picks,
    ) -> Result<usize, Error> {
        let (needed, given) = (Self::packed_len(picks, records.len())?, buffer.len());
        let packed = buffer.get(..needed).ok_or(Error::BufferTooShort { needed, given })?;
        Self::validate(packed, 0).map_err(|error| picks.renumber(error))?;
        let (len, data) = (records.len(), records.as_mut_ptr().cast());
        // SAFETY: the picks and the buffer were checked, unpacking only reads the buffer, and each
        // value that it writes is valid.
        unsafe { picks.copy::<Self, false>(data, len, packed.as_ptr().cast_mut()) };
        Ok(needed)
    }
}

#[cold]
fn invalid_value(invalid: InvalidValue, first_element: usize, name_lines: &'static [u8]) -> Error {
    let field = str::from_utf8(name_lines).ok().and_then(|names| names.lines().nth(invalid.line));
    Error::InvalidValue {
        element: first_element + invalid.element,
        field: field.unwrap_or_default(),
        expected: invalid.type_name,
    }
}
