//! Noticing separators that may be part of a number: `1,234`, `1 234`, `1.000` and `1,5`.

use std::format;

use super::error::{Cause, IndexFileError};
use super::number::Number;

/// The most groups that a displacement written with thousands separators is taken to have.
const MAX_GROUPS: usize = 4;

/// What stands between two numbers.
pub(super) struct Gap {
    len: usize,
    last: u8,
    /// Commas and semicolons since the last line end.
    separators: usize,
    has_comma: bool,
    has_quote: bool,
    has_line_end: bool,
}

impl Gap {
    pub const NONE: Self = Self {
        len: 0,
        last: 0,
        separators: 0,
        has_comma: false,
        has_quote: false,
        has_line_end: false,
    };
    pub const LINE_START: Self = Self { has_line_end: true, ..Self::NONE };

    pub fn add(&mut self, byte: u8) {
        (self.len, self.last) = (self.len + 1, byte);
        self.separators += matches!(byte, b',' | b';') as usize;
        self.has_comma |= byte == b',';
        self.has_quote |= matches!(byte, b'"' | b'\'');
        // The comma of a tuple such as `(4,)` belongs to its brackets.
        if matches!(byte, b')' | b']') {
            self.separators = 0;
        }
    }

    pub fn end_line(&mut self) {
        (self.has_line_end, self.separators) = (true, 0);
    }

    pub fn has_separator(&self) -> bool {
        self.separators > 0
    }

    /// The one byte that the gap is, or 0.
    fn only(&self) -> u8 {
        if self.len == 1 && !self.has_line_end { self.last } else { 0 }
    }
}

/// What a number stands in.
pub(super) struct Within {
    pub quotes: bool,
    pub brackets: bool,
}

/// Watches all numbers of a file for signs of another reading.
pub(super) struct Grouping {
    previous: i64,
    /// Whether a line has begun with a zero-padded number, so that `010` is no group of digits.
    pads: bool,
    commas: Clusters,
    spaces: Clusters,
    /// Sees only quoted numbers, as in `4,"1,200"`, where the commas outside prove nothing.
    quoted: Clusters,
    /// The first number such as `1.000`, and its line.
    dotted: Option<(i64, u64)>,
    has_plain: bool,
}

impl Grouping {
    pub fn new() -> Self {
        Self {
            previous: 0,
            pads: false,
            commas: Clusters::new(b','),
            spaces: Clusters::new(b' '),
            quoted: Clusters::new(b','),
            dotted: None,
            has_plain: false,
        }
    }

    /// Takes in a number. Within brackets, a comma or a space outside quotes only ever separates.
    pub fn add(
        &mut self,
        number: Number,
        gap: &Gap,
        within: Within,
        line: u64,
    ) -> Result<(), IndexFileError> {
        if gap.separators > 1 && !gap.has_line_end {
            return Err(Cause::MissingValue.at(line));
        }
        let joint = gap.only();
        let is_group = number.is_padded && !self.pads && matches!(joint, b',' | b' ');
        if is_group || matches!(joint, b'\'' | b'"') {
            return Err(Joined { before: self.previous, joint, after: number, line }.error());
        }
        self.pads |= number.is_padded;
        self.has_plain |= !number.has_point;
        if number.decimals == 3 && number.digits <= 3 && number.value != 0 && !number.has_exponent {
            self.dotted.get_or_insert((number.value, line));
        }
        if within.quotes {
            self.quoted.add(self.previous, number, gap, line);
        } else {
            self.quoted.clusters += 1;
        }
        if !within.brackets {
            self.commas.add(self.previous, number, gap, line);
            self.spaces.add(self.previous, number, gap, line);
        }
        self.previous = number.value;
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), IndexFileError> {
        if let (Some((value, line)), true) = (self.dotted, self.has_plain) {
            return Err(Cause::Grouped(format!("{value}.000").as_str().into()).at(line));
        }
        self.quoted.finish()?;
        self.commas.finish()?;
        self.spaces.finish()
    }
}

/// Two numbers with one byte between them.
#[derive(Clone, Copy)]
struct Joined {
    before: i64,
    joint: u8,
    after: Number,
    line: u64,
}

impl Joined {
    fn error(self) -> IndexFileError {
        let Self { before, joint, after: Number { value, digits, .. }, line } = self;
        let text = format!("{before}{}{value:0digits$}", char::from(joint));
        Cause::Grouped(text.as_str().into()).at(line)
    }
}

/// Sees a file as clusters: numbers with nothing but one `joint` between them.
///
/// One cluster that can't be a single number shows that the joint separates. If all can be, the file
/// is refused where something else separates too, or where the clusters look like no table.
struct Clusters {
    joint: u8,
    may_be_thousands: bool,
    may_be_decimals: bool,
    /// The first number of the current cluster, and how many it has.
    head: Option<Number>,
    parts: usize,
    first: Option<Joined>,
    clusters: usize,
    joined: usize,
    /// The joined clusters whose head is shorter than a group.
    short: usize,
    shares_lines: bool,
    has_fraction: bool,
}

impl Clusters {
    fn new(joint: u8) -> Self {
        Self {
            joint,
            may_be_thousands: true,
            may_be_decimals: joint == b',',
            head: None,
            parts: 0,
            first: None,
            clusters: 0,
            joined: 0,
            short: 0,
            shares_lines: false,
            has_fraction: false,
        }
    }

    fn add(&mut self, before: i64, number: Number, gap: &Gap, line: u64) {
        if !self.may_be_thousands && !self.may_be_decimals {
            return;
        }
        let (Some(head), true) = (self.head, gap.only() == self.joint) else {
            self.may_be_decimals &= !gap.has_comma || gap.has_quote;
            self.shares_lines |= !gap.has_line_end;
            (self.head, self.parts) = (Some(number), 1);
            self.clusters += 1;
            return;
        };
        self.parts += 1;
        if self.parts == 2 {
            self.joined += 1;
            self.short += usize::from(head.digits < 3);
            self.first.get_or_insert(Joined { before, joint: self.joint, after: number, line });
        }
        let continues = !head.has_point && !number.is_signed;
        let leads = head.digits <= 3 && head.value != 0 && !head.is_padded;
        self.may_be_thousands &=
            continues && leads && number.digits == 3 && self.parts <= MAX_GROUPS;
        self.may_be_decimals &= continues && !number.has_point && self.parts == 2;
        self.has_fraction |= number.value != 0;
    }

    fn finish(&self) -> Result<(), IndexFileError> {
        let is_mixed = self.joined < self.clusters || self.shares_lines;
        let as_thousands = self.may_be_thousands && (is_mixed || 2 * self.short > self.joined);
        let as_decimals = self.may_be_decimals && (is_mixed || !self.has_fraction);
        match self.first {
            Some(first) if self.clusters > 1 && (as_thousands || as_decimals) => Err(first.error()),
            _ => Ok(()),
        }
    }
}
