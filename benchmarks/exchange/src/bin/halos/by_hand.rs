//! Packing by hand, done with care: one non-blocking message for all links and arrays, direct copies
//! within the rank, and no buffer for ghosts that are one run.

use mpi::topology::{Process, SimpleCommunicator};
use mpi::traits::*;

use crate::halo::{Halo, Link, Selection};
use crate::{MAX_ARRAYS, Method};

/// Visits the runs of a selection, with their start in the array, their position among the selected
/// elements, and their length. Single elements get a loop of their own, with a constant length.
#[inline(always)]
fn for_each_run(selection: &Selection, mut visit: impl FnMut(usize, usize, usize)) {
    match *selection {
        Selection::Box { side, corner: [x, y, z], size: [len, rows, layers] } => {
            for layer in 0..layers {
                let (start, at) = (x + side * (y + side * (z + layer)), len * rows * layer);
                if len == 1 {
                    (0..rows).for_each(|row| visit(start + side * row, at + row, 1));
                } else {
                    (0..rows).for_each(|row| visit(start + side * row, at + len * row, len));
                }
            }
        }
        Selection::Run { start, len } => visit(start, 0, len),
        Selection::Scattered(ref indices) => {
            indices.iter().enumerate().for_each(|(at, &index)| visit(index as usize, at, 1));
        }
    }
}

fn pack(selection: &Selection, array: &[f64], packed: &mut [f64]) {
    for_each_run(
        selection,
        #[inline(always)]
        |start, at, len| {
            packed[at..at + len].copy_from_slice(&array[start..start + len]);
        },
    );
}

fn unpack(selection: &Selection, packed: &[f64], array: &mut [f64]) {
    for_each_run(
        selection,
        #[inline(always)]
        |start, at, len| {
            array[start..start + len].copy_from_slice(&packed[at..at + len]);
        },
    );
}

pub fn add(selection: &Selection, packed: &[f64], array: &mut [f64]) {
    for_each_run(
        selection,
        #[inline(always)]
        |start, at, len| {
            let pairs = array[start..start + len].iter_mut().zip(&packed[at..at + len]);
            pairs.for_each(|(old, new)| *old += new);
        },
    );
}

/// Runs a link within the rank. Its two boxes have one shape.
fn copy_locally(link: &Link, array: &mut [f64], is_sum: bool) {
    let first = |selection: &Selection| match *selection {
        Selection::Box { side, corner: [x, y, z], .. } => x + side * (y + side * z),
        _ => unreachable!("only grids have local links"),
    };
    let shift = first(&link.ghosts).wrapping_sub(first(&link.owned));
    if is_sum {
        for_each_run(
            &link.owned,
            #[inline(always)]
            |start, _, len| {
                let ghosts = start.wrapping_add(shift);
                let [old, new] =
                    array.get_disjoint_mut([start..start + len, ghosts..ghosts + len]).unwrap();
                old.iter_mut().zip(new).for_each(|(old, new)| *old += *new);
            },
        );
    } else {
        for_each_run(
            &link.owned,
            #[inline(always)]
            |start, _, len| {
                array.copy_within(start..start + len, start.wrapping_add(shift));
            },
        );
    }
}

pub struct ByHand<'a> {
    peer: Process<'a>,
    local: Vec<&'a Link>,
    remote: Vec<&'a Link>,
    sent: Vec<f64>,
    received: Vec<f64>,
}

impl<'a> ByHand<'a> {
    pub fn new(world: &'a SimpleCommunicator, halo: &'a Halo) -> Self {
        let (local, remote) = halo.links.iter().partition(|link| link.is_local);
        let buffer = vec![0.0; MAX_ARRAYS * halo.ghost_count()];
        let peer = world.process_at_rank(1 - world.rank());
        Self { peer, local, remote, sent: buffer.clone(), received: buffer }
    }
}

/// Sends and receives, and runs `meanwhile` before it waits.
fn swap(peer: &Process<'_>, sent: &[f64], received: &mut [f64], meanwhile: impl FnOnce()) {
    mpi::request::scope(|scope| {
        let receive = peer.immediate_receive_into(scope, received);
        let send = peer.immediate_send(scope, sent);
        meanwhile();
        receive.wait_without_status();
        send.wait_without_status();
    });
}

impl Method for ByHand<'_> {
    fn fill(&mut self, arrays: &mut [&mut [f64]]) {
        let mut end = 0;
        for array in arrays.iter() {
            for link in &self.remote {
                pack(&link.owned, array, &mut self.sent[end..]);
                end += link.owned.len();
            }
        }
        if let ([array], &[&Link { ghosts: Selection::Run { start, len }, .. }]) =
            (&mut *arrays, &self.remote[..])
        {
            return swap(&self.peer, &self.sent[..end], &mut array[start..start + len], || ());
        }
        swap(&self.peer, &self.sent[..end], &mut self.received[..end], || {
            for array in arrays.iter_mut() {
                self.local.iter().for_each(|link| copy_locally(link, array, false));
            }
        });
        let mut end = 0;
        for array in arrays {
            for link in &self.remote {
                unpack(&link.ghosts, &self.received[end..], array);
                end += link.ghosts.len();
            }
        }
    }

    fn sum(&mut self, array: &mut [f64]) {
        if let [&Link { ghosts: Selection::Run { start, len }, .. }] = self.remote[..] {
            swap(&self.peer, &array[start..start + len], &mut self.received[..len], || ());
        } else {
            let mut end = 0;
            for link in &self.remote {
                pack(&link.ghosts, array, &mut self.sent[end..]);
                end += link.ghosts.len();
            }
            swap(&self.peer, &self.sent[..end], &mut self.received[..end], || {
                self.local.iter().for_each(|link| copy_locally(link, array, true));
            });
        }
        let mut end = 0;
        for link in &self.remote {
            add(&link.owned, &self.received[end..], array);
            end += link.owned.len();
        }
    }
}
