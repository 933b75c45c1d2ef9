//! The crate whose release assembly `assembly.rs` reads.

use typerec::prelude::*;

const N: usize = 1000;

#[unsafe(no_mangle)]
pub fn strided(buffer: &[f32], data: &mut [f32]) -> bool {
    layout![for i in 0..N {
        100 * i
    }]
    .unpack(buffer, data)
    .is_ok()
}

#[unsafe(no_mangle)]
pub unsafe fn strided_by_hand(buffer: &[f32], data: &mut [f32]) {
    for i in 0..N {
        unsafe { *data.get_unchecked_mut(100 * i) = *buffer.get_unchecked(i) };
    }
}

#[unsafe(no_mangle)]
pub fn strided_longer(buffer: &[f32], data: &mut [f32]) -> bool {
    layout![for i in 0..1000 * N {
        100 * i
    }]
    .unpack(buffer, data)
    .is_ok()
}

#[unsafe(no_mangle)]
pub fn odd_blocks(buffer: &[f32], data: &mut [f32]) -> bool {
    layout![for z in 0..50 {
        for i in 0..N {
            99 * i + 100_000 * z..99 * i + 100_000 * z + 3
        }
    }]
    .unpack(buffer, data)
    .is_ok()
}

#[unsafe(no_mangle)]
pub fn table(data: &[[u8; 7]], buffer: &mut [[u8; 7]]) -> bool {
    layout![for i in 0..200 {
        i * i * i % 9973
    }]
    .pack(data, buffer)
    .is_ok()
}

#[unsafe(no_mangle)]
pub fn fields(data: &[f64], buffer: &mut [f64]) -> bool {
    layout![for i in 0..N { 90 * i, 90 * i + 20..90 * i + 25, 90 * i + 70 }]
        .pack(data, buffer)
        .is_ok()
}
