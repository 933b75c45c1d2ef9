//! Packers for plans that are static data, but no constant of any type.
//!
//! In generic code such a plan can't be named where the type of the elements is known, so `fixed`
//! can't be instantiated for it. Const evaluation instead links it into a tree of nodes, each of which
//! points to the kernel for its shape. A kernel is always inlined and is called with the address of
//! its node. The optimizer thus reads the bounds and the next kernels from constant data, from the
//! root down, and is left with the code that `fixed` gives.
//!
//! That takes two precautions. A node and a size travel as scalars, which are constants at the moment
//! of inlining. And a kernel has an instance for each depth, since none is inlined into itself.

use typerec_core::plan::{Part, Plan, Step};

use super::choice::{self, Element, Kernel, Listed, Strided};
use super::cursor::{Constant, MAX_FIXED, keep_order};
use super::fixed::{self, MAX_STEPS, for_each_part, is_spelled_out, with_constant};
use super::mask::Mask;
use super::prepared::Prepared;
use super::runs::copy_ragged;
use super::tables::{copy_listed_runs, for_each_bucket, for_each_listed};
use super::tiles::Tiles;
use super::{Cursor, Repeats, Walker};

/// The most nodes of a plan. A shared step has one for each use, and what does not fit is walked.
const MAX_NODES: usize = 256;

/// Copies the step of a node. The cursor must be valid for it.
type Copier<const PACK: bool> = unsafe fn(At, Elements, Cursor<PACK>);

/// A plan with the kernels for its steps.
pub struct Linked {
    pub(crate) plan: Plan<'static>,
    nodes: [Node; MAX_NODES],
}

#[derive(Clone, Copy)]
struct Node {
    /// The step, and where it lies in its parent.
    part: Part<'static>,
    /// The place of its first child, which the others follow.
    children: usize,
    pack: Copiers<true>,
    unpack: Copiers<false>,
}

#[derive(Clone, Copy)]
struct Copiers<const PACK: bool> {
    /// Tries a shuffle or a mask, and else calls `plain`.
    best: Copier<PACK>,
    plain: Copier<PACK>,
    /// Copies one part of a sequence. Behind a pointer, it is inlined only for the parts there are.
    part: unsafe fn(At, usize, Elements, Cursor<PACK>),
}

/// One node of a linked plan.
#[derive(Clone, Copy)]
struct At(&'static Linked, usize);

/// The elements of a slice of `T: Copy`, with the shuffles that were made for their size.
#[derive(Clone, Copy)]
pub(crate) struct Elements {
    pub size: usize,
    pub prepared: Option<&'static Prepared>,
}

impl Linked {
    /// Links a plan, breadth first.
    pub(crate) const fn new(plan: Plan<'static>) -> Self {
        let root = Part { offset: 0, before: 0, copies: 1, step: plan.root() };
        // rustc instantiates every kernel that a constant points to, so spare nodes point to none.
        let spare = Node { part: root, children: 0, pack: Copiers::NONE, unpack: Copiers::NONE };
        let (mut nodes, mut depths) = ([spare; MAX_NODES], [0; MAX_NODES]);
        nodes[0] = Node::leaf(root);
        let (spelled_out, mut at, mut used) = (spelled_out(plan), 0, 1);
        while at < used {
            let (part, depth) = (nodes[at].part, depths[at]);
            if !part.step.is_run()
                && part.step.number() < MAX_STEPS
                && let is_spelled_out = spelled_out[part.step.number()]
                && let Some(children) = children(part.step, is_spelled_out)
                && used + children <= MAX_NODES
            {
                let pack = Copiers::of(part.step, depth, is_spelled_out);
                let unpack = Copiers::of(part.step, depth, is_spelled_out);
                nodes[at] = Node { part, children: used, pack, unpack };
                while used < nodes[at].children + children {
                    let child = part.step.part((used - nodes[at].children) as u64);
                    (nodes[used], depths[used]) = (Node::leaf(child), depth + 1);
                    used += 1;
                }
            }
            at += 1;
        }
        Self { plan, nodes }
    }

    /// Copies the elements of the plan.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the root step, the size is not 0, and the shuffles are for that size.
    #[inline(always)]
    pub(crate) unsafe fn copy<const PACK: bool>(
        &'static self,
        elements: Elements,
        cursor: Cursor<PACK>,
    ) {
        // SAFETY: the first node is the root.
        unsafe { At(self, 0).copy(elements, cursor) }
    }

    /// Copies repeats of the plan.
    ///
    /// # Safety
    ///
    /// As for [`copy`](Self::copy), for the whole loop.
    #[inline(always)]
    pub(crate) unsafe fn copy_repeats<const PACK: bool>(
        &'static self,
        elements: Elements,
        repeats: Repeats,
        cursor: Cursor<PACK>,
    ) {
        let (root, element) = (self.plan.root(), At(self, 0).element(elements));
        // SAFETY: the caller vouches for the loop, and the walker for what it leaves of it.
        unsafe {
            let (rest, cursor) = Walker::new(element).start_repeats(root, repeats, cursor);
            if root.is_run() {
                fixed::strided_runs(rest, element, cursor);
            } else {
                rest.for_each(
                    cursor,
                    #[inline(always)]
                    |cursor| self.copy(elements, cursor),
                );
            }
        }
    }
}

/// Which steps get straight-line code, by their number.
const fn spelled_out(plan: Plan<'_>) -> [bool; MAX_STEPS] {
    let (mut flags, mut number) = ([false; MAX_STEPS], 0);
    while number < MAX_STEPS && plan.step(number).is_some() {
        flags[number] = is_spelled_out(plan, number);
        number += 1;
    }
    flags
}

/// The number of nodes below any step but a run, unless it is walked.
const fn children(step: Step<'_>, is_spelled_out: bool) -> Option<usize> {
    match Kernel::by_shape(step) {
        Kernel::Sequence | Kernel::RaggedRuns if is_spelled_out => Some(step.count() as usize),
        Kernel::Sequence => None,
        Kernel::RaggedRuns => Some(0),
        _ => Some(1),
    }
}

impl Node {
    /// A node that needs no others.
    const fn leaf(part: Part<'static>) -> Self {
        Self { part, children: 0, pack: Copiers::leaf(part), unpack: Copiers::leaf(part) }
    }
}

impl<const PACK: bool> Copiers<PACK> {
    const NONE: Self = Self { best: |_, _, _| {}, plain: |_, _, _| {}, part: |_, _, _, _| {} };

    const fn leaf(part: Part<'_>) -> Self {
        let plain = if part.step.is_run() { run } else { walked };
        Self { best: plain, plain, ..Self::NONE }
    }

    /// The copiers of a step that has [`children`]. No path has a step twice, which bounds the depth.
    const fn of(step: Step<'_>, depth: usize, is_spelled_out: bool) -> Self {
        with_constant!(depth, DEPTH => Kernels::<PACK, DEPTH>::choose(step, is_spelled_out))
            .unwrap()
    }
}

impl At {
    #[inline(always)]
    fn node(self) -> &'static Node {
        &self.0.nodes[self.1 % MAX_NODES]
    }

    #[inline(always)]
    fn step(self) -> Step<'static> {
        self.node().part.step
    }

    #[inline(always)]
    fn child(self, i: usize) -> Self {
        Self(self.0, self.node().children + i)
    }

    #[inline(always)]
    fn element(self, elements: Elements) -> Element {
        Element::new(elements.size, true).under(self.0.plan.root())
    }

    #[inline(always)]
    fn is_streamed(self, element: Element) -> bool {
        choice::is_streamed(self.0.plan.len(), element)
    }

    #[inline(always)]
    fn copiers<const PACK: bool>(self) -> Copiers<PACK> {
        let Node { pack, unpack, .. } = self.node();
        let copiers = if PACK { (&raw const *pack).cast() } else { (&raw const *unpack).cast() };
        // SAFETY: that is the field of this type.
        unsafe { *copiers }
    }

    /// # Safety
    ///
    /// The cursor is valid for the step of the node.
    #[inline(always)]
    unsafe fn copy<const PACK: bool>(self, elements: Elements, cursor: Cursor<PACK>) {
        // SAFETY: the copier is that of the node.
        unsafe { (self.copiers().best)(self, elements, cursor) }
    }
}

// Like those of `Kernels`, these need a cursor that is valid for the step of the node.

#[inline(always)]
unsafe fn run<const PACK: bool>(at: At, elements: Elements, cursor: Cursor<PACK>) {
    let element = at.element(elements);
    // SAFETY: the step is that run.
    unsafe { fixed::copy_run(cursor, element.bytes(at.step().len()), at.is_streamed(element)) }
}

unsafe fn walked<const PACK: bool>(at: At, elements: Elements, cursor: Cursor<PACK>) {
    // SAFETY: the cursor is valid for the step.
    unsafe { Walker::new(at.element(elements)).copy(at.step(), cursor) }
}

/// The kernels of the nodes at one depth. Each needs a cursor that is valid for the step of its node.
struct Kernels<const PACK: bool, const DEPTH: usize>;

impl<const PACK: bool, const DEPTH: usize> Kernels<PACK, DEPTH> {
    const fn choose(step: Step<'_>, is_spelled_out: bool) -> Copiers<PACK> {
        macro_rules! by_width {
            ($kernel:ident) => {
                match step.offsets().bits {
                    16 => Self::$kernel::<16>,
                    32 => Self::$kernel::<32>,
                    _ => Self::$kernel::<64>,
                }
            };
        }
        let plain: Copier<PACK> = match Kernel::by_shape(step) {
            Kernel::StridedRuns => Self::strided_runs,
            Kernel::StridedSteps if Tiles::may_suit(step) => Self::tiles,
            Kernel::StridedSteps | Kernel::Tiles => Self::strided_steps,
            Kernel::ListedRuns => by_width!(listed_runs),
            Kernel::ListedSteps => by_width!(listed_steps),
            Kernel::RaggedRuns if !is_spelled_out => Self::ragged_runs,
            Kernel::RaggedSteps => by_width!(ragged_steps),
            Kernel::RaggedRuns | Kernel::Sequence | Kernel::Run => {
                return Copiers { best: Self::best, plain: Self::sequence, part: Self::part };
            }
        };
        Copiers { best: Self::best, plain, ..Copiers::NONE }
    }

    #[inline(always)]
    unsafe fn best(at: At, elements: Elements, cursor: Cursor<PACK>) {
        let (step, element) = (at.step(), at.element(elements));
        // SAFETY: the shuffles have the outline of the step, and the mask is its own. Only a loop,
        // whose count is not 1, is left half done.
        unsafe {
            if let Some(shuffles) = Prepared::shuffles(elements.prepared, step, PACK) {
                let count = choice::pattern(step, element).count;
                match shuffles.copy(count, cursor) {
                    0 => {}
                    done if done == count => return,
                    done => {
                        let (rest, cursor) = Strided::of(step, element).skip(done, cursor);
                        return Self::repeat_child(at, elements, rest, cursor);
                    }
                }
            } else if let Some(mask) = Mask::of(step, element)
                && mask.copy(cursor)
            {
                return;
            }
            (at.copiers().plain)(at, elements, cursor);
        }
    }

    #[inline(always)]
    unsafe fn repeat_child(at: At, elements: Elements, strided: Strided, cursor: Cursor<PACK>) {
        strided.for_each(
            cursor,
            #[inline(always)]
            // SAFETY: the caller's cursor is at a loop of the child.
            |cursor| unsafe { at.child(0).copy(elements, cursor) },
        );
    }

    #[inline(always)]
    unsafe fn strided_runs(at: At, elements: Elements, cursor: Cursor<PACK>) {
        let element = at.element(elements);
        // SAFETY: the step is that loop.
        unsafe { fixed::strided_runs(Strided::of(at.step(), element), element, cursor) }
    }

    #[inline(always)]
    unsafe fn strided_steps(at: At, elements: Elements, cursor: Cursor<PACK>) {
        let strided = Strided::of(at.step(), at.element(elements));
        // SAFETY: the step is that loop.
        unsafe { Self::repeat_child(at, elements, strided, cursor) }
    }

    #[inline(always)]
    unsafe fn tiles(at: At, elements: Elements, cursor: Cursor<PACK>) {
        // SAFETY: the tiles are the step, and they visit only its runs.
        unsafe {
            match Tiles::of(at.step(), at.element(elements), PACK) {
                Some(tiles) => tiles.copy(Constant(tiles.rows.bytes), cursor),
                None => Self::strided_steps(at, elements, cursor),
            }
        }
    }

    #[inline(always)]
    unsafe fn listed_runs<const BITS: usize>(at: At, elements: Elements, cursor: Cursor<PACK>) {
        let element = at.element(elements);
        let listed = Listed::of(at.step(), element);
        // SAFETY: the width and the runs are those of the table.
        unsafe {
            if listed.bytes <= MAX_FIXED {
                copy_listed_runs::<BITS, PACK>(listed, Constant(listed.bytes), element, cursor);
            } else {
                Self::listed_steps::<BITS>(at, elements, cursor);
            }
        }
    }

    #[inline(always)]
    unsafe fn listed_steps<const BITS: usize>(at: At, elements: Elements, cursor: Cursor<PACK>) {
        // SAFETY: the width is that of the table, each of whose entries is a copy of the child.
        unsafe {
            for_each_listed::<BITS, PACK>(
                Listed::of(at.step(), at.element(elements)),
                cursor,
                #[inline(always)]
                |cursor| at.child(0).copy(elements, cursor),
            );
        }
    }

    #[inline(always)]
    unsafe fn ragged_runs(at: At, elements: Elements, cursor: Cursor<PACK>) {
        // SAFETY: the buckets are the step.
        unsafe { copy_ragged(&Listed::of(at.step(), at.element(elements)), cursor) }
    }

    #[inline(always)]
    unsafe fn ragged_steps<const BITS: usize>(at: At, elements: Elements, cursor: Cursor<PACK>) {
        let (step, element) = (at.step(), at.element(elements));
        // SAFETY: the width is that of the buckets, each of which is a loop of the child.
        unsafe {
            for_each_bucket::<BITS, PACK>(
                Listed::of(step, element),
                cursor,
                #[inline(always)]
                |cursor, count| {
                    let bucket = Strided { count, ..Strided::of(step, element) };
                    if !(step.child().is_run() && bucket.copy_bucket(element, cursor)) {
                        Self::repeat_child(at, elements, bucket, cursor);
                    }
                },
            );
        }
    }

    /// A loop would hide the kernels of the parts until it was unrolled.
    #[inline(always)]
    unsafe fn sequence(at: At, elements: Elements, cursor: Cursor<PACK>) {
        let (count, part) = (at.step().count(), at.copiers().part);
        macro_rules! parts {
            ($($i:literal)*) => {$(
                if count == $i {
                    return;
                }
                // SAFETY: the step has this part.
                unsafe { part(at, $i, elements, cursor) };
            )*};
        }
        for_each_part!(parts!());
    }

    #[inline(always)]
    unsafe fn part(at: At, i: usize, elements: Elements, cursor: Cursor<PACK>) {
        let (child, element) = (at.child(i), at.element(elements));
        let (part, is_streamed) = (child.node().part, at.is_streamed(element));
        let cursor = cursor.at(element.offset(part.offset), element.bytes(part.before));
        // SAFETY: the part lies there, and a wider move stays within the step.
        unsafe {
            if part.step.is_run() {
                let bytes = choice::move_of_part(at.step(), part, element, PACK);
                fixed::copy_run(cursor, bytes, is_streamed);
            } else {
                child.copy(elements, cursor);
            }
        }
        if is_streamed {
            keep_order();
        }
    }
}
