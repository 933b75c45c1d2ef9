//! The reader of index files, for the macro and for run time.
//!
//! A file streams through in chunks, so memory follows the list and not the text:
//!
//! ```text
//! bytes -> decode -> title (the first chunk) -> scan -> number
//!                                                  \-> grouping, table (is there another reading?)
//! ```
//!
//! The macro runs this unoptimized, which is why the inner loops index bytes by hand.

mod decode;
mod error;
mod grouping;
mod number;
mod scan;
mod table;
mod title;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::string::String;
use std::vec::Vec;

use decode::Decoder;
use error::Cause;
pub use error::IndexFileError;
use scan::Scanner;

/// The largest file that is read. The longest list fits, as `numpy.savetxt` writes it, in UTF-16.
const MAX_FILE_BYTES: u64 = 2 << 30;

/// Reads the integers in an index file, as `file("...")` does in `layout!`.
///
/// They may be separated by commas, semicolons, spaces, tabs or lines, stand in brackets or quotes,
/// and come with `#` comments and a title, in UTF-8 or UTF-16.
///
/// # Errors
///
/// Whatever is wrong, or could be read in two ways, is refused with the file, line and cause.
///
/// ```
/// # use typerec_core::index_file::read_indices;
/// let path = std::env::temp_dir().join(format!("halo-{}.csv", std::process::id()));
/// std::fs::write(&path, "index\n0\n4\n8\n")?;
/// assert_eq!(read_indices(&path)?, [0, 4, 8]);
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_indices(path: impl AsRef<Path>) -> Result<Vec<i64>, IndexFileError> {
    let path = path.as_ref();
    read_file(path).map_err(|error| error.in_file(path))
}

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
/// # use typerec_core::index_file::read_indices_from;
/// assert_eq!(read_indices_from("array([0, 4, 8], dtype=int32)".as_bytes())?, [0, 4, 8]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_indices_from(mut reader: impl Read) -> Result<Vec<i64>, IndexFileError> {
    read(Decoder::new(&mut reader))
}

fn read(mut decoder: Decoder<'_>) -> Result<Vec<i64>, IndexFileError> {
    let mut text = String::new();
    let mut is_last = decoder.append(&mut text)?;
    let top = title::skip(&text, is_last);
    text.drain(..top.len);
    let mut scanner = Scanner::new(top.lines + 1, top.header);
    loop {
        let used = scanner.scan(&text, is_last)?;
        if is_last {
            return scanner.finish();
        }
        text.drain(..used);
        is_last = decoder.append(&mut text)?;
    }
}
