//! Suffix sorting in linear time, by induced sorting (SA-IS; Nong, Zhang and Chan, 2009).
//!
//! A suffix *rises* (is S-type) if it is smaller than the next suffix. A *valley* (an LMS position)
//! is a suffix that rises after one that does not. From the order of the valleys, two scans give
//! the order of all suffixes. The valleys are at most half of the text, and are sorted by
//! recursion.
//!
//! In `2 1 3 1 3 1`, the valleys are at 1 and 3, and the suffix at 3 is the smaller. That induces
//! the order `5 3 1 0 4 2`.
//!
//! The hot loops are plain `while` loops over slices, since the proc macro runs this unoptimized.

use alloc::vec;
use alloc::vec::Vec;

const VACANT: u32 = u32::MAX;

/// The starts of the suffixes of `text` in sorted order. Its symbols are below `alphabet`.
pub(super) fn sorted(text: &[u32], alphabet: usize) -> Vec<u32> {
    let len = text.len();
    if len < 2 {
        return vec![0; len];
    }
    let sorter = SuffixSorter::new(text, alphabet);
    let valleys: Vec<u32> = (1..len as u32).filter(|&i| sorter.is_valley(i as usize)).collect();
    let mut order = vec![VACANT; len];
    sorter.induce(&valleys, &mut order);

    // That pass has sorted the substrings from each valley to the next. Each gets its rank as a
    // name, and sorting the suffixes of the text of names sorts the valleys. Valleys are never
    // adjacent, so half a position identifies one.
    let mut names = vec![0; len / 2 + 1];
    let (mut distinct, mut previous) = (0, None);
    for &valley in &order {
        let valley = valley as usize;
        if sorter.is_valley(valley) {
            if !previous.is_some_and(|previous| sorter.same_substring(previous, valley)) {
                distinct += 1;
            }
            names[valley / 2] = distinct - 1;
            previous = Some(valley);
        }
    }
    let named: Vec<u32> = valleys.iter().map(|&valley| names[valley as usize / 2]).collect();
    drop(names);
    let mut by_rank = sorted(&named, distinct as usize);
    for valley in &mut by_rank {
        *valley = valleys[*valley as usize];
    }
    order.fill(VACANT);
    sorter.induce(&by_rank, &mut order);
    order
}

struct SuffixSorter<'a> {
    text: &'a [u32],
    /// Whether each suffix is smaller than the next.
    rises: Vec<bool>,
    /// By symbol: where the suffixes that begin with it start in the order. One more entry holds
    /// the length of the text.
    starts: Vec<u32>,
}

impl<'a> SuffixSorter<'a> {
    fn new(text: &'a [u32], alphabet: usize) -> Self {
        let (mut rises, mut starts) = (vec![false; text.len()], vec![0; alphabet + 1]);
        let (rising, counts) = (&mut rises[..], &mut starts[..]);
        let mut i = text.len();
        while i > 0 {
            i -= 1;
            counts[text[i] as usize + 1] += 1;
            rising[i] = i + 1 < text.len()
                && (text[i] < text[i + 1] || text[i] == text[i + 1] && rising[i + 1]);
        }
        while i < alphabet {
            counts[i + 1] += counts[i];
            i += 1;
        }
        Self { text, rises, starts }
    }

    fn is_valley(&self, i: usize) -> bool {
        let rises = self.rises.as_slice();
        i > 0 && rises[i] && !rises[i - 1]
    }

    /// Whether the substrings from the valleys `a` and `b` to their next valleys are equal.
    fn same_substring(&self, a: usize, b: usize) -> bool {
        let (text, mut i) = (self.text, 0);
        while a + i < text.len() && b + i < text.len() && text[a + i] == text[b + i] {
            let ends = (self.is_valley(a + i), self.is_valley(b + i));
            if i > 0 && (ends.0 || ends.1) {
                return ends.0 && ends.1;
            }
            i += 1;
        }
        false
    }

    /// Places all suffixes, from the order of the valleys.
    fn induce(&self, valleys: &[u32], order: &mut [u32]) {
        let (text, rises) = (self.text, &self.rises[..]);
        let mut places = self.starts.clone();
        let places = &mut places[..];
        // The valleys go to the end of their symbol's range.
        for &valley in valleys.iter().rev() {
            let end = &mut places[text[valley as usize] as usize + 1];
            *end -= 1;
            order[*end as usize] = valley;
        }
        places.copy_from_slice(&self.starts);
        // A forward scan places each suffix that does not rise, after seeing the suffix one
        // shorter. It starts with the empty suffix, which comes before all others.
        let mut i = 0;
        while i <= text.len() {
            let suffix = if i == 0 { text.len() as u32 } else { order[i - 1] };
            if suffix != VACANT && suffix > 0 && !rises[suffix as usize - 1] {
                let start = &mut places[text[suffix as usize - 1] as usize];
                order[*start as usize] = suffix - 1;
                *start += 1;
            }
            i += 1;
        }
        places.copy_from_slice(&self.starts);
        // A backward scan does the same for the suffixes that rise.
        let mut i = text.len();
        while i > 0 {
            i -= 1;
            let suffix = order[i];
            if suffix != VACANT && suffix > 0 && rises[suffix as usize - 1] {
                let end = &mut places[text[suffix as usize - 1] as usize + 1];
                *end -= 1;
                order[*end as usize] = suffix - 1;
            }
        }
    }
}
