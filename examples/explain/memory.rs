//! Which cells of memory a tree selects, and through which leaf.

use std::collections::HashMap;

use typerec::Node;

use crate::outline::Outline;
use crate::parts::part;

/// The most displacements that are looked at. A longer list is sampled.
pub const MAX_SAMPLES: u64 = 1 << 21;

/// A stretch of memory, cut into cells of `scale` elements.
pub struct Map {
    pub start: i64,
    pub scale: u64,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// The number of displacements in it.
    pub hits: f64,
    /// The place of the first in the list.
    pub position: u64,
    /// The leaf that selects the first, counted among those shown; none if it is not shown.
    pub leaf: Option<usize>,
}

impl Map {
    /// Maps the displacements among the first `len` that fall into `cells` cells from `start` on.
    pub fn new(outline: &Outline<'_>, len: u64, start: i64, scale: u64, cells: usize) -> Self {
        let mut map = Self { start, scale, cells: vec![Cell::default(); cells] };
        let (mut finder, mut random) = (Finder::default(), fastrand::Rng::with_seed(0));
        // One position from each stretch of the list, at random, so that no period is missed.
        let stretch = len.div_ceil(MAX_SAMPLES).max(1);
        for first in (0..len.div_ceil(stretch)).map(|i| i * stretch) {
            let position = random.u64(first..len.min(first + stretch));
            let (displacement, leaf) = finder.find(outline, position);
            let cell = (i128::from(displacement) - i128::from(start)).div_euclid(scale.into());
            if let Some(cell) = usize::try_from(cell).ok().and_then(|i| map.cells.get_mut(i)) {
                if cell.hits == 0.0 {
                    (cell.position, cell.leaf) = (position, leaf);
                }
                cell.hits += stretch as f64;
            }
        }
        map
    }
}

/// The number of shown leaves in an outline.
fn leaves(outline: &Outline<'_>) -> usize {
    outline.children.iter().map(leaves).sum::<usize>().max(1)
}

/// Goes from a position in the list straight to its displacement.
#[derive(Default)]
struct Finder {
    /// For each node with parts of varying length, the position at which each starts. The key is the
    /// id of its subtree, or `None` for the root.
    starts: HashMap<Option<usize>, Vec<u64>>,
}

impl Finder {
    fn find(&mut self, outline: &Outline<'_>, mut position: u64) -> (i64, Option<usize>) {
        let (mut node, mut shown, mut leaf, mut base) = (outline.node, Some(outline), 0, 0_i64);
        let mut id = None;
        while !matches!(node, Node::Con { .. }) {
            let (i, start) = self.part_at(node, id, position);
            let part = part(node, i).expect("some part holds the position");
            let copy = (position - start) / part.child.len();
            position = (position - start) % part.child.len();
            // Only the whole sum is sure to fit.
            base = base.wrapping_add(part.index);
            base = base.wrapping_add(part.substride.wrapping_mul(copy as i64));
            let branch = if matches!(node, Node::Strc { .. }) { i as usize } else { 0 };
            let siblings = shown.map_or(&[][..], |outline| &outline.children);
            shown = siblings.get(branch);
            leaf += siblings.iter().take(branch).map(leaves).sum::<usize>();
            (node, id) = (part.child.node(), Some(part.child.id()));
        }
        (base.wrapping_add(position as i64), shown.map(|_| leaf))
    }

    /// The part that holds a position, and the position at which that part starts.
    fn part_at(&mut self, node: Node<'_>, id: Option<usize>, position: u64) -> (u64, u64) {
        if let Node::Vec { child, .. } | Node::Idx { child, .. } = node {
            let len = child.len();
            return (position / len, position - position % len);
        }
        let starts = self.starts.entry(id).or_insert_with(|| {
            let lens =
                (0..).map_while(|i| part(node, i)).map(|part| part.copies * part.child.len());
            lens.scan(0, |next, len| Some(std::mem::replace(next, *next + len))).collect()
        });
        let i = starts.partition_point(|&start| start <= position) - 1;
        (i as u64, starts[i])
    }
}
