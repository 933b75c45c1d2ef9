//! Reading a list or a tree.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use typerec::Tree;

use crate::Fallible;

/// How much of the input is looked at, to tell notation from an index file.
const START_BYTES: u64 = 1 << 16;
const MAX_NOTATION_BYTES: u64 = 256 << 20;

pub enum Input {
    List(Vec<i64>),
    Tree(Tree),
}

impl Input {
    pub fn len(&self) -> u64 {
        match self {
            Self::List(list) => list.len() as u64,
            Self::Tree(tree) => tree.len(),
        }
    }
}

pub fn read(argument: Option<&Path>) -> Fallible<Input> {
    let Some(path) = argument.filter(|&path| path != "-") else {
        if io::stdin().is_terminal() {
            eprintln!("Reading a list or a tree from standard input; see --help.");
        }
        return read_from(io::stdin().lock(), "standard input", None);
    };
    match (File::open(path), path.to_str()) {
        (Ok(file), _) => read_from(file, &path.display().to_string(), Some(path)),
        (Err(_), Some(text)) if is_notation(text) => Ok(Input::Tree(text.parse()?)),
        (Err(error), _) => Err(format!("{}: can't read the file: {error}", path.display()).into()),
    }
}

fn read_from(mut reader: impl Read, name: &str, path: Option<&Path>) -> Fallible<Input> {
    let unreadable = |error| format!("{name}: can't read the file: {error}");
    let mut bytes = Vec::new();
    reader.by_ref().take(START_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
    if !is_notation(&decode(bytes.clone())) {
        return Ok(Input::List(match path.filter(|path| path.is_file()) {
            Some(path) => typerec::read_indices(path)?,
            None => typerec::read_indices_from(bytes.chain(reader))
                .map_err(|error| format!("{name}: {error}"))?,
        }));
    }
    reader.take(MAX_NOTATION_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_NOTATION_BYTES {
        return Err(format!("{name}: the notation is longer than the limit of 256 MiB").into());
    }
    Ok(Input::Tree(decode(bytes).parse().map_err(|error| format!("{name}, {error}"))?))
}

/// The text of a file of notation, without its byte-order mark and its `#` comments.
fn decode(mut bytes: Vec<u8>) -> String {
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = units.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units).into_bytes()
    };
    match &bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        [0xff, 0xfe, units @ ..] => bytes = utf16(units, u16::from_le_bytes),
        [0xfe, 0xff, units @ ..] => bytes = utf16(units, u16::from_be_bytes),
        _ => {}
    }
    let mut in_comment = false;
    bytes.retain(|&byte| {
        in_comment = byte == b'#' || in_comment && !matches!(byte, b'\n' | b'\r');
        !in_comment
    });
    String::from_utf8(bytes).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
}

/// Whether a text starts as a node does, and not as a header such as `idx (0-based)`.
fn is_notation(text: &str) -> bool {
    let Some((name, rest)) = text.trim_start().split_once('(') else { return false };
    let after_count = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c.is_whitespace());
    ["con", "vec", "idx", "strc", "vecbuc", "idxbuc"].contains(&name.trim_end())
        && (name == name.trim_end() || after_count.starts_with([',', ')']))
}
