//! The halos that are timed. Both ranks have the same one.

use std::array;

/// Some elements of an array.
pub enum Selection {
    /// A box in a cube of `side` cells to an edge. The first axis is the contiguous one.
    Box {
        side: usize,
        corner: [usize; 3],
        size: [usize; 3],
    },
    Run {
        start: usize,
        len: usize,
    },
    Scattered(Vec<u32>),
}

impl Selection {
    pub fn len(&self) -> usize {
        match self {
            Self::Box { size, .. } => size.iter().product(),
            Self::Run { len, .. } => *len,
            Self::Scattered(indices) => indices.len(),
        }
    }

    pub fn indices(&self) -> Vec<usize> {
        match *self {
            Self::Box { side, corner: [x, y, z], size: [a, b, _] } => (0..self.len())
                .map(|i| x + i % a + side * (y + i / a % b + side * (z + i / a / b)))
                .collect(),
            Self::Run { start, len } => (start..start + len).collect(),
            Self::Scattered(ref indices) => indices.iter().map(|&i| i as usize).collect(),
        }
    }
}

/// The elements `owned` of one rank have the `ghosts` on the other rank, or on the same one.
pub struct Link {
    pub is_local: bool,
    pub owned: Selection,
    pub ghosts: Selection,
}

pub struct Halo {
    /// The length of an array.
    pub len: usize,
    pub links: Vec<Link>,
}

impl Halo {
    /// A periodic grid with `n` cubed cells on each rank, and one layer of ghosts in 26 directions.
    /// The ranks lie side by side along `axis`.
    pub fn grid(n: usize, axis: usize) -> Self {
        let side = n + 2;
        let link = |i: usize| {
            // 0 is downwards, 1 along, and 2 upwards.
            let direction = [i % 3, i / 3 % 3, i / 9];
            let size = direction.map(|step| if step == 1 { n } else { 1 });
            let at = |starts: [usize; 3]| Selection::Box {
                side,
                corner: array::from_fn(|i| starts[direction[i]]),
                size,
            };
            Link { is_local: direction[axis] == 1, owned: at([1, 1, n]), ghosts: at([n + 1, 1, 0]) }
        };
        Self { len: side.pow(3), links: (0..27).filter(|&i| i != 13).map(link).collect() }
    }

    /// A mesh of which as many nodes are shared as a cube has on its surface. They are drawn at
    /// random, and sorted. The ghosts follow the rank's own nodes, or are mixed in with them.
    pub fn mesh(nodes: usize, has_mixed_ghosts: bool) -> Self {
        let shared = (6.0 * (nodes as f64).powf(2.0 / 3.0)).round() as usize;
        let len = nodes + shared;
        let mut order: Vec<_> = (0..if has_mixed_ghosts { len } else { nodes } as u32).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut order);
        let draw = |skipped: usize| {
            let mut indices = order[skipped..][..shared].to_vec();
            indices.sort_unstable();
            Selection::Scattered(indices)
        };
        let ghosts = if has_mixed_ghosts {
            draw(shared)
        } else {
            Selection::Run { start: nodes, len: shared }
        };
        Self { len, links: vec![Link { is_local: false, owned: draw(0), ghosts }] }
    }

    pub fn ghost_count(&self) -> usize {
        self.links.iter().map(|link| link.ghosts.len()).sum()
    }
}
