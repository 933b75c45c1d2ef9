//! Slices of structs: padded, reordered, nested, and a few fields of many.

use std::mem::{MaybeUninit, offset_of};

use harness::{Contender, Datatype, Element, ElementSizes, Group, Role, Row, Run, Suite};
use typerec::prelude::*;
use wincode::config::DefaultConfig;
use wincode::{SchemaRead, SchemaWrite};

macro_rules! record {
    ($($item:tt)*) => {
        #[derive(Clone, Copy, typerec::Layout, wincode::SchemaWrite, wincode::SchemaRead)]
        $($item)*
    };
}
#[path = "records.rs"]
mod records;
use records::{Corner, Order, Particle, Reading, Triangle};

/// 128 bytes, of which a view takes a few.
#[derive(Clone, Copy, Layout)]
#[layout(view(Motion: id, position, velocity), view(Tags: cell, species))]
#[repr(C)]
struct Body {
    id: u64,
    mass: f64,
    position: [f64; 3],
    force: [f64; 3],
    velocity: [f64; 3],
    spin: [f64; 3],
    cell: u32,
    age: f32,
    charge: f32,
    species: u16,
}

/// Moves a value field by field, with no checks, as a hand-written packer does.
trait ByHand: Copy {
    /// # Safety
    ///
    /// `next` must point to room for the packed value. It is left after it.
    #[inline(always)]
    unsafe fn put(&self, next: &mut *mut u8) {
        // SAFETY: the caller vouches for the room.
        unsafe {
            next.cast::<Self>().write_unaligned(*self);
            *next = next.add(size_of::<Self>());
        }
    }

    /// # Safety
    ///
    /// `next` must point to a packed value. It is left after it.
    #[inline(always)]
    unsafe fn take(&mut self, next: &mut *const u8) {
        // SAFETY: the caller vouches for the bytes.
        unsafe {
            *self = next.cast::<Self>().read_unaligned();
            *next = next.add(size_of::<Self>());
        }
    }
}

impl ByHand for u8 {}
impl ByHand for u16 {}
impl ByHand for u32 {}
impl ByHand for u64 {}
impl ByHand for f32 {}
impl ByHand for [f32; 3] {}
impl ByHand for [f64; 3] {}

impl ByHand for [Corner; 3] {
    #[inline(always)]
    unsafe fn put(&self, next: &mut *mut u8) {
        // SAFETY: the packed array is its packed elements.
        self.iter().for_each(|corner| unsafe { corner.put(next) });
    }

    #[inline(always)]
    unsafe fn take(&mut self, next: &mut *const u8) {
        // SAFETY: as for `put`.
        self.iter_mut().for_each(|corner| unsafe { corner.take(next) });
    }
}

/// The hand-written packer, the MPI datatype and the selected bytes of `$record`'s listed fields.
macro_rules! by_hand {
    ($name:ty, $record:ty $([$inner:tt])?, $($field:ident: $type:ty),*) => {
        impl ByHand for $name {
            #[inline(always)]
            unsafe fn put(&self, next: &mut *mut u8) {
                let record: &$record = &(*self) $(.$inner)?;
                // SAFETY: the packed struct is its packed fields.
                unsafe { $(record.$field.put(next);)* }
            }

            #[inline(always)]
            unsafe fn take(&mut self, next: &mut *const u8) {
                let record: &mut $record = &mut (*self) $(.$inner)?;
                // SAFETY: as for `put`.
                unsafe { $(ByHand::take(&mut record.$field, next);)* }
            }
        }

        impl Element for $name {
            fn datatype() -> Datatype {
                Datatype::structure([$(<$type>::field(offset_of!($record, $field))),*])
                    .resized(size_of::<$record>())
            }

            fn runs(start: usize, runs: &mut Vec<Run>) {
                $(<$type as Element>::runs(start + offset_of!($record, $field), runs);)*
            }
        }
    };
}

by_hand!(Particle, Particle, position: [f64; 3], species: u8, velocity: [f64; 3]);
by_hand!(Reading, Reading, sensor: u8, value: f32, flags: u16);
by_hand!(Order, Order, side: u8, price: u64, venue: u16, quantity: u32);
by_hand!(Corner, Corner, point: [f32; 3], boundary: u8);
by_hand!(Triangle, Triangle, id: u64, corners: [Corner; 3], material: u16);

/// A row that packs `runs` of `len` structs into bytes.
fn row<T>(len: usize, runs: Vec<Run>, datatype: Datatype, contenders: Vec<Contender>) -> Row {
    Row {
        data_len: len * size_of::<T>(),
        element_sizes: ElementSizes { data: size_of::<T>(), packed: 1 },
        runs,
        datatype: Some(datatype),
        derived: None,
        contenders,
        run_time_list: None,
    }
}

/// A row of `N` structs, with the hand loop as its only contender.
fn row_by_hand<T: ByHand + Element + 'static, const N: usize>() -> Row {
    let pack = |records: &[T], packed: &mut [u8]| {
        let next = &mut packed.as_mut_ptr();
        // SAFETY: the buffers are sized for `N` structs.
        (0..N).for_each(|i| unsafe { records.get_unchecked(i).put(next) });
    };
    let unpack = |packed: &[u8], records: &mut [T]| {
        let next = &mut packed.as_ptr();
        // SAFETY: as for `pack`.
        (0..N).for_each(|i| unsafe { ByHand::take(records.get_unchecked_mut(i), next) });
    };
    let mut runs = Vec::new();
    <[T; N] as Element>::runs(0, &mut runs);
    // SAFETY: the structs hold only numbers.
    let contenders = vec![unsafe { Contender::new(Role::Hand, pack, unpack) }];
    let datatype = T::datatype().times(N);
    row::<T>(N, runs, datatype, contenders)
}

macro_rules! typerec_contender {
    ($layout:ty, $record:ty) => {{
        let pack = |records: &[$record], packed: &mut [u8]| {
            <$layout>::pack_slice(records, packed).unwrap();
        };
        let unpack = |packed: &[u8], records: &mut [$record]| {
            <$layout>::unpack_slice(packed, records).unwrap();
        };
        // SAFETY: the structs hold only numbers.
        unsafe { Contender::new(Role::Typerec, pack, unpack) }
    }};
}

/// wincode on an array, which it checks once, writes with no length and reads in place.
fn wincode_whole<T, const N: usize>() -> Contender
where
    T: SchemaWrite<DefaultConfig, Src = T> + for<'a> SchemaRead<'a, DefaultConfig, Dst = T>,
    T: Copy + 'static,
{
    let pack = |records: &[[T; N]], packed: &mut [u8]| {
        wincode::serialize_into(packed, &records[0]).unwrap();
    };
    let unpack = |packed: &[u8], records: &mut [MaybeUninit<[T; N]>]| {
        <[T; N] as SchemaRead<DefaultConfig>>::read(packed, &mut records[0]).unwrap();
    };
    let unpack = move |packed: &[u8], records: &mut [[T; N]]| {
        // SAFETY: wincode writes only whole values.
        unpack(packed, unsafe { &mut *(&raw mut *records as *mut [MaybeUninit<[T; N]>]) });
    };
    // SAFETY: the structs hold only numbers.
    unsafe { Contender::new(Role::Wincode, pack, unpack) }
}

macro_rules! whole {
    ($suite:ident, $name:tt, $record:ident) => {
        whole!($suite, $name, $record, "small", 64);
        whole!($suite, $name, $record, "large", 10_000);
    };
    ($suite:ident, $name:tt, $record:ident, $size:tt, $n:tt) => {
        $suite.add(concat!("Structs, ", $name, ", ", $size), &|| {
            let mut row = row_by_hand::<$record, $n>();
            row.derived = Some(Datatype::named(stringify!($record)).times($n));
            row.contenders.push(typerec_contender!($record, $record));
            row.contenders.push(wincode_whole::<$record, $n>());
            row
        });
    };
}

/// A view of `Body`. wincode goes through a struct of the chosen fields; the `mpi` crate's derive
/// cannot leave fields out.
macro_rules! view {
    ($suite:ident, $name:tt, $view:ident, $($field:ident: $type:ty),*) => {{
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct Chosen(Body);
        by_hand!(Chosen, Body[0], $($field: $type),*);

        #[derive(SchemaWrite, SchemaRead)]
        struct Wire {
            $($field: $type),*
        }
        const SIZE: usize = 0 $(+ size_of::<$type>())*;
        let pack = |bodies: &[Body], packed: &mut [u8]| {
            for (body, bytes) in bodies.iter().zip(packed.chunks_exact_mut(SIZE)) {
                wincode::serialize_into(bytes, &Wire { $($field: body.$field),* }).unwrap();
            }
        };
        let unpack = |packed: &[u8], bodies: &mut [Body]| {
            for (body, bytes) in bodies.iter_mut().zip(packed.chunks_exact(SIZE)) {
                let wire: Wire = wincode::deserialize(bytes).unwrap();
                $(body.$field = wire.$field;)*
            }
        };
        let complete = |mut row: Row| {
            row.contenders.push(typerec_contender!($view, Body));
            // SAFETY: a `Body` holds only numbers.
            row.contenders.push(unsafe { Contender::new(Role::Wincode, pack, unpack) });
            row
        };
        let name = |size| format!("Structs, {}, {size}", $name);
        $suite.add(&name("small"), &|| complete(row_by_hand::<Chosen, 64>()));
        $suite.add(&name("large"), &|| complete(row_by_hand::<Chosen, 10_000>()));
    }};
}

/// Particle migration: the structs that an index list picks from `len`. The list is known only at
/// run time, so typerec checks it on every call. MPI's datatype for it is built beforehand.
fn migration(len: usize, indices: &'static [usize]) -> Row {
    let pack = move |records: &[Particle], packed: &mut [u8]| {
        let next = &mut packed.as_mut_ptr();
        // SAFETY: the indices are below `len`, and the buffers are sized for them.
        indices.iter().for_each(|&i| unsafe { records.get_unchecked(i).put(next) });
    };
    let unpack = move |packed: &[u8], records: &mut [Particle]| {
        let next = &mut packed.as_ptr();
        // SAFETY: as for `pack`.
        indices.iter().for_each(|&i| unsafe { ByHand::take(records.get_unchecked_mut(i), next) });
    };
    let pack_indexed = move |records: &[Particle], packed: &mut [u8]| {
        Particle::pack_indexed(records, indices, packed).unwrap();
    };
    let unpack_indexed = move |packed: &[u8], records: &mut [Particle]| {
        Particle::unpack_indexed(packed, records, indices).unwrap();
    };
    // SAFETY: the structs hold only numbers.
    let contenders = unsafe {
        vec![
            Contender::new(Role::Hand, pack, unpack),
            Contender::new(Role::Typerec, pack_indexed, unpack_indexed),
        ]
    };
    let mut runs = Vec::new();
    indices.iter().for_each(|i| <Particle as Element>::runs(i * size_of::<Particle>(), &mut runs));
    let datatype = Particle::datatype().indexed_block(1, indices.iter().copied());
    row::<Particle>(len, runs, datatype, contenders)
}

macro_rules! migration {
    ($suite:ident, $size:tt, $len:tt, $indices:tt) => {
        $suite.add(concat!("Structs, by index, ", $size), &|| migration($len, &$indices))
    };
}

pub fn run(suite: &mut Suite) {
    suite.begin(Group::Structs);
    whole!(suite, "49 B of 56", Particle);
    whole!(suite, "7 B of 12", Reading);
    whole!(suite, "reordered", Order);
    whole!(suite, "nested", Triangle);
    view!(suite, "3 fields of 10", Motion, id: u64, position: [f64; 3], velocity: [f64; 3]);
    view!(suite, "2 fields of 10", Tags, cell: u32, species: u16);
    atoms_small!(migration!(suite, "small", 243));
    core_large!(migration!(suite, "large", 51_153));
}
