//! What the optimizer makes of generated packers.
#![cfg(all(target_arch = "x86_64", target_pointer_width = "64", target_os = "linux"))]

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

/// Builds `probe/lib.rs` as a user would, with `--release` and no flags.
fn assembly() -> String {
    let (root, folder) =
        (env!("CARGO_MANIFEST_DIR"), Path::new(env!("CARGO_TARGET_TMPDIR")).join("probe"));
    let manifest = format!(
        "[workspace]\n[package]\nname = 'probe'\nedition = '2024'\n\
         [lib]\npath = '{root}/tests/kernels/probe/lib.rs'\n[dependencies]\ntyperec.path = '{root}'\n"
    );
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    let output = folder.join("probe.s");
    let status = Command::new(env!("CARGO"))
        .args(["rustc", "--quiet", "--release", "--", "--emit"])
        .arg(format!("asm={}", output.display()))
        .current_dir(&folder)
        .status();
    assert!(status.unwrap().success());
    fs::read_to_string(output).unwrap()
}

/// The labels and instructions of a function.
fn body<'a>(assembly: &'a str, name: &str) -> Vec<&'a str> {
    // Functions with the same code become one.
    let alias =
        assembly.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(" = "));
    let name = alias.unwrap_or(name);
    let lines = assembly.lines().map(str::trim).skip_while(|line| *line != format!("{name}:"));
    let body: Vec<_> = lines.take_while(|line| !line.starts_with(".Lfunc_end")).collect();
    assert!(!body.is_empty(), "no function {name}");
    body.into_iter().filter(|line| !line.starts_with('.') || line.starts_with(".LBB")).collect()
}

/// The kinds of instruction from the first label of a function to the jump back to it.
fn first_loop<'a>(body: &[&'a str]) -> BTreeSet<&'a str> {
    let start = body.iter().position(|line| line.starts_with(".LBB")).unwrap();
    let label = body[start].trim_end_matches(':');
    let end = body.iter().rposition(|line| line.ends_with(label)).unwrap();
    body[start + 1..=end].iter().filter_map(|line| line.split_whitespace().next()).collect()
}

#[test]
#[ignore = "depends on the version of the optimizer, and takes a release build"]
fn packers_are_plain_loops() {
    let assembly = assembly();
    let by_hand = body(&assembly, "strided_by_hand");
    assert_eq!(first_loop(&body(&assembly, "strided")), first_loop(&by_hand));
    for name in ["strided", "strided_longer", "odd_blocks", "table", "fields"] {
        let body = body(&assembly, name);
        assert!(!body.iter().any(|line| line.starts_with("call")), "{name}: {body:#?}");
        assert!(body.len() < 120, "{name}: {body:#?}");
    }
}
