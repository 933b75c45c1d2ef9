//! Finding the processor's instruction set, once.

use core::sync::atomic::{AtomicU8, Ordering};

use crate::engine::InstructionSet;

/// The best set of which `$has` finds every feature.
macro_rules! best_set {
    ($has:ident) => {
        if !$has!("ssse3") {
            InstructionSet::Portable
        } else if !$has!("avx2") {
            InstructionSet::Ssse3
        } else if $has!("avx512bw")
            && $has!("avx512vl")
            && $has!("avx512vbmi")
            && $has!("avx512vbmi2")
            && $has!("bmi2")
            && $has!("popcnt")
        {
            InstructionSet::Avx512
        } else {
            InstructionSet::Avx2
        }
    };
}

macro_rules! is_enabled {
    ($feature:tt) => {
        cfg!(target_feature = $feature)
    };
}

/// What the compiler was told that every processor has.
const ENABLED: InstructionSet = best_set!(is_enabled);

/// A set that the processor has, or a greater number before the first use.
static CURRENT: AtomicU8 = AtomicU8::new(u8::MAX);

#[inline(always)]
pub(in crate::engine) fn current() -> InstructionSet {
    if ENABLED == InstructionSet::Avx512 || !cfg!(feature = "std") {
        return ENABLED;
    }
    match CURRENT.load(Ordering::Relaxed) {
        3 => InstructionSet::Avx512,
        2 => InstructionSet::Avx2,
        1 => InstructionSet::Ssse3,
        0 => InstructionSet::Portable,
        _ => limit(InstructionSet::Avx512),
    }
}

#[cold]
pub(in crate::engine) fn limit(most: InstructionSet) -> InstructionSet {
    #[cfg(feature = "std")]
    use std::is_x86_feature_detected as is_present;

    #[cfg(not(feature = "std"))]
    use is_enabled as is_present;
    let set = best_set!(is_present).min(most).max(ENABLED);
    CURRENT.store(set as u8, Ordering::Relaxed);
    set
}
