//! The lazy search, which proves least costs at a million displacements.
//!
//! Each segment that the search asks about has one [`Block`] with a lower and an upper bound, shared
//! by all equal segments. Bounds are tightened only where a lower bound says that the block can
//! still win. docs/algorithm.md has the argument for each rule.

mod buckets;
mod build;
mod chains;
mod path;
mod pieces;
mod roots;
mod suffixes;
mod text;
mod work;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut};

use super::prices::{Cost, NEVER, Prices};
use crate::error::TreeError;
use crate::options::Options;
use crate::tree::Tree;
use text::Text;
pub use work::Work;

/// The steps that indexing takes for each displacement.
const INDEX_STEPS: usize = 24;

/// The best tree found for a list that is not empty, and a lower bound on the least cost.
///
/// The distance between any two displacements must fit in an `i64`. Whatever the budget, the search
/// tries every tree without a `strc`, and one pass over runs and strides.
pub fn solve(
    list: &[i64],
    options: &Options,
    work: &mut Work<'_>,
) -> Result<(Tree, Cost), TreeError> {
    let (text, prices) = (Text::new(list), Prices::new(options));
    let mut search = Search { text, prices, work, blocks: Blocks::default() };
    let whole = Segment { start: 0, len: list.len() };
    let root = search.block(if list[0] == 0 { Role::Any } else { Role::Shifted }, whole);
    search.open(root);
    if !search.blocks[root].is_settled() {
        if search.work.left() > (INDEX_STEPS * list.len()) as u64 {
            search.work.spend(INDEX_STEPS * list.len());
            search.text.build_index();
            search.blocks.key_by_content(&search.text);
        }
        search.refine(root, NEVER, u64::MAX);
    }
    Ok((search.tree(root)?, search.blocks[root].lower))
}

struct Search<'a, 'w> {
    text: Text<'a>,
    prices: Prices,
    work: &'a mut Work<'w>,
    blocks: Blocks,
}

#[derive(Clone, Copy, Debug)]
struct Segment {
    start: usize,
    len: usize,
}

/// Which trees of a segment a block's bounds are about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// All trees of the segment, shifted to start at 0.
    Any,
    /// All trees of a prefix, at its true position.
    Shifted,
    /// The trees whose root is a `strc` of two or more children, at any position.
    Pieces,
    /// The segment is three periods long. The trees are those of two or more periods from its start
    /// on in which no block is whole periods long. Only the lower bound is kept.
    Periods,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct BlockId(NonZeroU32);

struct Block {
    role: Role,
    segment: Segment,
    lower: Cost,
    /// The cost of a tree that can be built.
    upper: Cost,
    /// The roots that can still be the best, once the block is opened.
    roots: Option<Vec<Root>>,
    /// For [`Role::Pieces`], the children that cost `upper`.
    pieces: Vec<Piece>,
}

/// A choice of root: a node of some cost, over copies of a child. A `strc` is its own child.
#[derive(Clone, Copy)]
struct Root {
    cost: Cost,
    child: BlockId,
}

/// A child of a `strc`: copies of a block, or a `con`.
#[derive(Clone, Copy)]
struct Piece {
    end: u32,
    block: Option<BlockId>,
}

impl Block {
    fn is_settled(&self) -> bool {
        self.lower >= self.upper
    }
}

/// All blocks, found by their content.
#[derive(Default)]
struct Blocks {
    all: Vec<Block>,
    by_content: BTreeMap<Key, BlockId>,
}

/// The role, the length and the rank in the text. Equal blocks would be neighbours in this order.
type Key = (Role, u32, u32);

impl Blocks {
    fn key(text: &Text<'_>, role: Role, segment: Segment) -> Key {
        (role, segment.len as u32, text.rank(segment.start))
    }

    /// Renews the keys, which change when the text gets its index.
    fn key_by_content(&mut self, text: &Text<'_>) {
        let ids = core::mem::take(&mut self.by_content).into_values();
        self.by_content =
            ids.map(|id| (Self::key(text, self[id].role, self[id].segment), id)).collect();
    }

    fn find(&self, text: &Text<'_>, role: Role, segment: Segment) -> Option<BlockId> {
        let key = Self::key(text, role, segment);
        let is_equal = |&(other, &id): &(&Key, &BlockId)| {
            (other.0, other.1) == (key.0, key.1)
                && text.same(self[id].segment.start, segment.start, segment.len)
        };
        let above = self.by_content.range(key..).next().filter(is_equal);
        above
            .or_else(|| self.by_content.range(..key).next_back().filter(is_equal))
            .map(|(_, &id)| id)
    }

    fn add(&mut self, text: &Text<'_>, block: Block) -> BlockId {
        let id = BlockId(NonZeroU32::MIN.saturating_add(self.all.len() as u32));
        self.by_content.insert(Self::key(text, block.role, block.segment), id);
        self.all.push(block);
        id
    }
}

impl Index<BlockId> for Blocks {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.all[id.0.get() as usize - 1]
    }
}

impl IndexMut<BlockId> for Blocks {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.all[id.0.get() as usize - 1]
    }
}
