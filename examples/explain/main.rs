//! Finds the least-cost tree of a list, and shows it.
//!
//! ```text
//! cargo run --release --example explain -- halo.txt --svg halo.svg
//! cargo run --release --example explain -- 'vec(2,8,vec(4,2,con(1)))'
//! ```

mod arguments;
mod dot;
mod input;
mod memory;
mod outline;
mod parts;
mod progress;
mod report;
mod svg;

use std::error::Error;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use arguments::Arguments;
use input::Input;
use progress::with_progress;
use typerec::{Solution, TreeError};

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Fallible<()> {
    let Some(arguments) = Arguments::parse(std::env::args_os().skip(1))? else {
        return print(arguments::HELP);
    };
    let input = input::read(arguments.input.as_deref())?;
    let solution = solve(&input, &arguments)?;
    let is_stdout = |path: &Path| path == "-";
    let drawings = [(&arguments.dot, dot::draw as fn(&_) -> _), (&arguments.svg, svg::draw)];
    let drawings = drawings.iter().filter_map(|(path, draw)| Some((path.as_deref()?, draw)));
    if !drawings.clone().any(|(path, _)| is_stdout(path)) {
        print(&report::write(&input, &solution, &arguments)?)?;
    }
    for (path, draw) in drawings {
        if is_stdout(path) {
            print(&draw(&solution))?;
        } else {
            std::fs::write(path, draw(&solution))
                .map_err(|error| format!("can't write {}: {error}", path.display()))?;
        }
    }
    Ok(())
}

fn solve(input: &Input, arguments: &Arguments) -> Result<Solution, TreeError> {
    let options = arguments.options();
    with_progress(|| match input {
        Input::List(list) => typerec::reconstruct(list, &options),
        Input::Tree(tree) => typerec::normalize(tree, &options),
    })
}

/// Prints, and takes it calmly if a pager has quit.
fn print(text: &str) -> Fallible<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
