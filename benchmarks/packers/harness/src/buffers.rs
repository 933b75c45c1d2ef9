//! The memory that all contenders of a row share, and the check of their results.

use crate::row::Direction;
use crate::{Contender, ElementSizes, Run};

const PAGE: usize = 4096;
/// Half a page from the data, so that loads and stores of a plain copy do not alias in the cache.
const PACKED_OFFSET: usize = PAGE / 2 + 64;
/// Bytes after each buffer in which a stray write is noticed.
const MARGIN: usize = 64;

/// Bytes at a fixed offset from a page boundary, each with a value that its position determines.
struct Buffer {
    memory: Vec<u8>,
    start: usize,
    len: usize,
    seed: u64,
}

impl Buffer {
    fn new(len: usize, offset: usize, seed: u64) -> Self {
        let memory = vec![0; len + offset + PAGE + MARGIN + 8];
        let start = memory.as_ptr().align_offset(PAGE) + offset;
        let mut buffer = Self { memory, start, len, seed };
        for (i, word) in buffer.words().iter_mut().enumerate() {
            *word = pattern(seed, i);
        }
        buffer
    }

    fn bytes(&mut self) -> &mut [u8] {
        &mut self.memory[self.start..][..self.len]
    }

    fn words(&mut self) -> &mut [[u8; 8]] {
        self.memory[self.start..][..self.len + MARGIN].as_chunks_mut().0
    }

    fn is_untouched(&mut self) -> bool {
        let seed = self.seed;
        self.words().iter().enumerate().all(|(i, word)| *word == pattern(seed, i))
    }
}

fn pattern(seed: u64, word: usize) -> [u8; 8] {
    let mixed = (word as u64 + seed).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).to_le_bytes()
}

/// The data and the packed buffer of a row.
pub(crate) struct Buffers<'a> {
    data: Buffer,
    packed: Buffer,
    runs: &'a [Run],
}

impl<'a> Buffers<'a> {
    /// Both buffers start on a cache line, or, if `unaligned` gives the sizes of their elements, an
    /// odd number of elements after one.
    pub(crate) fn new(data_len: usize, runs: &'a [Run], unaligned: Option<ElementSizes>) -> Self {
        let packed_len = runs.iter().map(|run| run.len).sum();
        let data_offset = unaligned.map_or(0, |sizes| sizes.data);
        let packed_offset = PACKED_OFFSET + unaligned.map_or(0, |sizes| 3 * sizes.packed);
        // A list that repeats displacements can be longer than its data, and memcpy needs as much.
        let data = Buffer::new(data_len.max(packed_len), data_offset, 1);
        Self { data, packed: Buffer::new(packed_len, packed_offset, 1 << 40), runs }
    }

    pub(crate) fn packed_len(&self) -> usize {
        self.packed.len
    }

    pub(crate) fn repeat(&mut self, contender: &Contender, direction: Direction, repeats: u64) {
        (contender.repeat)(direction, self.data.bytes(), self.packed.bytes(), repeats);
    }

    /// Checks both directions on buffers that nothing has been timed on, and restores them.
    pub(crate) fn check(&mut self, contender: &Contender) -> Result<(), &'static str> {
        let (selected, incoming) = (self.gather(), self.packed.bytes().to_vec());
        // Where a displacement repeats, unpacking leaves the last of its values in all its places.
        self.scatter(&incoming);
        let unpacked = self.gather();
        self.scatter(&selected);

        self.repeat(contender, Direction::Pack, 1);
        if self.packed.bytes() != selected {
            return Err("packed the wrong bytes");
        }
        self.packed.bytes().copy_from_slice(&incoming);
        self.repeat(contender, Direction::Unpack, 1);
        if self.gather() != unpacked {
            return Err("unpacked the wrong bytes");
        }
        self.scatter(&selected);
        if !self.data.is_untouched() || !self.packed.is_untouched() {
            return Err("changed bytes that are not selected");
        }
        Ok(())
    }

    fn gather(&mut self) -> Vec<u8> {
        let mut packed = Vec::with_capacity(self.packed.len);
        for run in self.runs {
            packed.extend_from_slice(&self.data.bytes()[run.start..][..run.len]);
        }
        packed
    }

    fn scatter(&mut self, mut packed: &[u8]) {
        for run in self.runs {
            let (bytes, rest) = packed.split_at(run.len);
            self.data.bytes()[run.start..][..run.len].copy_from_slice(bytes);
            packed = rest;
        }
    }
}
