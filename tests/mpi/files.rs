//! Datatypes in MPI-IO, as file views and as buffers, and the bounds that place their copies.

use std::ffi::CString;
use std::{env, fs, process, ptr};

use fastrand::Rng;
use mpi::ffi;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::mpi::Datatype;
use typerec::prelude::*;
use typerec::{CompiledList, Options, Order, reconstruct};

use crate::compile;
use crate::datatypes::tree_count;
use crate::oracle::random_tree;
use crate::ring::Ring;

/// Selects the middle one of three numbers.
#[derive(Layout)]
#[repr(C)]
struct Inner(#[layout(skip)] u32, u32, #[layout(skip)] u32);

/// Writes `buffer` to a new file through a view of `file_type`, and gives the numbers in the file.
fn write(buffer: &(impl Buffer + ?Sized), file_type: &Datatype) -> Vec<u32> {
    let path = env::temp_dir().join(format!("typerec-mpi-{}", process::id()));
    let name = CString::new(path.to_str().unwrap()).unwrap();
    let (alone, element) = (SimpleCommunicator::self_comm(), u32::equivalent_datatype().as_raw());
    let (mode, native) = ((ffi::MPI_MODE_CREATE | ffi::MPI_MODE_RDWR) as i32, c"native".as_ptr());
    // SAFETY: all handles are live, and `buffer` describes its own memory.
    unsafe {
        let (mut file, info) = (ptr::null_mut(), ffi::RSMPI_INFO_NULL);
        assert_eq!(ffi::MPI_File_open(alone.as_raw(), name.as_ptr(), mode, info, &mut file), 0);
        assert_eq!(ffi::MPI_File_set_view(file, 0, element, file_type.as_raw(), native, info), 0);
        let (datatype, ignore) = (buffer.as_datatype(), ffi::RSMPI_STATUS_IGNORE);
        let (start, count) = (buffer.pointer(), buffer.count());
        assert_eq!(ffi::MPI_File_write(file, start, count, datatype.as_raw(), ignore), 0);
        assert_eq!(ffi::MPI_File_close(&mut file), 0);
    }
    let bytes = fs::read(&path).unwrap();
    fs::remove_file(&path).unwrap();
    bytes.as_chunks().0.iter().map(|&number| u32::from_ne_bytes(number)).collect()
}

/// Checks that three copies of a file type, `extent` apart, put numbers at `displacements`.
fn check_view(file_type: &Datatype, displacements: &[i64], extent: i64, context: &str) {
    let places = (0..3).flat_map(|copy| displacements.iter().map(move |d| copy * extent + d));
    let numbers: Vec<u32> = (1..=3 * displacements.len() as u32).collect();
    let file = write(&numbers, file_type);
    // ROMIO may fill the holes of a new file with any bytes, so they are not compared.
    let found: Vec<_> = places.clone().map(|place| file.get(place as usize).copied()).collect();
    assert_eq!(found, Vec::from_iter(numbers.into_iter().map(Some)), "{context}");
    assert_eq!(file.len() as i64, places.max().unwrap() + 1, "{context}");
}

fn check_list_view(list: &CompiledList, displacements: &[i64]) {
    let span = displacements[displacements.len() - 1] - displacements[0] + 1;
    check_view(&list.mpi_datatype::<u32>().unwrap(), displacements, span, &list.tree().to_string());
    let middles: Vec<_> = displacements.iter().map(|d| 3 * d + 1).collect();
    let context = format!("structs at {}", list.tree());
    check_view(&list.mpi_datatype::<Inner>().unwrap(), &middles, 3 * span, &context);
}

pub fn file_views_put_data_where_the_list_says(_: &Ring) {
    check_view(&layout![1, 3].mpi_datatype::<u32>().unwrap(), &[1, 3], 3, "1, 3");
    check_view(&layout![2..5].mpi_datatype::<u32>().unwrap(), &[2, 3, 4], 3, "2..5");
    let buckets = compile("idxbuc(2,4,<1,20>,<2,1>,idx(2,<2,3>,con(1)))");
    check_list_view(&buckets, &[3, 4, 7, 8, 22, 23]);

    check_view(&Inner::mpi_datatype().unwrap(), &[1], 3, "a struct");
    check_view(&layout![1, 3].mpi_datatype::<Inner>().unwrap(), &[4, 10], 9, "structs at 1, 3");

    // The displacements of a file view must not be negative, and must rise.
    for seed in 0..tree_count() / 6 {
        let sample = random_tree(&mut Rng::with_seed(seed), 1 + (seed % 3) as u32);
        let Some(&lowest) = sample.displacements.iter().min() else { continue };
        let shift = seed as i64 % 5 - lowest;
        let mut displacements: Vec<_> = sample.displacements.iter().map(|d| d + shift).collect();
        if displacements.is_sorted_by(|a, b| a < b) {
            check_list_view(&compile(&format!("idx(1,<{shift}>,{})", sample.text)), &displacements);
        } else if displacements.len() <= 16 {
            displacements.sort_unstable();
            displacements.dedup();
            let solved = reconstruct(&displacements, &Options::new().extended(true)).unwrap();
            check_list_view(&CompiledList::new(solved.tree()).unwrap(), &displacements);
        }
    }
}

pub fn views_are_written_to_files(_: &Ring) {
    let whole_file = layout![0].mpi_datatype::<u32>().unwrap();
    let data: Vec<u32> = (0..4000).collect();
    assert_eq!(write(&layout![1, 3].mpi_view(&data).unwrap(), &whole_file), [1, 3]);
    assert_eq!(write(&layout![-2..1].mpi_view_at(&data, 5).unwrap(), &whole_file), [3, 4, 5]);
    let columns = layout![1, 5].mpi_view_repeated(&data, 3, 1).unwrap();
    assert_eq!(write(&columns, &whole_file), [1, 5, 2, 6, 3, 7]);

    let structs: Vec<_> = data.iter().map(|&number| Inner(0, number, 0)).collect();
    for seed in 0..tree_count() / 8 {
        let sample = random_tree(&mut Rng::with_seed(seed), 1 + (seed % 3) as u32);
        let (list, shifted) =
            (compile(&sample.text), compile(&format!("idx(1,<900>,{})", sample.text)));
        let from = |origin: i64| sample.displacements.iter().map(move |d| (origin + d) as u32);
        let cases: [(_, Vec<_>); 3] = [
            (list.mpi_view_at(&data, 2000), from(2000).collect()),
            (list.mpi_view_at(&structs, 2000), from(2000).collect()),
            (shifted.mpi_view_repeated(&data, 2, 7), from(900).chain(from(907)).collect()),
        ];
        for (case, (view, expected)) in cases.into_iter().enumerate() {
            assert_eq!(
                write(&view.unwrap(), &whole_file),
                expected,
                "case {case} of {}",
                sample.text
            );
        }
    }
}

fn bounds(datatype: ffi::MPI_Datatype) -> (i64, i64) {
    let (mut lower, mut extent) = (0, 0);
    // SAFETY: the datatype is live, and both numbers are valid to write.
    unsafe { ffi::MPI_Type_get_extent_x(datatype, &mut lower, &mut extent) };
    (lower, extent)
}

pub fn datatypes_keep_their_bounds(_: &Ring) {
    let element = typerec::Datatype::element();
    let middle = element.subarray(&[4, 4], &[2, 2], &[1, 1], Order::C).unwrap();
    check_view(&Datatype::new::<u32>(&middle).unwrap(), &[5, 6, 9, 10], 16, "a subarray");
    let pair = element.indexed_block(1, &[3, 5]).unwrap();
    for (lower, extent) in [(0, 8), (2, 7), (3, 3), (3, 10)] {
        let file_type = Datatype::new::<u32>(&pair.resized(lower, extent).unwrap()).unwrap();
        check_view(&file_type, &[3, 5], extent, &format!("resized to {lower}, {extent}"));
    }

    for old in [pair, element.contiguous(0).unwrap()] {
        for (lower, extent) in [(0, 0), (0, 1), (-4, 20), (7, 0), (4, -2), (0, -3)] {
            let datatype = Datatype::new::<f64>(&old.resized(lower, extent).unwrap());
            let context = format!("{} resized to {lower}, {extent}", old.tree());
            assert_eq!(
                bounds(datatype.expect(&context).as_raw()),
                (8 * lower, 8 * extent),
                "{context}"
            );
        }
    }
}

/// The manual quotes these extents.
pub fn libraries_differ_from_the_standard_on_two_extents(_: &Ring) {
    use mpi::datatype::{UncommittedDatatypeRef, UserDatatype};
    use typerec::Datatype as Ours;

    let (int, double) = (i32::equivalent_datatype(), f64::equivalent_datatype());
    let theirs = |offsets: [mpi::Address; 2], types: [UncommittedDatatypeRef<'_>; 2]| {
        UserDatatype::structured(&[1, 1], &offsets, &types)
    };
    let empty = UserDatatype::contiguous(0, &int);
    let with_empty = theirs([0, 8], [int.into(), empty.as_ref().into()]);
    let inner = theirs([4, 8], [int.into(), double.into()]);
    let nested = theirs([0, 8], [double.into(), inner.as_ref().into()]);
    assert_eq!([bounds(with_empty.as_raw()), bounds(nested.as_raw())], [(0, 8), (0, 32)]);

    let (int, double) = (Ours::bytes_of::<i32>(), Ours::bytes_of::<f64>());
    let ours =
        |offsets: [i64; 2], types: [&Ours; 2]| Ours::structure(&[1, 1], &offsets, &types).unwrap();
    let with_empty = ours([0, 8], [&int, &int.contiguous(0).unwrap()]);
    let nested = ours([0, 8], [&double, &ours([4, 8], [&int, &double])]);
    let exported = [with_empty, nested].map(|ours| Datatype::new::<u8>(&ours).unwrap());
    assert_eq!(exported.map(|datatype| bounds(datatype.as_raw())), [(0, 4), (0, 24)]);
}
