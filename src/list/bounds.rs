//! The one check that comes before every copy.

use typerec_core::plan::Plan;

use crate::error::Error;
use crate::exec::Repeats;
use crate::kernel::Cursor;

/// The number and range of the displacements of a plan.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub(crate) len: u64,
    /// The first displacement. This and the two below mean nothing if `len` is 0.
    pub(crate) first: i64,
    pub(crate) lowest: i64,
    pub(crate) highest: i64,
}

impl Bounds {
    #[inline(always)]
    pub(crate) const fn of(plan: Plan<'_>) -> Self {
        let (lowest, highest) = (plan.lowest(), plan.highest());
        Self { len: plan.len(), first: plan.origin(), lowest, highest }
    }

    /// The packed length.
    #[inline(always)]
    pub(crate) fn packed_len(self) -> Result<usize, Error> {
        usize::try_from(self.len).map_err(|_| Error::Overflow)
    }

    /// The bounds of repeats of the plan.
    #[inline]
    pub(crate) fn repeated(self, Repeats { count, extent }: Repeats) -> Result<Self, Error> {
        let len = self.len.checked_mul(count as u64).ok_or(Error::Overflow)?;
        if len == 0 {
            return Ok(Self { len, ..self });
        }
        let last = (count as u64 - 1).checked_mul(extent as u64);
        let highest = last.and_then(|last| self.highest.checked_add_unsigned(last));
        Ok(Self { len, highest: highest.ok_or(Error::Overflow)?, ..self })
    }

    /// Checks both slices, and gives the cursor between them and the packed length. The cursor is
    /// valid for the plan if the slices lie apart, and the target of the copy may be written.
    #[inline(always)]
    pub(crate) fn check<T, const PACK: bool>(
        self,
        data: *const [T],
        origin: usize,
        buffer: *const [T],
    ) -> Result<(Cursor, usize), Error> {
        let (first, len) = (self.check_data(origin, data.len())?, self.packed_len()?);
        check_buffer(len, buffer.len())?;
        let first = data.cast::<T>().cast_mut().wrapping_add(first);
        let cursor = Cursor::new::<PACK>(first.cast(), buffer.cast_mut().cast());
        Ok((cursor, len))
    }

    /// Checks that, with displacement 0 at `origin`, all lie in data of length `len`. Gives the
    /// index of the first, or 0 if there is none.
    #[inline(always)]
    pub(crate) fn check_data(self, origin: usize, len: usize) -> Result<usize, Error> {
        if self.len == 0 {
            return Ok(0);
        }
        let origin = origin as i128;
        let (lowest, highest) =
            (origin + i128::from(self.lowest), origin + i128::from(self.highest));
        if lowest < 0 || highest >= len as i128 {
            core::hint::cold_path();
            return Err(Error::OutOfRange {
                index: if lowest < 0 { lowest } else { highest },
                len,
            });
        }
        Ok((origin + i128::from(self.first)) as usize)
    }
}

/// Checks that a buffer of length `given` holds `needed` elements.
#[inline(always)]
pub(crate) fn check_buffer(needed: usize, given: usize) -> Result<(), Error> {
    if given < needed {
        core::hint::cold_path();
        return Err(Error::BufferTooShort { needed, given });
    }
    Ok(())
}
