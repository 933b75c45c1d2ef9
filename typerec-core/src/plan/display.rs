//! Showing a plan.

use core::fmt;

use super::{Kind, Plan, Step};

/// The most parts of one sequence, and the most lines, that are shown.
const MAX_PARTS: u64 = 24;
const MAX_LINES: usize = 400;

impl fmt::Display for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}: ", self.origin())?;
        write_step(f, self.root(), 1, &mut 0)
    }
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn write_step(
    f: &mut fmt::Formatter<'_>,
    step: Step<'_>,
    depth: usize,
    lines: &mut usize,
) -> fmt::Result {
    *lines += 1;
    let indent = 2 * depth;
    match step.kind() {
        Kind::Run => return write!(f, "copy {}", step.len()),
        Kind::Loop => write!(f, "loop {} times, stride {}", step.count(), step.stride())?,
        Kind::Table => write!(f, "table of {} offsets", step.count())?,
        Kind::Buckets if step.is_ragged() => {
            return write!(
                f,
                "copy {} runs of varying length, {} in all",
                step.count(),
                step.len()
            );
        }
        Kind::Buckets => {
            write!(f, "{} loops of varying length, stride {}", step.count(), step.stride())?;
        }
        Kind::Sequence => {
            write!(f, "sequence of {}", step.count())?;
            for i in 0..step.count() {
                if i == MAX_PARTS || *lines >= MAX_LINES {
                    return write!(f, "\n{:indent$}and {} more", "", step.count() - i);
                }
                let part = step.part(i);
                write!(f, "\n{:indent$}at {:+}: ", "", part.offset)?;
                write_step(f, part.step, depth + 1, lines)?;
            }
            return Ok(());
        }
    }
    write!(f, "\n{:indent$}", "")?;
    write_step(f, step.child(), depth + 1, lines)
}
