//! Runs the operations of an item.

use super::evaluator::Evaluator;
use super::operators::compute;
use super::{Cause, LITERAL, Operation, Operator};

impl Evaluator<'_, '_> {
    /// Runs the operations at `from..to`, and says whether all succeeded.
    pub const fn execute(&mut self, mut from: usize, to: usize) -> bool {
        self.steps += (to - from) as u64;
        while from < to {
            let operation = &self.program.operations[from];
            from += 1;
            self.registers[LITERAL].value = operation.literal;
            let (left, right) = (&self.registers[operation.left], &self.registers[operation.right]);
            let (a, b) = (left.value as i128, right.value as i128);
            let moves = (left.moves | right.moves) & self.region.live != 0;
            // The commonest operators are computed here, since calls are slow in const evaluation.
            let result = match operation.operator {
                _ if self.inputs.wide_count != 0 && self.is_wide(operation) => {
                    if self.execute_wide(operation) {
                        continue;
                    }
                    return false;
                }
                Operator::Add => Ok(a + b),
                Operator::Sub => Ok(a - b),
                Operator::Mul => Ok(a * b),
                Operator::Less => Ok((a < b) as i128),
                Operator::LessOrEqual => Ok((a <= b) as i128),
                Operator::Equal => Ok((a == b) as i128),
                Operator::Until | Operator::Through | Operator::StepBy | Operator::Reverse => {
                    if self.apply_to_range(operation, a, b, moves) {
                        continue;
                    }
                    Err(Cause::BadStep)
                }
                operator @ (Operator::Constant | Operator::Entry | Operator::Recorded) => {
                    self.read(operator, a, b)
                }
                Operator::Pow if b >= 0 => {
                    self.steps += 17 + if b > 64 { 64 + b % 2 } else { b } as u64;
                    compute(Operator::Pow, a, b)
                }
                operator => {
                    self.steps += 1;
                    compute(operator, a, b)
                }
            };
            let value = match result {
                Ok(value) if value as i64 as i128 == value => value,
                Ok(_) => return self.fail(Cause::Overflow, operation.site),
                Err(cause) => return self.fail(cause, operation.site),
            };
            match operation.operator {
                _ if !moves => self.registers[operation.target].moves = 0,
                Operator::Recorded => self.track_recorded(operation, a),
                _ => self.region.track(&mut self.registers, operation, a, b, value),
            }
            self.registers[operation.target].value = value as i64;
        }
        true
    }

    /// The value of an operator that reads the inputs.
    #[inline]
    const fn read(&mut self, operator: Operator, a: i128, b: i128) -> Result<i128, Cause> {
        self.steps += 1;
        // The recorded words are the last table. A call of `len` would be a step of const evaluation.
        let (start, end) = match (operator, self.inputs.ends) {
            (Operator::Constant, _) => return Ok(self.inputs.constants[b as usize] as i128),
            (Operator::Recorded, &[.., start, end]) => (start, end),
            (_, ends) if b == 0 => (0, ends[0]),
            (_, ends) => (ends[b as usize - 1], ends[b as usize]),
        };
        self.pending.has_recorded |= matches!(operator, Operator::Recorded);
        if a < 0 || start as i128 + a >= end as i128 {
            return Err(Cause::OutOfBounds);
        }
        Ok(self.inputs.entries[(start as i128 + a) as usize] as i128)
    }

    /// Applies an operator on the item's range, and says whether it is valid.
    const fn apply_to_range(
        &mut self,
        operation: &Operation,
        a: i128,
        b: i128,
        moves: bool,
    ) -> bool {
        self.steps += 1;
        let range = &mut self.range;
        match operation.operator {
            Operator::StepBy if a <= 0 => return false,
            Operator::StepBy => {
                self.region.live &= !self.registers[operation.left].moves;
                range.count = (range.count + a - 1) / a;
                range.step = if range.count > 1 { range.step * a } else { 1 };
            }
            Operator::Reverse => {
                range.first += (range.count - 1) * range.step;
                range.step = -range.step;
            }
            operator => {
                let count = b - a + matches!(operator, Operator::Through) as i128;
                (range.first, range.step, range.count) = (a, 1, if count > 0 { count } else { 0 });
                if moves {
                    self.region.keep_count(&mut self.registers, operation, count);
                }
            }
        }
        true
    }
}
