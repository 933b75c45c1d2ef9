//! Memory that lies between two pages which fault on any access.

/// The bytes that one arena holds.
const CAPACITY: usize = 9 << 20;

/// Where a slice lies in its arena.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// Right after the lower guard page.
    Start,
    /// Right before the upper guard page.
    End,
    /// This many bytes after the start of a cache line.
    Inside(usize),
}

/// What surrounds a slice, where no guard page does.
const CANARY: [u8; 64] = [0xa5; 64];

pub struct Arena(&'static mut [u8]);

impl Arena {
    /// An arena that lasts as long as the process.
    #[cfg(unix)]
    pub fn new() -> Self {
        // A multiple of every page size in use.
        const GUARD: usize = 1 << 16;
        let (flags, access) =
            (libc::MAP_PRIVATE | libc::MAP_ANON, libc::PROT_READ | libc::PROT_WRITE);
        // SAFETY: the mapping is new, and the slice covers just its accessible middle.
        unsafe {
            let all = libc::mmap(
                std::ptr::null_mut(),
                CAPACITY + 2 * GUARD,
                libc::PROT_NONE,
                flags,
                -1,
                0,
            );
            assert_ne!(all, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(all.add(GUARD), CAPACITY, access), 0);
            Self(std::slice::from_raw_parts_mut(all.add(GUARD).cast(), CAPACITY))
        }
    }

    /// An arena with canaries only.
    #[cfg(not(unix))]
    pub fn new() -> Self {
        Self(vec![0; CAPACITY].leak())
    }

    /// Lends `work` a copy of `bytes`, and checks that it leaves the bytes around it alone.
    pub fn lend(&mut self, bytes: &[u8], place: Place, work: impl FnOnce(&mut [u8])) {
        let start = match place {
            Place::Start => 0,
            Place::End => CAPACITY - bytes.len(),
            Place::Inside(offset) => 4096 + offset,
        };
        let (before, rest) = self.0.split_at_mut(start);
        let (lent, after) = rest.split_at_mut(bytes.len());
        let mut canaries = [before.last_chunk_mut(), after.first_chunk_mut()];
        canaries.iter_mut().flatten().for_each(|canary| **canary = CANARY);
        lent.copy_from_slice(bytes);
        work(lent);
        assert!(
            canaries.iter().flatten().all(|canary| **canary == CANARY),
            "wrote outside a slice"
        );
    }
}
