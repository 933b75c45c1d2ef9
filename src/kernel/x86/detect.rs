//! Finding the processor's instruction set, once.

use core::sync::atomic::{AtomicU8, Ordering};

/// The instruction sets that there are kernels for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum InstructionSet {
    /// Plain Rust, and the SSE2 that every x86-64 processor has.
    Portable,
    /// SSSE3.
    Ssse3,
    /// AVX2.
    Avx2,
    /// AVX-512 with BW, VL, VBMI and VBMI2. No processor that has these slows down much for them.
    Avx512,
}

/// The best set for which the macro `$has` finds every feature.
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

/// The set that the compiler was told every processor has.
const ENABLED: InstructionSet = best_set!(is_enabled);

/// The discriminant of a set that the processor has, or `u8::MAX` before the first use.
static CURRENT: AtomicU8 = AtomicU8::new(u8::MAX);

impl InstructionSet {
    /// All sets, in the order of their declaration. Each includes those before it.
    pub const ALL: [Self; 4] = [Self::Portable, Self::Ssse3, Self::Avx2, Self::Avx512];

    /// The set that the kernels use. Without `std` it is the one that is enabled at compile time.
    #[inline(always)]
    pub fn current() -> Self {
        if ENABLED == Self::Avx512 || !cfg!(feature = "std") {
            return ENABLED;
        }
        match CURRENT.load(Ordering::Relaxed) {
            3 => Self::Avx512,
            2 => Self::Avx2,
            1 => Self::Ssse3,
            0 => Self::Portable,
            _ => Self::Avx512.limit(),
        }
    }

    /// For tests and benchmarks: keeps all threads to this set or a lesser one, and gives the set
    /// that is then in use. A set that is enabled at compile time stays in use.
    #[cold]
    pub fn limit(self) -> Self {
        #[cfg(feature = "std")]
        use std::is_x86_feature_detected as is_present;

        #[cfg(not(feature = "std"))]
        use is_enabled as is_present;
        let set = best_set!(is_present).min(self).max(ENABLED);
        CURRENT.store(set as u8, Ordering::Relaxed);
        set
    }
}
