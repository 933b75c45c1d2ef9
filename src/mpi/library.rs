//! When MPI may be called, and who frees a datatype or a communicator.
//!
//! A datatype may be dropped on any thread and at any time, even where MPI may not be called. So a
//! drop frees nothing. A registry frees the unused datatypes instead: now and then when it builds a
//! new one, and when `MPI_Finalize` begins.
//!
//! A datatype that the program still holds then is left to MPI. The program's own attribute
//! callbacks run inside `MPI_Finalize`, before or after ours, and may communicate with it.

use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::cell::Cell;
use core::ffi::{c_int, c_void};
use core::sync::atomic::{AtomicBool, Ordering};
use core::{fmt, mem, ptr};
use std::sync::{Mutex, MutexGuard, PoisonError};

use mpi::datatype::{UncommittedDatatype, UserDatatype};
use mpi::environment::{self, Threading};
use mpi::ffi::{self, MPI_Comm, MPI_Datatype};
use mpi::raw::AsRaw;

use super::Error;

/// Set when `MPI_Finalize` begins. `MPI_Finalized` only says so later.
static IS_FINALIZING: AtomicBool = AtomicBool::new(false);

std::thread_local! {
    /// Whether this thread was found to be allowed to call MPI. The answer never changes.
    static IS_ALLOWED: Cell<bool> = const { Cell::new(false) };
    /// Whether this is the thread that called `MPI_Finalize`.
    static IS_FINALIZING_THREAD: Cell<bool> = const { Cell::new(false) };
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    datatypes: Vec::new(),
    next_sweep: 0,
    resources: Vec::new(),
    has_finalize_callback: false,
});

/// Something that holds requests or a communicator, and must be closed before MPI is finalized.
pub(super) trait Resource: Send + Sync {
    /// Ends its communication and frees its MPI objects. Tells whether that was possible.
    fn close(&self, may_call: MayCall) -> bool;
}

/// Proof that this thread may call MPI.
#[derive(Clone, Copy)]
pub(super) struct MayCall(());

impl MayCall {
    /// Checks that MPI is running and that its thread level admits this thread. It uses only the
    /// functions that any thread may call at any level.
    pub(super) fn check() -> Result<Self, Error> {
        if is_finalizing_elsewhere() || environment::is_finalized() {
            return Err(Error::Finalized);
        }
        if IS_ALLOWED.get() {
            return Ok(Self(()));
        }
        if !environment::is_initialized() {
            return Err(Error::NotInitialized);
        }
        let mut is_main = 0;
        // SAFETY: MPI is initialized, and the flag is valid to write.
        status(unsafe { ffi::MPI_Is_thread_main(&raw mut is_main) })?;
        if is_main == 0 && environment::threading_support() < Threading::Serialized {
            return Err(Error::WrongThread);
        }
        IS_ALLOWED.set(true);
        Ok(Self(()))
    }

    /// Commits the datatype that `build` makes, and keeps it until all its clones are dropped.
    pub(super) fn commit(
        self,
        build: impl FnOnce() -> Result<OwnedDatatype, Error>,
    ) -> Result<Datatype, Error> {
        let mut registry = lock(&REGISTRY);
        if is_finalizing_elsewhere() {
            return Err(Error::Finalized);
        }
        registry.set_finalize_callback()?;
        registry.sweep();
        let mut owned = build()?;
        owned.commit()?;
        let shared = Arc::new(Handle(owned.0));
        registry.datatypes.push(Registered { shared: Arc::clone(&shared), _owned: owned });
        Ok(Datatype(shared))
    }

    /// Keeps `resource` alive until [`close`](Self::close) is called, or else until `MPI_Finalize`
    /// begins, and closes it then.
    pub(super) fn register(self, resource: Arc<dyn Resource>) -> Result<(), Error> {
        let mut registry = lock(&REGISTRY);
        registry.resources.push(resource);
        registry.set_finalize_callback()
    }

    /// Closes a registered resource, and lets go of it.
    pub(super) fn close(self, resource: &dyn Resource) {
        // Closing may wait for other ranks, so the registry is not locked meanwhile.
        if resource.close(self) {
            lock(&REGISTRY).resources.retain(|other| !ptr::addr_eq(Arc::as_ptr(other), resource));
        }
    }
}

/// Whether another thread is inside `MPI_Finalize`, so that the library may shut down at any
/// moment.
fn is_finalizing_elsewhere() -> bool {
    IS_FINALIZING.load(Ordering::Acquire) && !IS_FINALIZING_THREAD.get()
}

/// Turns the return code of an MPI function into a result.
pub(super) fn status(code: c_int) -> Result<(), Error> {
    if code == ffi::MPI_SUCCESS as c_int { Ok(()) } else { Err(Error::Library { code }) }
}

/// Locks a mutex even if it is poisoned. No panic can leave the data of this module half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A derived datatype that is freed on drop. Only code that may call MPI holds or drops one.
pub(super) struct OwnedDatatype(MPI_Datatype);

// SAFETY: a handle means the same on every thread.
unsafe impl Send for OwnedDatatype {}

impl OwnedDatatype {
    /// The datatype that an MPI constructor writes to its last argument.
    ///
    /// # Safety
    ///
    /// `construct` must write the handle of a new datatype whenever it returns success.
    pub(super) unsafe fn new(
        construct: impl FnOnce(*mut MPI_Datatype) -> c_int,
    ) -> Result<Self, Error> {
        // SAFETY: the constant is never written.
        let mut handle = unsafe { ffi::RSMPI_DATATYPE_NULL };
        status(construct(&raw mut handle))?;
        Ok(Self(handle))
    }

    pub(super) fn commit(&mut self) -> Result<(), Error> {
        // SAFETY: the handle is live.
        status(unsafe { ffi::MPI_Type_commit(&raw mut self.0) })
    }

    pub(super) fn raw(&self) -> MPI_Datatype {
        self.0
    }
}

impl Drop for OwnedDatatype {
    fn drop(&mut self) {
        // SAFETY: the handle is live. MPI keeps what other datatypes and pending requests need.
        unsafe { ffi::MPI_Type_free(&raw mut self.0) };
    }
}

/// Owns every committed datatype that is shared with the program or a cache, and every open
/// [`Resource`].
struct Registry {
    datatypes: Vec<Registered>,
    /// The number of datatypes at which the unused ones are next freed.
    next_sweep: usize,
    resources: Vec<Arc<dyn Resource>>,
    has_finalize_callback: bool,
}

/// A committed datatype. Dropping this frees it.
struct Registered {
    /// Each [`Datatype`] has a strong reference to this, and each cache a weak one.
    shared: Arc<Handle>,
    _owned: OwnedDatatype,
}

impl Registry {
    /// Has `MPI_Finalize` call [`on_finalize`], by way of an attribute of `MPI_COMM_SELF`.
    /// Deleting those attributes is the first thing that it does.
    fn set_finalize_callback(&mut self) -> Result<(), Error> {
        if self.has_finalize_callback {
            return Ok(());
        }
        let (mut key, none) = (0, ptr::null_mut());
        // SAFETY: the callbacks have MPI's signatures, and use no value or extra state.
        unsafe {
            status(ffi::MPI_Comm_create_keyval(
                Some(never_copy),
                Some(on_finalize),
                &raw mut key,
                none,
            ))?;
            status(ffi::MPI_Comm_set_attr(ffi::RSMPI_COMM_SELF, key, none))?;
            self.has_finalize_callback = true;
            status(ffi::MPI_Comm_free_keyval(&raw mut key))
        }
    }

    /// Frees the datatypes that neither the program nor a cache holds. It looks for them only after
    /// the registry has grown by an eighth, which keeps the work for each new datatype constant.
    fn sweep(&mut self) {
        if self.datatypes.len() >= self.next_sweep {
            self.datatypes.retain_mut(|datatype| Arc::get_mut(&mut datatype.shared).is_none());
            self.next_sweep = self.datatypes.len() + self.datatypes.len() / 8;
        }
    }
}

/// Tells MPI not to copy our attribute when `MPI_COMM_SELF` is duplicated.
unsafe extern "C" fn never_copy(
    _: MPI_Comm,
    _: c_int,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    is_copied: *mut c_int,
) -> c_int {
    // SAFETY: MPI passes a flag for us to write.
    unsafe { is_copied.write(0) };
    ffi::MPI_SUCCESS as c_int
}

/// Closes all resources, and frees the datatypes that the program does not hold. A cache that loses
/// one builds it again.
extern "C" fn on_finalize(_: MPI_Comm, _: c_int, _: *mut c_void, _: *mut c_void) -> c_int {
    let resources = lock(&REGISTRY).resources.clone();
    for resource in resources {
        MayCall(()).close(&*resource);
    }
    let mut registry = lock(&REGISTRY);
    IS_FINALIZING_THREAD.set(true);
    IS_FINALIZING.store(true, Ordering::Release);
    for Registered { shared, _owned } in mem::take(&mut registry.datatypes) {
        if let Err(shared) = Arc::try_unwrap(shared) {
            registry.datatypes.push(Registered { shared, _owned });
        }
    }
    ffi::MPI_SUCCESS as c_int
}

/// The raw handle of a registered datatype.
struct Handle(MPI_Datatype);

// SAFETY: a handle means the same on every thread.
unsafe impl Send for Handle {}
// SAFETY: it is only ever read.
unsafe impl Sync for Handle {}

/// A committed MPI datatype, for any call of the `mpi` crate that takes one.
///
/// Clones share the datatype. They may be dropped on any thread, and after MPI is finalized.
///
/// ```
/// use mpi::traits::*;
/// use typerec::prelude::*;
///
/// let universe = mpi::initialize().unwrap();
/// let column = layout![0, 4, 8, 12].mpi_datatype::<f64>()?;
/// assert!(universe.world().pack_size(1, &column) >= 32);
/// # Ok::<(), typerec::mpi::Error>(())
/// ```
#[derive(Clone)]
pub struct Datatype(Arc<Handle>);

impl Datatype {
    pub(super) fn cached(&self) -> CachedDatatype {
        CachedDatatype(Arc::downgrade(&self.0))
    }
}

/// A cache's reference to a datatype, which keeps it alive until `MPI_Finalize` begins.
pub(super) struct CachedDatatype(Weak<Handle>);

impl CachedDatatype {
    /// The datatype, unless it has been freed.
    pub(super) fn get(&self) -> Option<Datatype> {
        self.0.upgrade().map(Datatype)
    }
}

// SAFETY: the registry keeps the handle alive for as long as this value and MPI both live.
unsafe impl AsRaw for Datatype {
    type Raw = MPI_Datatype;

    fn as_raw(&self) -> MPI_Datatype {
        self.0.0
    }
}

impl UncommittedDatatype for Datatype {
    type DuplicatedDatatype = UserDatatype;
}

impl mpi::datatype::Datatype for Datatype {}

impl fmt::Debug for Datatype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Datatype").field(&self.as_raw()).finish()
    }
}
