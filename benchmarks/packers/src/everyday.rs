//! Shapes from images, audio and graphics, and layouts of a few elements.

use harness::{Datatype, Element, Field, Suite};

macro_rules! rgb {
    ($suite:ident, $size:tt, $n:tt) => {{
        const PIXELS: usize = $n;
        list_row! {
            $suite, concat!("RGB of RGBA, ", $size), [u8; 4 * PIXELS],
            layout: layout![for p in 0..$n { for c in 0..3 { 4 * p + c } }],
            constants: layout![for p in 0..PIXELS { for c in 0..3 { 4 * p + c } }],
            hand: |copy| {
                for p in 0..PIXELS {
                    copy(4 * p, 3);
                }
            },
            mpi: u8::datatype().vector(PIXELS, 3, 4),
        }
    }};
}

/// Four columns of a grid that is `$n` wide, and one element from its last row.
macro_rules! stray {
    ($suite:ident, $size:tt, $n:tt) => {
        list_row! {
            $suite, concat!("Grid and a stray, ", $size), [f32; $n * $n],
            layout: layout![for y in 0..$n - 1 { $n * y..$n * y + 4 }, $n * $n - 3],
            hand: |copy| {
                for y in 0..$n - 1 {
                    copy($n * y, 4);
                }
                copy($n * $n - 3, 1);
            },
            mpi: Datatype::structure([
                Field::one(0, f32::datatype().vector($n - 1, 4, $n)),
                f32::field(4 * ($n * $n - 3)),
            ]),
        }
    };
}

/// The start and length of each row of the cells within `N / 2` of the middle, for an odd `N`.
const fn disc_rows<const N: usize>() -> [(u32, u32); N] {
    let (radius, mut rows, mut y) = (N / 2, [(0, 0); N], 0);
    while y < N {
        let half = (radius.pow(2) - radius.abs_diff(y).pow(2)).isqrt();
        rows[y] = ((N * y + radius - half) as u32, (2 * half + 1) as u32);
        y += 1;
    }
    rows
}

macro_rules! disc {
    ($suite:ident, $size:tt, $r:tt) => {{
        const SIDE: usize = 2 * $r + 1;
        const ROWS: &[(u32, u32); SIDE] = &disc_rows();
        list_row! {
            $suite, concat!("Disc, ", $size), [f32; SIDE * SIDE],
            layout: layout![for y in 0..=2 * $r { for x in 0..=2 * $r {
                if (x - $r) * (x - $r) + (y - $r) * (y - $r) <= $r * $r { (2 * $r + 1) * y + x }
            } }],
            hand: |copy| {
                for &(start, len) in ROWS {
                    copy(start as usize, len as usize);
                }
            },
            mpi: f32::datatype().indexed(ROWS.map(|(start, len)| (start as usize, len as usize))),
        }
    }};
}

pub fn run(suite: &mut Suite) {
    rgb!(suite, "small", 1024);
    rgb!(suite, "large", 307_200);
    strided!(suite, "Stereo channel, small", i16, 512, block 1, stride 2);
    strided!(suite, "Stereo channel, large", i16, 48_000, block 1, stride 2);
    strided!(suite, "Vertex positions, small", f32, 300, block 3, stride 8);
    strided!(suite, "Vertex positions, large", f32, 30_000, block 3, stride 8);
    strided!(suite, "24 bytes of 28, small", u8, 64, block 24, stride 28);
    strided!(suite, "24 bytes of 28, large", u8, 2048, block 24, stride 28);
    stray!(suite, "small", 50);
    stray!(suite, "large", 1000);
    mask_small!(picked!(suite, "Random mask, small", f32, 1_000));
    mask_large!(picked!(suite, "Random mask, large", f32, 40_000));
    mask_small!(picked!(suite, "Random mask of bytes, small", u8, 1_000));
    mask_large!(picked!(suite, "Random mask of bytes, large", u8, 40_000));
    disc!(suite, "small", 10);
    disc!(suite, "large", 100);
    strided!(suite, "Tiny column of 4", f32, 4, block 1, stride 4);
    transpose!(suite, "Tiny transpose of 16", f32, 4);
    scattered!(picked!(suite, "Tiny scatter of 24", f64, 200));
    strided!(suite, "Tiny block of 200", f64, 20, block 10, stride 16);
}
