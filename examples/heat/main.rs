//! A 3-D heat stencil with halo exchange and particle migration, on 1, 2 or 4 ranks.
//!
//! ```sh
//! cargo build --release --features mpi --example heat
//! mpirun -n 2 target/release/examples/heat [--small] [--rounds N]
//! ```
//!
//! It runs once over each of four routes, and compares every cell and particle with the result of a
//! single process, bit for bit. Then it times the routes in turn. `block.rs` has the typerec calls.

mod block;
mod physics;
mod rivals;

use std::process::ExitCode;
use std::time::Instant;

use lexopt::prelude::*;
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::Layout;
use typerec::mpi::Error;

use block::{Block, Route};
use physics::{Cube, Particle};

const USAGE: &str = "usage: mpirun -n 1|2|4 heat [--small] [--rounds N]";
const STEPS: usize = 8;
const ROUTES: [(Route, &str); 4] = [
    (Route::View, "View"),
    (Route::Packed, "Packed"),
    (Route::HandPacked, "Hand packing"),
    (Route::PlainDatatype, "Plain datatype"),
];

struct Arguments {
    /// The cells along an edge of the cube.
    side: usize,
    /// How often each exchange is timed.
    rounds: usize,
}

fn arguments() -> Result<Arguments, lexopt::Error> {
    let (mut arguments, mut parser) =
        (Arguments { side: 128, rounds: 100 }, lexopt::Parser::from_env());
    while let Some(argument) = parser.next()? {
        match argument {
            Long("small") => arguments.side = 16,
            Long("rounds") => arguments.rounds = parser.value()?.parse::<usize>()?.max(1),
            _ => return Err(argument.unexpected()),
        }
    }
    Ok(arguments)
}

fn main() -> ExitCode {
    let universe = mpi::initialize().expect("MPI is initialized only here");
    let world = universe.world();
    // The size of a block is a constant, so that its faces are solved and compiled ahead of time.
    let run = arguments().map_err(|error| error.to_string()).and_then(|arguments| {
        let run = match (arguments.side, world.size()) {
            (16, 1) => run::<16, 16, 16>,
            (16, 2) => run::<8, 16, 16>,
            (16, 4) => run::<8, 8, 16>,
            (_, 1) => run::<128, 128, 128>,
            (_, 2) => run::<64, 128, 128>,
            (_, 4) => run::<64, 64, 128>,
            (_, ranks) => return Err(format!("the cube is not split over {ranks} ranks")),
        };
        Ok(run(&world, &arguments))
    });
    match run {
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

/// Prints a line, on one rank only.
macro_rules! say {
    ($world:ident, $($format:tt)*) => {
        if $world.rank() == 0 {
            println!($($format)*);
        }
    };
}

/// Tells whether every route gave the result of a single process.
fn run<const X: usize, const Y: usize, const Z: usize>(
    world: &SimpleCommunicator,
    &Arguments { side, rounds }: &Arguments,
) -> Result<bool, Error> {
    let (initial, mut expected) = (Cube::initial(side), Cube::initial(side));
    (0..STEPS).for_each(|_| expected.step());
    let (particles, ranks) = (initial.particles.len(), world.size());
    say!(world, "{side}^3 cells, {particles} particles, {STEPS} steps, {ranks} rank(s)\n");

    let mut all_agree = true;
    for (route, name) in ROUTES {
        let mut block = Block::<X, Y, Z>::new(world, &initial);
        (0..STEPS).try_for_each(|_| block.step(route))?;
        let agrees = block.gather()?.has_the_bits_of(&expected);
        let verdict = if agrees { "equals" } else { "DIFFERS FROM" };
        let mut migrated = 0;
        world.all_reduce_into(&block.migrated, &mut migrated, SystemOperation::sum());
        say!(world, "{name:<14} {verdict} the single process, after {migrated} migrations");
        all_agree &= agrees;
    }
    print_times::<X, Y, Z>(world, &initial, rounds)?;
    Ok(all_agree)
}

/// Every message here goes to the neighbours along x, which are other ranks if there are any.
fn print_times<const X: usize, const Y: usize, const Z: usize>(
    world: &SimpleCommunicator,
    cube: &Cube,
    rounds: usize,
) -> Result<(), Error> {
    say!(world, "\nMicroseconds to exchange in both directions, median of {rounds}:\n");
    say!(world, "| Exchange  | Message bytes | {} |", ROUTES.map(|(_, name)| name).join(" | "));
    say!(world, "|---|--:|--:|--:|--:|--:|");
    let mut block = Block::<X, Y, Z>::new(world, cube);
    for (axis, name, cells) in [(0, 'x', Y * Z), (1, 'y', X * Z), (2, 'z', X * Y)] {
        let times = time_routes(world, rounds, |route| block.exchange_halos(route, axis, 0))?;
        say!(world, "| {name} faces   | {:>13} | {times} |", 8 * cells);
    }
    let hops = [block.hop(0, 1), block.hop(0, -1)];
    let times = time_routes(world, rounds, |route| {
        hops.iter().try_for_each(|hop| block.pass_layer(route, hop))
    })?;
    say!(world, "| one run   | {:>13} | {times} |", 8 * (X + 2) * (Y + 2));
    let leaving = &cube.particles[..Y * Z / 8];
    let mut arriving = leaving.to_vec();
    let times = time_routes(world, rounds, |route| {
        hops.iter().try_for_each(|hop| block.pass_particles(route, leaving, &mut arriving, hop))
    })?;
    say!(world, "| particles | {:>13} | {times} |", leaving.len() * Particle::PACKED_SIZE);
    Ok(())
}

/// The median time of each route on the slowest rank, as cells of the table.
fn time_routes(
    world: &SimpleCommunicator,
    rounds: usize,
    mut exchange: impl FnMut(Route) -> Result<(), Error>,
) -> Result<String, Error> {
    let mut samples = ROUTES.map(|_| Vec::new());
    for _ in 0..rounds {
        for ((route, _), samples) in ROUTES.into_iter().zip(&mut samples) {
            // Untimed: it brings the ranks into step, and the route's buffers into the cache.
            exchange(route)?;
            let start = Instant::now();
            exchange(route)?;
            samples.push(start.elapsed().as_secs_f64() * 1e6);
        }
    }
    let (mut slowest, medians) = (
        [0.0; 4],
        samples.map(|mut samples| *samples.select_nth_unstable_by(rounds / 2, f64::total_cmp).1),
    );
    world.all_reduce_into(&medians, &mut slowest, SystemOperation::max());
    let cell = |((_, name), time): ((Route, &str), f64)| format!("{time:>0$.1}", name.len());
    Ok(ROUTES.into_iter().zip(slowest).map(cell).collect::<Vec<_>>().join(" | "))
}
