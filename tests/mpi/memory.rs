//! An allocator that counts and can refuse, and a receiver that runs out of memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

use typerec::mpi::{Error, PackBuffer};
use typerec::prelude::{MpiLayout, MpiList};

use crate::compile;
use crate::ring::{Particle, Ring, particles};

pub static LARGEST_ALLOCATION: AtomicUsize = AtomicUsize::new(usize::MAX);
static ALLOCATED_BYTES: AtomicUsize = AtomicUsize::new(0);

/// The bytes that Rust allocates while `work` runs, whether or not they are freed.
pub fn bytes_allocated_by(work: impl FnOnce()) -> usize {
    let before = ALLOCATED_BYTES.load(Ordering::Relaxed);
    work();
    ALLOCATED_BYTES.load(Ordering::Relaxed).wrapping_sub(before)
}

/// The system's allocator, which refuses more than `LARGEST_ALLOCATION` bytes.
struct Limited;

#[global_allocator]
static ALLOCATOR: Limited = Limited;

fn if_allowed(layout: Layout, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    ALLOCATED_BYTES.fetch_add(layout.size(), Ordering::Relaxed);
    let is_allowed = layout.size() <= LARGEST_ALLOCATION.load(Ordering::Relaxed);
    if is_allowed { allocate() } else { std::ptr::null_mut() }
}

// SAFETY: every call either fails or goes to the system's allocator.
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        if_allowed(layout, || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        if_allowed(layout, || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// A send this long only ends once the message has been received.
pub fn a_message_that_does_not_fit_is_consumed(ring: &Ring) {
    const LEN: usize = (1 << 20) + 5;
    let (sent, mut data) = (vec![1_u8; LEN], vec![0_u8; LEN]);
    let wrong_length = Error::WrongLength { expected: 3, received: LEN };
    for (len, error) in [(3, wrong_length), (LEN, Error::TooLarge)] {
        let list = compile(&format!("con({len})"));
        LARGEST_ALLOCATION.store(LEN / 2, Ordering::Relaxed);
        let result = ring.while_sending(&sent, || {
            list.mpi_receive(&mut data, &ring.from(), 0, &mut PackBuffer::new())
        });
        LARGEST_ALLOCATION.store(usize::MAX, Ordering::Relaxed);
        assert_eq!(result.err(), Some(error));
    }
    assert!(data == vec![0; LEN]);
}

/// The packed message fits, but the structs do not.
pub fn a_vector_that_cannot_grow_is_an_error(ring: &Ring) {
    const COUNT: usize = 10_000;
    let (sent, mut all) = (particles(ring.rank, COUNT as i32), particles(-1, 2));
    let result = ring.while_sending(&Particle::mpi_view(&sent).unwrap(), || {
        LARGEST_ALLOCATION.store(COUNT * size_of::<Particle>(), Ordering::Relaxed);
        Particle::mpi_receive_append(&mut all, &ring.from(), 0, &mut PackBuffer::new())
    });
    LARGEST_ALLOCATION.store(usize::MAX, Ordering::Relaxed);
    assert_eq!(result.err(), Some(Error::TooLarge));
    assert!(all == particles(-1, 2));
}
