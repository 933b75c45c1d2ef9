//! The MPI libraries, loaded side by side through `mpi-peer`.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::Path;

use libloading::Library;

use crate::row::Direction;
use crate::{Contender, Datatype, Role};

type Handle = *const c_void;
type Start = unsafe extern "C" fn() -> *const c_char;
type Stop = unsafe extern "C" fn();
type Build =
    unsafe extern "C" fn(*const c_char, *const usize, usize, *const Handle, usize) -> Handle;
type Repeat = unsafe extern "C" fn(bool, *mut u8, c_int, Handle, *mut u8, c_int, u64);

/// Packing needs no network, so both libraries are kept to this process and loopback.
const ENVIRONMENT: [(&str, &str); 9] = [
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self"),
    ("OMPI_MCA_osc", "^ucx"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("PRTE_MCA_oob_tcp_if_include", "lo"),
    ("MPIR_CVAR_CH4_NETMOD", "ucx"),
    ("UCX_TLS", "self,sm"),
    ("UCX_MEM_EVENTS", "no"),
    ("HWLOC_COMPONENTS", "-gl"),
];

/// An initialized MPI library.
pub(crate) struct Mpi {
    pub(crate) role: Role,
    pub(crate) version: String,
    build: Build,
    repeat: Repeat,
    stop: Stop,
}

impl Mpi {
    /// Loads both libraries from `folder`, and gives the reason for each that fails.
    ///
    /// # Safety
    ///
    /// No other thread may be running, and the folder must have been filled by `install-mpi`.
    pub(crate) unsafe fn load_all(folder: &Path) -> [Result<Self, String>; 2] {
        for (name, value) in ENVIRONMENT {
            // SAFETY: there is one thread.
            unsafe { std::env::set_var(name, value) };
        }
        [(Role::OpenMpi, "Open MPI", "openmpi.so"), (Role::Mpich, "MPICH", "mpich.so")].map(
            |(role, name, file)| {
                // SAFETY: the file is a build of `mpi-peer`.
                unsafe { Self::load(role, &folder.join(file)) }
                    .map_err(|error| format!("{name} ({error})"))
            },
        )
    }

    unsafe fn load(role: Role, file: &Path) -> Result<Self, libloading::Error> {
        // SAFETY: these are the signatures in `mpi-peer`, and the library is never unloaded.
        unsafe {
            let library = Box::leak(Box::new(Library::new(file)?));
            let description = CStr::from_ptr(library.get::<Start>(b"peer_start")?());
            let description = description.to_string_lossy();
            let first = description.split([',', '\n']).next().unwrap_or_default();
            let words = first.split_whitespace().filter(|word| *word != "Version:");
            Ok(Self {
                role,
                version: words.collect::<Vec<_>>().join(" "),
                build: *library.get(b"peer_datatype")?,
                repeat: *library.get(b"peer_repeat")?,
                stop: *library.get(b"peer_stop")?,
            })
        }
    }

    fn build(&self, datatype: &Datatype) -> Handle {
        let children: Vec<_> = datatype.children.iter().map(|child| self.build(child)).collect();
        let name = CString::new(datatype.name).expect("names hold no NUL");
        let numbers = &datatype.numbers;
        // SAFETY: the pointers and lengths are those of live slices.
        unsafe {
            (self.build)(
                name.as_ptr(),
                numbers.as_ptr(),
                numbers.len(),
                children.as_ptr(),
                children.len(),
            )
        }
    }

    /// `MPI_Pack` and `MPI_Unpack` of a datatype that is committed here, before any timing.
    pub(crate) fn contender(&self, role: Role, datatype: &Datatype) -> Contender {
        let (handle, call) = (self.build(datatype), self.repeat);
        let (count, offset) = (datatype.count as c_int, datatype.offset);
        let repeat = move |direction, data: &mut [u8], packed: &mut [u8], repeats| {
            let (data, size) = (data[offset..].as_mut_ptr(), packed.len() as c_int);
            let pack = direction == Direction::Pack;
            // SAFETY: a row's datatype describes bytes within the row's data.
            unsafe { call(pack, data, count, handle, packed.as_mut_ptr(), size, repeats) }
        };
        Contender { role, repeat: Box::new(repeat) }
    }
}

impl Drop for Mpi {
    fn drop(&mut self) {
        // SAFETY: contenders do not outlive their row, so nothing calls MPI after this.
        unsafe { (self.stop)() }
    }
}
