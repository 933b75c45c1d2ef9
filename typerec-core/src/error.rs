//! Why a tree can't be built.

use core::fmt;

/// Why a list or a tree was refused.
///
/// ```
/// # use typerec_core::{error::TreeError, options::Options, solve::reconstruct};
/// assert_eq!(reconstruct(&[i64::MIN, i64::MAX], &Options::new()), Err(TreeError::Overflow));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeError {
    /// A displacement, or the distance between two of them, does not fit in an `i64`.
    Overflow,
    /// The tree has more than `i64::MAX` displacements.
    TooLong,
    /// The tree has more than 128 levels.
    TooDeep,
    /// The list has more than 2²⁵ displacements.
    ListTooLong,
    /// The tree's nodes and lists need more memory than the limit allows.
    TooLarge,
    /// The builder of `typerec-core` was misused. No function of `typerec` gives this.
    #[doc(hidden)]
    Malformed,
}

/// The cause in words. Const evaluation can panic with this, but can't use `Display`.
pub const fn message(error: TreeError) -> &'static str {
    match error {
        TreeError::Overflow => {
            "a displacement, or the distance between two displacements, overflows i64"
        }
        TreeError::TooLong => "the number of displacements overflows i64",
        TreeError::TooDeep => "the tree is nested deeper than the limit of 128 levels",
        TreeError::ListTooLong => {
            "the list is longer than the limit of 33,554,432 displacements; \
             split it, or describe its regular parts as a tree"
        }
        TreeError::TooLarge => {
            "the tree's nodes and lists are larger than the limit; split the layout into several"
        }
        TreeError::Malformed => {
            "the builder was given a node or a mark that is not its own, or a negative bucket size"
        }
    }
}

impl fmt::Display for TreeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(message(*self))
    }
}

impl core::error::Error for TreeError {}
