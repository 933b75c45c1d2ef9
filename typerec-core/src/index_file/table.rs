//! Noticing numbers that are not entries: row numbers, other columns, and a leading count.

use super::error::{Cause, IndexFileError};
use super::title::Header;

/// One column, and whether it rises by one from row to row.
#[derive(Clone, Copy)]
struct Column {
    top: i64,
    counts: bool,
}

impl Column {
    fn add(&mut self, row: usize, value: i64) {
        if row == 0 {
            self.top = value;
        }
        self.counts &= value as i128 == self.top as i128 + row as i128;
    }

    fn counts_from_start(self) -> bool {
        self.counts && matches!(self.top, 0 | 1)
    }
}

/// The shape of the rows so far. A row is a line, or what the innermost brackets hold.
pub(super) struct Table {
    rows: usize,
    first_line: u64,
    first_width: usize,
    /// The least and greatest width of the rows after the first.
    narrowest: usize,
    widest: usize,
    left: Column,
    right: Column,
    has_separators: bool,
    /// The first line that starts with a separator, and whether a row after the first does not.
    indented: Option<u64>,
    has_flush_row: bool,
    /// The length and last value of the current row.
    width: usize,
    last: i64,
}

impl Table {
    pub fn new() -> Self {
        let column = Column { top: 0, counts: true };
        Self {
            rows: 0,
            first_line: 0,
            first_width: 0,
            narrowest: usize::MAX,
            widest: 0,
            left: column,
            right: column,
            has_separators: false,
            indented: None,
            has_flush_row: false,
            width: 0,
            last: 0,
        }
    }

    pub fn add(&mut self, value: i64, follows_separator: bool, line: u64) {
        if self.width == 0 {
            self.left.add(self.rows, value);
            if self.rows == 0 {
                self.first_line = line;
            }
            if follows_separator {
                self.indented.get_or_insert(line);
            }
            self.has_flush_row |= self.rows > 0 && !follows_separator;
        }
        self.has_separators |= follows_separator;
        (self.width, self.last) = (self.width + 1, value);
    }

    pub fn end_row(&mut self) {
        if self.width == 0 {
            return;
        }
        self.right.add(self.rows, self.last);
        if self.rows == 0 {
            self.first_width = self.width;
        } else {
            self.narrowest = if self.width < self.narrowest { self.width } else { self.narrowest };
            self.widest = if self.width > self.widest { self.width } else { self.widest };
        }
        (self.rows, self.width) = (self.rows + 1, 0);
    }

    /// Checks a list without brackets.
    pub fn check_bare(&self, header: Option<Header>, list: &[i64]) -> Result<(), IndexFileError> {
        if let (Some(line), true) = (self.indented, self.has_flush_row) {
            return Err(Cause::MissingValue.at(line));
        }
        let is_table = self.rows > 1 && self.first_width > 1 && self.narrowest > 1;
        if is_table && self.left.counts_from_start() || self.has_numbered_pairs() {
            return Err(Cause::RowNumbers.at(self.first_line));
        }
        if let Some(header) = header.filter(|&header| self.has_columns_under(header)) {
            return Err(Cause::Columns(self.first_width).at(header.line));
        }
        if self.first_width == 1 && self.widest > 1 && list[0] == list.len() as i64 - 1 {
            return Err(Cause::Count(list[0]).at(self.first_line));
        }
        Ok(())
    }

    /// Checks a list in brackets, where only numbered pairs are in doubt.
    pub fn check_bracketed(&self) -> Result<(), IndexFileError> {
        if self.has_numbered_pairs() { Err(Cause::RowNumbers.at(self.first_line)) } else { Ok(()) }
    }

    fn is_regular(&self) -> bool {
        self.rows == 1 || (self.narrowest, self.widest) == (self.first_width, self.first_width)
    }

    fn has_numbered_pairs(&self) -> bool {
        let has_numbers = self.left.counts || self.right.counts_from_start();
        self.rows > 2 && self.first_width == 2 && self.is_regular() && has_numbers
    }

    fn has_columns_under(&self, header: Header) -> bool {
        let (width, has_rows) = (self.first_width, self.rows > 1);
        let is_split_alike = header.is_delimited || has_rows && !self.has_separators;
        // Under any header, pairs are most likely the row labels of a data frame and its column.
        let is_named = header.fields == width && is_split_alike || width == 2 && has_rows;
        width > 1 && self.is_regular() && is_named
    }
}
