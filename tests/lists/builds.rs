//! What must fail to build, and what must build in unusual crates.

use std::fs;
use std::path::Path;

use crate::support::{ROOT, cargo, cargo_command, package, succeed};

#[cfg(not(emulated))]
#[test]
fn errors_that_the_macro_sees() {
    trybuild::TestCases::new().compile_fail("tests/ui/lists/*.rs");
}

/// rustc's part of these errors changes between versions, so each line that must fail ends in `//~`
/// and our own words or an error code.
#[test]
fn errors_that_rustc_sees() {
    let cases =
        [("constants", "build"), ("generic", "build"), ("items", "check"), ("types", "check")];
    for (name, command) in cases {
        let case = Path::new(ROOT).join(format!("tests/ui/lists/typed/{name}.rs"));
        let target = format!("[[bin]]\nname = '{name}'\npath = {case:?}\n");
        let output = cargo(&package(name, 2024, &(dependency() + &target)), &[command]);
        let report = String::from_utf8(output.stderr).unwrap();
        let is_error = |line: &&str| line.contains("error") && !line.contains(": note: ");
        let errors = Vec::from_iter(report.lines().filter(is_error));
        let mut errors = errors[..errors.len().saturating_sub(1)].to_vec();
        let place = format!("{name}.rs:");
        assert!(errors.iter().all(|error| error.contains(&place)), "not the user's line: {report}");
        let source = fs::read_to_string(case).unwrap();
        for (_, words) in source.lines().filter_map(|line| line.split_once("//~ ")) {
            let found = errors.iter().position(|error| error.contains(words));
            errors.remove(found.unwrap_or_else(|| panic!("no error says {words:?}:\n{report}")));
        }
        assert!(errors.is_empty(), "{errors:#?}");
    }
}

/// The spellings are in a note, which rustc's short format leaves out.
#[test]
fn a_source_that_cannot_be_cloned_gets_spellings_that_work() {
    let case = Path::new(ROOT).join("tests/ui/lists/typed/places.rs");
    let target = format!("[[bin]]\nname = 'places'\npath = {case:?}\n");
    let folder = package("places", 2024, &(dependency() + &target));
    let report =
        String::from_utf8(cargo_command(&folder, &["check"]).output().unwrap().stderr).unwrap();
    for words in [
        "error[",
        "`dyn_layout!` clones a variable or a field",
        "to borrow it, write `&name` or `&mut name`; to move it, write `{ name }`",
    ] {
        assert_eq!(report.matches(words).count(), 2, "{words:?} in:\n{report}");
    }
}

#[test]
fn a_strict_crate_with_a_renamed_dependency_builds() {
    build_strictly("check");
}

#[test]
#[ignore = "needs clippy, whose lints change between versions"]
fn pedantic_clippy_finds_nothing_in_generated_code() {
    build_strictly("clippy");
}

fn build_strictly(command: &str) {
    let source = Path::new(ROOT).join("tests/ui/lists/crates/strict.rs");
    let manifest = format!(
        "[workspace]\n[lib]\npath = {source:?}\n[dependencies]\n\
         packer = {{ package = 'typerec', path = {ROOT:?}, default-features = false }}\n"
    );
    for edition in [2021, 2024] {
        succeed(&package(&format!("strict_{command}_{edition}"), edition, &manifest), &[command]);
    }
}

#[test]
fn generic_parameters_are_found_in_any_valid_file() {
    let source = Path::new(ROOT).join("tests/ui/lists/crates/older_edition.rs");
    let target = format!("[[bin]]\nname = 'older_edition'\npath = {source:?}\n");
    let folder = package("older_edition", 2018, &(dependency() + &target));
    assert_eq!(succeed(&folder, &["run"]), "[3, 3, 3, 3]");
}

#[test]
fn parentheses_after_a_greater_than_sign_are_an_operand() {
    let source = Path::new(ROOT).join("tests/ui/lists/crates/parentheses.rs");
    let target = format!("[[bin]]\nname = 'parentheses'\npath = {source:?}\n");
    let folder = package("parentheses", 2024, &(dependency() + &target));
    assert_eq!(succeed(&folder, &["run"]), "[[2, 3], [2, 2, 3, 3], [1, 1, 1, 1], [3], [1, 2]]");
}

#[test]
fn editing_a_file_rebuilds_the_list() {
    let folder =
        package("edited", 2021, &(dependency() + "[[bin]]\nname = 'edited'\npath = 'main.rs'"));
    let source = r#"use typerec::prelude::*;
        fn main() { print!("{:?}", Vec::from_iter(layout![file("cells.txt")].tree().flatten())) }"#;
    fs::write(folder.join("main.rs"), source).unwrap();
    for cells in ["[4, 1]", "[2, 9, 3]"] {
        fs::write(folder.join("cells.txt"), cells).unwrap();
        assert_eq!(succeed(&folder, &["run"]), cells);
    }
}

pub fn dependency() -> String {
    format!("[workspace]\n[dependencies]\ntyperec.path = {ROOT:?}\n")
}
