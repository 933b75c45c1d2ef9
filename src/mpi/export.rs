//! From a tree to an MPI datatype, node for node.
//!
//! Every distance is given in bytes, so the result never depends on the extent that a library
//! would infer. Empty parts are left out, since libraries disagree on how they move the bounds.

use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ffi::c_int;

use mpi::ffi::{MPI_Aint, MPI_Count};
use typerec_core::tree::node::Part;
use typerec_core::tree::{self, Kind, Node, NodeId, Tree};

use super::Error;
use super::construct::{self, Old, bytes};
use super::element::Unit;
use super::library::Owned;
use super::overlap::{parts, span};

/// The datatype of one element, whose extent is its size in Rust.
pub(super) fn element(unit: Unit) -> Result<Owned, Error> {
    let (scalar, size) =
        (Old::Predefined(unit.scalar.handle()), bytes(unit.scalar.size as u64, 1)?);
    let extent = bytes(unit.size as u64, 1)?;
    match unit.fields {
        Some(fields)
            if fields.lowest() < Some(0) && !fields.is_empty()
                || fields.highest() >= Some(unit.size as i64) =>
        {
            Err(Error::WrongDatatype)
        }
        Some(fields) => {
            let selected = Exporter::new(scalar, size, size).export(tree::root(fields))?;
            construct::resized((&*selected).into(), 0, extent)
        }
        None => construct::contiguous((unit.size / unit.scalar.size) as u64, scalar, size),
    }
}

/// The datatype of the elements that `tree` selects, which spans them.
pub(super) fn list(tree: &Tree, unit: Unit) -> Result<Owned, Error> {
    let root = tree::root(tree);
    let (size, packed_size) = (bytes(unit.size as u64, 1)?, bytes(unit.packed_size() as u64, 1)?);
    let is_scalar = unit.fields.is_none() && unit.size == unit.scalar.size;
    let compound = if is_scalar { None } else { Some(element(unit)?) };
    let old = compound.as_ref().map_or(Old::Predefined(unit.scalar.handle()), Old::from);
    let selected = Exporter::new(old, size, packed_size).export(root)?;
    with_extent((&*selected).into(), tree, unit, span(root))
}

/// The datatype `old` of `tree`, from its lowest element on and `extent` elements long.
pub(super) fn with_extent(
    old: Old<'_>,
    tree: &Tree,
    unit: Unit,
    extent: u64,
) -> Result<Owned, Error> {
    let size = bytes(unit.size as u64, 1)?;
    construct::resized(old, bytes(tree.lowest().unwrap_or(0), size)?, bytes(extent, size)?)
}

struct Exporter<'a> {
    element: Old<'a>,
    /// The extent of an element.
    size: MPI_Aint,
    /// The bytes that an element selects.
    packed_size: MPI_Aint,
    /// Shared subtrees stay shared.
    done: BTreeMap<NodeId, Rc<Owned>>,
}

impl<'a> Exporter<'a> {
    fn new(element: Old<'a>, size: MPI_Aint, packed_size: MPI_Aint) -> Self {
        Self { element, size, packed_size, done: BTreeMap::new() }
    }

    /// Bounds were checked for the tree, and the library will trust the datatype, so they must
    /// agree.
    fn export(mut self, root: Node<'_>) -> Result<Rc<Owned>, Error> {
        let size = bytes(root.len(), self.packed_size)?;
        if size == 0 {
            return construct::contiguous(0, self.element, self.size).map(Rc::new);
        }
        let datatype = self.node(root)?;
        let found = construct::footprint(&datatype)?;
        let start = self.bytes(root.lowest())? as MPI_Count;
        let end = (self.bytes(root.highest())? + self.size) as MPI_Count;
        let is_right = found.size == size as MPI_Count
            && found.start >= start
            && found.start.saturating_add(found.len) <= end;
        if is_right { Ok(datatype) } else { Err(Error::WrongDatatype) }
    }

    fn bytes(&self, elements: i64) -> Result<MPI_Aint, Error> {
        bytes(elements, self.size)
    }

    /// The datatype of a node that is not empty.
    fn node(&mut self, node: Node<'_>) -> Result<Rc<Owned>, Error> {
        if let Some(datatype) = self.done.get(&node.id()) {
            return Ok(Rc::clone(datatype));
        }
        // The library computes these bounds without a check.
        self.bytes(node.lowest()).and(self.bytes(node.highest()))?;
        let datatype = Rc::new(match node.kind() {
            Kind::Con => construct::contiguous(node.count(), self.element, self.size),
            Kind::Vec => self.vector(node.count(), node.stride(), node.child()),
            Kind::Idx => {
                construct::indexed_block(&self.offsets(node)?, (&*self.node(node.child())?).into())
            }
            Kind::Strc => self.structure(node, |this, part| this.node(part.child)),
            Kind::VecBuc | Kind::IdxBuc => self.buckets(node),
        }?);
        self.done.insert(node.id(), Rc::clone(&datatype));
        Ok(datatype)
    }

    fn vector(&mut self, count: u64, stride: i64, child: Node<'_>) -> Result<Owned, Error> {
        // The stride of a single copy may be any number.
        let stride = if count == 1 { self.size } else { self.bytes(stride)? };
        construct::vector(count, stride, (&*self.node(child)?).into())
    }

    /// Buckets are blocks of a child whose extent is the substride. Where that is no proper extent,
    /// or a size is no `int`, each bucket is a vector instead.
    fn buckets(&mut self, node: Node<'_>) -> Result<Owned, Error> {
        let lens: Result<Vec<_>, _> =
            parts(node).map(|part| c_int::try_from(part.copies)).collect();
        let (Ok(lens), Ok(extent @ 1..)) = (lens, self.bytes(node.substride())) else {
            return self.structure(node, |this, part| {
                this.vector(part.copies, node.substride(), part.child).map(Rc::new)
            });
        };
        let lower = self.bytes(node.child().lowest())?;
        let child = construct::resized((&*self.node(node.child())?).into(), lower, extent)?;
        construct::indexed(&self.offsets(node)?, &lens, (&child).into())
    }

    fn structure(
        &mut self,
        node: Node<'_>,
        mut member: impl FnMut(&mut Self, Part<'_>) -> Result<Rc<Owned>, Error>,
    ) -> Result<Owned, Error> {
        let members = parts(node).map(|part| member(self, part)).collect::<Result<Vec<_>, _>>()?;
        let members: Vec<_> = members.iter().map(|member| &**member).collect();
        construct::structure(&self.offsets(node)?, &members)
    }

    fn offsets(&self, node: Node<'_>) -> Result<Vec<MPI_Aint>, Error> {
        parts(node).map(|part| self.bytes(part.index)).collect()
    }
}
