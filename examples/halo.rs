//! Exchanges the six faces of a NAS MG grid with periodic boundaries.
//!
//! `cargo run --release --example halo` takes the grid's size from constants, with `layout!`. With a
//! size after it, as in `-- 96 64 48`, it makes the same faces at run time with `dyn_layout!`.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use typerec::CostModel;
use typerec::prelude::*;

const NX: usize = 130;
const NY: usize = 66;
const NZ: usize = 66;

// One plane in each direction. Each takes in the ghost cells that the directions before it filled,
// so edges and corners arrive too.
layout! {
    struct PlaneX<const X: usize> = [for z in 1..NZ - 1 { for y in 1..NY - 1 { X + NX * (y + NY * z) } }];
    struct PlaneY<const Y: usize> = [for z in 1..NZ - 1 { for x in 0..NX { x + NX * (Y + NY * z) } }];
    struct PlaneZ<const Z: usize> = [for y in 0..NY { for x in 0..NX { x + NX * (y + NY * Z) } }];
}

const fn cell(x: usize, y: usize, z: usize) -> usize {
    x + NX * (y + NY * z)
}

/// A hand-written loop over a plane. It gives the start and the length of each run to `copy`.
trait ByHand {
    fn runs(copy: impl FnMut(usize, usize));
}

impl<const X: usize> ByHand for PlaneX<X> {
    fn runs(mut copy: impl FnMut(usize, usize)) {
        for z in 1..NZ - 1 {
            for y in 1..NY - 1 {
                copy(cell(X, y, z), 1);
            }
        }
    }
}

impl<const Y: usize> ByHand for PlaneY<Y> {
    fn runs(mut copy: impl FnMut(usize, usize)) {
        for z in 1..NZ - 1 {
            copy(cell(0, Y, z), NX);
        }
    }
}

impl<const Z: usize> ByHand for PlaneZ<Z> {
    fn runs(mut copy: impl FnMut(usize, usize)) {
        copy(cell(0, 0, Z), NX * NY);
    }
}

/// The exchange as it is written without typerec, and without bounds checks.
fn exchange_by_hand<F: ByHand, G: ByHand>(grid: &mut [f64], buffer: &mut [f64]) {
    assert!(grid.len() == NX * NY * NZ && buffer.len() >= NX * NY);
    // SAFETY: the calls below pass runs of the grid and of the buffer.
    let copy = |from: *mut f64, to: *mut f64, len| unsafe {
        if len == 1 { *to = *from } else { to.copy_from_nonoverlapping(from, len) }
    };
    let (grid, mut next) = (grid.as_mut_ptr(), buffer.as_mut_ptr());
    // SAFETY: every plane lies in the grid, and none has more than `NX * NY` cells.
    F::runs(|start, len| unsafe {
        copy(grid.add(start), next, len);
        next = next.add(len);
    });
    next = black_box(buffer).as_mut_ptr();
    // SAFETY: as above.
    G::runs(|start, len| unsafe {
        copy(next, grid.add(start), len);
        next = next.add(len);
    });
}

/// The same with typerec. A real program sends the buffer to a neighbour in between.
fn exchange(
    face: &impl List,
    ghosts: &impl List,
    grid: &mut [f64],
    buffer: &mut [f64],
) -> Result<usize, typerec::Error> {
    face.pack(grid, buffer)?;
    ghosts.unpack(black_box(buffer), grid)
}

/// Exchanges one face, and prints its tree and its speed beside the hand loop's.
fn show<F, G>(name: &str, face: F, ghosts: G, grid: &mut [f64]) -> Result<(), typerec::Error>
where
    F: StaticList + ByHand,
    G: StaticList + ByHand,
{
    let mut buffer = vec![0.0; NX * NY];
    let cells = exchange(&face, &ghosts, grid, &mut buffer)?;

    // The two take turns on a copy, so the check at the end sees only the exchange above.
    let (mut copy, mut ours, mut by_hand) = (grid.to_vec(), f64::INFINITY, f64::INFINITY);
    for _ in 0..300 {
        let start = Instant::now();
        exchange(&face, &ghosts, black_box(&mut copy), &mut buffer)?;
        let middle = Instant::now();
        exchange_by_hand::<F, G>(black_box(&mut copy), &mut buffer);
        by_hand = by_hand.min(middle.elapsed().as_secs_f64());
        ours = ours.min((middle - start).as_secs_f64());
    }

    let costs = CostModel::default();
    let plain = u64::from(costs.idx + costs.con) + cells as u64 * u64::from(costs.lookup);
    let proof = if face.is_optimal() { "proved optimal" } else { "not proved optimal" };
    println!("{name}: {cells} cells, {}", face.tree());
    println!(
        "  cost {} ({proof}), against {plain} for the plain index list",
        face.tree().cost(&costs)
    );
    println!(
        "  pack and unpack in {:.1} µs, by hand in {:.1} µs: {:.2}x the speed",
        ours * 1e6,
        by_hand * 1e6,
        by_hand / ours
    );
    Ok(())
}

/// The number of cells in each direction, with the ghost cells.
#[derive(Clone, Copy)]
struct Size {
    nx: usize,
    ny: usize,
    nz: usize,
}

impl Size {
    /// Reads one number for a cube, or three.
    fn parse(arguments: &[String]) -> Result<Self, String> {
        const MAX_CELLS: usize = 1 << 27;
        let usage =
            || format!("give one size or three, each at least 3, for at most {MAX_CELLS} cells");
        let sides: Result<Vec<usize>, _> = arguments.iter().map(|side| side.parse()).collect();
        let [nx, ny, nz] = match sides.as_deref() {
            Ok(&[side]) => [side; 3],
            Ok(&[nx, ny, nz]) => [nx, ny, nz],
            _ => return Err(usage()),
        };
        let is_valid =
            nx.min(ny).min(nz) >= 3 && nx.saturating_mul(ny).saturating_mul(nz) <= MAX_CELLS;
        is_valid.then_some(Self { nx, ny, nz }).ok_or_else(usage)
    }

    /// For each cell in memory order, the position of the interior cell that it stands for.
    fn homes(self) -> impl Iterator<Item = usize> {
        let Self { nx, ny, nz } = self;
        let wrap = |i: usize, n: usize| (i + n - 3) % (n - 2) + 1;
        (0..nx * ny * nz).map(move |at| {
            wrap(at % nx, nx) + nx * (wrap(at / nx % ny, ny) + ny * wrap(at / nx / ny, nz))
        })
    }
}

fn exchange_constant_faces(grid: &mut [f64]) -> Result<(), typerec::Error> {
    show("west", PlaneX::<1>, PlaneX::<{ NX - 1 }>, grid)?;
    show("east", PlaneX::<{ NX - 2 }>, PlaneX::<0>, grid)?;
    show("south", PlaneY::<1>, PlaneY::<{ NY - 1 }>, grid)?;
    show("north", PlaneY::<{ NY - 2 }>, PlaneY::<0>, grid)?;
    show("bottom", PlaneZ::<1>, PlaneZ::<{ NZ - 1 }>, grid)?;
    show("top", PlaneZ::<{ NZ - 2 }>, PlaneZ::<0>, grid)
}

/// The same planes, over variables.
fn exchange_run_time_faces(size: Size, grid: &mut [f64]) -> Result<(), typerec::Error> {
    let Size { nx, ny, nz } = size;
    let plane_x = |x: usize| {
        dyn_layout![for z in 1..nz - 1 {
            for y in 1..ny - 1 {
                x + nx * (y + ny * z)
            }
        }]
    };
    let plane_y = |y: usize| {
        dyn_layout![for z in 1..nz - 1 {
            for x in 0..nx {
                x + nx * (y + ny * z)
            }
        }]
    };
    let plane_z = |z: usize| {
        dyn_layout![for y in 0..ny {
            for x in 0..nx {
                x + nx * (y + ny * z)
            }
        }]
    };
    for (name, face, ghosts) in [
        ("west", plane_x(1)?, plane_x(nx - 1)?),
        ("east", plane_x(nx - 2)?, plane_x(0)?),
        ("south", plane_y(1)?, plane_y(ny - 1)?),
        ("north", plane_y(ny - 2)?, plane_y(0)?),
        ("bottom", plane_z(1)?, plane_z(nz - 1)?),
        ("top", plane_z(nz - 2)?, plane_z(0)?),
    ] {
        let cells = exchange(&face, &ghosts, grid, &mut vec![0.0; face.len()])?;
        println!("{name}: {cells} cells, {}", face.tree());
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let given = if arguments.is_empty() { None } else { Some(Size::parse(&arguments)?) };
    let size = given.unwrap_or(Size { nx: NX, ny: NY, nz: NZ });

    // An interior cell holds its own position, and a ghost cell no number at all.
    let initial = |(at, home)| if at == home { at as f64 } else { f64::NAN };
    let mut grid: Vec<f64> = size.homes().enumerate().map(initial).collect();
    let ghosts = grid.iter().filter(|value| value.is_nan()).count();

    match given {
        Some(size) => exchange_run_time_faces(size, &mut grid)?,
        None => exchange_constant_faces(&mut grid)?,
    }

    if let Some(at) = size.homes().zip(&grid).position(|(home, &value)| value != home as f64) {
        return Err(format!("the cell at position {at} is wrong").into());
    }
    println!("all {ghosts} ghost cells are right, and the interior is unchanged");
    if cfg!(debug_assertions) && given.is_none() {
        println!("(the speeds mean little without --release)");
    }
    Ok(())
}
