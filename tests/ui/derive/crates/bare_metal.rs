//! A static library has to bring its own allocator, so this builds only if nothing needs one.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings)]

use packer::prelude::*;

#[derive(Layout)]
#[layout(crate = packer)]
pub enum Mode {
    Idle,
    Sampling,
}

#[derive(Layout)]
#[layout(crate = ::packer, view(Latest: readings[N - 1], mode))]
pub struct Frame<T, const N: usize> {
    pub mode: Mode,
    pub readings: [T; N],
    #[layout(skip)]
    pub sent: core::cell::Cell<bool>,
}

pub static TREE: &packer::Tree = Frame::<u32, 4>::TREE;

pub static RELAY: fn(&mut [Frame<u32, 4>], &mut [u8]) -> Result<usize, packer::Error> =
    |frames, bytes| {
        Frame::unpack_slice(bytes, frames)?;
        Latest::pack_slice(frames, bytes)
    };

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
