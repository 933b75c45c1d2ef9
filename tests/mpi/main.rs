//! Tests of the MPI bridge, on any number of ranks.
//!
//! A process can initialize MPI only once, and all ranks must run the tests in one order, so there
//! is no test harness. An argument picks what one process does:
//!
//! | Argument | Runs |
//! |---|---|
//! | none, `funneled` | Most tests, at the thread level `multiple` or `funneled` |
//! | `exchange` | The tests of `Exchange` |
//! | `many-ranks` | Those tests of `Exchange` that are worth running on 27 ranks |
//! | `files` | The tests of MPI-IO, on one rank |
//! | `c-peer` | Rank 0 of two, of which the other is `peer.c` |
//! | `finalize`, `first-use-in-finalize` | One test each, on one rank |

mod byte_order;
mod darray;
mod datatypes;
mod exchange;
mod fields;
mod files;
mod finalize;
mod large;
mod memory;
#[path = "../trees/oracle.rs"]
#[allow(dead_code, reason = "costs are not needed here")]
mod oracle;
mod overlaps;
mod packed;
mod peers;
mod ring;
mod threads;
mod views;

use std::{env, panic, process};

use mpi::Threading;
use mpi::traits::*;
use typerec::CompiledList;
use typerec::mpi::{Error, Exchange, PackBuffer};
use typerec::prelude::*;

use ring::{Particle, Ring};

fn compile(notation: &str) -> CompiledList {
    CompiledList::new(&notation.parse().unwrap()).unwrap()
}

macro_rules! run {
    ($ring:ident: $($test:path),* $(,)?) => {$(
        $test(&$ring);
        $ring.world.barrier();
        if $ring.rank == 0 {
            println!("test {} ... ok", stringify!($test));
        }
    )*};
}

/// Every way in fails with `error`, for layouts that have a datatype already and for new ones.
fn all_calls_fail_with(error: Error, list: &CompiledList) {
    assert_eq!(list.mpi_view(&[0; 4]).err(), Some(error));
    assert_eq!(list.mpi_view_mut(&mut [0.0; 4]).err(), Some(error));
    assert_eq!(layout![1, 0].mpi_datatype::<u8>().err(), Some(error));
    assert_eq!(Particle::mpi_view(&[]).err(), Some(error));
    let world = mpi::topology::SimpleCommunicator::world();
    let received = list.mpi_receive(&mut [0; 4], &world.any_process(), 0, &mut PackBuffer::new());
    assert_eq!(received.err(), Some(error));
    assert_eq!(Exchange::<u8>::builder().build(&world).err(), Some(error));
}

fn main() {
    // Unwinding would finalize MPI, and so wait for the other ranks for ever.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |failure| {
        report(failure);
        process::exit(1);
    }));

    let list = compile("vec(2,2,con(1))");
    all_calls_fail_with(Error::NotInitialized, &list);

    let mode = env::args().nth(1).unwrap_or_default();
    let is_funneled = mode == "funneled";
    let level = if is_funneled { Threading::Funneled } else { Threading::Multiple };
    let (universe, provided) = mpi::initialize_with_threading(level).unwrap();
    assert_eq!(provided, level);
    let ring = Ring::new(universe.world());
    match mode.as_str() {
        "c-peer" => peers::structs_pass_to_and_from_c(&ring),
        "finalize" => finalize::callbacks_can_use_old_and_new_views(universe),
        "first-use-in-finalize" => finalize::a_callback_can_build_the_first_datatype(universe),
        "exchange" => {
            run_exchange_tests(&ring);
            exchange::lifetimes::finalizing_ends_all_steps(&ring, universe);
        }
        "many-ranks" => {
            run!(ring:
                exchange::grids::ghosts_of_26_neighbours_are_filled,
                exchange::costs::memory_does_not_grow_with_the_job,
            );
        }
        "files" => {
            run!(ring:
                files::file_views_put_data_where_the_list_says,
                files::views_are_written_to_files,
                files::datatypes_keep_their_bounds,
                files::libraries_differ_from_the_standard_on_two_extents,
            );
        }
        _ => {
            run_most_tests(&ring, is_funneled);
            let outliving = list.mpi_view(&[0; 4]).unwrap();
            drop(universe);
            all_calls_fail_with(Error::Finalized, &list);
            drop((outliving, list));
            return;
        }
    }
    if ring.rank == 0 {
        println!("test {mode} ... ok");
    }
}

fn run_exchange_tests(ring: &Ring) {
    run!(ring:
        exchange::grids::ghosts_of_26_neighbours_are_filled,
        exchange::meshes::random_links_match_a_serial_model,
        exchange::meshes::structs_are_copied_and_combined,
        exchange::meshes::elements_may_have_no_bytes,
        exchange::costs::a_step_allocates_nothing_and_sends_one_message_to_each_neighbour,
        exchange::errors::all_ranks_learn_of_a_bad_link,
        exchange::errors::a_short_slice_leaves_nobody_waiting,
        exchange::lifetimes::steps_can_be_dropped_and_forgotten,
        exchange::lifetimes::a_start_does_not_wait_for_an_announced_send,
        exchange::lifetimes::a_closure_may_panic,
        exchange::lifetimes::traffic_is_kept_apart,
        exchange::lifetimes::communicators_are_freed,
    );
    if ring.size > 1 {
        run!(ring:
            exchange::errors::different_steps_are_an_error,
            exchange::errors::invalid_values_change_nothing,
            exchange::errors::running_out_of_memory_is_an_error,
            exchange::errors::inter_communicators_are_refused,
        );
    }
}

fn run_most_tests(ring: &Ring, is_funneled: bool) {
    run!(ring:
        views::faces_arrive_in_blocking_calls,
        views::faces_arrive_in_non_blocking_calls,
        views::lists_work_in_collectives,
        views::structs_work_in_collectives,
        views::slices_of_any_repr_arrive_whole,
        views::a_view_of_a_struct_leaves_other_fields,
        views::lists_select_structs,
        views::short_messages_are_counted,
        views::data_that_is_too_short_is_refused,
        views::a_request_outlives_its_list,
        datatypes::random_trees_cross_ranks_in_long_messages,
        packed::routes_can_be_mixed,
        packed::the_last_repeat_wins,
        packed::a_wrong_length_is_an_error,
        packed::invalid_values_change_nothing,
        packed::any_number_of_structs_is_appended,
        packed::large_exchanges_do_not_deadlock,
        byte_order::big_endian_is_external32,
        byte_order::messages_stay_native,
        memory::a_message_that_does_not_fit_is_consumed,
        memory::a_vector_that_cannot_grow_is_an_error,
    );
    if is_funneled {
        run!(ring:
            threads::other_threads_are_refused,
            threads::an_exchange_can_be_dropped_on_a_refused_thread,
        );
    } else {
        run!(ring:
            threads::racing_threads_share_one_datatype,
            threads::exchanges_run_on_several_threads,
        );
    }
    if ring.size > 1 {
        run!(ring: peers::structs_pass_to_and_from_plain_bytes);
    }
    // These never leave the rank.
    if ring.size == 1 {
        run!(ring:
            darray::shares_are_those_of_mpi,
            datatypes::random_trees_pack_like_mpi,
            datatypes::known_faults_pack_like_mpi,
            datatypes::nodes_become_their_constructors,
            datatypes::each_datatype_is_built_once,
            datatypes::instances_of_a_generic_list_have_their_own_datatypes,
            fields::fields_have_their_own_types,
            fields::accumulate_adds_field_by_field,
            overlaps::repeats_are_found_exactly,
            overlaps::repeats_between_repetitions_are_found_exactly,
            overlaps::shared_displacements_are_found_exactly,
            large::regular_layouts_are_not_flattened,
            large::counts_past_i32_are_split,
            large::what_does_not_fit_is_refused,
        );
    }
}
