//! Reading the nodes of a tree.
//!
//! A `con` is two words: its kind and its count. Any other node is a header of [`HEADER`] words,
//! followed by its entries. `vec(3,10,con(2))` is stored as:
//!
//! ```text
//! position  0     2     4                                                    13
//!           0 0   0 2   1    3     6   0      21      2     2     10     0   4
//!           con   con   kind count len lowest highest depth child stride sub root
//! ```
//!
//! The `con(0)` at position 0 is in every tree, and the last word is the position of the root.
//! Children come before their parents and may be shared, so a tree can stand for exponentially more
//! nodes than it stores.
//!
//! A node in which most parts are empty ends with the numbers of its other parts, so that a walk
//! does not have to pass the empty ones at every copy.

pub(super) const KIND: usize = 0;
pub(super) const COUNT: usize = 1;
pub(super) const LEN: usize = 2;
pub(super) const LOWEST: usize = 3;
pub(super) const HIGHEST: usize = 4;
/// The low [`DEPTH_BITS`] bits hold the depth of the node. The higher bits hold how many part
/// numbers follow its entries.
pub(super) const DEPTH: usize = 5;
pub(super) const DEPTH_BITS: u32 = 8;
pub(super) const CHILD: usize = 6;
pub(super) const STRIDE: usize = 7;
pub(super) const SUBSTRIDE: usize = 8;
/// The words of an inner node before its entries.
pub const HEADER: usize = 9;
/// The words of a `con`.
pub const LEAF: usize = 2;

pub(super) const CON: i64 = Kind::Con as i64;

/// The constructor of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `con(c)`.
    Con,
    /// `vec(c,d,C)`.
    Vec,
    /// `idx(c,<i>,C)`; an entry is an index.
    Idx,
    /// `strc(c,<i>,<C>)`; an entry is an index and a child.
    Strc,
    /// `vecbuc(c,d,e,<b>,C)`; an entry is a bucket size.
    VecBuc,
    /// `idxbuc(c,e,<i>,<b>,C)`; an entry is an index and a bucket size.
    IdxBuc,
}

impl Kind {
    /// The words in one entry, which is also the number of lookups that it costs.
    pub const fn entry_words(self) -> usize {
        match self {
            Self::Con | Self::Vec => 0,
            Self::Idx | Self::VecBuc => 1,
            Self::Strc | Self::IdxBuc => 2,
        }
    }
}

/// The position of a node among the words of its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) usize);

impl NodeId {
    /// The `con(0)` that every builder starts with.
    pub const EMPTY: Self = Self(0);

    /// The position in words.
    pub const fn position(self) -> usize {
        self.0
    }
}

/// One node, with the tree below it. If the words were not written by a builder, its methods may
/// return wrong values or panic, but such words can't become a [`Tree`](super::Tree).
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(crate) words: &'a [i64],
    pub(crate) at: usize,
}

/// The `i`-th part of any inner node: `copies` of `child`, `substride` apart, from `index` on.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    /// The displacement of the first copy. It may have wrapped around, but only if the part is
    /// empty or adding the displacements of the child wraps it back.
    pub index: i64,
    /// The bucket size; 1 for a node without buckets.
    pub copies: u64,
    /// What is copied.
    pub child: Node<'a>,
}

/// What a parent needs to know of a node, read in one call.
pub(super) struct NodeSummary {
    pub len: i64,
    pub lowest: i64,
    pub highest: i64,
    pub depth: usize,
}

impl<'a> Node<'a> {
    /// The root of the tree that a builder finished in `words`.
    pub const fn root(words: &'a [i64]) -> Self {
        Self { words, at: words[words.len() - 1] as usize }
    }

    /// Which node this is. Shared subtrees have the same id.
    pub const fn id(self) -> NodeId {
        NodeId(self.at)
    }

    /// The constructor.
    pub const fn kind(self) -> Kind {
        match self.words[self.at + KIND] {
            0 => Kind::Con,
            1 => Kind::Vec,
            2 => Kind::Idx,
            3 => Kind::Strc,
            4 => Kind::VecBuc,
            _ => Kind::IdxBuc,
        }
    }

    /// The `c` of the notation.
    pub const fn count(self) -> u64 {
        self.words[self.at + COUNT] as u64
    }

    /// The number of displacements.
    pub const fn len(self) -> u64 {
        self.words[self.at + if self.words[self.at] == CON { COUNT } else { LEN }] as u64
    }

    /// Whether there are no displacements.
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The lowest displacement of a node that is not empty.
    pub const fn lowest(self) -> i64 {
        self.summary().lowest
    }

    /// The highest displacement of a node that is not empty.
    pub const fn highest(self) -> i64 {
        self.summary().highest
    }

    /// The levels of this node and those below it.
    pub(crate) const fn depth(self) -> usize {
        self.summary().depth
    }

    pub(super) const fn summary(self) -> NodeSummary {
        let (words, at) = (self.words, self.at);
        if words[at] == CON {
            let len = words[at + COUNT];
            return NodeSummary { len, lowest: 0, highest: len - 1, depth: 1 };
        }
        let (len, depth) = (words[at + LEN], words[at + DEPTH] as usize % (1 << DEPTH_BITS));
        NodeSummary { len, lowest: words[at + LOWEST], highest: words[at + HIGHEST], depth }
    }

    /// The `d` of a `vec` or a `vecbuc`; 0 for other inner nodes.
    pub const fn stride(self) -> i64 {
        self.words[self.at + STRIDE]
    }

    /// The `e` of a `vecbuc` or an `idxbuc`; 0 for other inner nodes.
    pub const fn substride(self) -> i64 {
        self.words[self.at + SUBSTRIDE]
    }

    /// The one child of an inner node other than a `strc`.
    pub const fn child(self) -> Self {
        Self { words: self.words, at: self.words[self.at + CHILD] as usize }
    }

    /// All entries of an inner node, interleaved. For an `idx` these are its indices.
    pub const fn entries(self) -> &'a [i64] {
        let words = self.count() as usize * self.kind().entry_words();
        self.words.split_at(self.at + HEADER).1.split_at(words).0
    }

    /// The `i`-th of the `count` parts of an inner node.
    pub const fn part(self, i: u64) -> Part<'a> {
        let words = self.words;
        let entries = self.at + HEADER;
        let mut child = words[self.at + CHILD];
        let (index, copies) = match self.kind() {
            Kind::Con | Kind::Vec => (self.stride().wrapping_mul(i as i64), 1),
            Kind::Idx => (words[entries + i as usize], 1),
            Kind::Strc => {
                child = words[entries + 2 * i as usize + 1];
                (words[entries + 2 * i as usize], 1)
            }
            Kind::VecBuc => (self.stride().wrapping_mul(i as i64), words[entries + i as usize]),
            Kind::IdxBuc => (words[entries + 2 * i as usize], words[entries + 2 * i as usize + 1]),
        };
        Part { index, copies: copies as u64, child: Self { words, at: child as usize } }
    }

    /// The numbers of the parts that are not empty, if the node lists them. Otherwise there are none.
    pub(super) const fn listed_parts(self) -> &'a [i64] {
        let listed = (self.words[self.at + DEPTH] >> DEPTH_BITS) as usize;
        if listed == 0 {
            return &[];
        }
        self.words.split_at(self.at + HEADER + self.entries().len()).1.split_at(listed).0
    }

    /// The number of the `i`-th part that a walk over the displacements of an inner node visits, or
    /// [`count`](Self::count) after the last. Empty parts are left out wherever they are many.
    pub(crate) const fn visited_part(self, i: u64) -> u64 {
        let listed = (self.words[self.at + DEPTH] >> DEPTH_BITS) as u64;
        match listed {
            0 => i,
            _ if i < listed => self.listed_parts()[i as usize] as u64,
            _ => self.count(),
        }
    }

    /// The words that the node itself takes.
    #[cfg(feature = "alloc")]
    pub(super) const fn size(self) -> usize {
        match self.kind() {
            Kind::Con => LEAF,
            _ => HEADER + self.entries().len() + self.listed_parts().len(),
        }
    }

    /// An index into tables with an entry for each inner node. No two inner nodes of a tree have
    /// the same slot, and all are below [`slots`](Self::slots).
    pub(crate) const fn slot(self) -> usize {
        self.at / HEADER
    }

    /// The length of a table with an entry for every inner node of this node's tree.
    #[cfg(feature = "alloc")]
    pub(crate) const fn slots(self) -> usize {
        self.words.len() / HEADER + 1
    }
}

impl Part<'_> {
    /// Whether the part has no displacements.
    pub const fn is_empty(&self) -> bool {
        self.copies == 0 || self.child.is_empty()
    }
}
