//! The paths of the validated values of a shape, for errors to quote.

use super::{Level, Selection, Shape};

/// Writes a line such as `body.alive` for each validated value, in packed order. Gives the length
/// used, or `None` if `buffer` is too small.
pub const fn write_names(shape: &'static Shape, buffer: &mut [u8]) -> Option<usize> {
    let mut lines = Lines { buffer, used: 0 };
    lines.add(shape.whole(), None);
    if lines.used <= lines.buffer.len() { Some(lines.used) } else { None }
}

/// The name of a member, after those of the members around it.
struct Path<'a> {
    outer: Option<&'a Path<'a>>,
    name: &'static str,
}

struct Lines<'a> {
    buffer: &'a mut [u8],
    used: usize,
}

impl Lines<'_> {
    const fn add(&mut self, selection: Selection, path: Option<&Path<'_>>) {
        if self.used > self.buffer.len() || selection.summary().validated == 0 {
            return;
        }
        match selection.level() {
            Level::Value(_) => {
                match path {
                    Some(path) => self.write_path(path),
                    None => self.write("self"),
                }
                self.write("\n");
            }
            Level::Repeat(repeat) => self.add(repeat.element, path),
            Level::Fields(mut members) => {
                while let [member, later @ ..] = members {
                    self.add(member.selection, Some(&Path { outer: path, name: member.name }));
                    members = later;
                }
            }
        }
    }

    const fn write_path(&mut self, path: &Path<'_>) {
        if let Some(outer) = path.outer {
            self.write_path(outer);
            self.write(".");
        }
        self.write(path.name);
    }

    const fn write(&mut self, text: &str) {
        let start = self.used;
        self.used += text.len();
        if let Some((filled, _)) = self.buffer.split_at_mut_checked(self.used) {
            filled.split_at_mut(start).1.copy_from_slice(text.as_bytes());
        }
    }
}
