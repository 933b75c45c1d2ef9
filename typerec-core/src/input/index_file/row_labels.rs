//! Reads a data frame of one column, as pandas and R save it: with a label before each entry.
//!
//! The column of labels has no name, which is how such a file is told from a table. All three of
//! these hold the list `[5, 9]`:
//!
//! ```text
//! to_csv    write.csv    write.table
//! ,node     "","x"       "x"
//! 0,5       "1",5        "1" 5
//! 1,9       "2",9        "2" 9
//! ```

use std::vec::Vec;

use super::CHUNK_BYTES;
use super::error::{Cause, IndexFileError};
use super::number::is_numeric;
use super::scan::{MARKDOWN_FENCE, Scanner};

/// How many rows below a header are looked at to tell whether it heads a data frame.
const SAMPLED_ROWS: usize = 16;

/// The layout of a data frame's rows.
#[derive(Clone, Copy)]
pub(super) struct RowLabels {
    delimiter: char,
    /// The number of columns, including that of the labels.
    pub columns: usize,
    /// Whether the first label is a number. Then all must be, so that a row `Total,14` is refused.
    are_numbers: bool,
}

impl RowLabels {
    /// Tells whether `header`, with the text `below` it, is the header of a data frame.
    #[inline]
    pub fn detect(header: &str, below: &str) -> Option<Self> {
        let rows = below.lines().filter(|row| !is_skipped(row)).take(SAMPLED_ROWS);
        let first_row = rows.clone().next();
        let with_unnamed_column = [',', ';', '\t', '|'].into_iter().find_map(|delimiter| {
            let cells = split(header, delimiter);
            let unnamed = cells.iter().take_while(|cell| cell.is_empty()).count();
            // pandas calls columns 0, 1, 2 and so on by default. Any other number may be an entry.
            let mut names = cells[unnamed..].iter().enumerate();
            let has_names = names.all(|(i, name)| !is_numeric(name) || name.parse() == Ok(i));
            (unnamed > 0 && has_names).then_some((delimiter, cells.len()))
        });
        let (delimiter, columns) = with_unnamed_column
            .or_else(|| Some((write_table_delimiter(header, first_row?)?, 2)))?;

        let Some(first_row) = first_row else {
            // An empty data frame. After a tab, though, `0` may as well be an indented entry.
            return (delimiter != '\t').then_some(Self { delimiter, columns, are_numbers: false });
        };
        let first = split(first_row, delimiter);
        let label = first.first().filter(|label| !label.is_empty())?;
        let lacks_entry = first.len() == 1 && first_row.contains(delimiter);
        let has_numbers = rows.flat_map(|row| split(row, delimiter)).any(is_numeric);
        let is_frame = (first.len() == columns || lacks_entry) && has_numbers;
        // A bracket opens a list, as in `halo = [0,4,` below an indented title.
        (is_frame && !label.contains(['[', '{', '('])).then_some(Self {
            delimiter,
            columns,
            are_numbers: is_numeric(label),
        })
    }

    /// Passes the entry of each whole line of `text` to the scanner, and returns the bytes used.
    #[inline]
    pub fn scan(
        self,
        text: &str,
        is_last: bool,
        scanner: &mut Scanner,
    ) -> Result<usize, IndexFileError> {
        let used = if is_last { text.len() } else { text.rfind('\n').map_or(0, |end| end + 1) };
        for row in text[..used].lines() {
            if !is_skipped(row) {
                let entry = self.entry(row).map_err(|cause| cause.at(scanner.line()))?;
                scanner.cell(entry)?;
            }
            scanner.end_line();
        }
        if text.len() - used > CHUNK_BYTES {
            return Err(Cause::UnlabelledRow(text[used..].into()).at(scanner.line()));
        }
        Ok(used)
    }

    #[inline]
    fn entry(self, row: &str) -> Result<&str, Cause> {
        let is_label = |cell: &str| !cell.is_empty() && (!self.are_numbers || is_numeric(cell));
        match split(row, self.delimiter)[..] {
            [label] if is_label(label) => Err(Cause::MissingValue),
            [label, entry] if is_label(label) => {
                Ok(entry.split_once(" #").map_or(entry, |(entry, _comment)| entry))
            }
            _ => Err(Cause::UnlabelledRow(row.into())),
        }
    }
}

/// The delimiter of a file from R's `write.table`, which leaves the labels out of the header. Such
/// a file is recognized by its quotes, which stand around the name and the label but not the entry.
#[inline]
fn write_table_delimiter(header: &str, first_row: &str) -> Option<char> {
    let name = header.trim_end().strip_prefix('"')?.strip_suffix('"')?;
    let (_label, rest) = first_row.strip_prefix('"')?.split_once('"')?;
    let delimiter = rest.chars().next().filter(|c| " ,;\t".contains(*c))?;
    let has_entry = !rest.contains(['"', '#']) && rest.contains(char::is_alphanumeric);
    (has_entry && !name.contains('"') && !is_numeric(name)).then_some(delimiter)
}

/// Whether a line is blank, a comment or a code fence. `#7,5` is a row with the label `#7`.
#[inline]
fn is_skipped(row: &str) -> bool {
    let row = row.trim_start();
    row.starts_with("# ")
        || row.starts_with(MARKDOWN_FENCE)
        || row.starts_with('#') && !row.contains([',', ';', '\t', '|'])
        || row.chars().all(|c| c.is_whitespace() || ",;\"\u{1a}".contains(c))
}

/// The cells of a row, without their quotes, and without empty cells at the end.
#[inline]
fn split(row: &str, delimiter: char) -> Vec<&str> {
    let mut in_quotes = false;
    let cells = row.split(|character| {
        in_quotes ^= character == '"';
        character == delimiter && !in_quotes
    });
    let mut cells: Vec<&str> = cells.map(|cell| cell.trim().trim_matches('"')).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
