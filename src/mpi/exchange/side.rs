//! The lists on one side of a rank's links, and their places in the messages.
//!
//! The message for a neighbour holds the arrays of a step one after another. Within an array's
//! share, the lists come in the order in which they were added.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use mpi::Rank;
use typerec_core::plan::{Kind, Step};
use typerec_core::tree;

use super::mailbox::Direction;
use crate::list::{CompiledList, List, Source as _};
use crate::mpi::Error;
use crate::mpi::overlap::Copies;

/// Something for each side of the links.
#[derive(Default)]
pub(super) struct Sides<T> {
    pub(super) send: T,
    pub(super) receive: T,
}

/// The sides, by their roles in one step.
#[derive(Clone, Copy)]
pub(super) struct Roles<'a> {
    pub(super) source: &'a Side,
    pub(super) target: &'a Side,
}

impl Sides<Side> {
    #[inline]
    pub(super) fn roles(&self, direction: Direction) -> Roles<'_> {
        match direction {
            Direction::Forward => Roles { source: &self.send, target: &self.receive },
            Direction::Reverse => Roles { source: &self.receive, target: &self.send },
        }
    }
}

/// A list, and the rank that has the other side of its link.
pub(super) struct Link {
    pub(super) rank: Rank,
    pub(super) list: CompiledList,
}

/// A list that is not empty, with its place in a message.
pub(super) struct PlacedList {
    pub(super) list: CompiledList,
    /// The index of its first element, in data that `Side::check` has accepted.
    pub(super) first: usize,
    /// The position of its group in `Side::remote`, or `None` for a link from this rank to itself.
    pub(super) group: Option<usize>,
    /// The bytes that the list has within one array's share of the message.
    pub(super) bytes: Range<usize>,
    /// For a link to this rank that needs no buffer: the position of its other list, on the other
    /// side.
    pub(super) direct: Option<usize>,
}

/// The lists that make up one message.
#[derive(Default)]
pub(super) struct Group {
    /// The position of the neighbour in `Transport::mailboxes`. The local group has none.
    pub(super) mailbox: usize,
    /// Positions in `Side::lists`.
    pub(super) lists: Vec<usize>,
    /// The bytes that one array adds to the message.
    pub(super) array_size: usize,
    /// The indices of the elements, if the lists add up to one run in the data.
    pub(super) run: Option<Range<usize>>,
}

/// All send lists of a rank, or all of its receive lists.
pub(super) struct Side {
    /// The lists, in the order in which they were added.
    pub(super) lists: Vec<PlacedList>,
    /// The lists for each other rank.
    pub(super) remote: Vec<Group>,
    /// The lists for this rank.
    pub(super) local: Group,
    /// The least length of data that holds every list. It is `None` if no data does.
    needed_len: Option<usize>,
}

impl Side {
    /// Places lists whose elements pack to `element_size` bytes. `neighbours` has the ranks of the
    /// mailboxes in rising order, and a link with any other rank is local.
    pub(super) fn new(
        links: Vec<Link>,
        neighbours: &[Rank],
        element_size: usize,
    ) -> Result<Self, Error> {
        let (mut lists, mut remote, mut local) = (Vec::new(), Vec::new(), Group::default());
        let (mut positions, mut needed_len) = (BTreeMap::new(), Some(0));
        for Link { rank, list } in links.into_iter().filter(|link| !link.list.is_empty()) {
            let position = neighbours.binary_search(&rank).ok().map(|mailbox| {
                *positions.entry(rank).or_insert_with(|| {
                    remote.push(Group { mailbox, ..Group::default() });
                    remote.len() - 1
                })
            });
            let group = position.map_or(&mut local, |position| &mut remote[position]);
            let (bounds, start) = (list.bounds(), group.array_size);
            let (first, len) = (bounds.first as usize, bounds.packed_len()?);
            let end = len.checked_mul(element_size).and_then(|size| size.checked_add(start));
            group.array_size = end.ok_or(Error::TooLarge)?;
            let run = if group.lists.is_empty() { Some(first..first) } else { group.run.take() };
            group.run = run
                .filter(|run| run.end == first && list.plan().root().is_run())
                .map(|run| run.start..first.saturating_add(len));
            group.lists.push(lists.len());
            needed_len = needed_len
                .filter(|_| bounds.check_data(0, usize::MAX).is_ok())
                .map(|len: usize| len.max(bounds.highest as usize + 1));
            let bytes = start..group.array_size;
            lists.push(PlacedList { list, first, group: position, bytes, direct: None });
        }
        Ok(Self { lists, remote, local, needed_len })
    }

    /// Checks that every list lies within data of length `len`.
    #[inline]
    pub(super) fn check(&self, len: usize) -> Result<(), Error> {
        if self.needed_len.is_none_or(|needed| len < needed) {
            // The list that reaches furthest tells how long the data has to be.
            let bounds = self.lists.iter().map(|placed| placed.list.bounds());
            let worst = bounds.max_by_key(|bounds| (bounds.lowest < 0, bounds.highest));
            worst.map_or(Ok(0), |bounds| bounds.check_data(0, len))?;
        }
        Ok(())
    }
}

/// Marks the links from this rank to itself that `update` may copy without a buffer.
///
/// A step reads all sources before it writes anything. A direct copy has the same effect only if no
/// receive list touches its source. The two lists must also be loops of one shape: between others,
/// packing and unpacking is faster.
pub(super) fn find_direct_links(Sides { send, receive }: &mut Sides<Side>) {
    /// The check for shared elements may need a bit for each element of the data.
    const MAX_DATA_LEN: u64 = 1 << 34;
    let is_too_long = |side: &Side| side.needed_len.is_none_or(|len| len as u64 > MAX_DATA_LEN);
    if is_too_long(send) || is_too_long(receive) {
        return;
    }
    fn elements(placed: &PlacedList) -> Copies<'_> {
        Copies::new(tree::root(placed.list.tree()), 1, 0)
    }
    for (&from, &to) in send.local.lists.iter().zip(&receive.local.lists) {
        let (source, target) = (&send.lists[from], &receive.lists[to]);
        if have_one_shape(source.list.plan().root(), target.list.plan().root(), MAX_LOOPS)
            && !receive.lists.iter().any(|written| elements(written).intersects(elements(source)))
        {
            (send.lists[from].direct, receive.lists[to].direct) = (Some(to), Some(from));
        }
    }
}

/// The deepest nest that `copy_within` runs as one loop nest, with no allocation.
const MAX_LOOPS: usize = 3;

/// Whether two steps of one length are the same loops, at most `depth` of them, around runs. Their
/// strides may differ.
fn have_one_shape(a: Step<'_>, b: Step<'_>, depth: usize) -> bool {
    let are_loops = depth > 0 && a.kind() == Kind::Loop && b.kind() == Kind::Loop;
    a.is_run() && b.is_run()
        || are_loops && a.count() == b.count() && have_one_shape(a.child(), b.child(), depth - 1)
}
