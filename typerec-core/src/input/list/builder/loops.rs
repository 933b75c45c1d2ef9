//! Loops whose variable no Rust expression names, so that one pass can stand for many iterations.
//!
//! This is the evaluator's loop turned inside out: generated code has the body, and asks for the
//! value of each pass. What the evaluator keeps in its call frames is a stack of [`Frame`]s here. A
//! range starts with one frame. A period, or a step of a nested list, adds another.

use alloc::vec;
use alloc::vec::Vec;

use super::{ListBuilder, MAX_WORK, Number, Range};
use crate::input::list::region::{MIN_USEFUL_REGION, Register};
use crate::input::list::{Cause, LITERAL, Progression};
use crate::plan::{Kind, Opened, PlanBuf, Step};

/// The work of a pass, in iterations that take as long.
pub(super) const PASS_WORK: u64 = 32;
/// A loop that has had this much work, in this many irregular iterations, is refused if the rest of
/// it would pass the limit at that rate.
const FORECAST_WORK: u64 = 1 << 22;
const FORECAST_ITERATIONS: i128 = 1024;

/// A loop in progress. `'p` is the lifetime of the plan that it goes through, if it does.
pub struct Loop<'p> {
    /// The values that can be handed out as they are, and the register of their slopes.
    next: i64,
    step: i64,
    left: u64,
    register: usize,
    /// The register of the loop's variable.
    variable: usize,
    frames: Vec<Frame<'p>>,
    /// The axes of the loops around this one.
    pub(super) outer_axes: usize,
    /// How often the body has read a value that may differ in the next iteration.
    pub(super) doubts: u64,
    may_skip: bool,
    /// The work before the current iteration.
    pub(super) work: u64,
}

/// Copies of `body` at some values. If `is_parts`, it is the parts of one copy instead.
struct Frame<'p> {
    values: Progression,
    body: Step<'p>,
    is_parts: bool,
    done: i128,
    /// The copies that one pass covers.
    period: i128,
    /// The output of the pass that is running.
    pass: Option<Opened>,
    /// How many periods in a row no region has covered, and how many more to run before the next try.
    irregular: i128,
    wait: i128,
    /// The work before this frame, and the loop's doubts at its last try.
    work: u64,
    doubts: u64,
}

impl<'p> Frame<'p> {
    fn new(values: Progression, body: Step<'p>, work: u64) -> Self {
        let (is_parts, done, period, pass, irregular, wait) = (false, 0, 1, None, 0, 0);
        Self { values, body, is_parts, done, period, pass, irregular, wait, work, doubts: 0 }
    }

    /// The frame of a step whose first element is at `first`.
    fn of_step(step: Step<'p>, first: i128, work: u64) -> Self {
        let (count, stride, body) = match step.kind() {
            Kind::Run => (step.len(), 1, Step::run(1)),
            Kind::Loop => (step.count(), step.stride(), step.child()),
            _ => (step.count(), 0, step),
        };
        let values = Progression { first, step: stride.into(), count: count.into() };
        let is_parts = !matches!(step.kind(), Kind::Run | Kind::Loop);
        Self { is_parts, ..Self::new(values, body, work) }
    }
}

impl Loop<'_> {
    #[inline(always)]
    fn new(variable: usize, outer_axes: usize, work: u64) -> Self {
        let (next, step, left, register, frames) = (0, 0, 0, LITERAL, Vec::new());
        let (doubts, may_skip) = (0, true);
        Self { next, step, left, register, variable, frames, outer_axes, doubts, may_skip, work }
    }
}

/// The items that a loop goes through, while they are collected.
pub struct OpenSource {
    part: Opened,
    /// What the open axes have emitted before.
    strides: Vec<Option<i64>>,
}

impl ListBuilder {
    /// A loop over a range. If it has at most `short` values, it is not worth a pass of its own.
    #[inline(always)]
    pub fn over_range(&mut self, variable: usize, range: Range, short: u8) -> Loop<'static> {
        let mut each = Loop::new(variable, self.region.open, self.work);
        let Progression { first, step, count } = range.values;
        if count == 0 || count <= short.into() && self.region.live == 0 {
            (each.next, each.step, each.left) = (first as i64, step as i64, count as u64);
            self.work += each.left;
        } else {
            each.frames = self.first_frame(variable, range);
        }
        each
    }

    fn first_frame(&mut self, variable: usize, range: Range) -> Vec<Frame<'static>> {
        let (moves, open) = (self.registers[range.register].moves, self.region.open);
        self.registers[variable].moves = moves;
        for axis in 0..open {
            self.registers[variable].slopes[axis] = self.registers[range.register].slopes[axis];
        }
        vec![Frame::new(range.values, Step::run(1), self.work)]
    }

    /// Starts the items that a loop goes through. They are pushed like displacements.
    pub fn open_source(&mut self) -> OpenSource {
        let axes = &mut self.region.axes[..self.region.open];
        let strides = axes.iter_mut().map(|axis| axis.stride.take()).collect();
        OpenSource { part: self.finder.open(), strides }
    }

    /// Ends those items, and gives their plan. The loop's `variable` gets their slopes.
    pub fn close_source(&mut self, source: OpenSource, variable: usize) -> Result<PlanBuf, Cause> {
        let mut register = Register::ZERO;
        for (at, (axis, outer)) in self.region.axes.iter_mut().zip(source.strides).enumerate() {
            register.slopes[at] = core::mem::replace(&mut axis.stride, outer).unwrap_or(0);
            register.moves |= u64::from(register.slopes[at] != 0) << at;
        }
        self.registers[variable] = register;
        self.spend(PASS_WORK)?;
        Ok(self.finder.take(source.part)?)
    }

    /// A loop over the plan from [`close_source`](Self::close_source). If a Rust expression names
    /// the variable, it may not skip.
    #[must_use]
    pub fn over_plan<'p>(&self, variable: usize, plan: &'p PlanBuf, may_skip: bool) -> Loop<'p> {
        let frame = Frame::of_step(plan.plan().root(), plan.plan().origin().into(), self.work);
        Loop { frames: vec![frame], may_skip, ..Loop::new(variable, self.region.open, self.work) }
    }

    /// The value for which to run the body next, until there is none.
    #[inline(always)]
    pub fn next(&mut self, each: &mut Loop<'_>) -> Result<Option<Number>, Cause> {
        if each.left == 0 && (each.frames.is_empty() || !self.advance(each)?) {
            return Ok(None);
        }
        let value = each.next.into();
        (each.next, each.left) = (each.next.wrapping_add(each.step), each.left - 1);
        Ok(Some(Number { value, register: each.register }))
    }

    /// Goes on until there are values to hand out, and says whether there are.
    fn advance(&mut self, each: &mut Loop<'_>) -> Result<bool, Cause> {
        while let Some(frame) = each.frames.last_mut() {
            let is_doubted = frame.doubts != each.doubts || !each.may_skip;
            if let Some(pass) = frame.pass.take() {
                self.end_pass(frame, pass, each.variable, is_doubted)?;
            }
            let (Progression { first, step, count }, body) = (frame.values, frame.body);
            let (first, left) = (first + frame.done * step, count - frame.done);
            if left == 0 {
                each.frames.pop();
                continue;
            }
            if frame.is_parts {
                let part = body.part(frame.done as u64);
                let (first, step) = (first + i128::from(part.offset), body.stride().into());
                frame.done += 1;
                let copies = Progression { first, step, count: part.copies.into() };
                let doubts = each.doubts;
                each.frames.push(Frame { doubts, ..Frame::new(copies, part.step, self.work) });
                continue;
            }
            if left < frame.period {
                frame.period = 1;
            }
            let is_innermost = frame.period == 1 && body.len() == 1;
            let mut turns = 1;
            if frame.wait > 0 {
                turns = if is_innermost { frame.wait.min(left) } else { 1 };
                frame.wait -= turns;
            } else {
                frame.doubts = each.doubts;
                self.try_pass(frame, each.variable, is_doubted)?;
            }
            frame.done += turns * frame.period;
            self.spend(turns as u64)?;
            if is_innermost {
                let moves = self.registers[each.variable].moves & self.region.live != 0;
                each.register = if moves { each.variable } else { LITERAL };
                (each.next, each.step, each.left) = (first as i64, step as i64, turns as u64);
                return Ok(true);
            }
            let inner = if frame.period > 1 {
                let period = Progression { first, step, count: frame.period };
                Frame { wait: frame.irregular / 16, ..Frame::new(period, body, self.work) }
            } else {
                Frame::of_step(body, first, self.work)
            };
            each.frames.push(Frame { doubts: each.doubts, ..inner });
        }
        Ok(false)
    }

    /// Starts a pass at the next period, unless it could not stand for others.
    ///
    /// The wait until the next try is a sixteenth of the irregular periods so far. So a long irregular
    /// part pays for few tries, and a regular part after it is still found soon.
    fn try_pass(
        &mut self,
        frame: &mut Frame<'_>,
        variable: usize,
        is_doubted: bool,
    ) -> Result<(), Cause> {
        let (Progression { step, count, .. }, spent) = (frame.values, self.work - frame.work);
        if spent > FORECAST_WORK
            && frame.irregular > FORECAST_ITERATIONS
            && i128::from(spent) * count > i128::from(MAX_WORK) * frame.done
        {
            return Err(Cause::TooManyIterations);
        }
        frame.wait = frame.irregular / 16;
        frame.irregular += frame.wait + 1;
        let passes = frame.passes();
        if let Ok(stride) = i64::try_from(step * frame.period)
            && passes > 1
            && !is_doubted
            && !self.region.is_full()
        {
            self.work += PASS_WORK;
            self.region.push(&mut self.registers[variable], stride, 0, passes - 1);
            frame.pass = Some(self.finder.open());
        }
        Ok(())
    }

    /// Repeats the output of a pass for all of its region.
    ///
    /// If the pass has found a period instead, it is run again as a whole period. That is only done
    /// where every call in it is known to give the same again.
    fn end_pass(
        &mut self,
        frame: &mut Frame<'_>,
        pass: Opened,
        variable: usize,
        is_doubted: bool,
    ) -> Result<(), Cause> {
        frame.done -= frame.period;
        let (axis, passes) = (self.region.pop(&mut self.registers[variable]), frame.passes());
        let covered = axis.ahead + 1;
        if covered < passes && (2..=passes / 2).contains(&axis.period) && !is_doubted {
            self.finder.discard(pass);
            (frame.period, frame.wait) = (frame.period * axis.period, 0);
            return Ok(());
        }
        frame.done += covered * frame.period;
        if covered >= MIN_USEFUL_REGION {
            (frame.irregular, frame.wait) = (0, 0);
        }
        Ok(self.finder.repeat(pass, covered, axis.stride_or_zero())?)
    }
}

impl Frame<'_> {
    /// The whole periods that are left.
    fn passes(&self) -> i128 {
        let left = self.values.count - self.done;
        if self.period == 1 { left } else { left / self.period }
    }
}
