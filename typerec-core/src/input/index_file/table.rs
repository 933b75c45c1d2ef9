//! Refuses a file in which some numbers may not be entries: row numbers, other columns, or a size
//! above the list.
//!
//! For example, the rows `0 5`, `1 9` and `2 7` are more likely the list `[5, 9, 7]` with row
//! numbers than a list of six entries. Only a summary of the rows is kept, not the rows themselves.

use super::error::{Cause, IndexFileError};
use super::title::Header;

/// A column's first value, and whether the values rise by one from row to row.
#[derive(Clone, Copy)]
struct TableColumn {
    first: i64,
    is_consecutive: bool,
}

impl TableColumn {
    #[inline]
    fn add(&mut self, row: usize, value: i64) {
        if row == 0 {
            self.first = value;
        }
        self.is_consecutive &= value as i128 == self.first as i128 + row as i128;
    }

    #[inline]
    fn numbers_the_rows(self) -> bool {
        self.is_consecutive && matches!(self.first, 0 | 1)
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
    left: TableColumn,
    right: TableColumn,
    /// The left column without the first row, which may be a header made of numbers.
    left_of_body: TableColumn,
    has_separators: bool,
    /// The first line that starts with a separator, and so with an empty cell.
    empty_first_cell: Option<u64>,
    /// Whether a row after the first starts with a number. If so, that empty cell lacks a value.
    has_filled_first_cell: bool,
    /// The length and last value of the current row.
    width: usize,
    last: i64,
}

impl Table {
    #[inline]
    pub fn new() -> Self {
        let column = TableColumn { first: 0, is_consecutive: true };
        Self {
            rows: 0,
            first_line: 0,
            first_width: 0,
            narrowest: usize::MAX,
            widest: 0,
            left: column,
            right: column,
            left_of_body: column,
            has_separators: false,
            empty_first_cell: None,
            has_filled_first_cell: false,
            width: 0,
            last: 0,
        }
    }

    #[inline]
    pub fn add(&mut self, value: i64, follows_separator: bool, line: u64) {
        if self.width == 0 {
            self.left.add(self.rows, value);
            if self.rows == 0 {
                self.first_line = line;
            } else {
                self.left_of_body.add(self.rows - 1, value);
            }
            if follows_separator {
                self.empty_first_cell.get_or_insert(line);
            }
            self.has_filled_first_cell |= self.rows > 0 && !follows_separator;
        }
        self.has_separators |= follows_separator;
        (self.width, self.last) = (self.width + 1, value);
    }

    #[inline]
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
    #[inline]
    pub fn check_unbracketed(
        &self,
        header: Option<Header>,
        list: &[i64],
    ) -> Result<(), IndexFileError> {
        // The body is the rows after the first. If they share a width that the first row does not
        // have, that row may be a header: a count, a shape, or pandas' numbers for the columns.
        let (body_rows, body_width) = (self.rows.saturating_sub(1), self.widest);
        let first_row_differs =
            body_rows > 1 && self.narrowest == body_width && self.first_width != body_width;
        if first_row_differs && body_width > 1 && self.left_of_body.numbers_the_rows() {
            return Err(Cause::RowNumbers.at(self.first_line));
        }
        if let (Some(line), true) = (self.empty_first_cell, self.has_filled_first_cell) {
            return Err(Cause::MissingValue.at(line));
        }
        let is_table = self.rows > 1 && self.first_width > 1 && self.narrowest > 1;
        if is_table && self.left.numbers_the_rows() || self.has_numbered_pairs() {
            return Err(Cause::RowNumbers.at(self.first_line));
        }
        if let Some(header) = header.filter(|&header| self.has_columns_under(header)) {
            return Err(Cause::Columns(self.first_width).at(header.line));
        }
        let is = |value: i64, count: usize| value == count as i64;
        let first_row = &list[..self.first_width];
        let numbers_columns = first_row.iter().copied().eq(0..body_width as i64 - 1);
        match *first_row {
            _ if first_row_differs && numbers_columns => {
                Err(Cause::Columns(body_width).at(self.first_line))
            }
            [count] if body_width > 1 && is(count, list.len() - 1) => {
                Err(Cause::Count(count).at(self.first_line))
            }
            [count] if first_row_differs && is(count, body_rows) => {
                Err(Cause::Count(count).at(self.first_line))
            }
            // Below four entries, as in `1 2`, `3`, `4`, a match is too likely to be chance.
            [rows, columns]
                if first_row_differs
                    && list.len() - 2 >= 4
                    && rows > 0
                    && is(rows.saturating_mul(columns), list.len() - 2) =>
            {
                Err(Cause::Shape(rows, columns).at(self.first_line))
            }
            _ => Ok(()),
        }
    }

    /// Checks a list in brackets. Brackets say that all numbers are entries, so it is refused only
    /// if it looks like the output of `enumerate`.
    #[inline]
    pub fn check_bracketed(&self) -> Result<(), IndexFileError> {
        if self.has_numbered_pairs() { Err(Cause::RowNumbers.at(self.first_line)) } else { Ok(()) }
    }

    #[inline]
    fn is_rectangular(&self) -> bool {
        self.rows == 1 || (self.narrowest, self.widest) == (self.first_width, self.first_width)
    }

    /// Whether there are two columns, one of which numbers the rows.
    #[inline]
    fn has_numbered_pairs(&self) -> bool {
        let has_numbers = self.left.is_consecutive || self.right.numbers_the_rows();
        self.rows > 2 && self.first_width == 2 && self.is_rectangular() && has_numbers
    }

    /// Whether `header` names several columns, and is not just a title of several words.
    #[inline]
    fn has_columns_under(&self, header: Header) -> bool {
        let (width, has_rows) = (self.first_width, self.rows > 1);
        let is_split_alike = header.is_delimited || has_rows && !self.has_separators;
        // Under any header, pairs are most likely the row labels of a data frame and its column.
        let is_named = header.fields == width && is_split_alike || width == 2 && has_rows;
        width > 1 && self.is_rectangular() && is_named
    }
}
