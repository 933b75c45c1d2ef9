//! Whether a layout repeats a displacement, and whether two layouts share one.
//!
//! The answers are exact. Three methods are tried in turn:
//!
//! 1. Parts whose ranges of displacements are disjoint can't overlap. This decides most layouts.
//! 2. [`nests`] decides regular loops that interleave, such as the even and the odd elements.
//! 3. Whatever is left is flattened into a bitmap.
//!
//! The first two take time by the size of the tree. The bitmap has at most one bit for each element
//! of the data, since callers have checked that the layout lies within it.

mod nests;

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use typerec_core::tree::node::Part;
use typerec_core::tree::{Kind, Node};

/// The number of elements from the lowest displacement to the highest.
pub(super) fn span(node: Node<'_>) -> u64 {
    if node.is_empty() { 0 } else { node.highest().abs_diff(node.lowest()) + 1 }
}

/// The parts of an inner node that select anything.
pub(super) fn parts(node: Node<'_>) -> impl Iterator<Item = Part<'_>> {
    (0..node.count())
        .map(move |i| node.part(i))
        .filter(|part| part.copies > 0 && !part.child.is_empty())
}

/// `count` copies of a node, `stride` apart, from `shift` on.
///
/// Shifts are added with wrapping arithmetic. A partial sum may overflow `i64`, although every
/// final displacement is known to fit.
#[derive(Clone, Copy)]
pub(super) struct Copies<'a> {
    node: Node<'a>,
    shift: i64,
    count: u64,
    stride: i64,
}

impl<'a> Copies<'a> {
    pub(super) fn new(node: Node<'a>, count: u64, stride: i64) -> Self {
        Self { node, shift: 0, count, stride }
    }

    /// The parts of an inner node, each as copies of its child. A `vec` is a single such part.
    fn within(node: Node<'a>) -> impl Iterator<Item = Self> {
        let is_vec = node.kind() == Kind::Vec;
        parts(node).take(if is_vec { 1 } else { usize::MAX }).map(move |part| {
            let (count, stride) = if is_vec {
                (node.count(), node.stride())
            } else {
                (part.copies, node.substride())
            };
            Self { node: part.child, shift: part.index, count, stride }
        })
    }

    fn is_empty(self) -> bool {
        self.count == 0 || self.node.is_empty()
    }

    fn range(self) -> RangeInclusive<i64> {
        let reach = self.stride.wrapping_mul(self.count as i64 - 1);
        let lowest = self.node.lowest().wrapping_add(self.shift).wrapping_add(reach.min(0));
        lowest..=self.node.highest().wrapping_add(self.shift).wrapping_add(reach.max(0))
    }

    fn copies_are_disjoint(self) -> bool {
        self.count == 1 || self.stride.unsigned_abs() >= span(self.node)
    }

    /// Whether any displacement occurs twice.
    pub(super) fn has_repeats(self) -> bool {
        if self.is_empty() {
            return false;
        }
        if self.copies_are_disjoint() {
            if self.node.kind() == Kind::Con {
                return false;
            }
            if part_ranges_are_disjoint(self.node) {
                return any_part_has_repeats(self.node);
            }
        }
        let range = self.range();
        let capacity = u128::from(range.end().abs_diff(*range.start())) + 1;
        // More displacements than places for them must repeat.
        u128::from(self.count) * u128::from(self.node.len()) > capacity
            || nests::has_repeats(self).unwrap_or_else(|| {
                let mut seen = Bitmap::new(range);
                self.any(0, &mut |displacement| seen.insert(displacement))
            })
    }

    /// Whether any displacement occurs in both.
    pub(super) fn intersects(self, other: Copies<'_>) -> bool {
        if self.is_empty() || other.is_empty() {
            return false;
        }
        let (ours, theirs) = (self.range(), other.range());
        let common = *ours.start().max(theirs.start())..=*ours.end().min(theirs.end());
        !common.is_empty()
            && nests::intersects(self, other).unwrap_or_else(|| {
                let mut seen = Bitmap::new(common);
                self.any(0, &mut |displacement| {
                    seen.insert(displacement);
                    false
                });
                other.any(0, &mut |displacement| seen.contains(displacement))
            })
    }

    /// Whether `test` holds for any displacement.
    fn any(self, base: i64, test: &mut impl FnMut(i64) -> bool) -> bool {
        (0..self.count as i64).any(|copy| {
            let base = base.wrapping_add(self.shift).wrapping_add(copy.wrapping_mul(self.stride));
            match self.node.kind() {
                Kind::Con => (0..self.node.count() as i64).any(|i| test(base + i)),
                _ => Self::within(self.node).any(|part| part.any(base, test)),
            }
        })
    }
}

fn part_ranges_are_disjoint(node: Node<'_>) -> bool {
    let mut ranges: Vec<_> = Copies::within(node).map(|part| part.range().into_inner()).collect();
    ranges.sort_unstable();
    ranges.is_sorted_by(|(_, highest), (lowest, _)| highest < lowest)
}

fn any_part_has_repeats(node: Node<'_>) -> bool {
    // The parts of any node but a `strc` differ only in their number of copies, so it is enough
    // to check the longest.
    match node.kind() {
        Kind::Strc => Copies::within(node).any(Copies::has_repeats),
        _ => Copies::within(node).max_by_key(|part| part.count).is_some_and(Copies::has_repeats),
    }
}

/// A set of the displacements in a range. It ignores all others.
struct Bitmap {
    range: RangeInclusive<i64>,
    words: Vec<u64>,
}

impl Bitmap {
    fn new(range: RangeInclusive<i64>) -> Self {
        let words = alloc::vec![0; (range.end().abs_diff(*range.start()) / 64) as usize + 1];
        Self { range, words }
    }

    fn place(&self, displacement: i64) -> Option<(usize, u64)> {
        let bit = displacement.abs_diff(*self.range.start());
        self.range.contains(&displacement).then_some(((bit / 64) as usize, 1 << (bit % 64)))
    }

    fn contains(&self, displacement: i64) -> bool {
        self.place(displacement).is_some_and(|(word, mask)| self.words[word] & mask != 0)
    }

    /// Adds a displacement, and tells whether it was already in the set.
    fn insert(&mut self, displacement: i64) -> bool {
        let was_there = self.contains(displacement);
        if let Some((word, mask)) = self.place(displacement) {
            self.words[word] |= mask;
        }
        was_there
    }
}
