//! Mistakes that const evaluation finds.
//!
//! They travel as values, and fail the build only in a constant that `layout!` puts in the user's
//! code. rustc then shows the user's line, and no trace through this crate.

use typerec_core::input::list::Cause;

/// Why a list can't be built.
#[derive(Clone, Copy)]
pub struct Mistake {
    cause: &'static str,
    /// The user's text at which it arose, or nothing.
    text: &'static str,
    /// Whether more room might mend it.
    pub(super) needs_room: bool,
}

impl Mistake {
    pub(super) const TOO_LARGE: Self =
        Self { needs_room: true, ..Self::new(Cause::TooMuchConstWork.message(), "") };

    pub(super) const UNPROVED: Self = Self::new(
        "`require_optimal`: the tree is not proved optimal within the steps of const evaluation; \
         spell the numbers as literals, so that the macro solves the list, or remove \
         `require_optimal`",
        "",
    );

    pub(super) const fn new(cause: &'static str, text: &'static str) -> Self {
        Self { cause, text, needs_room: false }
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
            Err(mistake) => return Err(mistake),
        }
    };
}
pub(super) use attempt;
