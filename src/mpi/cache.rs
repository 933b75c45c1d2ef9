//! Keeps the datatypes that were built, so that each is built once.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::ptr;
use core::sync::atomic::{AtomicUsize, Ordering};
use std::sync::Mutex;

use super::Error;
use super::fields::Encoding;
use super::library::{CachedDatatype, Datatype, MayCall, OwnedDatatype, lock};
use crate::list::{List, Source as _};

/// The cache for structs and for lists from `layout!`. A `CompiledList` has a cache of its own.
pub(super) static GLOBAL: Cache = Cache { slots: Mutex::new(BTreeMap::new()) };

/// The datatypes that were built so far.
#[derive(Default)]
pub(super) struct Cache {
    slots: Mutex<BTreeMap<Key, Slot>>,
}

/// All that a datatype depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    /// The layout and its element type. Lifetimes are ignored, as they never change a layout.
    pub(super) types: TypeId,
    pub(super) encoding: Encoding,
    /// The displacement of a list that lies at the address of the buffer.
    pub(super) origin: i64,
    /// The extent of a repeated view, in elements.
    pub(super) extent: Option<usize>,
}

struct Slot {
    datatype: CachedDatatype,
    overlaps: Arc<OverlapChecks>,
}

/// A datatype from the cache, and the checks that its displacements have passed.
pub(super) struct Entry {
    pub(super) datatype: Datatype,
    pub(super) overlaps: Arc<OverlapChecks>,
}

impl Cache {
    /// The cache that has the datatypes of a list.
    pub(super) fn of(list: &impl List) -> &Self {
        list.datatypes().map_or(&GLOBAL, |slot| {
            let cache: &dyn Any = &**slot.get_or_init(|| Box::new(Self::default()));
            cache.downcast_ref().expect("only this function fills the slot")
        })
    }

    /// The entry for `key`, which `build` makes if there is none. Of threads that race, only one
    /// calls `build`.
    pub(super) fn get(
        &self,
        key: Key,
        build: &dyn Fn() -> Result<OwnedDatatype, Error>,
    ) -> Result<Entry, Error> {
        let may_call = MayCall::check()?;
        let mut slots = lock(&self.slots);
        if let Some(slot) = slots.get(&key)
            && let Some(datatype) = slot.datatype.get()
        {
            return Ok(Entry { datatype, overlaps: Arc::clone(&slot.overlaps) });
        }
        let (datatype, overlaps) = (may_call.commit(build)?, Arc::default());
        slots.insert(key, Slot { datatype: datatype.cached(), overlaps: Arc::clone(&overlaps) });
        Ok(Entry { datatype, overlaps })
    }
}

/// Remembers the overlap checks that a datatype has passed, so that each runs once.
#[derive(Default)]
pub(super) struct OverlapChecks {
    /// This many copies of the datatype, and so any fewer, are known to repeat no displacement.
    distinct_count: AtomicUsize,
    /// The datatypes that are known to share no displacement with this one.
    disjoint_from: Mutex<Vec<Weak<Self>>>,
}

impl OverlapChecks {
    /// Checks that `count` copies repeat no displacement, unless that is known.
    pub(super) fn check_distinct(
        &self,
        count: usize,
        has_repeats: impl FnOnce() -> bool,
    ) -> Result<(), Error> {
        if count > self.distinct_count.load(Ordering::Relaxed) {
            if has_repeats() {
                return Err(Error::RepeatedDisplacement);
            }
            self.distinct_count.fetch_max(count, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Checks that the two datatypes share no displacement, unless that is known.
    pub(super) fn check_disjoint(
        &self,
        other: &Arc<Self>,
        intersects: impl FnOnce() -> bool,
    ) -> Result<(), Error> {
        let mut known = lock(&self.disjoint_from);
        // Addresses can be compared, since a weak pointer keeps its address from being reused.
        if !known.iter().any(|entry| ptr::eq(entry.as_ptr(), Arc::as_ptr(other))) {
            if intersects() {
                return Err(Error::SharedDisplacement);
            }
            known.retain(|entry| entry.strong_count() > 0);
            known.push(Arc::downgrade(other));
        }
        Ok(())
    }
}
