//! Direct copies beside pack and unpack: faces of grids, and lists that transpose or interleave.
//!
//! Arguments keep only the rows whose names hold one of them.

use std::hint::black_box;
use std::time::Duration;

use harness::{Effort, Ratios, race};
use typerec::prelude::*;
use typerec::{CompiledList, Tree};

const EFFORT: Effort = Effort { time: Duration::from_millis(100), ..Effort::FULL };
const COLUMNS: [&str; 4] = ["across", "within", "run-time across", "run-time within"];

/// The three faces of a grid with `$c` values to a cell and `$h` layers of ghosts. Each goes from
/// the last inner layers to the first ghost layers, as a periodic boundary does.
macro_rules! grid {
    ($table:ident, $element:ty, $x:literal, $y:literal, $z:literal, $c:literal, $h:literal) => {{
        macro_rules! part {
            ($xs:expr, $ys:expr, $zs:expr) => {
                layout![for z in $zs {
                    for y in $ys {
                        for x in $xs {
                            for c in 0..$c {
                                c + $c * (x + $x * (y + $y * z))
                            }
                        }
                    }
                }]
            };
        }
        let (cells, element) = ($x * $y * $z * $c, stringify!($element));
        let name = |face| format!("{}x{}x{}, {} {element}, halo {}: {face}", $x, $y, $z, $c, $h);
        let from = part!($x - 2 * $h..$x - $h, $h..$y - $h, $h..$z - $h);
        $table.row::<$element>(name("x"), cells, from, part!(0..$h, $h..$y - $h, $h..$z - $h));
        let from = part!($h..$x - $h, $y - 2 * $h..$y - $h, $h..$z - $h);
        $table.row::<$element>(name("y"), cells, from, part!($h..$x - $h, 0..$h, $h..$z - $h));
        let from = part!($h..$x - $h, $h..$y - $h, $z - 2 * $h..$z - $h);
        $table.row::<$element>(name("z"), cells, from, part!($h..$x - $h, $h..$y - $h, 0..$h));
    }};
}

fn main() {
    let mut table = Table { filters: std::env::args().skip(1).collect(), rows: Vec::new() };
    println!("| Copy | n | {} |\n|---|--:|{}", COLUMNS.join(" | "), "--:|".repeat(COLUMNS.len()));
    grid!(table, f64, 34, 18, 18, 1, 1);
    grid!(table, f64, 130, 66, 66, 1, 1);
    grid!(table, f64, 514, 258, 258, 1, 1);
    grid!(table, f32, 68, 68, 68, 1, 2);
    grid!(table, f64, 35, 35, 35, 5, 1);
    table.print_means("Faces");
    reorderings(&mut table);
    table.print_means("Reorderings");
}

/// Pairs of strided lists that transpose or interleave. Each target lies after its source, so that
/// the copy also works within one grid.
fn reorderings(table: &mut Table) {
    table.row::<f32>(
        "Transpose of 200x200 f32, padded rows".into(),
        2 * 200 * 208,
        layout![for i in 0..200 {
            for j in 0..200 {
                208 * i + j
            }
        }],
        layout![for i in 0..200 {
            for j in 0..200 {
                208 * (200 + j) + i
            }
        }],
    );
    table.row::<f64>(
        "Transpose of 48x300 f64, columns to rows".into(),
        300 * 64 + 48 * 304,
        layout![for j in 0..48 {
            for i in 0..300 {
                64 * i + j
            }
        }],
        layout![for j in 0..48 {
            for i in 0..300 {
                300 * 64 + 304 * j + i
            }
        }],
    );
    table.row::<f32>(
        "Three planes of 10,000 f32, interleaved".into(),
        3 * 10_016 + 3 * 10_000,
        layout![for c in 0..3 {
            for p in 0..10_000 {
                10_016 * c + p
            }
        }],
        layout![for c in 0..3 {
            for p in 0..10_000 {
                3 * 10_016 + 3 * p + c
            }
        }],
    );
    table.row::<f32>(
        "Three of four f32 in 10,000 pixels, to planes".into(),
        4 * 10_000 + 3 * 10_016,
        layout![for p in 0..10_000 {
            for c in 0..3 {
                4 * p + c
            }
        }],
        layout![for p in 0..10_000 {
            for c in 0..3 {
                4 * 10_000 + 10_016 * c + p
            }
        }],
    );
    table.row::<f32>(
        "One of two f32 channels into one of six".into(),
        8 * 4800,
        layout![for frame in 0..4800 {
            2 * frame
        }],
        layout![for frame in 0..4800 {
            2 * 4800 + 6 * frame + 1
        }],
    );
}

fn cells(ratios: [f64; COLUMNS.len()]) -> String {
    ratios.map(|ratio| format!("{ratio:.2}")).join(" | ")
}

trait Element: Copy + PartialEq + From<f32> {}
impl<T: Copy + PartialEq + From<f32>> Element for T {}

struct Table {
    filters: Vec<String>,
    /// The name and the ratios of each row since the last mean.
    rows: Vec<(String, [f64; COLUMNS.len()])>,
}

impl Table {
    /// Prints the geometric means of the rows since the last call.
    fn print_means(&mut self, title: &str) {
        let rows = std::mem::take(&mut self.rows);
        let mean = |column: usize| {
            let ratios = rows.iter().map(|(name, ratios)| (name.clone(), ratios[column]));
            Ratios::new(ratios).map_or(f64::NAN, |ratios| ratios.geometric_mean())
        };
        if !rows.is_empty() {
            println!("| {title}, geometric mean | | {} |", cells(std::array::from_fn(mean)));
        }
    }

    fn row<T: Element>(
        &mut self,
        name: String,
        len: usize,
        from: impl StaticList,
        to: impl StaticList,
    ) {
        if !self.filters.is_empty() && !self.filters.iter().any(|filter| name.contains(filter)) {
            return;
        }
        let mut memory = Memory::<T>::new(len, from.tree(), to.tree());
        let [across, within] = memory.copies(&from, &to);
        let compiled = [from.tree(), to.tree()].map(|tree| CompiledList::new(tree).unwrap());
        let [late_across, late_within] = memory.copies(&compiled[0], &compiled[1]);
        let ratios = [across, within, late_across, late_within];
        println!("| {name} | {} | {} |", from.len(), cells(ratios));
        self.rows.push((name, ratios));
    }
}

struct Memory<T> {
    grid: Vec<T>,
    other: Vec<T>,
    buffer: Vec<T>,
    /// What the face holds, and where it goes.
    face: Vec<T>,
    ghosts: Vec<usize>,
}

impl<T: Element> Memory<T> {
    fn new(len: usize, from: &Tree, to: &Tree) -> Self {
        let grid: Vec<T> = (0..len).map(|i| T::from((1 + i % 999_983) as f32)).collect();
        let face: Vec<T> = from.flatten().map(|i| grid[i as usize]).collect();
        let ghosts = to.flatten().map(|i| i as usize).collect();
        Self { other: grid.clone(), grid, buffer: face.clone(), face, ghosts }
    }

    /// The speed of direct copies over that of pack and unpack: across two grids, and within one.
    fn copies(&mut self, from: &impl List, to: &impl List) -> [f64; 2] {
        let staged = |grid: &mut [T], other: &mut [T], buffer: &mut [T]| {
            from.pack(grid, buffer).and_then(|_| to.unpack(black_box(buffer), other))
        };
        let direct = |grid: &mut [T], other: &mut [T], _: &mut [T]| from.copy_to(grid, to, other);
        let across = self.ratio(false, staged, direct);
        let staged = |grid: &mut [T], _: &mut [T], buffer: &mut [T]| {
            from.pack(grid, buffer).and_then(|_| to.unpack(black_box(buffer), grid))
        };
        [across, self.ratio(true, staged, |grid, _, _| from.copy_within(grid, to))]
    }

    fn ratio(&mut self, is_within: bool, staged: impl Job<T>, direct: impl Job<T>) -> f64 {
        self.check(is_within, &staged);
        self.check(is_within, &direct);
        let times = race(2, EFFORT, |rival, calls| match rival {
            0 => self.repeat(calls, &staged),
            _ => self.repeat(calls, &direct),
        });
        times[0] / times[1]
    }

    #[inline(never)]
    fn repeat(&mut self, calls: u64, job: &impl Job<T>) {
        for _ in 0..calls {
            let memory = black_box(&mut *self);
            job(&mut memory.grid, &mut memory.other, &mut memory.buffer).unwrap();
        }
    }

    fn check(&mut self, is_within: bool, job: &impl Job<T>) {
        for &i in &self.ghosts {
            (self.grid[i], self.other[i]) = (T::from(0.0), T::from(0.0));
        }
        self.repeat(1, job);
        let target = if is_within { &self.grid } else { &self.other };
        assert!(self.ghosts.iter().map(|&i| &target[i]).eq(&self.face), "the ghosts are wrong");
    }
}

/// One way to copy, given the grid, another grid and a buffer.
trait Job<T>: Fn(&mut [T], &mut [T], &mut [T]) -> Result<usize, typerec::Error> {}
impl<T, F: Fn(&mut [T], &mut [T], &mut [T]) -> Result<usize, typerec::Error>> Job<T> for F {}
