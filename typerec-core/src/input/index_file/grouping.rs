//! Refuses a file in which a separator may be part of a number: `1,234`, `1 234`, `1.000` or `1,5`.
//!
//! One such number can't be judged alone, so the whole file is the evidence. The lines `12` and
//! `1,234` are refused, since they may hold two entries or three. The lines `12,7,9` and `1,234`
//! are read as five entries, since the first shows that commas separate entries in this file.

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

    #[inline]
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

    #[inline]
    pub fn end_line(&mut self) {
        (self.has_line_end, self.separators) = (true, 0);
    }

    #[inline]
    pub fn has_separator(&self) -> bool {
        self.separators > 0
    }

    /// The gap's byte if it is exactly one byte long, and otherwise 0.
    #[inline]
    fn single_byte(&self) -> u8 {
        if self.len == 1 && !self.has_line_end { self.last } else { 0 }
    }
}

/// Whether a number is inside quotes, and inside brackets.
pub(super) struct Enclosure {
    pub quotes: bool,
    pub brackets: bool,
}

/// The evidence so far that a file has thousands separators or decimal commas.
pub(super) struct Grouping {
    previous: i64,
    /// Whether a zero-padded entry has been seen. Until then, the `010` in `5,010` is taken for a
    /// group of digits.
    has_padded_entry: bool,
    commas: Clusters,
    spaces: Clusters,
    /// The commas inside quotes. They are judged apart, because in `4,"1,200"` the comma outside
    /// says nothing about the one inside.
    quoted: Clusters,
    /// The first number such as `1.000`, and its line.
    first_dotted: Option<(i64, u64)>,
    /// Whether some number has no point. If so, the point in `1.000` may separate thousands.
    has_plain_integer: bool,
}

impl Grouping {
    #[inline]
    pub fn new() -> Self {
        Self {
            previous: 0,
            has_padded_entry: false,
            commas: Clusters::new(b','),
            spaces: Clusters::new(b' '),
            quoted: Clusters::new(b','),
            first_dotted: None,
            has_plain_integer: false,
        }
    }

    /// Records a number and the gap before it. Inside brackets, an unquoted comma or space is
    /// always taken to separate entries.
    #[inline]
    pub fn add(
        &mut self,
        number: Number,
        gap: &Gap,
        enclosure: Enclosure,
        line: u64,
    ) -> Result<(), IndexFileError> {
        if gap.separators > 1 && !gap.has_line_end {
            return Err(Cause::MissingValue.at(line));
        }
        let separator = gap.single_byte();
        let is_group =
            number.is_padded && !self.has_padded_entry && matches!(separator, b',' | b' ');
        if is_group || matches!(separator, b'\'' | b'"') {
            return Err(
                JoinedPair { before: self.previous, separator, after: number, line }.error()
            );
        }
        self.has_padded_entry |= number.is_padded;
        self.has_plain_integer |= !number.has_point;
        if number.decimals == 3 && number.digits <= 3 && number.value != 0 && !number.has_exponent {
            self.first_dotted.get_or_insert((number.value, line));
        }
        if enclosure.quotes {
            self.quoted.add(self.previous, number, gap, line);
        } else {
            self.quoted.clusters += 1;
        }
        if !enclosure.brackets {
            self.commas.add(self.previous, number, gap, line);
            self.spaces.add(self.previous, number, gap, line);
        }
        self.previous = number.value;
        Ok(())
    }

    #[inline]
    pub fn finish(&mut self) -> Result<(), IndexFileError> {
        if let (Some((value, line)), true) = (self.first_dotted, self.has_plain_integer) {
            return Err(Cause::Grouped(format!("{value}.000").as_str().into()).at(line));
        }
        self.quoted.finish()?;
        self.commas.finish()?;
        self.spaces.finish()
    }
}

/// Two numbers with one byte between them.
#[derive(Clone, Copy)]
struct JoinedPair {
    before: i64,
    separator: u8,
    after: Number,
    line: u64,
}

impl JoinedPair {
    #[inline]
    fn error(self) -> IndexFileError {
        let Self { before, separator, after: Number { value, digits, .. }, line } = self;
        let text = format!("{before}{}{value:0digits$}", char::from(separator));
        Cause::Grouped(text.as_str().into()).at(line)
    }
}

/// The evidence about one separator, a comma or a space.
///
/// A cluster is a run of numbers with only that separator between them, so `1,234 56` has the comma
/// clusters `1,234` and `56`. One cluster that can't be a single number proves that the separator
/// divides entries. Without such proof, see [`Clusters::finish`].
struct Clusters {
    separator: u8,
    may_be_thousands: bool,
    may_be_decimals: bool,
    /// The first number of the current cluster, and how many it has.
    leading: Option<Number>,
    parts: usize,
    /// The first place where the separator joins two numbers, for the error message.
    first: Option<JoinedPair>,
    clusters: usize,
    /// How many clusters have more than one number.
    joined: usize,
    /// How many of those start with fewer than three digits, as most grouped numbers do.
    short_leading: usize,
    /// Whether two clusters stand on one line, so that the file has a second separator.
    shares_lines: bool,
    /// Whether anything but 0 follows the separator, unlike in `4,0` and `8,0`.
    has_fraction: bool,
}

impl Clusters {
    #[inline]
    fn new(separator: u8) -> Self {
        Self {
            separator,
            may_be_thousands: true,
            may_be_decimals: separator == b',',
            leading: None,
            parts: 0,
            first: None,
            clusters: 0,
            joined: 0,
            short_leading: 0,
            shares_lines: false,
            has_fraction: false,
        }
    }

    #[inline]
    fn add(&mut self, before: i64, number: Number, gap: &Gap, line: u64) {
        if !self.may_be_thousands && !self.may_be_decimals {
            return;
        }
        let (Some(leading), true) = (self.leading, gap.single_byte() == self.separator) else {
            self.may_be_decimals &= !gap.has_comma || gap.has_quote;
            self.shares_lines |= !gap.has_line_end;
            (self.leading, self.parts) = (Some(number), 1);
            self.clusters += 1;
            return;
        };
        self.parts += 1;
        if self.parts == 2 {
            self.joined += 1;
            self.short_leading += usize::from(leading.digits < 3);
            self.first.get_or_insert(JoinedPair {
                before,
                separator: self.separator,
                after: number,
                line,
            });
        }
        let may_continue = !leading.has_point && !number.is_signed;
        let may_lead = leading.digits <= 3 && leading.value != 0 && !leading.is_padded;
        self.may_be_thousands &=
            may_continue && may_lead && number.digits == 3 && self.parts <= MAX_GROUPS;
        self.may_be_decimals &= may_continue && !number.has_point && self.parts == 2;
        self.has_fraction |= number.value != 0;
    }

    /// Refuses the file if every cluster can be a single number, unless it looks like a table with
    /// one cluster to a row, such as `100,104` above `108,112`.
    #[inline]
    fn finish(&self) -> Result<(), IndexFileError> {
        let is_mixed = self.joined < self.clusters || self.shares_lines;
        let as_thousands =
            self.may_be_thousands && (is_mixed || 2 * self.short_leading > self.joined);
        let as_decimals = self.may_be_decimals && (is_mixed || !self.has_fraction);
        match self.first {
            Some(first) if self.clusters > 1 && (as_thousands || as_decimals) => Err(first.error()),
            _ => Ok(()),
        }
    }
}
