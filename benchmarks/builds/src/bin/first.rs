//! Measures the CPU time of the first build of a new crate, and of a rebuild, beside serde's.
//!
//! Usage: `cargo run --bin first -- [--release] [--incremental] [--typerec=FOLDER] [NAME...]`.
//! Names pick crates. `--typerec` measures another checkout.
//!
//! Cargo compiles a dependency from a registry without incremental compilation, and one given by its
//! path with it. The first build turns that off, to treat typerec as it treats serde, unless
//! `--incremental` is given. The rebuild follows a one-line change to the crate's `main`.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A crate of one file. The first is the peer of all.
struct Case {
    name: &'static str,
    /// The body of its `main`.
    main: &'static str,
}

const CASES: [Case; 3] = [
    Case {
        name: "with_serde",
        main: "#[derive(serde::Serialize, serde::Deserialize)]
            struct Particle { position: [f64; 3], id: u32 }
            assert_eq!(Particle { position: [1.0; 3], id: 2 }.id, 2);",
    },
    Case {
        name: "derive",
        main: "use typerec::Layout;
            #[derive(Layout)]
            struct Particle { position: [f64; 3], id: u32 }
            assert_eq!(Particle { position: [1.0; 3], id: 2 }.pack(&mut [0; 28]).unwrap(), 28);",
    },
    Case {
        name: "run_time",
        main: "use typerec::prelude::*;
            let list: Vec<i64> = (0..std::hint::black_box(30)).map(|i| i * i % 97).collect();
            let solution = typerec::reconstruct(&list, &typerec::Options::new()).unwrap();
            let compiled = typerec::CompiledList::new(solution.tree()).unwrap();
            let data: Vec<i64> = (0..97).collect();
            assert_eq!(compiled.pack_to_vec(&data).unwrap(), list);",
    },
];

struct Settings {
    is_release: bool,
    is_incremental: bool,
    typerec: PathBuf,
}

/// CPU seconds, user and system together.
struct Times {
    first: f64,
    rebuild: f64,
}

impl Settings {
    /// Builds a case from nothing, rebuilds it, and runs it, since each checks its own result.
    fn measure(&self, case: &Case) -> Result<Times> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/first").join(case.name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(folder.join("src"))?;
        let dependency = match case.name {
            "with_serde" => "serde = { version = '1', features = ['derive'] }".to_owned(),
            _ => format!("typerec.path = {:?}", self.typerec),
        };
        let incremental = match self.is_incremental {
            true => "",
            false => "[profile.dev.package.'*']\nincremental = false\n",
        };
        let manifest = format!(
            "[package]\nname = '{}'\nedition = '2024'\n[workspace]\n\
             [dependencies]\n{dependency}\n{incremental}",
            case.name
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(self.typerec.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let write_main = |edit: u32| {
            let source = format!("fn main() {{ {}\nprintln!(\"{edit}\"); }}", case.main);
            fs::write(folder.join("src/main.rs"), source)
        };
        write_main(1)?;
        let first = self.cargo("build", &folder)?;
        write_main(2)?;
        let rebuild = self.cargo("build", &folder)?;
        self.cargo("run", &folder)?;
        Ok(Times { first, rebuild })
    }

    /// Runs Cargo, and returns the CPU seconds that it and its compilers took.
    fn cargo(&self, command: &str, folder: &Path) -> Result<f64> {
        let before = cpu_seconds_of_children()?;
        let output = Command::new(env!("CARGO"))
            .args([command, "--quiet"])
            .args(self.is_release.then_some("--release"))
            .env("CARGO_TARGET_DIR", folder.join("target"))
            .env_remove("CARGO_INCREMENTAL")
            .env_remove("CARGO_PROFILE_DEV_DEBUG")
            .current_dir(folder)
            .output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        Ok(cpu_seconds_of_children()? - before)
    }
}

/// The CPU time of all child processes that have ended, and of theirs. It needs Linux.
fn cpu_seconds_of_children() -> Result<f64> {
    // `cutime` and `cstime` are fields 16 and 17, and the program's name is field 2.
    const FIELDS_BETWEEN: usize = 13;
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat")?;
    let (_, after_name) = stat.rsplit_once(')').ok_or("/proc/self/stat has no program name")?;
    let ticks = after_name.split_whitespace().skip(FIELDS_BETWEEN).take(2);
    ticks.map(|ticks| Ok(ticks.parse::<f64>()? / TICKS_PER_SECOND)).sum()
}

fn run() -> Result<()> {
    let typerec = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut settings = Settings { is_release: false, is_incremental: false, typerec };
    let mut names = Vec::new();
    for word in std::env::args().skip(1) {
        match word.as_str() {
            "--release" => settings.is_release = true,
            "--incremental" => settings.is_incremental = true,
            name if CASES.iter().any(|case| case.name == name) => names.push(word),
            other => match other.strip_prefix("--typerec=") {
                Some(folder) => settings.typerec = fs::canonicalize(folder)?,
                None => return Err(format!("unknown argument {other}").into()),
            },
        }
    }
    let [peer, others @ ..] = &CASES;
    let serde = settings.measure(peer)?;
    let report = |case: &Case, Times { first, rebuild }: &Times| {
        println!("| {} | {first:.1} | {:.2} | {rebuild:.2} |", case.name, first / serde.first);
    };
    println!("| Crate | First build, CPU seconds | Ratio to serde | Rebuild |\n|---|--:|--:|--:|");
    report(peer, &serde);
    for case in others {
        if names.is_empty() || names.iter().any(|name| name == case.name) {
            report(case, &settings.measure(case)?);
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
