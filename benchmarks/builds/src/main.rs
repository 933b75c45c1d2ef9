//! Times rebuilds of small crates that use the macros, with Cargo's default profiles.
//!
//! Usage: `cargo run --release [-- [--release] [--prepare] [NAME...]]`. `--prepare` builds each
//! crate once and times nothing. Names pick crates; their peers are always timed with them.

mod crates;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use crates::Case;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 3;

/// A workspace with one binary for each case.
struct Workspace {
    folder: PathBuf,
    is_release: bool,
}

impl Workspace {
    fn create(is_release: bool) -> Result<Self> {
        let here = Path::new(env!("CARGO_MANIFEST_DIR"));
        let (folder, root) = (here.join("target/crates"), here.join("../.."));
        let manifest = format!(
            "[package]\nname = 'crates'\nedition = '2024'\n[workspace]\n[dependencies]\n\
             typerec.path = {root:?}\nserde = {{ version = '1', features = ['derive'] }}\n"
        );
        fs::create_dir_all(folder.join("src/bin"))?;
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { folder, is_release })
    }

    /// The seconds that Cargo takes to build a case anew, with its dependencies built.
    fn rebuild(&self, case: &Case) -> Result<f64> {
        fs::write(self.folder.join(format!("src/bin/{}.rs", case.name)), &case.source)?;
        // Without this, rustc would reuse the constants that it evaluated last time.
        let cache = self.folder.join("target/debug/incremental");
        if cache.exists() {
            fs::remove_dir_all(cache)?;
        }
        let start = Instant::now();
        self.cargo("build", case)?;
        Ok(start.elapsed().as_secs_f64())
    }

    fn cargo(&self, command: &str, case: &Case) -> Result<()> {
        let output = Command::new(env!("CARGO"))
            .args([command, "--quiet", "--bin", case.name])
            .args(self.is_release.then_some("--release"))
            .env("CARGO_TARGET_DIR", self.folder.join("target"))
            .current_dir(&self.folder)
            .output()?;
        if output.status.success() {
            return Ok(());
        }
        Err(format!("{}: {}", case.name, String::from_utf8_lossy(&output.stderr)).into())
    }
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<()> {
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    let mut cases = crates::all();
    let is_known = |word: &&String| {
        ["--release", "--prepare"].contains(&word.as_str())
            || cases.iter().any(|case| case.name == *word)
    };
    if let Some(unknown) = flags.iter().chain(&names).find(|word| !is_known(word)) {
        return Err(format!("unknown argument {unknown}").into());
    }
    let is_picked = |case: &Case| names.is_empty() || names.iter().any(|name| name == case.name);
    let peers = Vec::from_iter(cases.iter().filter(|case| is_picked(case)).map(|case| case.peer));
    cases.retain(|case| is_picked(case) || peers.contains(&case.name));

    let workspace = Workspace::create(flags.iter().any(|flag| flag == "--release"))?;
    for case in &cases {
        workspace.rebuild(case)?;
        // Each crate checks its own trees and packers.
        workspace.cargo("run", case)?;
    }
    if flags.iter().any(|flag| flag == "--prepare") {
        return Ok(());
    }
    let mut best = vec![f64::INFINITY; cases.len()];
    for _ in 0..ROUNDS {
        for (case, best) in cases.iter().zip(&mut best) {
            *best = best.min(workspace.rebuild(case)?);
        }
    }
    report(&cases, &best);
    Ok(())
}

fn report(cases: &[Case], seconds: &[f64]) {
    println!("| Crate | Contents | Seconds | Against | Ratio |\n|---|---|---|---|---|");
    for (case, own) in cases.iter().zip(seconds) {
        let peer = cases.iter().position(|other| other.name == case.peer);
        let ratio = peer.map_or(f64::NAN, |peer| own / seconds[peer]);
        let Case { name, contents, peer, .. } = case;
        println!("| {name} | {contents} | {own:.2} | {peer} | {ratio:.2} |");
    }
}
