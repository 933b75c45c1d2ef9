//! The reader of index files, for the macro and for run time.
//!
//! [`read_indices_from`] looks at a file's first bytes, and passes it to `npy` or to `text`. A file
//! that could be read in two ways is refused, since a wrong list would go unnoticed.
//!
//! | File | Job | Example |
//! |---|---|---|
//! | `formats` | Names the formats that are not read. | `$MeshFormat` is a Gmsh mesh. |
//! | `npy` | Reads NumPy's binary arrays. | What `numpy.save` writes. |
//! | `text` | Reads text, by running the stages below. | |
//! | `decode` | Turns bytes into text. | UTF-16 with CRLF becomes UTF-8 with LF. |
//! | `title` | Skips the lines above the list. | `Halo of rank 3` is no entry. |
//! | `row_labels` | Drops a data frame's row labels. | Below `,node`, the row `0,5` is 5. |
//! | `scan` | Splits the list into numbers. | `[0, 4] # east` is 0 and 4. |
//! | `number` | Parses one number. | `1.2e+01` is 12. |
//! | `grouping` | Refuses separators that may be part of a number. | `1,234` below `12`. |
//! | `table` | Refuses numbers that may not be entries. | A column 0, 1, 2 beside the data. |
//! | `error` | Words every refusal. | ``line 2: `1.5` is not a whole number`` |
//!
//! # Adding a format
//!
//! - To refuse a format by name, add a row to the table in `formats.rs`.
//! - To read a format, write a module like `npy.rs`, and choose it in the function `read` below.
//!   Its refusals are variants of `Cause` in `error.rs`. The macro calls the same function, so it
//!   needs no change.
//!
//! Either way, add a case to `tests/trees/index_files.rs` and a line to `docs/index-files.md`.

mod decode;
mod error;
mod formats;
mod grouping;
mod npy;
mod number;
mod row_labels;
mod scan;
mod table;
mod text;
mod title;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::vec::Vec;

use error::Cause;
pub use error::IndexFileError;

use crate::tree::MAX_LIST_LEN;

/// The largest file that is read. The longest list fits, as `numpy.savetxt` writes it, in UTF-16.
const MAX_FILE_BYTES: u64 = 2 << 30;

/// Files are read in chunks of this size, so memory use depends on the list and not on the file.
const CHUNK_BYTES: usize = 1 << 16;

/// Reads the integers in an index file, as `file("...")` does in `layout!`.
///
/// They may be separated by commas, semicolons, spaces, tabs or lines, stand in brackets or quotes,
/// and come with `#` comments and a title, in UTF-8 or UTF-16. A one-column CSV file from pandas or
/// R is read without its row labels, and a NumPy `.npy` array is read row by row.
///
/// # Errors
///
/// Whatever is wrong, or could be read in two ways, is refused with the file, line and cause.
///
/// ```
/// # use typerec_core::input::index_file::read_indices;
/// let path = std::env::temp_dir().join(format!("halo-{}.csv", std::process::id()));
/// std::fs::write(&path, "index\n0\n4\n8\n")?;
/// assert_eq!(read_indices(&path)?, [0, 4, 8]);
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[inline]
pub fn read_indices(path: impl AsRef<Path>) -> Result<Vec<i64>, IndexFileError> {
    let path = path.as_ref();
    read_file(path).map_err(|error| error.in_file(path))
}

#[inline]
fn read_file(path: &Path) -> Result<Vec<i64>, IndexFileError> {
    let file = File::open(path).map_err(Cause::Io)?;
    if file.metadata().map_err(Cause::Io)?.len() > MAX_FILE_BYTES {
        return Err(Cause::FileTooLarge.into());
    }
    read_indices_from(file)
}

/// Like [`read_indices`], from standard input, a slice of bytes or any other reader.
///
/// # Errors
///
/// Those of [`read_indices`], without a file name.
///
/// ```
/// # use typerec_core::input::index_file::read_indices_from;
/// assert_eq!(read_indices_from("array([0, 4, 8], dtype=int32)".as_bytes())?, [0, 4, 8]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[inline]
pub fn read_indices_from(mut reader: impl Read) -> Result<Vec<i64>, IndexFileError> {
    read(&mut reader)
}

/// Chooses the reader for a file by its first bytes.
#[inline]
fn read(reader: &mut dyn Read) -> Result<Vec<i64>, IndexFileError> {
    let mut start = Vec::new();
    reader.take(CHUNK_BYTES as u64).read_to_end(&mut start).map_err(Cause::Io)?;
    // A terminal would wait for more input if it were read again after its end.
    let rest = reader.take(if start.len() < CHUNK_BYTES { 0 } else { u64::MAX });
    let mut file = start.as_slice().chain(rest);
    if start.starts_with(npy::MAGIC) {
        return Ok(npy::read(&mut file)?);
    }
    formats::refuse_binary(&start)?;
    text::read(&mut file)
}

/// Appends an entry, unless the list is at its limit or memory has run out.
#[inline]
fn push_entry(list: &mut Vec<i64>, entry: i64) -> Result<(), Cause> {
    if list.len() == MAX_LIST_LEN {
        return Err(Cause::ListTooLong);
    }
    if list.len() == list.capacity() {
        // Grow by an eighth, since doubling a long list would ask for much more than it needs.
        let out_of_memory = |_| Cause::Io(std::io::ErrorKind::OutOfMemory.into());
        list.try_reserve_exact(list.len() / 8 + 256).map_err(out_of_memory)?;
    }
    list.push(entry);
    Ok(())
}
