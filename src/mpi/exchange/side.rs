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
use crate::stream::copies_without_dry_run;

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

/// The lists on one side, for each rank that has their other sides, in the order of the links.
pub(super) type Links = BTreeMap<Rank, Vec<CompiledList>>;

/// Consecutive lists of at most this length are joined. Calling one takes longer than copying it.
const MAX_JOINED_LEN: usize = 64;

/// A list that is not empty, with its place in a message.
pub(super) struct PlacedList {
    pub(super) list: CompiledList,
    /// The index of its first element, in data that `Side::check` has accepted.
    pub(super) first: usize,
    /// The bytes that the list has within one array's share of the message.
    pub(super) bytes: Range<usize>,
    /// Whether this is the send list of a link to this rank that `update` copies without a buffer.
    pub(super) is_direct: bool,
}

/// The lists that make up one message.
pub(super) struct Group {
    /// The position of the neighbour in `Transport::mailboxes`, or `None` for this rank itself.
    pub(super) mailbox: Option<usize>,
    pub(super) lists: Vec<PlacedList>,
    /// The bytes that one array adds to the message.
    pub(super) array_size: usize,
    /// The indices of the elements, if the lists add up to one run in the data.
    pub(super) run: Option<Range<usize>>,
}

impl Group {
    /// Places lists that are not empty. How they are joined depends on their lengths alone, so it is
    /// the same on both sides of the links.
    fn new(
        mailbox: Option<usize>,
        lists: Vec<CompiledList>,
        element_size: usize,
    ) -> Result<Self, Error> {
        let first = lists[0].bounds().first as usize;
        let mut group = Self { mailbox, lists: Vec::new(), array_size: 0, run: Some(first..first) };
        let is_short = |list: &CompiledList| list.len() <= MAX_JOINED_LEN;
        let mut lists = lists.into_iter().peekable();
        while let Some(mut list) = lists.next() {
            if is_short(&list) && lists.peek().is_some_and(is_short) {
                let mut indices: Vec<_> = list.tree().flatten().collect();
                while let Some(next) = lists.next_if(is_short) {
                    indices.extend(next.tree().flatten());
                }
                list = CompiledList::from_indices(indices)?;
            }
            let (first, len) = (list.bounds().first as usize, list.bounds().packed_len()?);
            let start = group.array_size;
            let end = len.checked_mul(element_size).and_then(|size| size.checked_add(start));
            group.array_size = end.ok_or(Error::TooLarge)?;
            group.run = (group.run.take())
                .filter(|run| run.end == first && list.plan().root().is_run())
                .map(|run| run.start..first.saturating_add(len));
            let bytes = start..group.array_size;
            group.lists.push(PlacedList { list, first, bytes, is_direct: false });
        }
        Ok(group)
    }
}

/// All send lists of a rank, or all of its receive lists.
pub(super) struct Side {
    /// One for each rank, in rising order.
    pub(super) groups: Vec<Group>,
    /// The position of the group for this rank itself.
    local: Option<usize>,
    /// The least length of data that holds every list. It is `None` if no data does.
    needed_len: Option<usize>,
}

impl Side {
    /// Places lists whose elements pack to `element_size` bytes. No list is empty, and no rank lacks
    /// one. `neighbours` has the ranks of the mailboxes in rising order, which are all but this one.
    pub(super) fn new(
        links: Links,
        neighbours: &[Rank],
        element_size: usize,
    ) -> Result<Self, Error> {
        let needed_len = links.values().flatten().try_fold(0, |len: usize, list| {
            list.bounds().check_data(0, usize::MAX).ok()?;
            Some(len.max(list.bounds().highest as usize + 1))
        });
        let group =
            |(rank, lists)| Group::new(neighbours.binary_search(&rank).ok(), lists, element_size);
        let groups = links.into_iter().map(group).collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            local: groups.iter().position(|group| group.mailbox.is_none()),
            groups,
            needed_len,
        })
    }

    /// The group for this rank itself.
    pub(super) fn local(&self) -> Option<&Group> {
        self.local.map(|position| &self.groups[position])
    }

    /// The groups for other ranks, each with the position of its mailbox.
    pub(super) fn remote(&self) -> impl Iterator<Item = (usize, &Group)> {
        self.groups.iter().filter_map(|group| Some((group.mailbox?, group)))
    }

    fn lists(&self) -> impl Iterator<Item = &CompiledList> {
        self.groups.iter().flat_map(|group| &group.lists).map(|placed| &placed.list)
    }

    /// Checks that every list lies within data of length `len`.
    #[inline]
    pub(super) fn check(&self, len: usize) -> Result<(), Error> {
        if self.needed_len.is_none_or(|needed| len < needed) {
            // The list that reaches furthest tells how long the data has to be.
            let bounds = self.lists().map(|list| list.bounds());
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
    fn elements(list: &CompiledList) -> Copies<'_> {
        Copies::new(tree::root(list.tree()), 1, 0)
    }
    let local = |side: &Side| {
        side.local.filter(|_| side.needed_len.is_some_and(|len| len as u64 <= MAX_DATA_LEN))
    };
    let (Some(from), Some(to)) = (local(send), local(receive)) else { return };
    for (i, source) in send.groups[from].lists.iter_mut().enumerate() {
        let target = &receive.groups[to].lists[i];
        source.is_direct =
            have_one_shape(source.list.plan().root(), target.list.plan().root(), MAX_LOOPS)
                && copies_without_dry_run(&source.list, &target.list)
                && !receive
                    .lists()
                    .any(|written| elements(written).intersects(elements(&source.list)));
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
