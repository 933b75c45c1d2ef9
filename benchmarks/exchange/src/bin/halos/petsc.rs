//! PETSc's star forest, through the functions of `star_forest.c`.

use std::array;
use std::ffi::{OsString, c_int, c_void};

use libloading::Library;
use mpi::topology::SimpleCommunicator;

use crate::halo::Halo;
use crate::{MAX_ARRAYS, Method, neighbour};

type Forest = *mut c_void;
type Ints = *const c_int;

#[derive(Clone, Copy)]
pub struct Functions {
    create: unsafe extern "C" fn(c_int, c_int, Ints, Ints, Ints) -> Forest,
    fill: unsafe extern "C" fn(Forest, c_int, *const *mut f64),
    sum: unsafe extern "C" fn(Forest, *mut f64),
    destroy: unsafe extern "C" fn(Forest),
}

pub fn load(path: OsString) -> Functions {
    // SAFETY: the library has these functions with these types, and is never unloaded.
    unsafe {
        let library = Box::leak(Box::new(Library::new(path).unwrap()));
        Functions {
            create: *library.get(b"forest_create").unwrap(),
            fill: *library.get(b"forest_fill").unwrap(),
            sum: *library.get(b"forest_sum").unwrap(),
            destroy: *library.get(b"forest_destroy").unwrap(),
        }
    }
}

pub struct StarForest {
    functions: Functions,
    forest: Forest,
}

impl StarForest {
    pub fn new(functions: Functions, world: &SimpleCommunicator, halo: &Halo) -> Self {
        let (mut leaves, mut ranks, mut roots) = (Vec::new(), Vec::new(), Vec::new());
        for link in &halo.links {
            leaves.extend(link.ghosts.indices().into_iter().map(|index| index as c_int));
            roots.extend(link.owned.indices().into_iter().map(|index| index as c_int));
            ranks.resize(leaves.len(), neighbour(world, link));
        }
        let (len, count) = (halo.len as c_int, leaves.len() as c_int);
        // SAFETY: the three vectors have `count` entries.
        let forest = unsafe {
            (functions.create)(len, count, leaves.as_ptr(), ranks.as_ptr(), roots.as_ptr())
        };
        Self { functions, forest }
    }
}

impl Method for StarForest {
    fn fill(&mut self, arrays: &mut [&mut [f64]]) {
        let count = arrays.len();
        let starts: [_; MAX_ARRAYS] = array::from_fn(|i| arrays[i % count].as_mut_ptr());
        // SAFETY: the arrays have the length of the halo.
        unsafe { (self.functions.fill)(self.forest, count as c_int, starts.as_ptr()) }
    }

    fn sum(&mut self, array: &mut [f64]) {
        // SAFETY: as in `fill`.
        unsafe { (self.functions.sum)(self.forest, array.as_mut_ptr()) }
    }
}

impl Drop for StarForest {
    fn drop(&mut self) {
        // SAFETY: the forest is live.
        unsafe { (self.functions.destroy)(self.forest) }
    }
}
