//! A 3-D heat stencil with halo exchange and particle migration, on any number of ranks.
//!
//! ```sh
//! cargo build --release --features mpi --example heat
//! mpirun -n 2 target/release/examples/heat 96 64 48
//! ```
//!
//! It compares every cell and particle with the result of a single process, bit for bit. `block.rs`
//! has the typerec calls.

mod block;
mod physics;

use std::env;
use std::process::ExitCode;

use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::mpi::Error;

use block::Block;
use physics::Grid;

const USAGE: &str = "usage: mpirun -n RANKS heat [SIDE | X Y Z]";
const STEPS: usize = 8;
const MAX_CELLS: usize = 1 << 30;

/// The cells along each axis.
fn size_from_arguments() -> Result<[usize; 3], String> {
    let parse = |word: String| word.parse().map_err(|_| format!("`{word}` is not a size"));
    let size = match env::args().skip(1).map(parse).collect::<Result<Vec<_>, _>>()?[..] {
        [] => [64; 3],
        [side] => [side; 3],
        [x, y, z] => [x, y, z],
        _ => return Err("give one size or three".to_owned()),
    };
    match size.into_iter().fold(1, usize::saturating_mul) {
        1..=MAX_CELLS => Ok(size),
        _ => Err(format!("the grid must have 1 to {MAX_CELLS} cells")),
    }
}

/// The ranks along each axis, such that blocks are not empty and have the least surface.
fn split(size: [usize; 3], ranks: usize) -> Result<[usize; 3], String> {
    let divisors = || (1..=ranks).filter(|&divisor| ranks.is_multiple_of(divisor));
    divisors()
        .flat_map(|x| divisors().map(move |y| [x, y, ranks / (x * y)]))
        .filter(|parts| parts.iter().product::<usize>() == ranks)
        .filter(|parts| (0..3).all(|axis| parts[axis] <= size[axis]))
        .min_by_key(|[x, y, z]| {
            x * size[1] * size[2] + y * size[0] * size[2] + z * size[0] * size[1]
        })
        .ok_or(format!("the grid is too small to split over {ranks} ranks"))
}

/// Tells whether the ranks gave the result of a single process. Only rank 0 finds out.
fn run(world: &SimpleCommunicator, size: [usize; 3], parts: [usize; 3]) -> Result<bool, Error> {
    let mut expected = Grid::initial(size);
    let mut block = Block::new(world, &expected, parts)?;
    (0..STEPS).try_for_each(|_| block.step())?;
    let Some(result) = block.gather()? else { return Ok(true) };

    (0..STEPS).for_each(|_| expected.step());
    let agrees = result.has_the_bits_of(&expected);
    let verdict = if agrees { "equal" } else { "DIFFER FROM" };
    println!("{size:?} cells on {parts:?} ranks, {STEPS} steps");
    println!("{} of {} particles left rank 0", block.migrated, expected.particles.len());
    println!("The cells and particles {verdict} those of a single process");
    Ok(agrees)
}

fn main() -> ExitCode {
    let universe = mpi::initialize().expect("MPI is initialized only here");
    let world = universe.world();
    let grid =
        size_from_arguments().and_then(|size| Ok((size, split(size, world.size() as usize)?)));
    match grid.map(|(size, parts)| run(&world, size, parts)) {
        Ok(Ok(true)) => ExitCode::SUCCESS,
        Ok(Ok(false)) => ExitCode::FAILURE,
        Ok(Err(error)) => {
            eprintln!("error on rank {}: {error}", world.rank());
            world.abort(1)
        }
        Err(error) => {
            if world.rank() == 0 {
                eprintln!("error: {error}\n{USAGE}");
            }
            ExitCode::from(2)
        }
    }
}
