//! A list that has been checked against its data.

use alloc::sync::Arc;
use core::marker::PhantomData;

use mpi::Tag;
use mpi::point_to_point::Status;
use typerec_core::tree;

use super::cache::{self, Entry};
use super::construct::Old;
use super::library::Ready;
use super::message::{Channel, Received, Room};
use super::overlap::Copies;
use super::view::{AnyBytes, Items};
use super::{Element, Error, View, ViewMut, export};
use crate::list::List;

/// `count` repetitions of a list, `extent` elements apart.
#[derive(Clone, Copy)]
pub(super) struct Repetitions {
    pub(super) count: usize,
    pub(super) extent: usize,
}

/// A list that lies within data of `len` elements of `T`, in all of its repetitions.
pub(super) struct Placed<'a, L, T> {
    list: &'a L,
    origin: usize,
    /// The index of the first element.
    first: usize,
    len: usize,
    repetitions: Option<Repetitions>,
    element: PhantomData<T>,
}

/// The cached datatype of a list, with the given extent or else its span.
pub(super) fn entry<L: List, T: Element>(
    list: &L,
    extent: Option<usize>,
) -> Result<Arc<Entry>, Error> {
    let (tree, cache) = (list.solved_tree(), list.datatypes().unwrap_or(&cache::OF_TYPES));
    let whole = cache.get::<(&L, T)>(None, &|| {
        // Data is checked against the plan, but the library walks the tree.
        let plan = list.plan();
        let bounds = (!plan.is_empty()).then(|| (plan.lowest(), plan.highest()));
        if tree.len() != plan.len() || tree.lowest().zip(tree.highest()) != bounds {
            return Err(Error::WrongDatatype);
        }
        export::list(tree, T::mpi_unit())
    })?;
    let Some(elements) = extent else { return Ok(whole) };
    let old = Old::Committed(&whole.datatype);
    cache.get::<(&L, T)>(extent, &|| export::with_extent(old, tree, T::mpi_unit(), elements as u64))
}

impl<'a, L: List, T: Element> Placed<'a, L, T> {
    /// The list once, with displacement 0 at `data[origin]`.
    pub(super) fn new(list: &'a L, data: &[T], origin: usize) -> Result<Self, Error> {
        let (first, len) = (list.bounds().check_data(origin, data.len())?, data.len());
        Ok(Self { list, origin, first, len, repetitions: None, element: PhantomData })
    }

    /// The list several times, the first with displacement 0 at `data[0]`.
    pub(super) fn repeated(list: &'a L, data: &[T], all: Repetitions) -> Result<Self, Error> {
        if let Some(last) = all.count.checked_sub(1) {
            let last = last.checked_mul(all.extent).ok_or(crate::Error::Overflow)?;
            list.bounds().check_data(last, data.len())?;
            list.bounds().check_data(0, data.len())?;
        }
        let (len, repetitions) = (data.len(), Some(all));
        Ok(Self { list, origin: 0, first: 0, len, repetitions, element: PhantomData })
    }

    fn count(&self) -> usize {
        self.repetitions.map_or(1, |all| all.count)
    }

    fn entry(&self) -> Result<Arc<Entry>, Error> {
        entry::<L, T>(self.list, self.repetitions.map(|all| all.extent))
    }

    fn copies(&self) -> Copies<'a> {
        let extent = self.repetitions.map_or(0, |all| all.extent);
        Copies::new(tree::root(self.list.solved_tree()), self.count() as u64, extent as i64)
    }

    /// The bytes that one repetition selects.
    pub(super) fn packed_size(&self) -> Result<usize, Error> {
        self.list.bounds().packed_len()?.checked_mul(T::MPI_SIZE).ok_or(Error::TooLarge)
    }

    fn items(&self, data: *const T, entry: &Entry) -> Result<Items, Error> {
        // With only negative displacements, the origin may lie past the data.
        let origin = data.wrapping_add(self.origin);
        Items::new(origin, self.count(), self.packed_size()?, entry.datatype.clone())
    }

    fn check_distinct(&self, entry: &Entry) -> Result<(), Error> {
        entry.check_distinct(self.count(), || T::MPI_SIZE > 0 && self.copies().repeat())
    }

    /// A view to send from `data`, which the list was checked against.
    pub(super) fn view<'d>(&self, data: &'d [T]) -> Result<View<'d>, Error> {
        assert!(data.len() == self.len);
        let items = self.items(data.as_ptr(), &*self.entry()?)?;
        // SAFETY: the items lie within `data`, which stays borrowed.
        Ok(unsafe { View::new(items) })
    }

    /// A view to receive into `data`, which the list was checked against.
    pub(super) fn view_mut<'d>(
        &self,
        data: &'d mut [T],
        _: AnyBytes,
    ) -> Result<ViewMut<'d>, Error> {
        assert!(data.len() == self.len);
        let entry = self.entry()?;
        let items = self.items(data.as_mut_ptr(), &entry)?;
        self.check_distinct(&entry)?;
        // SAFETY: the items are distinct, take any bytes and lie within `data`, which stays
        // borrowed.
        Ok(unsafe { ViewMut::new(items) })
    }

    /// A view of this list to send, and one of `incoming` to receive into. Both must be placed
    /// once, at origin 0.
    pub(super) fn views<'d, M: List>(
        &self,
        incoming: &Placed<'_, M, T>,
        data: &'d mut [T],
        _: AnyBytes,
    ) -> Result<(View<'d>, ViewMut<'d>), Error> {
        assert!(data.len() == self.len && data.len() == incoming.len);
        let (ours, theirs, data) = (self.entry()?, incoming.entry()?, data.as_mut_ptr());
        let (sent, received) = (self.items(data, &ours)?, incoming.items(data, &theirs)?);
        incoming.check_distinct(&theirs)?;
        theirs.check_apart(&ours, || T::MPI_SIZE > 0 && self.copies().meet(incoming.copies()))?;
        // SAFETY: as in `view` and `view_mut`, and the two share no element.
        Ok(unsafe { (View::new(sent), ViewMut::new(received)) })
    }

    /// A channel for this list's packed messages.
    pub(super) fn channel<'p, P>(&self, peer: &'p P, tag: Tag) -> Result<Channel<'p, P>, Error> {
        Ok(Channel { ready: Ready::check()?, peer, tag, scalar: T::MPI_SCALAR })
    }

    /// Packs a list that is placed once.
    pub(super) fn pack<'r>(&self, data: &[T], room: &'r mut Room) -> Result<&'r [u8], Error> {
        assert!(data.len() == self.len && self.repetitions.is_none());
        let packed = room.get(self.packed_size()?)?;
        // SAFETY: the list was checked against data of this length, the room is aligned and has
        // the packed length, and packing fills it.
        unsafe {
            if !packed.is_empty() {
                T::mpi_gather(self.list, data, self.first, packed)?;
            }
            Ok(packed.assume_init_ref())
        }
    }

    /// Unpacks a list that is placed once.
    pub(super) fn unpack(&self, message: Received<'_>, data: &mut [T]) -> Result<Status, Error> {
        if let Some(packed @ [_, ..]) = message.packed {
            assert!(data.len() == self.len && self.repetitions.is_none());
            assert!(Ok(packed.len()) == self.packed_size());
            // SAFETY: as in `pack`.
            unsafe { T::mpi_scatter(self.list, packed, data, self.first)? };
        }
        Ok(message.status)
    }
}
