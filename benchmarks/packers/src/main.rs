//! Times typerec's packers beside their peers. `--help` lists the options.

use std::path::Path;
use std::process::ExitCode;

use harness::{Group, Suite};
use typerec::__private::InstructionSet;

include!(concat!(env!("OUT_DIR"), "/lists.rs"));

/// The seed whose first random nests and trees build.rs wrote out for `layout!`.
const BUILT_SEED: u64 = include!(concat!(env!("OUT_DIR"), "/seed.rs"));

#[macro_use]
#[allow(unused, reason = "what is used depends on the features")]
mod closures;
#[macro_use]
#[allow(unused, reason = "a build of the struct rows alone uses none of it")]
mod list_row;
#[allow(unused, reason = "what is used depends on the features")]
mod contenders;

#[cfg(feature = "applications")]
mod applications;
#[cfg(feature = "elements")]
mod elements;
#[cfg(feature = "everyday")]
mod everyday;
#[cfg(feature = "fields")]
mod fields;
#[cfg(feature = "meshes")]
mod meshes;
#[cfg(feature = "random")]
mod random;
#[cfg(feature = "structs")]
mod structs;

fn use_set(name: Option<&str>) -> Option<String> {
    let is_named = |set: &InstructionSet| {
        name.is_none_or(|name| format!("{set:?}").eq_ignore_ascii_case(name))
    };
    let set = InstructionSet::ALL.into_iter().rfind(is_named)?;
    Some(format!("{:?} kernels", set.limit()))
}

fn main() -> ExitCode {
    let mpi_folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/mpi");
    // SAFETY: no thread has been started.
    let mut suite = unsafe { Suite::start(&mpi_folder, BUILT_SEED, use_set) };
    suite.begin(Group::Classic);
    #[cfg(feature = "applications")]
    applications::run(&mut suite);
    #[cfg(feature = "meshes")]
    meshes::run(&mut suite);
    #[cfg(feature = "everyday")]
    everyday::run(&mut suite);
    #[cfg(feature = "elements")]
    elements::run(&mut suite);
    #[cfg(feature = "fields")]
    fields::run(&mut suite);
    #[cfg(feature = "random")]
    random::run(&mut suite);
    #[cfg(feature = "structs")]
    structs::run(&mut suite);
    suite.finish()
}
