//! Builds the MPI datatype of a tree, with one constructor for each node.
//!
//! Libraries disagree on the extent that they infer for a type. So distances are given in bytes,
//! an extent is only relied on after asking the library for it, and empty parts are left out.
//!
//! The datatype of a subtree starts at 0, and its parent adds the shift. For example,
//! `vec(2,9,idx(2,<4,6>,con(1)))` is built as `vec(2,9,idx(2,<0,2>,con(1)))`, shifted by 4. The
//! reason is ROMIO, which loses the shift of a contiguous type that starts below 0.

use alloc::collections::btree_map::{BTreeMap, Entry};
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ffi::c_int;

use mpi::ffi::MPI_Aint;
use typerec_core::tree::node::Part;
use typerec_core::tree::{self, Kind, Node, NodeId, Tree};

use super::construct::{self, Bounds, Member, OldType, bytes};
use super::element_type::{Contents, ElementType};
use super::fields::Encoding;
use super::library::{Datatype, MayCall, OwnedDatatype};
use super::overlap::parts;
use super::{Element, Error};

impl Datatype {
    /// Builds and commits the MPI datatype of a [`typerec::Datatype`](crate::Datatype), with that
    /// type's own lower bound and extent. Its displacements and bounds count elements of `T`, so
    /// use `u8` for a type that was built from `bytes_of`.
    ///
    /// Each call normalizes the tree and builds a new datatype, so keep the result.
    ///
    /// # Errors
    ///
    /// If this thread may not call MPI now, or [`Error::TooLarge`].
    ///
    #[doc = example!(
        "use typerec::{Datatype, Order};",
        "",
        "// The middle of a 4 x 4 array. Its extent is the whole array, as a file view needs.",
        "let middle = Datatype::element().subarray(&[4, 4], &[2, 2], &[1, 1], Order::C).unwrap();",
        "let file_type = typerec::mpi::Datatype::new::<f64>(&middle)?;",
        "assert!(world.pack_size(1, &file_type) >= 32);",
    )]
    pub fn new<T: Element>(datatype: &crate::Datatype) -> Result<Self, Error> {
        let may_call = MayCall::check()?;
        let placement = Placement {
            origin: 0,
            lower_bound: datatype.lower_bound(),
            extent: datatype.extent().into(),
        };
        // If the solver refuses the tree, the given one is still correct.
        let solution = crate::normalize(datatype.tree(), &crate::Options::new());
        let tree = solution.as_ref().map_or(datatype.tree(), |solution| solution.tree());
        may_call.commit(|| list(tree, T::MPI_TYPE, Encoding::Fields, placement))
    }
}

/// Where a datatype starts and ends, in the displacements of its tree.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    /// The displacement at the address of the buffer. It is 0, or else equal to `lower_bound`.
    pub(super) origin: i64,
    pub(super) lower_bound: i64,
    pub(super) extent: i128,
}

/// The datatype of the elements that `tree` selects.
pub(super) fn list(
    tree: &Tree,
    element: ElementType,
    encoding: Encoding,
    placement: Placement,
) -> Result<OwnedDatatype, Error> {
    let compound;
    let old = match element.contents {
        Contents::Scalars(scalar) if scalar.size() == element.size => OldType::Predefined(scalar),
        _ => {
            compound = element.build(encoding)?;
            OldType::from(&compound)
        }
    };
    let mut exporter = Exporter {
        element: old,
        size: bytes(element.size as u64, 1)?,
        packed_size: bytes(element.packed_size() as u64, 1)?,
        subtrees: BTreeMap::new(),
    };
    let (root, Placement { origin, lower_bound, extent }) = (tree::root(tree), placement);
    let bounds = Bounds {
        lower: exporter.distance(origin, lower_bound)?,
        extent: bytes(extent, exporter.size)?,
    };
    if root.is_empty() || element.packed_size() == 0 {
        return construct::empty(bounds);
    }
    if bounds.lower != 0 {
        let unresized = exporter.export(root, origin)?;
        if Bounds::of((&unresized).into())? == bounds {
            return Ok(unresized);
        }
    }
    // A resize takes no lower bound but 0. So build the type from its lower bound on, resize it,
    // and then shift it into place.
    let from_lower_bound = exporter.export(root, lower_bound)?;
    let resized = construct::resized((&from_lower_bound).into(), bounds.extent)?;
    let datatype = construct::shifted(resized, bounds.lower)?;
    if Bounds::of((&datatype).into())? == bounds { Ok(datatype) } else { Err(Error::WrongDatatype) }
}

/// The first displacement of a node that is not empty.
fn first(node: Node<'_>) -> i64 {
    match node.kind() {
        Kind::Con => 0,
        _ => parts(node).next().map_or(0, first_of_part),
    }
}

fn first_of_part(part: Part<'_>) -> i64 {
    part.index.wrapping_add(first(part.child))
}

struct Exporter<'a> {
    element: OldType<'a>,
    /// The bytes from one element to the next, which need not be the extent of `element`.
    size: MPI_Aint,
    /// The bytes that an element selects.
    packed_size: MPI_Aint,
    /// The datatypes of the subtrees that were built so far.
    subtrees: BTreeMap<NodeId, Rc<OwnedDatatype>>,
}

impl Exporter<'_> {
    /// Like [`build`](Self::build) for a whole tree, and checked against its size and range.
    fn export(&mut self, root: Node<'_>, origin: i64) -> Result<OwnedDatatype, Error> {
        let size = bytes(root.len(), self.packed_size)?;
        let datatype = self.build(root, origin)?;
        let start = self.distance(origin, root.lowest())?;
        let end = self.distance(origin, root.highest())? + self.size;
        construct::check_footprint(&datatype, size, start..end)?;
        Ok(datatype)
    }

    /// The bytes from one displacement to another.
    fn distance(&self, from: i64, to: i64) -> Result<MPI_Aint, Error> {
        bytes(i128::from(to) - i128::from(from), self.size)
    }

    /// The datatype of a subtree that is not empty, with its first displacement at 0. It is built
    /// once, however many parents it has.
    fn subtree(&mut self, node: Node<'_>) -> Result<Rc<OwnedDatatype>, Error> {
        if let Some(datatype) = self.subtrees.get(&node.id()) {
            return Ok(Rc::clone(datatype));
        }
        let datatype = Rc::new(self.build(node, first(node))?);
        self.subtrees.insert(node.id(), Rc::clone(&datatype));
        Ok(datatype)
    }

    /// The datatype of a node that is not empty, with the displacement `origin` at 0.
    fn build(&mut self, node: Node<'_>, origin: i64) -> Result<OwnedDatatype, Error> {
        // The library computes these bounds with no check for overflow.
        self.distance(origin, node.lowest()).and(self.distance(origin, node.highest()))?;
        let from_first = match node.kind() {
            Kind::Con => self.contiguous(node.count())?,
            Kind::Vec => self.vector(node.count(), node.stride(), node.child())?,
            Kind::Idx if node.count() == 1 => self.build(node.child(), first(node.child()))?,
            Kind::Idx => {
                let child = self.subtree(node.child())?;
                return construct::indexed_block(&self.offsets(node, origin)?, (&*child).into());
            }
            Kind::Strc => {
                return self.structure(node, origin, |this, part| this.subtree(part.child));
            }
            Kind::VecBuc | Kind::IdxBuc => return self.buckets(node, origin),
        };
        construct::shifted(from_first, self.distance(origin, first(node))?)
    }

    fn contiguous(&self, count: u64) -> Result<OwnedDatatype, Error> {
        if Bounds::of(self.element)?.extent == self.size {
            construct::contiguous(count, self.element, self.size)
        } else {
            construct::vector(count, self.size, self.element)
        }
    }

    fn vector(&mut self, count: u64, stride: i64, child: Node<'_>) -> Result<OwnedDatatype, Error> {
        // The stride of a single copy means nothing, and may be too large to give in bytes.
        let stride = if count == 1 { self.size } else { bytes(stride, self.size)? };
        construct::vector(count, stride, (&*self.subtree(child)?).into())
    }

    /// If the substride is the extent of the child, buckets are the blocks of an `hindexed`.
    /// Otherwise each bucket is a vector in a struct, and buckets of one length share that vector.
    fn buckets(&mut self, node: Node<'_>, origin: i64) -> Result<OwnedDatatype, Error> {
        let child = self.subtree(node.child())?;
        let lens: Result<Vec<_>, _> =
            parts(node).map(|part| c_int::try_from(part.copies)).collect();
        if let Ok(lens) = lens
            && Ok(Bounds::of((&*child).into())?.extent) == bytes(node.substride(), self.size)
        {
            return construct::indexed(&self.offsets(node, origin)?, &lens, (&*child).into());
        }
        let mut vectors = BTreeMap::new();
        self.structure(node, origin, |this, part| {
            Ok(Rc::clone(match vectors.entry(part.copies) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    entry.insert(Rc::new(this.vector(part.copies, node.substride(), part.child)?))
                }
            }))
        })
    }

    /// A struct with one member for each part. `member` builds it with its first displacement at 0.
    fn structure(
        &mut self,
        node: Node<'_>,
        origin: i64,
        mut member: impl FnMut(&mut Self, Part<'_>) -> Result<Rc<OwnedDatatype>, Error>,
    ) -> Result<OwnedDatatype, Error> {
        let members = parts(node)
            .zip(self.offsets(node, origin)?)
            .map(|(part, offset)| Ok(Member::Derived { offset, datatype: member(self, part)? }));
        construct::structure(&members.collect::<Result<Vec<_>, Error>>()?)
    }

    /// The bytes from `origin` to the first displacement of each part.
    fn offsets(&self, node: Node<'_>, origin: i64) -> Result<Vec<MPI_Aint>, Error> {
        parts(node).map(|part| self.distance(origin, first_of_part(part))).collect()
    }
}
