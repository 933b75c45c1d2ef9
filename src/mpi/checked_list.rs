//! A list that has been checked to lie within its data, and the views and messages made from it.

use core::marker::PhantomData;

use mpi::point_to_point::Status;
use typerec_core::tree;

use super::cache::{Cache, Entry, Key};
use super::export::Placement;
use super::fields::Encoding;
use super::message::{AlignedBuffer, Received};
use super::overlap::{Copies, span};
use super::view::{NeedsNoValidation, RawView};
use super::{Datatype, Element, Error, View, ViewMut, export};
use crate::list::{List, Source as _};

/// `count` repetitions of a list, `extent` elements apart.
#[derive(Clone, Copy)]
pub(super) struct Repetitions {
    pub(super) count: usize,
    pub(super) extent: usize,
}

/// A list that lies within data of `len` elements of `T`, in all of its repetitions.
pub(super) struct CheckedList<'a, L, T> {
    list: &'a L,
    /// The index in the data of displacement 0.
    origin: usize,
    /// The index in the data of the list's first element.
    first: usize,
    len: usize,
    repetitions: Option<Repetitions>,
    element: PhantomData<T>,
}

/// The cached datatype of a list, with the displacement `origin` at the address of the buffer. Its
/// lower bound is the list's lowest displacement, and its extent is `extent` or else the list's
/// span.
pub(super) fn entry<L: List, T: Element>(
    list: &L,
    encoding: Encoding,
    origin: i64,
    extent: Option<usize>,
) -> Result<Entry, Error> {
    let (tree, cache) = (list.solved_tree(), Cache::of(list));
    cache.get(Key { types: typeid::of::<(&L, T)>(), encoding, origin, extent }, &|| {
        // The data is checked against the plan, but the library walks the tree.
        let plan = list.plan();
        let range = (!plan.is_empty()).then(|| (plan.lowest(), plan.highest()));
        if tree.len() != plan.len() || tree.lowest().zip(tree.highest()) != range {
            return Err(Error::WrongDatatype);
        }
        let extent = extent.map_or(span(tree::root(tree)), |extent| extent as u64).into();
        let placement = Placement { origin, lower_bound: tree.lowest().unwrap_or(0), extent };
        export::list(tree, T::MPI_TYPE, encoding, placement)
    })
}

impl<'a, L: List, T: Element> CheckedList<'a, L, T> {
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

    /// The displacement that a view points at. It is 0, except for a list without gaps that starts
    /// below 0: ROMIO would read and write such a buffer as if it started at 0.
    fn view_origin(&self) -> i64 {
        let root = tree::root(self.list.solved_tree());
        if !root.is_empty() && root.len() == span(root) { root.lowest().min(0) } else { 0 }
    }

    fn entry(&self, encoding: Encoding) -> Result<Entry, Error> {
        let extent = self.repetitions.map(|all| all.extent);
        entry::<L, T>(self.list, encoding, self.view_origin(), extent)
    }

    /// The datatype to receive with, given the entry that has the elements' own types.
    fn receive_datatype(&self, typed: Entry) -> Result<Datatype, Error> {
        match T::MPI_TYPE.receive_encoding() {
            Encoding::Fields => Ok(typed.datatype),
            encoding => Ok(self.entry(encoding)?.datatype),
        }
    }

    fn copies(&self) -> Copies<'a> {
        let extent = self.repetitions.map_or(0, |all| all.extent);
        Copies::new(tree::root(self.list.solved_tree()), self.count() as u64, extent as i64)
    }

    /// The bytes that one repetition selects.
    pub(super) fn packed_size(&self) -> Result<usize, Error> {
        self.list
            .bounds()
            .packed_len()?
            .checked_mul(T::MPI_TYPE.packed_size())
            .ok_or(Error::TooLarge)
    }

    fn items(&self, data: *const T, entry: &Entry) -> Result<RawView, Error> {
        // With only negative displacements, the origin may lie past the data.
        let origin = data.wrapping_add(self.origin).wrapping_offset(self.view_origin() as isize);
        RawView::new(origin, self.count(), self.packed_size()?, entry.datatype.clone())
    }

    fn check_distinct(&self, entry: &Entry) -> Result<(), Error> {
        entry.overlaps.check_distinct(self.count(), || {
            T::MPI_TYPE.packed_size() > 0 && self.copies().has_repeats()
        })
    }

    /// A view to send from `data`, which the list was checked against.
    pub(super) fn view<'d>(&self, data: &'d [T]) -> Result<View<'d>, Error> {
        assert!(data.len() == self.len);
        let items = self.items(data.as_ptr(), &self.entry(Encoding::Fields)?)?;
        // SAFETY: the items lie within `data`, which stays borrowed.
        Ok(unsafe { View::new(items) })
    }

    /// A view to receive into `data`, which the list was checked against.
    pub(super) fn view_mut<'d>(
        &self,
        data: &'d mut [T],
        _: NeedsNoValidation,
    ) -> Result<ViewMut<'d>, Error> {
        assert!(data.len() == self.len);
        let entry = self.entry(Encoding::Fields)?;
        let items = self.items(data.as_mut_ptr(), &entry)?;
        self.check_distinct(&entry)?;
        let receive_datatype = self.receive_datatype(entry)?;
        // SAFETY: the items are distinct, take any bytes and lie within `data`, which stays
        // borrowed.
        Ok(unsafe { ViewMut::new(items, receive_datatype) })
    }

    /// A view of this list to send, and one of `incoming` to receive into. Both must have their
    /// origin at 0, and no repetitions.
    pub(super) fn views<'d, M: List>(
        &self,
        incoming: &CheckedList<'_, M, T>,
        data: &'d mut [T],
        _: NeedsNoValidation,
    ) -> Result<(View<'d>, ViewMut<'d>), Error> {
        assert!(data.len() == self.len && data.len() == incoming.len);
        let (ours, theirs, data) =
            (self.entry(Encoding::Fields)?, incoming.entry(Encoding::Fields)?, data.as_mut_ptr());
        let (sent, received) = (self.items(data, &ours)?, incoming.items(data, &theirs)?);
        incoming.check_distinct(&theirs)?;
        theirs.overlaps.check_disjoint(&ours.overlaps, || {
            T::MPI_TYPE.packed_size() > 0 && self.copies().intersects(incoming.copies())
        })?;
        let receive_datatype = incoming.receive_datatype(theirs)?;
        // SAFETY: as in `view` and `view_mut`, and the two share no element.
        Ok(unsafe { (View::new(sent), ViewMut::new(received, receive_datatype)) })
    }

    /// Packs a list that has no repetitions.
    pub(super) fn pack<'r>(
        &self,
        data: &[T],
        buffer: &'r mut AlignedBuffer,
    ) -> Result<&'r [u8], Error> {
        assert!(data.len() == self.len && self.repetitions.is_none());
        let packed = buffer.get(self.packed_size()?)?;
        // SAFETY: the list was checked against data of this length, the buffer is aligned and has
        // the packed length, and packing fills it.
        unsafe {
            if !packed.is_empty() {
                T::mpi_gather(self.list, data, self.first, packed)?;
            }
            Ok(packed.assume_init_ref())
        }
    }

    /// Unpacks a list that has no repetitions.
    pub(super) fn unpack(&self, message: Received<'_>, data: &mut [T]) -> Result<Status, Error> {
        if let Some(packed @ [_, ..]) = message.packed {
            assert!(data.len() == self.len && self.repetitions.is_none());
            assert!(Ok(packed.len()) == self.packed_size());
            T::mpi_validate(packed)?;
            // SAFETY: as in `pack`, and the elements are valid.
            unsafe { T::mpi_scatter(self.list, packed, data, self.first)? };
        }
        Ok(message.status)
    }
}
