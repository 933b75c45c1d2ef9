//! Irregular layouts from DDTBench.

use harness::{Datatype, Element, Field, Suite};

use crate::list_row::scaled;

/// Points of three numbers, from the crust and mantle and then from the inner core.
macro_rules! specfem_cm {
    ($suite:ident, $size:tt, $crust_len:tt, $core_len:tt, $core_list:ident, $crust:tt) => {
        $core_list!(specfem_cm!($suite, $size, $crust_len, $core_len, $crust))
    };
    ($suite:ident, $size:tt, $crust_len:tt, $core_len:tt, $crust:tt, $core:tt) => {{
        const CRUST: &[u32] = &$crust;
        const CORE: &[u32] = &$core;
        list_row! {
            $suite, concat!("SPECFEM3D cm, ", $size), [f32; 3 * ($crust_len + $core_len)],
            layout: layout![
                for l in $crust { 3 * l..3 * l + 3 },
                for l in $core { 3 * ($crust_len + l)..3 * ($crust_len + l) + 3 }
            ],
            hand: |copy| {
                for &l in CRUST {
                    copy(3 * l as usize, 3);
                }
                for &l in CORE {
                    copy(3 * ($crust_len + l as usize), 3);
                }
            },
            mpi: Datatype::structure([
                Field::one(0, f32::datatype().indexed_block(3, scaled(CRUST, 3))),
                Field::one(12 * $crust_len, f32::datatype().indexed_block(3, scaled(CORE, 3))),
            ]),
        }
    }};
}

/// The positions of some atoms, and then five more properties, each from an array of `$len`.
macro_rules! lammps {
    ($suite:ident, $size:tt, $len:tt, $atoms:tt) => {{
        const ATOMS: &[u32] = &$atoms;
        list_row! {
            $suite, concat!("LAMMPS, ", $size), [f64; 8 * $len],
            layout: layout![
                for l in $atoms { 3 * l..3 * l + 3 },
                for a in 3..8 { for l in $atoms { $len * a + l } }
            ],
            hand: |copy| {
                for &l in ATOMS {
                    copy(3 * l as usize, 3);
                }
                for a in 3..8 {
                    for &l in ATOMS {
                        copy($len * a + l as usize, 1);
                    }
                }
            },
            mpi: {
                let positions = Field::one(0, f64::datatype().indexed_block(3, scaled(ATOMS, 3)));
                let property = f64::datatype().indexed_block(1, scaled(ATOMS, 1));
                let properties = (3..8).map(|a| Field::one(8 * $len * a, property.clone()));
                Datatype::structure([positions].into_iter().chain(properties))
            },
        }
    }};
}

pub fn run(suite: &mut Suite) {
    crust_small!(specfem_cm!(suite, "small", 38_585, 1_225, core_small));
    crust_large!(specfem_cm!(suite, "large", 834_917, 51_153, core_large));
    atoms_small!(lammps!(suite, "small", 351));
    atoms_large!(lammps!(suite, "large", 6_596));
}
