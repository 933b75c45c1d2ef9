//! Lists in generic code whose constants differ between the closures that each get a copy of them,
//! as those from a procedural macro with a counter do.

use std::panic::{AssertUnwindSafe, catch_unwind};

use typerec::__private::Deferred;
use typerec::prelude::*;

use crate::check::on_each_set;

/// The crate, except that a list in generic code is left as its two closures.
mod apart {
    pub use typerec::*;

    pub mod __private {
        pub use typerec::__private::*;

        pub struct Deferred;

        impl Deferred {
            #[allow(clippy::new_ret_no_self)]
            pub const unsafe fn new<P, S>(plan: P, solution: S) -> (P, S) {
                (plan, solution)
            }
        }
    }
}

trait Expansion {
    const STEP: i64;
    const UNUSED: i64;
}

struct With<const STEP: i64, const UNUSED: i64>;

impl<const STEP: i64, const UNUSED: i64> Expansion for With<STEP, UNUSED> {
    const STEP: i64 = STEP;
    const UNUSED: i64 = UNUSED;
}

/// A list with the plan of `A`, and the tree of `B`.
fn mixed<A: Expansion, B: Expansion>() -> impl List {
    let (plan, _) = layout![
        #[layout(crate = apart)]
        for i in 0..200 {
            i * (A::STEP % 7 + 3) + 0 * A::UNUSED
        }
    ];
    let (_, solution) = layout![
        #[layout(crate = apart)]
        for i in 0..200 {
            i * (B::STEP % 7 + 3) + 0 * B::UNUSED
        }
    ];
    // SAFETY: the two listings differ only in the names of their constants.
    unsafe { Deferred::new(plan, solution) }
}

/// Checks that a list packs by its plan, and says whether its tree is taken to belong to that.
fn check(list: &impl List, stride: i64) -> bool {
    let expected = Vec::from_iter((0..200).map(|i| i * stride));
    on_each_set(|bench| bench.check_list::<1>(list, &expected, 0));
    catch_unwind(AssertUnwindSafe(|| list.typerec_tree().len())).is_ok()
}

#[test]
fn one_constant_that_differs_is_always_noticed() {
    // As unsigned words, these two differ by the largest prime of 64 bits.
    assert!(!check(&mixed::<With<-1, 0>, With<58, 0>>(), 2));
}

#[test]
fn packing_follows_the_plan_even_if_fingerprints_collide() {
    const MULTIPLIER: i64 = 0x9e37_79b9_7f4a_7c15_u64 as i64;
    assert!(check(&mixed::<With<2, MULTIPLIER>, With<3, 0>>(), 5), "they should collide");
}
