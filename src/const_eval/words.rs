//! Long tables, which `layout!` emits as byte strings because rustc reads those quickly.

/// The most words whose bytes can be swapped within the steps of const evaluation.
const MAX_SWAPPED: usize = 400_000;

/// The words that `bytes` holds in little-endian order.
pub const fn from_little_endian<const BYTES: usize, const WORDS: usize>(
    bytes: &[u8; BYTES],
) -> [i64; WORDS] {
    assert!(BYTES == 8 * WORDS);
    // SAFETY: the sizes are equal, and any bytes are valid words.
    let mut words = unsafe { bytes.as_ptr().cast::<[i64; WORDS]>().read_unaligned() };
    if cfg!(target_endian = "big") {
        assert!(
            WORDS <= MAX_SWAPPED,
            "on a big-endian target a layout is limited to 400,000 irregular displacements; \
             give this one to `typerec::reconstruct` at run time"
        );
        let mut i = 0;
        while i < WORDS {
            words[i] = i64::from_le(words[i]);
            i += 1;
        }
    }
    words
}
