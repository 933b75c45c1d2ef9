//! Turning a small static plan into loops with constant bounds around a closure.
//!
//! A type stands for each step: [`Root`] for the plan's root, and [`Child`] for a step below another.
//! As in the specializer of copies, a step names the code of its children by function pointers that
//! are constants, so rustc instantiates only the functions that the plan needs.

use core::marker::PhantomData;

use typerec_core::plan::{Kind, Part, Step};

use super::batch::Entries;
use super::{Position, Visitor, visit_run, visit_step};
use crate::exec::HasPlan;

/// The most steps that get code of their own, counting each use of a step. Larger plans are walked.
const MAX_STEPS: usize = 64;

/// Like [`visit`](super::visit), for the plan of `P`.
///
/// # Safety
///
/// As for `visit`.
#[inline(always)]
pub(crate) unsafe fn visit_static<P: HasPlan, V: Visitor>(
    first: usize,
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
) {
    let at = Position { data: first, packed: 0 };
    // SAFETY: the caller vouches for the position.
    unsafe { (const { Code::<Root<P>, V>::of_root() })(source, target, visitor, at) }
}

/// A type that stands for a step, and for one of its parts if it is a sequence.
trait HasStep {
    const STEP: Step<'static>;
    const PART: u64 = 0;
}

struct Root<P>(PhantomData<P>);

impl<P: HasPlan> HasStep for Root<P> {
    const STEP: Step<'static> = P::PLAN.root();
}

/// The step that the part of `S` copies.
struct Child<S>(PhantomData<S>);

impl<S: HasStep> HasStep for Child<S> {
    const STEP: Step<'static> = S::STEP.part(S::PART).step;
}

/// The step of `S`, at its next part.
struct Next<S>(PhantomData<S>);

impl<S: HasStep> HasStep for Next<S> {
    const STEP: Step<'static> = S::STEP;
    const PART: u64 = S::PART + 1;
}

/// Visits a step. The position must be valid for it.
type Function<V> =
    unsafe fn(&[<V as Visitor>::Source], &mut [<V as Visitor>::Target], &mut V, Position);

/// The code for the step of `S`. Each of its unsafe functions is a [`Function`].
struct Code<S, V>(PhantomData<(S, V)>);

impl<S: HasStep, V: Visitor> Code<S, V> {
    const COUNT: usize = S::STEP.count() as usize;
    const CHILD_LEN: usize = S::STEP.child().len() as usize;
    const OFFSETS: Entries<'static> = Entries::of(S::STEP.offsets(), Self::COUNT);

    const fn of_root() -> Function<V> {
        if count_steps(S::STEP, 0) <= MAX_STEPS { Self::of_step() } else { Self::walked }
    }

    const fn of_step() -> Function<V> {
        match S::STEP.kind() {
            Kind::Run => Self::run,
            Kind::Loop => Self::strided,
            Kind::Sequence => Self::parts,
            _ if S::STEP.has_wide_columns() => Self::walked,
            Kind::Table => Self::table,
            Kind::Buckets => Self::buckets,
        }
    }

    const fn of_later_parts() -> Function<V> {
        if S::PART + 1 < S::STEP.count() { Code::<Next<S>, V>::parts } else { |_, _, _, _| {} }
    }

    #[inline]
    unsafe fn walked(
        source: &[V::Source],
        target: &mut [V::Target],
        visitor: &mut V,
        at: Position,
    ) {
        // SAFETY: the caller vouches for the same.
        unsafe { visit_step(source, target, visitor, S::STEP, at) }
    }

    #[inline(always)]
    unsafe fn child(source: &[V::Source], target: &mut [V::Target], visitor: &mut V, at: Position) {
        // SAFETY: the caller's position is that of a copy of the child.
        unsafe { (const { Code::<Child<S>, V>::of_step() })(source, target, visitor, at) }
    }

    #[inline(always)]
    unsafe fn run(source: &[V::Source], target: &mut [V::Target], visitor: &mut V, at: Position) {
        // SAFETY: the step is this run.
        unsafe { visit_run(source, target, visitor, const { S::STEP.len() as usize }, at) }
    }

    #[inline(always)]
    unsafe fn strided(
        source: &[V::Source],
        target: &mut [V::Target],
        visitor: &mut V,
        at: Position,
    ) {
        for i in 0..Self::COUNT {
            let at = at.plus(i as i64 * const { S::STEP.stride() }, i * Self::CHILD_LEN);
            // SAFETY: a copy of the child lies there.
            unsafe { Self::child(source, target, visitor, at) };
        }
    }

    #[inline(always)]
    unsafe fn table(source: &[V::Source], target: &mut [V::Target], visitor: &mut V, at: Position) {
        let lowest = at.plus(const { S::STEP.bias() }, 0);
        for (i, offset) in Self::OFFSETS.iter().enumerate() {
            let at = lowest.plus(offset.into(), i * Self::CHILD_LEN);
            // SAFETY: a copy of the child lies there.
            unsafe { Self::child(source, target, visitor, at) };
        }
    }

    #[inline(always)]
    unsafe fn buckets(
        source: &[V::Source],
        target: &mut [V::Target],
        visitor: &mut V,
        at: Position,
    ) {
        let (lowest, mut done) = (at.plus(const { S::STEP.bias() }, 0), 0);
        let ends = const { Entries::of(S::STEP.ends(), Self::COUNT) };
        for (offset, end) in Self::OFFSETS.iter().zip(ends.iter()) {
            let bucket = lowest.plus(offset.into(), done as usize * Self::CHILD_LEN);
            for i in 0..(end - done) as usize {
                let at = bucket.plus(i as i64 * const { S::STEP.stride() }, i * Self::CHILD_LEN);
                // SAFETY: a copy of the child lies there.
                unsafe { Self::child(source, target, visitor, at) };
            }
            done = end;
        }
    }

    /// Visits the parts of a sequence from that of `S` on.
    #[inline(always)]
    unsafe fn parts(source: &[V::Source], target: &mut [V::Target], visitor: &mut V, at: Position) {
        let Part { offset, before, .. } = const { S::STEP.part(S::PART) };
        // SAFETY: the part lies there, and the later ones count from the same position.
        unsafe {
            Self::child(source, target, visitor, at.plus(offset, before as usize));
            (const { Self::of_later_parts() })(source, target, visitor, at);
        }
    }
}

/// Adds the steps in and below `step` to `counted`, but stops soon after [`MAX_STEPS`].
const fn count_steps(step: Step<'_>, mut counted: usize) -> usize {
    let children = match step.kind() {
        Kind::Run => 0,
        Kind::Sequence => step.count(),
        _ => 1,
    };
    let mut i = 0;
    counted += 1;
    while i < children && counted <= MAX_STEPS {
        counted = count_steps(step.part(i).step, counted);
        i += 1;
    }
    counted
}
