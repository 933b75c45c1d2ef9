//! Builds the source tree of a shape: its byte offsets, as the solver and the planner take them.
//!
//! For `#[repr(C)] struct S { a: u8, b: u32, c: u32 }` that is `strc(2,<0,4>,<con(1),con(8)>)`.
//! A number that is packed in reverse byte order is its offsets backwards, such as `vec(4,-1,con(1))`.

use super::{Level, Repeat, Selection, Shape};
use crate::tree::{Builder, Mark, NodeId};

/// Builds the offsets of the selected bytes, in packed order, with adjacent bytes joined into runs.
pub const fn source_tree(shape: &'static Shape, out: &mut Builder<'_>) -> NodeId {
    let Shifted { shift, node } = place(shape.whole(), out);
    out.shift(shift as i64, node)
}

/// A node and a shift that has not been applied yet. A parent `strc` can add the shift to its own
/// index, which saves a node.
#[derive(Clone, Copy)]
struct Shifted {
    shift: usize,
    node: NodeId,
}

const fn place(selection: Selection, out: &mut Builder<'_>) -> Shifted {
    let mut sequence = Sequence { mark: out.mark(), parts: 0, last: None, start: 0, len: 0 };
    sequence.add(selection, 0, out);
    sequence.end_run(out);
    match sequence.last {
        None => Shifted { shift: 0, node: NodeId::EMPTY },
        Some(only) if sequence.parts == 1 => {
            out.discard(sequence.mark);
            only
        }
        Some(_) => Shifted { shift: 0, node: out.strc(sequence.mark) },
    }
}

/// A `strc` under construction. The run `start..start + len` is not pushed yet, since the next
/// field may extend it.
struct Sequence {
    mark: Mark,
    parts: usize,
    last: Option<Shifted>,
    start: usize,
    len: usize,
}

impl Sequence {
    const fn add(&mut self, selection: Selection, at: usize, out: &mut Builder<'_>) {
        let summary = selection.summary();
        if summary.is_run && !summary.swaps.any {
            return self.add_run(at, summary.size, out);
        }
        match selection.level() {
            // Any other value is a run.
            Level::Value(_) => self.add_reversed(at, summary.size, out),
            Level::Repeat(repeat) => self.add_repeat(repeat, at, out),
            Level::Fields(mut members) => {
                while let [member, later @ ..] = members {
                    self.add(selection.member(member), at + member.offset, out);
                    members = later;
                }
            }
        }
    }

    const fn add_repeat(&mut self, repeat: Repeat, at: usize, out: &mut Builder<'_>) {
        let Repeat { offset, count, stride, element } = repeat;
        let (at, summary) = (at + offset, element.summary());
        if count == 1 {
            self.add(element, at, out);
        } else if summary.is_run && !summary.swaps.any && summary.size == stride {
            self.add_run(at, count * stride, out);
        } else {
            self.end_run(out);
            let Shifted { shift, node } = place(element, out);
            let node = out.vec(count as u64, stride as i64, node);
            self.push(Shifted { shift: at + shift, node }, out);
        }
    }

    const fn add_reversed(&mut self, start: usize, len: usize, out: &mut Builder<'_>) {
        self.end_run(out);
        let byte = out.con(1);
        let node = out.vec(len as u64, -1, byte);
        self.push(Shifted { shift: start + len - 1, node }, out);
    }

    const fn add_run(&mut self, start: usize, len: usize, out: &mut Builder<'_>) {
        if len > 0 && start != self.start + self.len {
            self.end_run(out);
            self.start = start;
        }
        self.len += len;
    }

    const fn end_run(&mut self, out: &mut Builder<'_>) {
        if self.len > 0 {
            let node = out.con(self.len as u64);
            self.push(Shifted { shift: self.start, node }, out);
            self.len = 0;
        }
    }

    const fn push(&mut self, part: Shifted, out: &mut Builder<'_>) {
        out.push_child(part.shift as i64, part.node);
        self.parts += 1;
        self.last = Some(part);
    }
}
