//! The lazy search, which proves least costs at a million displacements.
//!
//! Each segment that the search asks about has one block with a lower and an upper bound, shared
//! by all equal segments. Bounds are tightened only where a lower bound says that the block can
//! still win. docs/algorithm.md has the argument for each rule.

mod buckets;
mod build;
mod chains;
mod guess;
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
use guess::Samples;
use text::Text;
pub use work::Work;

/// The steps that indexing takes for each displacement.
const INDEX_STEPS: usize = 24;

/// The steps for each displacement below which a search for repetitions does not get far.
pub(super) const LEAST_STEPS: u64 = 64;

/// The best tree found for a list that is not empty, and a lower bound on the least cost.
///
/// The distance between any two displacements must fit in an `i64`. Whatever the budget, the search
/// tries every tree without a `strc`, and one pass over runs and strides.
pub fn solve(
    list: &[i64],
    options: &Options,
    work: &mut Work<'_>,
) -> Result<(Tree, Cost), TreeError> {
    let mut search = Search::new(list, options, work);
    let root = search.solve_prefix(list.len());
    Ok((search.tree(root)?, search.blocks[root].lower))
}

/// For a list of `periods + 1` evenly spaced copies of a block that is longer than 1 and has no shorter period: the best
/// tree found for one copy, and a lower bound for any `periods` or more copies.
pub(super) fn solve_periodic(
    list: &[i64],
    periods: u8,
    options: &Options,
    work: &mut Work<'_>,
) -> Result<(Tree, Cost), TreeError> {
    let mut search = Search::new(list, options, work);
    let (period, prices) = (list.len() / (usize::from(periods) + 1), search.prices);
    let root = search.solve_prefix(period);
    search.index();
    let mut lower_of = |role, len, cap| {
        let block = search.block(role, Segment { start: 0, len });
        search.refine(block, cap, u64::MAX);
        search.blocks[block].lower
    };
    let one = lower_of(Role::Any, period, NEVER);
    let some = one.min(lower_of(Role::Periods(2), 3 * period, one));
    let all = lower_of(Role::Periods(periods), list.len(), prices.repeat + some);
    Ok((search.tree(root)?, all.min(prices.repeat + some)))
}

struct Search<'a, 'w> {
    text: Text<'a>,
    prices: Prices,
    work: &'a mut Work<'w>,
    blocks: Blocks,
    /// Whether some segment has more chains than there is room for.
    is_out_of_room: bool,
    /// By length, what the fallback has seen of blocks with gaps.
    samples: BTreeMap<u32, Samples>,
}

impl<'a, 'w> Search<'a, 'w> {
    fn new(list: &'a [i64], options: &Options, work: &'a mut Work<'w>) -> Self {
        Self {
            text: Text::new(list),
            prices: Prices::new(options),
            work,
            blocks: Blocks::default(),
            is_out_of_room: false,
            samples: BTreeMap::new(),
        }
    }

    /// Works on a prefix at its true position for as long as the budget lasts.
    fn solve_prefix(&mut self, len: usize) -> BlockId {
        let role = if self.text.list[0] == 0 { Role::Any } else { Role::Shifted };
        let root = self.block(role, Segment { start: 0, len });
        self.open(root);
        if !self.blocks[root].is_settled() {
            self.index();
            self.work.hold_back(self.work.left() / 2);
            self.refine(root, NEVER, u64::MAX);
            self.work.hold_back(0);
            self.settle_for_a_guess(root);
        }
        root
    }

    /// Indexes the text, if that leaves enough of the budget to use the index.
    fn index(&mut self) {
        let len = self.text.list.len();
        if !self.text.is_indexed() && self.work.left() >= len as u64 * LEAST_STEPS {
            self.work.spend(INDEX_STEPS * len);
            self.text.build_index();
            self.blocks.key_by_content(&self.text);
        }
    }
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
    /// The trees of this many periods or more in which no block is whole periods long. The segment
    /// is one period longer than that. Only the lower bound is of use.
    Periods(u8),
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
    /// The rounds with which the block was last guessed at.
    guessed: u32,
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
