//! Turns the bytes of a file into UTF-8 text with `\n` at each line end, one chunk at a time.
//!
//! For example, the bytes `FF FE 37 00 0D 00 0A 00` are UTF-16 with a byte-order mark and a Windows
//! line end. They become `"7\n"`.

use std::io::Read;
use std::string::String;
use std::vec::Vec;

use super::error::Cause;
use super::{CHUNK_BYTES, MAX_FILE_BYTES};

#[derive(Clone, Copy)]
enum Encoding {
    /// Legacy code pages are read as UTF-8 too. Their other characters become U+FFFD, which is
    /// harmless in a title or a comment, and an error in a number.
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    /// Returns the encoding that a file's first bytes show, and the length of its byte-order mark.
    #[inline]
    fn detect(start: &[u8]) -> (Self, usize) {
        let (little, big) = (Self::Utf16(u16::from_le_bytes), Self::Utf16(u16::from_be_bytes));
        match start {
            [0xef, 0xbb, 0xbf, ..] => (Self::Utf8, 3),
            [0xff, 0xfe, 0, 0, ..] => (Self::Utf32(u32::from_le_bytes), 4),
            [0, 0, 0xfe, 0xff, ..] => (Self::Utf32(u32::from_be_bytes), 4),
            [0xff, 0xfe, ..] => (little, 2),
            [0xfe, 0xff, ..] => (big, 2),
            _ if !start.contains(&0) => (Self::Utf8, 0),
            // Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
            _ => {
                let units = start.as_chunks::<2>().0;
                let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
                match (zeros(0), zeros(1)) {
                    (first, second) if 4 * first.max(second) < units.len() => (Self::Utf8, 0),
                    (first, second) => (if first > second { big } else { little }, 0),
                }
            }
        }
    }

    /// Appends `bytes` to `text`, and returns how many were used. An incomplete character at the
    /// end is left for the next chunk.
    #[inline]
    fn decode(self, bytes: &[u8], text: &mut String) -> usize {
        match self {
            Self::Utf8 => {
                let cut = bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
                text.push_str(&String::from_utf8_lossy(&bytes[..bytes.len() - cut]));
                bytes.len() - cut
            }
            // Each half of a surrogate pair becomes U+FFFD: such characters are never data.
            Self::Utf16(unit) => decode_units(bytes, |bytes| unit(bytes).into(), text),
            Self::Utf32(unit) => decode_units(bytes, unit, text),
        }
    }
}

#[inline]
fn decode_units<const N: usize>(
    bytes: &[u8],
    unit: impl Fn([u8; N]) -> u32,
    text: &mut String,
) -> usize {
    let units = bytes.as_chunks().0;
    for &bytes in units {
        text.push(char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    units.len() * N
}

pub(super) struct Decoder<'a> {
    reader: &'a mut dyn Read,
    encoding: Option<Encoding>,
    /// The bytes that have been read but not yet decoded.
    bytes: Vec<u8>,
    bytes_read: u64,
    after_carriage_return: bool,
}

impl<'a> Decoder<'a> {
    #[inline]
    pub fn new(reader: &'a mut dyn Read) -> Self {
        Self {
            reader,
            encoding: None,
            bytes: Vec::new(),
            bytes_read: 0,
            after_carriage_return: false,
        }
    }

    /// Adds the next chunk to `text`, and tells whether it was the last.
    #[inline]
    pub fn append(&mut self, text: &mut String) -> Result<bool, Cause> {
        let mut chunk = (&mut *self.reader).take(CHUNK_BYTES as u64);
        let read = chunk.read_to_end(&mut self.bytes).map_err(Cause::Io)?;
        self.bytes_read += read as u64;
        if self.bytes_read > MAX_FILE_BYTES {
            return Err(Cause::FileTooLarge);
        }
        let encoding = *self.encoding.get_or_insert_with(|| {
            let (encoding, mark) = Encoding::detect(&self.bytes);
            self.bytes.drain(..mark);
            encoding
        });
        let mut decoded = String::new();
        let used = encoding.decode(&self.bytes, &mut decoded);
        self.bytes.drain(..used);
        let is_last = read < CHUNK_BYTES;
        if is_last && !self.bytes.is_empty() {
            decoded.push(char::REPLACEMENT_CHARACTER);
        }
        self.normalize(&decoded, text);
        Ok(is_last)
    }

    /// Appends `decoded` to `text`, with all line ends, minus signs and quotes in their ASCII form.
    #[inline]
    fn normalize(&mut self, mut decoded: &str, text: &mut String) {
        if core::mem::replace(&mut self.after_carriage_return, decoded.ends_with('\r')) {
            decoded = decoded.strip_prefix('\n').unwrap_or(decoded);
        }
        let is_ascii = decoded.is_ascii();
        for (i, mut line) in decoded.split('\r').enumerate() {
            if i > 0 {
                text.push('\n');
                line = if let [b'\n', ..] = line.as_bytes() { &line[1..] } else { line };
            }
            if is_ascii {
                text.push_str(line);
            } else {
                text.extend(line.chars().map(to_ascii_form));
            }
        }
    }
}

#[inline]
fn to_ascii_form(character: char) -> char {
    match character {
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '−' => '-',
        '“' | '”' | '„' | '‘' | '’' => '"',
        _ => character,
    }
}
