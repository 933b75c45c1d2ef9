//! The errors that const evaluation finds in a list.
//!
//! They are passed on as values, and become a panic only in a constant that `layout!` puts in the
//! user's code. That way rustc shows the user's line, without a trace through this crate.

use typerec_core::input::list::Cause;

/// Why a list can't be built.
#[derive(Clone, Copy)]
pub struct ListError {
    cause: &'static str,
    /// The part of the user's list that caused it. It is empty if the whole list did.
    text: &'static str,
    /// Whether a larger buffer might avoid the error.
    pub(super) needs_capacity: bool,
}

impl ListError {
    pub(super) const TOO_LARGE: Self =
        Self { needs_capacity: true, ..Self::new(Cause::TooMuchConstWork.message(), "") };

    pub(super) const UNPROVED: Self = Self::new(
        "`require_optimal`: the tree is not proved optimal within the steps of const evaluation; \
         spell the numbers as literals, so that the macro solves the list, or remove \
         `require_optimal`",
        "",
    );

    pub(super) const fn new(cause: &'static str, text: &'static str) -> Self {
        Self { cause, text, needs_capacity: false }
    }

    /// Fails the build. rustc leaves the functions that track their caller out of its trace.
    #[track_caller]
    pub(super) const fn raise(self) -> ! {
        let parts: &[&str] = if self.text.is_empty() {
            &["in `layout!`: ", self.cause]
        } else {
            &["in `layout!`, at `", self.text, "`: ", self.cause]
        };
        let (mut message, mut len, mut i) = ([0; 1024], 0, 0);
        while i < parts.len() {
            let part = parts[i].as_bytes();
            message.split_at_mut(len).1.split_at_mut(part.len()).0.copy_from_slice(part);
            (len, i) = (len + part.len(), i + 1);
        }
        match str::from_utf8(message.split_at(len).0) {
            Ok(message) => panic!("{}", message),
            Err(_) => panic!("{}", self.cause),
        }
    }
}

/// `?`, which a `const fn` can't use.
macro_rules! attempt {
    ($outcome:expr) => {
        match $outcome {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
pub(super) use attempt;
