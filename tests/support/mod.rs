//! Building small crates against this checkout, to see what rustc makes of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Writes a package with our locked versions, whose manifest ends in `sections`.
pub fn package(name: &str, edition: u32, sections: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME")).join(name);
    let manifest = format!("[package]\nname = {name:?}\nedition = '{edition}'\n{sections}");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    folder
}

/// Cargo in the target folder of the tests, where the dependencies are built already.
pub fn cargo_command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command
        .args(arguments)
        .args(["--offline", "--color=never"])
        .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap())
        .current_dir(folder);
    command
}

/// Runs [`cargo_command`], with one line for each message.
pub fn cargo(folder: &Path, arguments: &[&str]) -> Output {
    cargo_command(folder, arguments).arg("--message-format=short").output().unwrap()
}

/// Like [`cargo`], for a command that must succeed. Gives what it printed.
#[track_caller]
pub fn succeed(folder: &Path, arguments: &[&str]) -> String {
    let output = cargo(folder, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
