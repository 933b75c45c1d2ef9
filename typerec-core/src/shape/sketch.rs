//! From a shape to a tree of its byte offsets.

use super::{Level, Repeat, Selection, Shape};
use crate::tree::{Builder, Mark, NodeId};

/// Builds the offsets of the selected bytes, in packed order, with bytes that abut fused into runs.
pub const fn sketch(shape: &'static Shape, out: &mut Builder<'_>) -> NodeId {
    let Placed { shift, node } = place(shape.whole(), out);
    out.shift(shift as i64, node)
}

/// A node whose shift is left to its parent, which can often take it in for nothing.
#[derive(Clone, Copy)]
struct Placed {
    shift: usize,
    node: NodeId,
}

const fn place(selection: Selection, out: &mut Builder<'_>) -> Placed {
    let mut sequence = Sequence { mark: out.mark(), parts: 0, last: None, start: 0, len: 0 };
    sequence.add(selection, 0, out);
    sequence.end_run(out);
    match sequence.last {
        None => Placed { shift: 0, node: NodeId::EMPTY },
        Some(only) if sequence.parts == 1 => {
            out.discard(sequence.mark);
            only
        }
        Some(_) => Placed { shift: 0, node: out.strc(sequence.mark) },
    }
}

/// The parts of one `strc`, whose last run may still grow.
struct Sequence {
    mark: Mark,
    parts: usize,
    last: Option<Placed>,
    start: usize,
    len: usize,
}

impl Sequence {
    const fn add(&mut self, selection: Selection, at: usize, out: &mut Builder<'_>) {
        let facts = selection.facts();
        if facts.is_run {
            return self.add_run(at, facts.size, out);
        }
        match selection.level() {
            Level::Value(_) => self.add_run(at, facts.size, out),
            Level::Repeat(repeat) => self.add_repeat(repeat, at, out),
            Level::Fields(mut members) => {
                while let [member, later @ ..] = members {
                    self.add(member.selection, at + member.offset, out);
                    members = later;
                }
            }
        }
    }

    const fn add_repeat(&mut self, repeat: Repeat, at: usize, out: &mut Builder<'_>) {
        let Repeat { offset, count, stride, element } = repeat;
        let (at, facts) = (at + offset, element.facts());
        if count == 1 {
            self.add(element, at, out);
        } else if facts.is_run && facts.size == stride {
            self.add_run(at, count * stride, out);
        } else {
            self.end_run(out);
            let Placed { shift, node } = place(element, out);
            let node = out.vec(count as u64, stride as i64, node);
            self.push(Placed { shift: at + shift, node }, out);
        }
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
            self.push(Placed { shift: self.start, node }, out);
            self.len = 0;
        }
    }

    const fn push(&mut self, part: Placed, out: &mut Builder<'_>) {
        out.push_child(part.shift as i64, part.node);
        self.parts += 1;
        self.last = Some(part);
    }
}
