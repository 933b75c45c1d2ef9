//! Counts past `i32`. The large vectors are mostly never touched, so they take little memory.

use std::env;

use mpi::ffi;
use mpi::traits::*;
use typerec::mpi::{Error, PackBuffer};
use typerec::prelude::*;

use crate::compile;
use crate::ring::Ring;

/// Flattening any of these would take minutes.
pub fn regular_layouts_are_not_flattened(_: &Ring) {
    let mut data = vec![0_u8; 1 << 32];
    let mut error = |notation| compile(notation).mpi_view_mut(&mut data).err();
    assert_eq!(error("vec(60000,1,vec(60000,60000,con(1)))"), None);
    assert_eq!(error("vec(60000,1,vec(60000,59999,con(1)))"), Some(Error::RepeatedDisplacement));
    assert_eq!(error("strc(2,<0,1>,<vec(2000000000,2,con(1)),vec(1000000000,4,con(1))>)"), None);
    let clash = "strc(2,<0,3999999998>,<vec(2000000000,2,con(1)),vec(3,-7,con(1))>)";
    assert_eq!(error(clash), Some(Error::RepeatedDisplacement));

    let (even, odd) = ("vec(2000000000,2,con(1))", "idx(1,<1>,vec(2000000000,2,con(1)))");
    assert_eq!(compile(even).mpi_views(&compile(odd), &mut data).err(), None);
}

fn size_and_extent(notation: &str) -> (i64, i64) {
    let datatype = compile(notation).mpi_datatype::<u8>().unwrap();
    let (mut size, mut start, mut extent) = (0, 0, 0);
    // SAFETY: the datatype is live, and the numbers are valid to write.
    unsafe {
        ffi::MPI_Type_size_x(datatype.as_raw(), &mut size);
        ffi::MPI_Type_get_true_extent_x(datatype.as_raw(), &mut start, &mut extent);
    }
    (size, extent)
}

pub fn counts_past_i32_are_split(ring: &Ring) {
    assert_eq!(size_and_extent("vec(192,40000000,con(20000000))"), (3_840_000_000, 7_660_000_000));
    assert_eq!(size_and_extent("con(5000000001)"), (5_000_000_001, 5_000_000_001));
    assert_eq!(size_and_extent("vec(5000000001,-3,con(1))"), (5_000_000_001, 15_000_000_001));
    let buckets = "idxbuc(2,2,<0,7000000000>,<3000000000,1>,con(1))";
    assert_eq!(size_and_extent(buckets), (3_000_000_001, 7_000_000_001));

    // Really moving that much takes 6 GiB.
    if env::var_os("TYPEREC_MPI_LARGE").is_some() {
        const LEN: usize = (1 << 31) + 5;
        let marks = [0, (1 << 30) - 1, 1 << 30, 1 << 31, LEN - 1];
        let (all, mut sent, mut received) = (layout![0..LEN], vec![0_u8; LEN], vec![0_u8; LEN]);
        marks.iter().zip(1..).for_each(|(&index, value)| sent[index] = value);
        ring.while_sending(&all.mpi_view(&sent).unwrap(), || {
            all.mpi_receive(&mut received, &ring.from(), 0, &mut PackBuffer::new()).unwrap();
        });
        assert!(sent == received);
    }
}

pub fn what_does_not_fit_is_refused(ring: &Ring) {
    #[derive(Clone, Copy, Layout)]
    struct Nothing;
    let count = 1 << 31;
    assert_eq!(Nothing::mpi_view(&[Nothing; 1 << 31]).err(), Some(Error::CountTooLarge { count }));
    let repeated = layout![0].mpi_view_repeated(&[0], count, 0);
    assert_eq!(repeated.err(), Some(Error::CountTooLarge { count }));

    let far = compile("idx(1,<4000000000000000000>,con(1))");
    assert_eq!(far.mpi_datatype::<f64>().err(), Some(Error::TooLarge));
    let endless = compile("vec(4000000000000000000,0,con(1))");
    assert_eq!(endless.mpi_view(&[0.0]).err(), Some(Error::TooLarge));
    let sent = endless.mpi_send(&[0_u8], &ring.to(), 0, &mut PackBuffer::new());
    assert_eq!(sent, Err(Error::TooLarge));
}
