//! Regular layouts from DDTBench and from the test suites of MPI libraries.

use harness::{Datatype, Element, Field, Suite};

macro_rules! nas_mg {
    ($suite:ident, $size:tt, $x:tt, $y:tt, $z:tt) => {{
        const X: usize = $x;
        const Y: usize = $y;
        const Z: usize = $z;
        list_row! {
            $suite, concat!("NAS MG x, ", $size), [f64; X * Y * Z],
            layout: layout![for z in 1..$z - 1 { for y in 1..$y - 1 {
                $x - 2 + $x * (y + $y * z)
            } }],
            constants: layout![for z in 1..Z - 1 { for y in 1..Y - 1 { X - 2 + X * (y + Y * z) } }],
            hand: |copy| {
                for z in 1..Z - 1 {
                    for y in 1..Y - 1 {
                        copy(X - 2 + X * (y + Y * z), 1);
                    }
                }
            },
            mpi: f64::datatype()
                .vector(Y - 2, 1, X)
                .hvector(Z - 2, 1, 8 * X * Y)
                .at_byte(8 * (X - 2 + X * (1 + Y))),
        }
        list_row! {
            $suite, concat!("NAS MG y, ", $size), [f64; X * Y * Z],
            layout: layout![for z in 1..$z - 1 { for x in 1..$x - 1 {
                x + $x * ($y - 2 + $y * z)
            } }],
            hand: |copy| {
                for z in 1..Z - 1 {
                    copy(1 + X * (Y - 2 + Y * z), X - 2);
                }
            },
            mpi: f64::datatype().vector(Z - 2, X - 2, X * Y).at_byte(8 * (1 + X * (2 * Y - 2))),
        }
    }};
}

macro_rules! nas_lu {
    ($suite:ident, $size:tt, $n:tt) => {{
        const N: usize = $n;
        list_row! {
            $suite, concat!("NAS LU y, ", $size), [f64; 5 * (N + 2) * (N + 2)],
            layout: layout![for k in 1..=$n { for l in 0..5 { l + 5 * ($n + ($n + 2) * k) } }],
            constants: layout![for k in 1..=N { for l in 0..5 { l + 5 * (N + (N + 2) * k) } }],
            hand: |copy| {
                for k in 1..N + 1 {
                    copy(5 * (N + (N + 2) * k), 5);
                }
            },
            mpi: f64::datatype().vector(N, 5, 5 * (N + 2)).at_byte(40 * (2 * N + 2)),
        }
    }};
}

macro_rules! milc {
    ($suite:ident, $size:tt, $n:tt) => {{
        const N: usize = $n;
        list_row! {
            $suite, concat!("MILC, ", $size), [f32; 6 * N.pow(4)],
            layout: layout![for h in 0..2 { for t in 0..$n { for s in 0..$n * $n / 2 {
                for o in 0..6 { o + 6 * (s + (t + h * $n) * ($n * $n * $n / 2)) }
            } } }],
            hand: |copy| {
                for h in 0..2 {
                    for t in 0..N {
                        copy(3 * N * N * N * (t + h * N), 3 * N * N);
                    }
                }
            },
            mpi: f32::datatype().vector(N, 3 * N * N, 3 * N.pow(3)).hvector(2, 1, 12 * N.pow(4)),
        }
    }};
}

macro_rules! fft {
    ($suite:ident, $size:tt, $n:tt) => {
        list_row! {
            $suite, concat!("FFT transpose, ", $size), [f64; $n * $n],
            layout: layout![for j in 0..$n / 2 { for r in 0..$n / 2 { for e in 0..2 {
                2 * (r * $n + j) + e
            } } }],
            hand: |copy| {
                for j in 0..$n / 2 {
                    for r in 0..$n / 2 {
                        copy(2 * (r * $n + j), 2);
                    }
                }
            },
            mpi: f64::datatype().vector($n / 2, 2, 2 * $n).resized(16).contiguous($n / 2),
        }
    };
}

/// Four flat arrays, three with `$k` levels, and the second halves of two with twice as many.
macro_rules! wrf {
    ($suite:ident, $name:tt, $x:tt, $z:tt, $k:tt, $i0:tt..$i1:tt, $j0:tt..$j1:tt) => {{
        const FLAT: usize = $x * $z;
        const DEEP: [usize; 5] = [0, 1, 2, 4, 6];
        list_row! {
            $suite, $name, [f32; FLAT * (4 + 7 * $k)],
            layout: layout![
                for a in 0..4 { for j in $j0..$j1 { for i in $i0..$i1 {
                    $x * $z * a + i + $x * j
                } } },
                for a in [0, 1, 2, 4, 6] { for j in $j0..$j1 { for k in 0..$k { for i in $i0..$i1 {
                    $x * $z * (4 + $k * a) + i + $x * (k + $k * j)
                } } } }
            ],
            hand: |copy| {
                for a in 0..4 {
                    for j in $j0..$j1 {
                        copy(FLAT * a + $i0 + $x * j, $i1 - $i0);
                    }
                }
                for a in DEEP {
                    for j in $j0..$j1 {
                        for k in 0..$k {
                            copy(FLAT * (4 + $k * a) + $i0 + $x * (k + $k * j), $i1 - $i0);
                        }
                    }
                }
            },
            mpi: {
                let (rows, columns) = ($j1 - $j0, $i1 - $i0);
                let flat = f32::datatype().subarray(&[$z, $x], &[rows, columns], &[$j0, $i0]);
                let deep =
                    f32::datatype().subarray(&[$z, $k, $x], &[rows, $k, columns], &[$j0, 0, $i0]);
                let flat = (0..4).map(|a| Field::one(4 * FLAT * a, flat.clone()));
                let deep = DEEP.map(|a| Field::one(4 * FLAT * (4 + $k * a), deep.clone()));
                Datatype::structure(flat.chain(deep))
            },
        }
    }};
}

macro_rules! specfem_mt {
    ($suite:ident, $size:tt, $n:tt) => {{
        const N: usize = $n;
        list_row! {
            $suite, concat!("SPECFEM3D mt, ", $size), [f32; 6 * N],
            layout: layout![for k in 0..$n { for e in 0..3 { 6 * k + e } }],
            constants: layout![for k in 0..N { for e in 0..3 { 6 * k + e } }],
            hand: |copy| {
                for k in 0..N {
                    copy(6 * k, 3);
                }
            },
            mpi: f32::datatype().vector(N, 3, 6),
        }
    }};
}

macro_rules! triangle {
    ($suite:ident, $size:tt, $n:tt) => {{
        const N: usize = $n;
        list_row! {
            $suite, concat!("Upper triangle, ", $size), [f64; N * N],
            layout: layout![for i in 0..$n { ($n + 1) * i..$n * (i + 1) }],
            constants: layout![for i in 0..N { (N + 1) * i..N * (i + 1) }],
            hand: |copy| {
                for i in 0..N {
                    copy((N + 1) * i, N - i);
                }
            },
            mpi: f64::datatype().indexed((0..N).map(|i| ((N + 1) * i, N - i))),
        }
    }};
}

/// `$n` periods, each with one gap.
macro_rules! gapped {
    ($suite:ident, $name:tt, $n:tt, period $period:tt, gap $from:tt..$to:tt) => {
        list_row! {
            $suite, $name, [i32; $period * $n],
            layout: layout![for r in 0..$n {
                $period * r..$period * r + $from, $period * r + $to..$period * (r + 1)
            }],
            hand: |copy| {
                for r in 0..$n {
                    copy($period * r, $from);
                    copy($period * r + $to, $period - $to);
                }
            },
            mpi: i32::datatype().indexed([(0, $from), ($to, $period - $to)]).contiguous($n),
        }
    };
}

macro_rules! period_three {
    ($suite:ident, $size:tt, $n:tt) => {
        list_row! {
            $suite, concat!("Index period 3, ", $size), [f64; 3 * $n],
            layout: layout![for i in 0..$n { 3 * i + i % 3 }],
            hand: |copy| {
                for k in 0..$n / 3 {
                    copy(9 * k, 1);
                    copy(9 * k + 4, 1);
                    copy(9 * k + 8, 1);
                }
                for i in $n / 3 * 3..$n {
                    copy(3 * i + i % 3, 1);
                }
            },
            mpi: f64::datatype().indexed_block(1, (0..$n).map(|i| 3 * i + i % 3)),
        }
    };
}

macro_rules! row_and_column {
    ($suite:ident, $size:tt, $n:tt) => {
        list_row! {
            $suite, concat!("Row and column, ", $size), [i32; $n * $n],
            layout: layout![0..$n, for k in 1..$n { $n * k }],
            hand: |copy| {
                copy(0, $n);
                for k in 1..$n {
                    copy($n * k, 1);
                }
            },
            mpi: Datatype::structure([
                Field { len: $n, offset: 0, datatype: i32::datatype() },
                Field::one(4 * $n, i32::datatype().vector($n - 1, 1, $n)),
            ]),
        }
    };
}

pub fn run(suite: &mut Suite) {
    nas_mg!(suite, "small", 34, 18, 18);
    nas_mg!(suite, "large", 514, 258, 258);
    nas_lu!(suite, "small", 12);
    nas_lu!(suite, "large", 1020);
    milc!(suite, "small", 8);
    milc!(suite, "large", 16);
    fft!(suite, "small", 256);
    fft!(suite, "large", 1536);
    wrf!(suite, "WRF x, small", 14, 12, 8, 7..10, 4..8);
    wrf!(suite, "WRF x, large", 19, 24, 65, 9..12, 4..20);
    wrf!(suite, "WRF y, small", 14, 12, 8, 4..10, 5..8);
    wrf!(suite, "WRF y, large", 19, 24, 65, 4..15, 7..10);
    specfem_mt!(suite, "small", 200);
    specfem_mt!(suite, "large", 7600);
    triangle!(suite, "small", 32);
    triangle!(suite, "large", 500);
    gapped!(suite, "Indexed gap, small", 10, period 11, gap 1..2);
    gapped!(suite, "Indexed gap, large", 2000, period 11, gap 1..2);
    period_three!(suite, "small", 100);
    period_three!(suite, "large", 2014);
    row_and_column!(suite, "small", 100);
    row_and_column!(suite, "large", 2000);
    gapped!(suite, "Alternating, small", 4, period 203, gap 100..102);
    gapped!(suite, "Alternating, large", 40, period 203, gap 100..102);
    transpose!(suite, "Transpose, small", i32, 20);
    transpose!(suite, "Transpose, large", i32, 100);
}
