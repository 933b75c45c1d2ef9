//! Exchanges the six faces of a NAS MG grid with periodic boundaries.
//!
//! Run it with `cargo run --release --example halo`.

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

fn all_cells() -> impl Iterator<Item = (usize, usize, usize)> {
    (0..NZ).flat_map(|z| (0..NY).flat_map(move |y| (0..NX).map(move |x| (x, y, z))))
}

/// The interior cell that a cell stands for.
fn home(x: usize, y: usize, z: usize) -> usize {
    let wrap = |i: usize, n: usize| (i + n - 3) % (n - 2) + 1;
    cell(wrap(x, NX), wrap(y, NY), wrap(z, NZ))
}

fn main() -> Result<(), Box<dyn Error>> {
    let is_ghost = |&(x, y, z): &(usize, usize, usize)| home(x, y, z) != cell(x, y, z);
    let initial = |at @ (x, y, z)| if is_ghost(&at) { f64::NAN } else { cell(x, y, z) as f64 };
    let mut grid: Vec<f64> = all_cells().map(initial).collect();

    show("west", PlaneX::<1>, PlaneX::<{ NX - 1 }>, &mut grid)?;
    show("east", PlaneX::<{ NX - 2 }>, PlaneX::<0>, &mut grid)?;
    show("south", PlaneY::<1>, PlaneY::<{ NY - 1 }>, &mut grid)?;
    show("north", PlaneY::<{ NY - 2 }>, PlaneY::<0>, &mut grid)?;
    show("bottom", PlaneZ::<1>, PlaneZ::<{ NZ - 1 }>, &mut grid)?;
    show("top", PlaneZ::<{ NZ - 2 }>, PlaneZ::<0>, &mut grid)?;

    let is_wrong = |&(x, y, z): &(usize, usize, usize)| grid[cell(x, y, z)] != home(x, y, z) as f64;
    if let Some(at) = all_cells().find(is_wrong) {
        return Err(format!("the cell at {at:?} is wrong").into());
    }
    let ghosts = all_cells().filter(is_ghost).count();
    println!("all {ghosts} ghost cells are right, and the interior is unchanged");
    if cfg!(debug_assertions) {
        println!("(the speeds mean little without --release)");
    }
    Ok(())
}
