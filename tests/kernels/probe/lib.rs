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

pub trait Grid {
    const SIDE: usize;

    fn pack_fields(data: &[f64], buffer: &mut [f64]) -> bool {
        layout![for i in 0..Self::SIDE { 90 * i, 90 * i + 20..90 * i + 25, 90 * i + 70 }]
            .pack(data, buffer)
            .is_ok()
    }

    fn pack_colours(data: &[u8], buffer: &mut [u8]) -> bool {
        layout![for i in 0..Self::SIDE { 4 * i..4 * i + 3 }].pack(data, buffer).is_ok()
    }

    fn pack_nest(data: &[[u8; 20]], buffer: &mut [[u8; 20]]) -> bool {
        layout![for z in 0..Self::SIDE { for y in 0..50 { for x in 0..40 { 9000 * z + 170 * y + 3 * x } }, 9000 * z + 1 }]
            .pack(data, buffer)
            .is_ok()
    }
}

impl Grid for () {
    const SIDE: usize = N;
}

#[unsafe(no_mangle)]
pub fn generic_fields(data: &[f64], buffer: &mut [f64]) -> bool {
    <()>::pack_fields(data, buffer)
}

#[unsafe(no_mangle)]
pub fn generic_colours(data: &[u8], buffer: &mut [u8]) -> bool {
    <()>::pack_colours(data, buffer)
}

#[unsafe(no_mangle)]
pub fn generic_nest(data: &[[u8; 20]], buffer: &mut [[u8; 20]]) -> bool {
    <()>::pack_nest(data, buffer)
}

#[unsafe(no_mangle)]
pub fn fields(data: &[f64], buffer: &mut [f64]) -> bool {
    layout![for i in 0..N { 90 * i, 90 * i + 20..90 * i + 25, 90 * i + 70 }]
        .pack(data, buffer)
        .is_ok()
}
