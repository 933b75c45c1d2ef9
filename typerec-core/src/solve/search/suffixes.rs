//! Suffix sorting in linear time, by induced sorting (Nong, Zhang and Chan, 2009).
//!
//! Loops are plain `while` loops over slices, since the proc macro runs this unoptimized.

use alloc::vec;
use alloc::vec::Vec;

const VACANT: u32 = u32::MAX;

/// The starts of the suffixes of `text` in sorted order. Its symbols are below `alphabet`.
pub(super) fn sorted(text: &[u32], alphabet: usize) -> Vec<u32> {
    let len = text.len();
    if len < 2 {
        return vec![0; len];
    }
    let sorter = Sorter::new(text, alphabet);
    let valleys: Vec<u32> = (1..len as u32).filter(|&i| sorter.is_valley(i as usize)).collect();
    let mut order = vec![VACANT; len];
    sorter.induce(&valleys, &mut order);

    // That pass sorts the stretches from one valley to the next. Sorting the text of their names
    // sorts the valleys' whole suffixes.
    let mut names = vec![0; len / 2 + 1];
    let (mut distinct, mut previous) = (0, None);
    for &valley in &order {
        let valley = valley as usize;
        if sorter.is_valley(valley) {
            if !previous.is_some_and(|previous| sorter.same_stretch(previous, valley)) {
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

struct Sorter<'a> {
    text: &'a [u32],
    /// Whether each suffix is smaller than the next.
    rises: Vec<bool>,
    /// Where the suffixes that begin with each symbol start in the order, and where the last end.
    starts: Vec<u32>,
}

impl<'a> Sorter<'a> {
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

    fn same_stretch(&self, a: usize, b: usize) -> bool {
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
        for &valley in valleys.iter().rev() {
            let end = &mut places[text[valley as usize] as usize + 1];
            *end -= 1;
            order[*end as usize] = valley;
        }
        places.copy_from_slice(&self.starts);
        // The empty suffix comes before all others.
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
