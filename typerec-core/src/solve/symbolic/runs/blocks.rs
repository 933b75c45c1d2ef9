//! What is known of each block, kept by its content.

use super::{Child, Search, Segment};
use crate::solve::prices::{Cost, NEVER};

pub(super) const MAX_BLOCKS: usize = 2048;
pub(super) const KEYS: usize = 1021;

/// What was asked about a segment.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Tree,
    /// Its tree at its true position. Only a prefix of the list is asked for that.
    ShiftedTree,
    /// Its anchored heads, of at most `head`, if its ends add up to `tail`.
    Anchors,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    /// No tree was found below the cost, which is only a lower bound.
    Nothing,
    /// Copies of a child, under a node with indices or without.
    Copies { child: Child, has_indices: bool },
    /// A range of the stored pieces, which run from the last to the first.
    Pieces { from: u16, to: u16 },
    /// A range of the stored anchors, with all those below the cost.
    Anchors { from: u16, to: u16 },
}

/// A segment that was searched.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub segment: Segment,
    pub goal: Goal,
    pub cost: Cost,
    pub content: Content,
    /// The block before with the same key.
    earlier: Option<u16>,
}

impl Block {
    pub const fn new(segment: Segment, goal: Goal, cost: Cost) -> Self {
        Self { segment, goal, cost, content: Content::Nothing, earlier: None }
    }

    pub const fn is_shifted(&self) -> bool {
        matches!(self.goal, Goal::ShiftedTree)
    }

    pub const fn has_pieces(&self) -> bool {
        matches!(self.content, Content::Pieces { .. })
    }
}

/// Where a block is kept, or would be.
#[derive(Clone, Copy)]
pub(super) struct Place {
    segment: Segment,
    goal: Goal,
    key: usize,
    pub id: Option<usize>,
}

impl Search<'_> {
    /// Looks for a block with the differences of a segment.
    pub(super) const fn find(&mut self, segment: Segment, goal: Goal) -> Place {
        let Segment { first, gaps, head, tail } = segment;
        let name = self.runs.name(first, gaps);
        let key = ((head % 10007 * 31 + tail % 10009 * 7) as usize + name) % KEYS;
        let mut next = self.latest[key];
        self.survey.steps -= 4;
        while let Some(id) = next {
            let block = &self.blocks[id as usize];
            (next, self.survey.steps) = (block.earlier, self.survey.steps - 2);
            if block.segment.head == head
                && block.segment.tail == tail
                && block.segment.gaps == gaps
                && block.goal as u8 == goal as u8
                && self.runs.same_interior(block.segment.first, first, gaps)
            {
                return Place { segment, goal, key, id: Some(id as usize) };
            }
        }
        Place { segment, goal, key, id: None }
    }

    /// Keeps what was found out about a block, if there is room.
    pub(super) const fn store(
        &mut self,
        place: Place,
        cost: Cost,
        content: Content,
    ) -> Option<u16> {
        let block =
            Block { segment: place.segment, goal: place.goal, cost, content, earlier: None };
        if let Some(id) = place.id {
            self.blocks[id] = Block { earlier: self.blocks[id].earlier, ..block };
            return Some(id as u16);
        }
        // The last place is for the whole list, and failures get only some of the others.
        let is_whole = place.segment.gaps + 1 == self.runs.count;
        let is_failure = matches!(content, Content::Nothing);
        let room = if is_failure { MAX_BLOCKS / 4 * 3 } else { MAX_BLOCKS - !is_whole as usize };
        let id = self.block_count;
        if id >= room {
            let is_tree = !is_failure && !matches!(place.goal, Goal::Anchors);
            self.survey.omit(if is_tree { cost } else { NEVER });
            return None;
        }
        self.blocks[id] = Block { earlier: self.latest[place.key], ..block };
        (self.latest[place.key], self.block_count) = (Some(id as u16), id + 1);
        Some(id as u16)
    }
}
