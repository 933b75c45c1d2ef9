//! Foreign types through `#[layout(pod)]`.

use glam::{Mat3, Vec3};
use half::f16;
use num_complex::Complex;
use typerec::prelude::*;

use crate::oracle::check;

#[derive(Layout, Default)]
#[layout(view(Parts: position.z, modes[1..3], scale, modes[0]))]
struct Wave {
    flag: bool,
    #[layout(pod)]
    position: Vec3,
    #[layout(pod)]
    modes: [Complex<f64>; 3],
    #[layout(pod)]
    scale: f16,
    #[layout(pod, skip)]
    frame: Mat3,
}

#[test]
fn a_foreign_type_stays_native_inside_a_big_endian_struct() {
    #[derive(Layout, Debug, PartialEq)]
    #[layout(byte_order = "native")]
    struct Opaque(#[layout(pod)] [u32; 1]);
    #[derive(Layout, Debug, PartialEq)]
    #[layout(byte_order = "big")]
    struct Tagged(u16, Opaque);
    let bytes = [&[0, 1][..], &2u32.to_ne_bytes()].concat();
    assert_eq!(Tagged::from_packed(&bytes), Ok(Tagged(1, Opaque([2]))));
}

#[test]
fn foreign_types_and_views_into_them() {
    let waves = [Wave {
        flag: true,
        position: Vec3::new(1.0, 2.0, 3.0),
        modes: [4.0, 5.0, 6.0].map(|re| Complex::new(re, -re)),
        scale: f16::from_f32(0.7),
        frame: Mat3::ZERO,
    }];
    let (s, mut blanks) = (&waves[0], [Wave::default()]);
    check::<Parts, _>(
        &waves,
        &mut blanks,
        &offsets!(*s => s.position.z, s.modes[1], s.modes[2], s.scale, s.modes[0]),
    );
    check::<Wave, _>(&waves, &mut blanks, &offsets!(*s => s.flag, s.position, s.modes, s.scale));
    assert_eq!(blanks[0].frame, Mat3::IDENTITY);
}

#[test]
fn a_generic_foreign_type() {
    #[derive(Layout)]
    struct Signal<T, const N: usize>(u8, #[layout(pod)] [Complex<T>; N]);
    let signals = [Signal(1, [Complex::new(2.0f32, 3.0); 37])];
    let (s, mut blanks) = (&signals[0], [Signal(0, [Complex::ZERO; 37])]);
    check::<Signal<f32, 37>, _>(&signals, &mut blanks, &offsets!(*s => s.0, s.1));
}
