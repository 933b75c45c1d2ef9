//! Times `Exchange` beside hand packing, MPI datatypes and PETSc's star forest, on two ranks.
//!
//! The one argument is the path of the library that `star_forest.c` compiles to. Without it, PETSc
//! is left out. `docs/mpi-performance.md` has the commands and the figures.

mod by_hand;
mod datatypes;
mod halo;
mod petsc;

use exchange::{cells, race, say};
use mpi::Rank;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::CompiledList;
use typerec::mpi::Exchange;

use halo::{Halo, Link, Selection};

const MAX_ARRAYS: usize = 5;

/// One way to exchange a halo.
trait Method {
    /// Fills the ghosts of all arrays.
    fn fill(&mut self, arrays: &mut [&mut [f64]]);
    /// Adds the ghosts to their owners.
    fn sum(&mut self, array: &mut [f64]);
}

#[derive(Clone, Copy)]
enum Task {
    Fill { arrays: usize },
    Sum,
}

fn neighbour(world: &SimpleCommunicator, link: &Link) -> Rank {
    if link.is_local { world.rank() } else { 1 - world.rank() }
}

fn exchange(world: &SimpleCommunicator, halo: &Halo) -> Exchange<f64> {
    let list = |selection: &Selection| match *selection {
        Selection::Box { side, corner: [x, y, z], size: [a, b, c] } => {
            let (row, first) = (side as i64, (x + side * (y + side * z)) as i64);
            CompiledList::strided(first, &[(c, row * row), (b, row), (a, 1)]).unwrap()
        }
        _ => CompiledList::from_indices(selection.indices()).unwrap(),
    };
    let mut links = Exchange::builder();
    for link in &halo.links {
        links.send(neighbour(world, link), &list(&link.owned));
        links.receive(neighbour(world, link), &list(&link.ghosts));
    }
    links.build(world).unwrap()
}

impl Method for Exchange<f64> {
    fn fill(&mut self, arrays: &mut [&mut [f64]]) {
        if let [array] = arrays {
            return self.update(array).unwrap();
        }
        let shared: [&[f64]; MAX_ARRAYS] = std::array::from_fn(|i| &*arrays[i % arrays.len()]);
        self.start_all(&shared[..arrays.len()]).unwrap().finish_all(arrays).unwrap();
    }

    fn sum(&mut self, array: &mut [f64]) {
        self.start_reverse(array).unwrap().finish_with(array, |old, new| *old += new).unwrap();
    }
}

/// Checks every method on one task, and gives their times.
fn measure(
    world: &SimpleCommunicator,
    halo: &Halo,
    methods: &mut [Box<dyn Method + '_>],
    task: Task,
) -> Vec<f64> {
    let count = if let Task::Fill { arrays } = task { arrays } else { 1 };
    // Whole numbers, so that sums are exact in any order.
    let value = |rank: Rank, array: usize, i: usize| (16 * i + 2 * array + rank as usize) as f64;
    let initial: Vec<Vec<_>> = (0..count)
        .map(|array| (0..halo.len).map(|i| value(world.rank(), array, i)).collect())
        .collect();
    let mut expected = initial.clone();
    for (array, expected) in expected.iter_mut().enumerate() {
        for link in &halo.links {
            let rank = neighbour(world, link);
            for (owned, ghost) in link.owned.indices().into_iter().zip(link.ghosts.indices()) {
                match task {
                    Task::Fill { .. } => expected[ghost] = value(rank, array, owned),
                    Task::Sum => expected[owned] += value(rank, array, ghost),
                }
            }
        }
    }
    let mut storage = initial.clone();
    let mut arrays: Vec<_> = storage.iter_mut().map(|array| &mut array[..]).collect();
    let len = methods.len();
    let mut step = |method: usize, arrays: &mut [&mut [f64]]| match task {
        Task::Fill { .. } => methods[method].fill(arrays),
        Task::Sum => methods[method].sum(arrays[0]),
    };
    for method in 0..len {
        arrays.iter_mut().zip(&initial).for_each(|(array, values)| array.copy_from_slice(values));
        step(method, &mut arrays);
        assert!(arrays == expected, "method {method} gave a wrong result");
    }
    race(world, len, 8 * count * halo.ghost_count(), |method| step(method, &mut arrays))
}

fn main() {
    let universe = mpi::initialize().unwrap();
    let world = &universe.world();
    assert_eq!(world.size(), 2, "run this on two ranks");
    let petsc = std::env::args_os().nth(1).map(petsc::load);
    let names = ["By hand", "Datatypes", "PETSc"];
    let names = &names[..2 + usize::from(petsc.is_some())];

    let fill = |arrays| Task::Fill { arrays };
    let grids = |axis| [8, 16, 32, 64, 128].map(|n| (format!("{n}³"), Halo::grid(n, axis))).into();
    let meshes = |mixed| {
        [4, 5, 6].map(|e| (format!("1e{e} nodes"), Halo::mesh(10_usize.pow(e), mixed))).into()
    };
    let (grid_tasks, mesh_tasks) = ([fill(1), fill(3), fill(5), Task::Sum], [fill(1), Task::Sum]);
    let groups: [(&str, Vec<_>, &[Task]); 4] = [
        ("Grid split along x", grids(0), &grid_tasks),
        ("Grid split along z", grids(2), &grid_tasks),
        ("Mesh, ghosts at the end", meshes(false), &mesh_tasks),
        ("Mesh, ghosts mixed in", meshes(true), &mesh_tasks),
    ];

    say!(world, "The time of `Exchange` in microseconds, and the others' as multiples of it.\n");
    say!(world, "| Halo | Size | Task | `Exchange` | {} |", names.join(" | "));
    say!(world, "|---|---|---|--:|{}", "--:|".repeat(names.len()));
    let mut all = Vec::new();
    let say_mean = |name: &str, rows: &[Vec<f64>]| {
        let mean =
            |i| (rows.iter().map(|row| f64::ln(row[i])).sum::<f64>() / rows.len() as f64).exp();
        say!(world, "| **{name}** | | geometric mean | |{}", cells((0..names.len()).map(mean), 2));
    };
    for (name, halos, tasks) in groups {
        let first_row = all.len();
        for (size, halo) in &halos {
            let mut methods: Vec<Box<dyn Method>> = vec![
                Box::new(exchange(world, halo)),
                Box::new(by_hand::ByHand::new(world, halo)),
                Box::new(datatypes::Datatypes::new(world, halo)),
            ];
            if let Some(library) = petsc {
                methods.push(Box::new(petsc::StarForest::new(library, world, halo)));
            }
            for &task in tasks {
                let times = measure(world, halo, &mut methods, task);
                let ratios: Vec<_> = times[1..].iter().map(|time| time / times[0]).collect();
                let task = match task {
                    Task::Fill { arrays } => format!("fill {arrays}"),
                    Task::Sum => "sum".to_owned(),
                };
                say!(
                    world,
                    "| {name} | {size} | {task} | {:.1} |{}",
                    times[0],
                    cells(ratios.clone(), 2)
                );
                all.push(ratios);
            }
        }
        say_mean(name, &all[first_row..]);
    }
    say_mean("All", &all);
}
