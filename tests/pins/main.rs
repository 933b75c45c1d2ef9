//! What users of the releases bbc9da9 and 17d3dc1 rely on, seen through the public interface alone.

mod formats;
mod run_time;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use support::{ROOT, cargo, package, succeed};

/// A native test cannot reach rustc's limits on const evaluation, so this one compiles for real.
/// Past the first limit rustc fails, and past the second it prints a warning that no one can silence.
#[test]
#[ignore = "takes long in const evaluation"]
fn the_hardest_layouts_compile_without_a_warning_and_keep_their_costs() {
    // There are several programs so that Cargo builds them side by side.
    let programs = ["rows", "tables", "nests", "runs"];
    let mut manifest = format!("[workspace]\n[dependencies]\ntyperec.path = {ROOT:?}\n");
    for name in programs {
        let source = Path::new(ROOT).join(format!("tests/pins/hardest/{name}.rs"));
        manifest += &format!("[[bin]]\nname = 'hardest_{name}'\npath = {source:?}\n");
    }
    let folder = package("hardest", 2024, &manifest);
    let build = cargo(&folder, &["build"]);
    let report = String::from_utf8_lossy(&build.stderr);
    assert!(build.status.success() && !report.contains("warning"), "{report}");
    for name in programs {
        succeed(&folder, &["run", "--bin", &format!("hardest_{name}")]);
    }
}
