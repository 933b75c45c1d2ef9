//! Running copy plans.

mod planned;
pub(crate) mod records;

pub use planned::{Lowered, Planned};
use typerec_core::plan::Step;

/// Copies the elements of `step`, of `size` bytes each: to `packed` if `PACK`, else from it.
///
/// # Safety
///
/// `data` points to the step's first element, and all of its elements are valid to read (`PACK`)
/// or to write. `packed` is valid for the opposite, for the whole step, and lies apart from them.
pub(crate) unsafe fn walk<const PACK: bool>(
    step: Step<'_>,
    size: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    if size == 0 {
        return;
    }
    // SAFETY: every part lies within the step.
    unsafe {
        if step.is_run() {
            let (from, to) = if PACK { (data, packed) } else { (packed, data) };
            return core::ptr::copy_nonoverlapping(from, to, step.len() as usize * size);
        }
        for i in 0..step.count() {
            let part = step.part(i);
            for copy in 0..part.copies {
                let offset = part.offset + copy as i64 * step.stride();
                let before = part.before + copy * part.step.len();
                let data = data.offset(offset as isize * size as isize);
                walk::<PACK>(part.step, size, data, packed.add(before as usize * size));
            }
        }
    }
}
