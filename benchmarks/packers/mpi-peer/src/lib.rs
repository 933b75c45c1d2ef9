//! One MPI library behind a fixed C interface.
//!
//! Handles and constants differ between MPI libraries, so this crate is built once for each, and
//! the benchmark loads both builds. A datatype crosses the interface as a pointer to its handle.
//! All functions must be called from one thread, `peer_start` first.

#![allow(clippy::missing_safety_doc, reason = "the harness is the only caller")]

use std::ffi::{CStr, CString, c_char, c_int};
use std::{mem, slice};

use mpi::ffi::{self, MPI_Datatype};
use mpi::traits::{AsRaw, Equivalence};

macro_rules! record {
    ($item:item) => {
        #[derive(mpi::traits::Equivalence)]
        $item
    };
}
#[path = "../../src/records.rs"]
mod records;

/// Initializes MPI, and gives the library's description of itself.
#[unsafe(no_mangle)]
pub extern "C" fn peer_start() -> *const c_char {
    mem::forget(mpi::initialize());
    let version = mpi::environment::library_version().unwrap_or_default().replace('\0', "");
    CString::new(version).unwrap_or_default().into_raw()
}

/// Finalizes MPI.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_stop() {
    unsafe { ffi::MPI_Finalize() };
}

/// Builds and commits a datatype, which lives until the process ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_datatype(
    name: *const c_char,
    numbers: *const usize,
    number_count: usize,
    children: *const *const MPI_Datatype,
    child_count: usize,
) -> *const MPI_Datatype {
    let name = unsafe { CStr::from_ptr(name) }.to_str().expect("names are ASCII");
    let numbers = unsafe { slice::from_raw_parts(numbers, number_count) };
    let children = unsafe { slice::from_raw_parts(children, child_count) };
    let children: Vec<_> = children.iter().map(|child| unsafe { **child }).collect();
    let datatype =
        if children.is_empty() { named(name) } else { unsafe { build(name, numbers, &children) } };
    Box::into_raw(Box::new(datatype))
}

fn named(name: &str) -> MPI_Datatype {
    match name {
        "u8" => u8::equivalent_datatype().as_raw(),
        "u16" => u16::equivalent_datatype().as_raw(),
        "i16" => i16::equivalent_datatype().as_raw(),
        "u32" => u32::equivalent_datatype().as_raw(),
        "i32" => i32::equivalent_datatype().as_raw(),
        "u64" => u64::equivalent_datatype().as_raw(),
        "f32" => f32::equivalent_datatype().as_raw(),
        "f64" => f64::equivalent_datatype().as_raw(),
        "Particle" => records::Particle::equivalent_datatype().as_raw(),
        "Reading" => records::Reading::equivalent_datatype().as_raw(),
        "Order" => records::Order::equivalent_datatype().as_raw(),
        "Triangle" => records::Triangle::equivalent_datatype().as_raw(),
        _ => panic!("no datatype is named {name}"),
    }
}

/// `numbers` are the arguments of the constructor in MPI's order, without the lengths of arrays.
unsafe fn build(constructor: &str, numbers: &[usize], children: &[MPI_Datatype]) -> MPI_Datatype {
    let ints: Vec<c_int> = numbers.iter().map(|&n| n.try_into().expect("fits an int")).collect();
    let addresses: Vec<_> = numbers.iter().map(|&n| n as ffi::MPI_Aint).collect();
    let (half, third) = (ints.len() / 2, ints.len() / 3);
    let from = |i: usize| ints[i..].as_ptr();
    let old = children[0];
    let mut datatype = old;
    let new = &raw mut datatype;
    unsafe {
        match constructor {
            "contiguous" => ffi::MPI_Type_contiguous(ints[0], old, new),
            "vector" => ffi::MPI_Type_vector(ints[0], ints[1], ints[2], old, new),
            "hvector" => ffi::MPI_Type_create_hvector(ints[0], ints[1], addresses[2], old, new),
            "indexed" => ffi::MPI_Type_indexed(half as c_int, from(0), from(half), old, new),
            "indexed_block" => {
                let count = ints.len() as c_int - 1;
                ffi::MPI_Type_create_indexed_block(count, ints[0], from(1), old, new)
            }
            "struct" => {
                let (offsets, types) = (addresses[half..].as_ptr(), children.as_ptr());
                ffi::MPI_Type_create_struct(half as c_int, from(0), offsets, types, new)
            }
            "subarray" => {
                let (sizes, subsizes, starts) = (from(0), from(third), from(2 * third));
                let (rank, order) = (third as c_int, ffi::MPI_ORDER_C as c_int);
                ffi::MPI_Type_create_subarray(rank, sizes, subsizes, starts, order, old, new)
            }
            "resized" => ffi::MPI_Type_create_resized(old, 0, addresses[0], new),
            _ => panic!("no constructor is named {constructor}"),
        };
        ffi::MPI_Type_commit(new);
    }
    datatype
}

/// `MPI_Pack`, or `MPI_Unpack`, called `repeats` times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_repeat(
    pack: bool,
    data: *mut u8,
    count: c_int,
    datatype: *const MPI_Datatype,
    packed: *mut u8,
    size: c_int,
    repeats: u64,
) {
    let (data, packed) = (data.cast(), packed.cast());
    let (datatype, world) = unsafe { (*datatype, ffi::RSMPI_COMM_WORLD) };
    for _ in 0..repeats {
        let position = &mut 0;
        if pack {
            unsafe { ffi::MPI_Pack(data, count, datatype, packed, size, position, world) };
        } else {
            unsafe { ffi::MPI_Unpack(packed, size, position, data, count, datatype, world) };
        }
    }
}
