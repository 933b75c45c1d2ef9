//! What must fail to build, and what must build without `std`.
//!
//! Errors that the macro sees are trybuild cases. Those that rustc has to judge are reported in
//! its words, which change between versions. So each line of `ui/derive/typed` that must fail ends
//! in `//~` and our own words or an error code, and no other line may fail.

use std::fs;
use std::path::Path;

use crate::support::{ROOT, cargo, package, succeed};

#[test]
fn errors_that_the_macro_sees() {
    trybuild::TestCases::new().compile_fail("tests/ui/derive/*.rs");
}

#[test]
#[ignore = "depends on the wording of one rustc version"]
fn a_field_that_cannot_be_packed_in_full() {
    trybuild::TestCases::new().compile_fail("tests/ui/derive/worded/*.rs");
}

#[test]
fn errors_that_rustc_sees() {
    let cases = Path::new(ROOT).join("tests/ui/derive/typed");
    let cases = Vec::from_iter(fs::read_dir(cases).unwrap().map(|entry| entry.unwrap().path()));
    let rewriter = Path::new(ROOT).join("tests/ui/derive/crates/rewriter.rs");
    package("rewriter", 2024, &format!("[lib]\nproc-macro = true\npath = {rewriter:?}"));
    let mut manifest = format!(
        "[workspace]\n[dependencies]\ntyperec.path = {ROOT:?}\nrewriter.path = '../rewriter'\n"
    );
    for case in &cases {
        manifest += &format!("[[bin]]\nname = {:?}\npath = {case:?}\n", case.file_stem().unwrap());
    }
    let folder = package("typed", 2021, &manifest);
    let report = String::from_utf8(cargo(&folder, &["build", "--keep-going"]).stderr).unwrap();
    for case in &cases {
        compare(case, &report);
    }
}

#[test]
fn a_renamed_crate_builds_without_std_or_an_allocator() {
    let source = Path::new(ROOT).join("tests/ui/derive/crates/bare_metal.rs");
    let manifest = format!(
        "[workspace]\n[lib]\ncrate-type = ['staticlib']\npath = {source:?}\n\
         [dependencies]\npacker = {{ package = 'typerec', path = {ROOT:?}, default-features = false }}\n\
         [profile.dev]\npanic = 'abort'\n"
    );
    succeed(&package("bare_metal", 2024, &manifest), &["build"]);
}

/// Checks the errors that `report` has for each line of `case`.
fn compare(case: &Path, report: &str) {
    let file = case.file_name().unwrap().to_str().unwrap();
    for (text, number) in fs::read_to_string(case).unwrap().lines().zip(1..) {
        let place = format!("{file}:{number}:");
        let is_here = |line: &&str| line.contains(&place) && line.contains(": error");
        let errors = Vec::from_iter(report.lines().filter(is_here));
        let is_right = match text.split_once("//~ ") {
            Some((_, words)) => !errors.is_empty() && errors.iter().all(|e| e.contains(words)),
            None => errors.is_empty(),
        };
        assert!(is_right, "{place} {text}\ngave {errors:#?}\n\n{report}");
    }
}
