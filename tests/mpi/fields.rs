//! The MPI types of a struct's fields.

use std::num::{NonZeroI16, Wrapping};
use std::ptr;

use mpi::collective::SystemOperation;
use mpi::ffi;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::mpi::View;
use typerec::prelude::*;

use crate::datatypes::constructors;
use crate::ring::Ring;

pub fn fields_have_their_own_types(_: &Ring) {
    #[derive(Clone, Copy, Layout)]
    #[repr(u16)]
    enum Phase {
        Solid,
        Liquid,
    }
    #[derive(Layout)]
    #[repr(C)]
    struct Bond(f32, i8);
    #[derive(Layout)]
    #[repr(C)]
    #[layout(view(Some: bonds[1..3].0, position[2], is_fixed))]
    struct Atom {
        position: [f64; 3],
        mass: f64,
        id: Wrapping<i64>,
        symbol: char,
        charge: NonZeroI16,
        phase: Phase,
        bonds: [Bond; 3],
        is_fixed: bool,
        nothing: [f32; 0],
    }
    // Resized, of a struct. In that, the array of bonds is an hvector of another struct.
    assert_eq!(
        constructors(Atom::mpi_datatype().unwrap().as_raw()),
        "([] [0, 80] ([7, 4, 1, 1, 1, 1, 1, 1] [0, 32, 40, 44, 46, 48, 72] \
         double i64 u32 i16 u16 ([3, 1] [8] ([2, 1, 1] [0, 4] float i8)) bool))"
    );
    assert_eq!(
        constructors(Some::mpi_datatype().unwrap().as_raw()),
        "([] [0, 80] ([3, 1, 1, 1] [56, 16, 72] ([2, 1] [8] ([1] [] float)) double bool))"
    );
}

/// Adds what `view` selects to the same places of `target`, through a window on this rank.
fn accumulate<T>(view: &View<'_>, target: &mut [T]) {
    let (count, datatype) = (view.count(), view.as_datatype());
    let (datatype, sum) = (datatype.as_raw(), SystemOperation::sum().as_raw());
    let (size, alone) = (size_of_val(target), SimpleCommunicator::self_comm());
    // SAFETY: the window has the size of `target`, which is laid out like the data of the view.
    // Values are only moved into the window and back.
    unsafe {
        let (mut base, mut window) = (ptr::null_mut::<u8>(), std::mem::zeroed());
        let (info, to_base) = (ffi::RSMPI_INFO_NULL, (&raw mut base).cast());
        ffi::MPI_Win_allocate(size as _, 1, info, alone.as_raw(), to_base, &mut window);
        base.copy_from(target.as_ptr().cast(), size);
        ffi::MPI_Win_fence(0, window);
        ffi::MPI_Accumulate(view.pointer(), count, datatype, 0, 0, count, datatype, sum, window);
        ffi::MPI_Win_fence(0, window);
        base.copy_to(target.as_mut_ptr().cast(), size);
        ffi::MPI_Win_free(&mut window);
    }
}

pub fn accumulate_adds_field_by_field(_: &Ring) {
    #[derive(Clone, Copy, Debug, PartialEq, Layout)]
    #[layout(view(Forces: force, energy), view(Hits: hits))]
    #[repr(C)]
    struct Site {
        force: [f64; 2],
        hits: i32,
        energy: f64,
    }
    let old = Site { force: [0.75, -2.0], hits: 200, energy: 1.5 };
    let added = [Site { force: [0.5, 3.0], hits: 100, energy: 1.5 }; 1400];
    let sum = Site { force: [1.25, 1.0], hits: 300, energy: 3.0 };

    let mut sites = [old; 1400];
    accumulate(&Forces::mpi_view(&added).unwrap(), &mut sites);
    assert_eq!(sites, [Site { hits: 200, ..sum }; 1400]);
    accumulate(&Hits::mpi_view(&added).unwrap(), &mut sites);
    assert_eq!(sites, [sum; 1400]);

    #[derive(Clone, Copy, Debug, PartialEq, Layout)]
    struct Point(f32, f32);
    let mut points = [Point(0.75, 1.5); 4];
    accumulate(&layout![1, 3].mpi_view(&[Point(0.5, 1.5); 4]).unwrap(), &mut points);
    assert_eq!(points[..], [Point(0.75, 1.5), Point(1.25, 3.0)].repeat(2));
}
