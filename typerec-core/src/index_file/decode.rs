//! From the bytes of a file, in any encoding, to text with `\n` at each line end.

use std::io::Read;
use std::string::String;
use std::vec::Vec;

use super::MAX_FILE_BYTES;
use super::error::Cause;

const CHUNK_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy)]
enum Encoding {
    /// Also any legacy code page: what is not UTF-8 becomes U+FFFD, which no number holds.
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    /// The encoding of a file that starts so, and the length of its byte-order mark.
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

    /// Decodes `bytes`, but for a character that they end in the middle of. Gives the bytes used.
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
    /// Read, and not yet decoded.
    bytes: Vec<u8>,
    total: u64,
    after_carriage_return: bool,
}

impl<'a> Decoder<'a> {
    pub fn new(reader: &'a mut dyn Read) -> Self {
        Self { reader, encoding: None, bytes: Vec::new(), total: 0, after_carriage_return: false }
    }

    /// Adds the next chunk to `text`, and tells whether it was the last.
    pub fn append(&mut self, text: &mut String) -> Result<bool, Cause> {
        let mut chunk = (&mut *self.reader).take(CHUNK_BYTES);
        let read = chunk.read_to_end(&mut self.bytes).map_err(Cause::Io)? as u64;
        self.total += read;
        if self.total > MAX_FILE_BYTES {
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

    /// Gives line ends, minus signs and quotes one spelling each.
    fn normalize(&mut self, mut decoded: &str, text: &mut String) {
        if core::mem::replace(&mut self.after_carriage_return, decoded.ends_with('\r')) {
            decoded = decoded.strip_prefix('\n').unwrap_or(decoded);
        }
        let is_ascii = decoded.is_ascii();
        for (i, mut stretch) in decoded.split('\r').enumerate() {
            if i > 0 {
                text.push('\n');
                stretch =
                    if let [b'\n', ..] = stretch.as_bytes() { &stretch[1..] } else { stretch };
            }
            if is_ascii {
                text.push_str(stretch);
            } else {
                text.extend(stretch.chars().map(plain));
            }
        }
    }
}

fn plain(character: char) -> char {
    match character {
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '−' => '-',
        '“' | '”' | '„' | '‘' | '’' => '"',
        _ => character,
    }
}
