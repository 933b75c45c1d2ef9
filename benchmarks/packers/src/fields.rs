//! Layouts from lattice codes, images, audio, tensors, FFTs, matrices, masks and curves.

use harness::{Group, Suite};

pub fn run(suite: &mut Suite) {
    suite.begin(Group::Fields);
    lattices(suite);
    images(suite);
    audio(suite);
    tensors(suite);
    transforms(suite);
    matrices(suite);
    masks_and_curves(suite);
}

fn lattices(suite: &mut Suite) {
    // The populations that leave a block of a lattice Boltzmann code through one face.
    list_row! {
        suite, "D3Q19 face, 5 of 19", [f64; 19 * 34 * 34 * 34],
        layout: layout![for z in 1..33 { for y in 1..33 { for q in [1, 7, 9, 11, 13] {
            q + 19 * (32 + 34 * (y + 34 * z))
        } } }],
        hand: |copy| {
            for z in 1..33 {
                for y in 1..33 {
                    for q in [1, 7, 9, 11, 13] {
                        copy(q + 19 * (32 + 34 * (y + 34 * z)), 1);
                    }
                }
            }
        },
    }
    list_row! {
        suite, "D2Q9 edge, 3 of 9", [f32; 9 * 514 * 130],
        layout: layout![for x in 1..513 { for q in [2, 5, 6] { q + 9 * (x + 514 * 128) } }],
        hand: |copy| {
            for x in 1..513 {
                for q in [2, 5, 6] {
                    copy(q + 9 * (x + 514 * 128), 1);
                }
            }
        },
    }
    list_row! {
        suite, "Even sites of 24^3", [f64; 24 * 24 * 24],
        layout: layout![for z in 0..24 { for y in 0..24 { for x in 0..24 {
            if (x + y + z) % 2 == 0 { x + 24 * (y + 24 * z) }
        } } }],
        hand: |copy| {
            for z in 0..24 {
                for y in 0..24 {
                    for x in 0..12 {
                        copy(2 * x + (y + z) % 2 + 24 * (y + 24 * z), 1);
                    }
                }
            }
        },
    }
    // Two rows of the complex 3x3 matrix in the last of four directions, at each site.
    list_row! {
        suite, "Gauge links, 12 of 18", [f32; 72 * 4096],
        layout: layout![for site in 0..4096 { for k in 0..12 { 72 * site + 54 + k } }],
        hand: |copy| {
            for site in 0..4096 {
                copy(72 * site + 54, 12);
            }
        },
    }
}

/// The order in which JPEG codes the coefficients of a block.
macro_rules! zigzag {
    ($suite:ident, $order:tt) => {
        list_row! {
            $suite, "JPEG zigzag", [i16; 64 * 600],
            layout: layout![for block in 0..600 { for k in $order { 64 * block + k } }],
            hand: |copy| {
                const ORDER: [usize; 64] = $order;
                for block in 0..600 {
                    for &k in &ORDER {
                        copy(64 * block + k, 1);
                    }
                }
            },
        }
    };
}

fn images(suite: &mut Suite) {
    list_row! {
        suite, "Three planes interleaved", [f32; 3 * 16_384],
        layout: layout![for pixel in 0..16_384 { for plane in 0..3 { 16_384 * plane + pixel } }],
        hand: |copy| {
            for pixel in 0..16_384 {
                for plane in 0..3 {
                    copy(16_384 * plane + pixel, 1);
                }
            }
        },
    }
    list_row! {
        suite, "BGR to RGB", [u8; 3 * 640 * 480],
        layout: layout![for pixel in 0..640 * 480 { for c in 0..3 { 3 * pixel + 2 - c } }],
        hand: |copy| {
            for pixel in 0..640 * 480 {
                for c in 0..3 {
                    copy(3 * pixel + 2 - c, 1);
                }
            }
        },
    }
    list_row! {
        suite, "Bayer mosaic to four planes", [u16; 1280 * 720],
        layout: layout![for v in 0..2 { for u in 0..2 { for y in 0..360 { for x in 0..640 {
            2 * x + u + 1280 * (2 * y + v)
        } } } }],
        hand: |copy| {
            for v in 0..2 {
                for u in 0..2 {
                    for y in 0..360 {
                        for x in 0..640 {
                            copy(2 * x + u + 1280 * (2 * y + v), 1);
                        }
                    }
                }
            }
        },
    }
    list_row! {
        suite, "RGB turned a quarter", [u8; 3 * 320 * 240],
        layout: layout![for x in 0..320 { for y in 0..240 { for k in 0..3 {
            3 * (x + 320 * (239 - y)) + k
        } } }],
        hand: |copy| {
            for x in 0..320 {
                for y in 0..240 {
                    copy(3 * (x + 320 * (239 - y)), 3);
                }
            }
        },
    }
    list_row! {
        suite, "Luma in 8x8 blocks", [u8; 352 * 288],
        layout: layout![for v in 0..36 { for u in 0..44 { for y in 0..8 { for k in 0..8 {
            8 * u + 352 * (8 * v + y) + k
        } } } }],
        hand: |copy| {
            for v in 0..36 {
                for u in 0..44 {
                    for y in 0..8 {
                        copy(8 * u + 352 * (8 * v + y), 8);
                    }
                }
            }
        },
    }
    zigzag!(
        suite,
        [
            0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34,
            27, 20, 13, 6, 7, 14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37,
            44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63
        ]
    );
}

fn audio(suite: &mut Suite) {
    list_row! {
        suite, "Six channels to planes", [i16; 6 * 4800],
        layout: layout![for channel in 0..6 { for frame in 0..4800 { 6 * frame + channel } }],
        hand: |copy| {
            for channel in 0..6 {
                for frame in 0..4800 {
                    copy(6 * frame + channel, 1);
                }
            }
        },
    }
    // From the order of WAV files to that of Vorbis.
    list_row! {
        suite, "Six channels reordered", [f32; 6 * 1024],
        layout: layout![for frame in 0..1024 { for channel in [0, 2, 1, 4, 5, 3] {
            6 * frame + channel
        } }],
        hand: |copy| {
            for frame in 0..1024 {
                for channel in [0, 2, 1, 4, 5, 3] {
                    copy(6 * frame + channel, 1);
                }
            }
        },
    }
}

fn tensors(suite: &mut Suite) {
    // The windows of a convolution overlap, so displacements repeat.
    list_row! {
        suite, "im2col of 3x3", [f32; 16 * 30 * 30],
        layout: layout![for y in 0..28 { for x in 0..28 { for c in 0..16 { for v in 0..3 { for k in 0..3 {
            x + 30 * (y + v + 30 * c) + k
        } } } } }],
        hand: |copy| {
            for y in 0..28 {
                for x in 0..28 {
                    for c in 0..16 {
                        for v in 0..3 {
                            copy(x + 30 * (y + v + 30 * c), 3);
                        }
                    }
                }
            }
        },
    }
    // The input of a vision transformer, in half precision.
    list_row! {
        suite, "Patches of 14x14", [u16; 3 * 224 * 224],
        layout: layout![for v in 0..16 { for u in 0..16 { for c in 0..3 { for y in 0..14 { for k in 0..14 {
            14 * u + 224 * (14 * v + y + 224 * c) + k
        } } } } }],
        hand: |copy| {
            for v in 0..16 {
                for u in 0..16 {
                    for c in 0..3 {
                        for y in 0..14 {
                            copy(14 * u + 224 * (14 * v + y + 224 * c), 14);
                        }
                    }
                }
            }
        },
    }
    list_row! {
        suite, "Pixel shuffle by 3", [f32; 9 * 240 * 240],
        layout: layout![for y in 0..240 { for v in 0..3 { for x in 0..240 { for u in 0..3 {
            x + 240 * (y + 240 * (3 * v + u))
        } } } }],
        hand: |copy| {
            for y in 0..240 {
                for v in 0..3 {
                    for x in 0..240 {
                        for u in 0..3 {
                            copy(x + 240 * (y + 240 * (3 * v + u)), 1);
                        }
                    }
                }
            }
        },
    }
}

fn transforms(suite: &mut Suite) {
    list_row! {
        suite, "Bit reversal of 256", [f64; 256],
        layout: layout![
            for a in 0..2 { for b in 0..2 { for c in 0..2 { for d in 0..2 {
                for e in 0..2 { for f in 0..2 { for g in 0..2 { for h in 0..2 {
                    a + 2 * b + 4 * c + 8 * d + 16 * e + 32 * f + 64 * g + 128 * h
                } } } }
            } } } }
        ],
        hand: |copy| {
            for i in 0..256_usize {
                copy((i as u8).reverse_bits().into(), 1);
            }
        },
    }
    // The input order of a mixed-radix FFT of complex numbers.
    list_row! {
        suite, "Digit reversal of 3x5x7x11", [[f32; 2]; 1155],
        layout: layout![for a in 0..3 { for b in 0..5 { for c in 0..7 { for d in 0..11 {
            a + 3 * (b + 5 * (c + 7 * d))
        } } } }],
        hand: |copy| {
            for a in 0..3 {
                for b in 0..5 {
                    for c in 0..7 {
                        for d in 0..11 {
                            copy(a + 3 * (b + 5 * (c + 7 * d)), 1);
                        }
                    }
                }
            }
        },
    }
}

fn matrices(suite: &mut Suite) {
    list_row! {
        suite, "GEMM panels of 6 rows", [f32; 96 * 1000],
        layout: layout![for panel in 0..16 { for k in 0..256 { for row in 0..6 {
            k + 1000 * (6 * panel + row)
        } } }],
        hand: |copy| {
            for panel in 0..16 {
                for k in 0..256 {
                    for row in 0..6 {
                        copy(k + 1000 * (6 * panel + row), 1);
                    }
                }
            }
        },
    }
    list_row! {
        suite, "Lower triangle by columns", [f64; 60 * 60],
        layout: layout![for column in 0..60 { for row in column..60 { 60 * row + column } }],
        hand: |copy| {
            for column in 0..60 {
                for row in column..60 {
                    copy(60 * row + column, 1);
                }
            }
        },
    }
    list_row! {
        suite, "Band of 7 diagonals", [f64; 400 * 400],
        layout: layout![for i in 0..400 { for j in (i - 3).max(0)..(i + 4).min(400) {
            400 * i + j
        } }],
        hand: |copy| {
            for i in 0..3 {
                copy(400 * i, i + 4);
            }
            for i in 3..397 {
                copy(401 * i - 3, 7);
            }
            for i in 397..400 {
                copy(401 * i - 3, 403 - i);
            }
        },
    }
}

/// `$width` values from each cell that a table picks from `$cells`.
macro_rules! cells {
    ($suite:ident, $name:tt, $element:ty, $cells:expr, $width:tt, $table:tt) => {
        list_row! {
            $suite, $name, [$element; $width * $cells],
            layout: layout![for cell in $table { $width * cell..$width * cell + $width }],
            hand: |copy| {
                const TABLE: &[u32] = &$table;
                for &cell in TABLE {
                    copy($width * cell as usize, $width);
                }
            },
        }
    };
}

/// How many cells each row of a 33^3 grid has within 16 of the grid's middle.
static BALL_WIDTHS: [u8; 33 * 33] = {
    let (mut widths, mut row) = ([0; 33 * 33], 0_usize);
    while row < widths.len() {
        let squared_distance = (row / 33).abs_diff(16).pow(2) + (row % 33).abs_diff(16).pow(2);
        if squared_distance <= 256 {
            widths[row] = 2 * (256 - squared_distance).isqrt() as u8 + 1;
        }
        row += 1;
    }
    widths
};

/// The number that the even bits of a 16-bit number spell.
fn even_bits(code: usize) -> usize {
    let bits = code & 0x5555;
    let pairs = (bits | bits >> 1) & 0x3333;
    let nibbles = (pairs | pairs >> 2) & 0x0f0f;
    (nibbles | nibbles >> 4) & 0xff
}

fn masks_and_curves(suite: &mut Suite) {
    list_row! {
        suite, "Ball of radius 16", [f32; 33 * 33 * 33],
        layout: layout![for z in -16..=16 { for y in -16..=16 { for x in -16..=16 {
            if x * x + y * y + z * z <= 256 { x + 16 + 33 * (y + 16 + 33 * (z + 16)) }
        } } }],
        hand: |copy| {
            for (row, &width) in BALL_WIDTHS.iter().enumerate() {
                if width > 0 {
                    copy(33 * row + 16 - usize::from(width / 2), width.into());
                }
            }
        },
    }
    ocean!(cells!(suite, "Ocean mask, 5 tracers", f64, 96 * 64, 5));
    list_row! {
        suite, "Morton order of 128x128", [u32; 128 * 128],
        layout: layout![for code in 0..128 * 128 {
            (code & 1) + (code >> 1 & 2) + (code >> 2 & 4) + (code >> 3 & 8)
                + (code >> 4 & 16) + (code >> 5 & 32) + (code >> 6 & 64)
                + 128 * ((code >> 1 & 1) + (code >> 2 & 2) + (code >> 3 & 4) + (code >> 4 & 8)
                    + (code >> 5 & 16) + (code >> 6 & 32) + (code >> 7 & 64))
        }],
        hand: |copy| {
            for code in (0..128 * 128).step_by(4) {
                let corner = even_bits(code) + 128 * even_bits(code >> 1);
                copy(corner, 2);
                copy(corner + 128, 2);
            }
        },
    }
    hilbert!(cells!(suite, "Hilbert order of 64x64", f32, 64 * 64, 1));
}
