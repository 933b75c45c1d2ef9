//! MPI's lower and upper bound markers, which `resized` sets and every type built on it inherits.

use super::Datatype;

/// The least lower and the greatest upper marker so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Markers(Option<(i128, i128)>);

impl Markers {
    /// Adds the markers of a block of `copies` of `old` that starts at `displacement`.
    pub fn add_block(&mut self, old: &Datatype, copies: usize, displacement: i128) {
        if !old.is_resized || copies == 0 {
            return;
        }
        // A sum that saturates is far outside `i64`, so `Datatype::new` reports it as an overflow.
        let (lower, extent) = (i128::from(old.lower_bound), i128::from(old.extent));
        let first = displacement.saturating_add(lower);
        let last = first.saturating_add((copies as i128 - 1) * extent);
        let (lower, upper) = (first.min(last), first.max(last).saturating_add(extent));
        let (least, greatest) = self.0.unwrap_or((lower, upper));
        self.0 = Some((least.min(lower), greatest.max(upper)));
    }

    pub fn bounds(self) -> Option<(i128, i128)> {
        self.0
    }
}
