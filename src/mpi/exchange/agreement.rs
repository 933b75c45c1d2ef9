//! The collective check that both sides of every link have one length.
//!
//! A rank's messages and memory follow the number of its neighbours, and not that of all ranks.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use std::thread;

use mpi::Rank;
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use super::side::Sides;
use crate::mpi::Error;

/// The lengths of a rank's lists on one side, for each neighbour, in the order of the links.
pub(super) type Lengths = BTreeMap<Rank, Vec<usize>>;

/// Compares the receive lists of this rank with the send lists that the others have for it.
pub(super) fn check_links(
    communicator: &SimpleCommunicator,
    mut lengths: Sides<Lengths>,
    element_size: usize,
) -> Result<(), Error> {
    let (rank, ranks) = (communicator.rank(), 0..communicator.size());
    let mut neighbours = lengths.send.keys().chain(lengths.receive.keys());
    let invalid = neighbours.find(|neighbour| !ranks.contains(neighbour)).copied();
    lengths.send.retain(|neighbour, _| ranks.contains(neighbour));
    // Each message ends with the packed size of the sender's elements.
    lengths.send.values_mut().for_each(|lengths| lengths.push(element_size));
    let mut offered = deliver(communicator, &lengths.send);
    if let Some(neighbour) = invalid {
        return Err(Error::InvalidRank { rank, neighbour });
    }
    for (&sender, lengths) in &mut offered {
        if lengths.pop() != Some(element_size) {
            return Err(Error::ElementMismatch { sender, receiver: rank });
        }
    }
    for &sender in offered.keys().chain(lengths.receive.keys()) {
        let sides = [&offered, &lengths.receive].map(|all| all.get(&sender).map_or(&[][..], |x| x));
        for link in 0..sides[0].len().max(sides[1].len()) {
            let [sent, received] = sides.map(|side| side.get(link).copied().unwrap_or(0));
            if sent != received {
                return Err(Error::LinkMismatch { sender, receiver: rank, link, sent, received });
            }
        }
    }
    Ok(())
}

/// Sends each entry to its rank, and gives the entries that others had for this rank.
///
/// No rank can rely on knowing who sends to it, since that is what is being checked. So each takes
/// whatever arrives, and enters a non-blocking barrier once all of its own synchronous sends have
/// been matched. When the barrier ends, no message is left.
fn deliver(communicator: &SimpleCommunicator, outgoing: &Lengths) -> Lengths {
    mpi::request::scope(|scope| {
        let mut sends = Vec::new();
        for (&rank, lengths) in outgoing {
            let to = communicator.process_at_rank(rank);
            sends.push(to.immediate_synchronous_send(scope, &lengths[..]));
        }
        let (mut incoming, mut barrier) = (Lengths::new(), None);
        loop {
            if let Some(message) = communicator.any_process().immediate_matched_probe() {
                let (lengths, status) = message.matched_receive_vec();
                incoming.insert(status.source_rank(), lengths);
            } else if let Some(send) = sends.pop() {
                sends.extend(send.test().err());
            } else {
                match barrier.unwrap_or_else(|| communicator.immediate_barrier()).test() {
                    Ok(_) => return incoming,
                    Err(unfinished) => barrier = Some(unfinished),
                }
            }
            // This lets other ranks run, where there are more of them than cores.
            thread::yield_now();
        }
    })
}

/// The kinds of error that `build` shares, with the one to report first at the front. A link to an
/// invalid rank often leaves another rank's link without its other side.
const INVALID_RANK: i64 = 0;
const ELEMENT_MISMATCH: i64 = 1;
const LINK_MISMATCH: i64 = 2;
const TOO_LARGE: i64 = 3;
const NO_ERROR: i64 = 4;

/// Gives all ranks the same error, if any of them has one.
pub(super) fn share_error(
    communicator: &SimpleCommunicator,
    own: Option<Error>,
) -> Result<(), Error> {
    let (kind, mut details) = match own {
        None => (NO_ERROR, [0; 4]),
        Some(Error::InvalidRank { neighbour, .. }) => (INVALID_RANK, [neighbour as usize, 0, 0, 0]),
        Some(Error::ElementMismatch { sender, .. }) => {
            (ELEMENT_MISMATCH, [sender as usize, 0, 0, 0])
        }
        Some(Error::LinkMismatch { sender, link, sent, received, .. }) => {
            (LINK_MISMATCH, [sender as usize, link, sent, received])
        }
        Some(_) => (TOO_LARGE, [0; 4]),
    };
    let (ours, mut least) = (kind << 32 | i64::from(communicator.rank()), 0_i64);
    communicator.all_reduce_into(&ours, &mut least, SystemOperation::min());
    let (kind, rank) = (least >> 32, least as Rank);
    if kind == NO_ERROR {
        return Ok(());
    }
    communicator.process_at_rank(rank).broadcast_into(&mut details);
    let [other, link, sent, received] = details;
    Err(match kind {
        INVALID_RANK => Error::InvalidRank { rank, neighbour: other as Rank },
        ELEMENT_MISMATCH => Error::ElementMismatch { sender: other as Rank, receiver: rank },
        LINK_MISMATCH => {
            Error::LinkMismatch { sender: other as Rank, receiver: rank, link, sent, received }
        }
        _ => Error::TooLarge,
    })
}
