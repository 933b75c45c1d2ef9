//! One datatype for each layout and element type.

use alloc::collections::BTreeMap;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::any::TypeId;
use core::ptr;
use core::sync::atomic::{AtomicUsize, Ordering};
use std::sync::Mutex;

use super::Error;
use super::library::{Datatype, Owned, Ready, lock};

/// The datatypes of all layouts that are types. One that is a value has a cache of its own.
pub(super) static OF_TYPES: Cache = Cache { entries: Mutex::new(BTreeMap::new()) };

/// The datatypes that were built so far.
#[derive(Default)]
pub struct Cache {
    entries: Mutex<BTreeMap<Key, Arc<Entry>>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// The layout and its element type. Lifetimes are ignored, as they never change a layout.
    types: TypeId,
    extent: Option<usize>,
}

impl Cache {
    /// The entry for the types `K` at an extent. Of racing threads, only one calls `build`.
    pub(super) fn get<K: ?Sized>(
        &self,
        extent: Option<usize>,
        build: &dyn Fn() -> Result<Owned, Error>,
    ) -> Result<Arc<Entry>, Error> {
        self.entry(Key { types: typeid::of::<K>(), extent }, build)
    }

    fn entry(
        &self,
        key: Key,
        build: &dyn Fn() -> Result<Owned, Error>,
    ) -> Result<Arc<Entry>, Error> {
        let ready = Ready::check()?;
        let mut entries = lock(&self.entries);
        if let Some(entry) = entries.get(&key) {
            return Ok(Arc::clone(entry));
        }
        let entry = Arc::new(Entry {
            datatype: ready.commit(build)?,
            distinct_count: AtomicUsize::new(0),
            apart_from: Mutex::default(),
        });
        entries.insert(key, Arc::clone(&entry));
        Ok(entry)
    }
}

/// A datatype, and what was found out about its displacements.
pub(super) struct Entry {
    pub(super) datatype: Datatype,
    /// This many copies of the datatype, and so any fewer, are known to repeat no displacement.
    distinct_count: AtomicUsize,
    /// The entries known to share no displacement with this one.
    apart_from: Mutex<Vec<Weak<Entry>>>,
}

impl Entry {
    /// Checks that `count` copies repeat no displacement, unless that is known.
    pub(super) fn check_distinct(
        &self,
        count: usize,
        repeats: impl FnOnce() -> bool,
    ) -> Result<(), Error> {
        if count > self.distinct_count.load(Ordering::Relaxed) {
            if repeats() {
                return Err(Error::RepeatedDisplacement);
            }
            self.distinct_count.fetch_max(count, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Checks that the two share no displacement, unless that is known.
    pub(super) fn check_apart(
        &self,
        other: &Arc<Self>,
        meet: impl FnOnce() -> bool,
    ) -> Result<(), Error> {
        let mut known = lock(&self.apart_from);
        // A weak pointer keeps its address from being used again.
        if !known.iter().any(|entry| ptr::eq(entry.as_ptr(), Arc::as_ptr(other))) {
            if meet() {
                return Err(Error::SharedDisplacement);
            }
            known.retain(|entry| entry.strong_count() > 0);
            known.push(Arc::downgrade(other));
        }
        Ok(())
    }
}
