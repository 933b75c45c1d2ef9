//! The `explain` example, run as users run it.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use typerec::prelude::*;

/// What the example prints: to standard output if it succeeds, and else to standard error.
fn explain(arguments: &[&str], input: &[u8]) -> Result<String, String> {
    let mut child = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--example", "explain", "--"])
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn a_file_notation_and_standard_input_give_one_report() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("explained.csv");
    std::fs::write(&path, "idx (0-based)\n0\n1\n10\n11\n20\n21\n30\n31\n").unwrap();
    let report = explain(&[path.to_str().unwrap()], b"").unwrap();
    let start = "\
vec(4,10,
  con(2))

displacements  8, from 0 to 31
cost           12, against 20 for the plain list
proof          proved optimal

copy plan
";
    assert!(report.starts_with(start) && report.len() > start.len(), "{report}");
    assert_eq!(explain(&[], b"[0 1 10 11 20 21 30 31]").as_ref(), Ok(&report));

    let notation = "vec(2,20,vec(2,10,con(2)))";
    let report = report.replace("plain list", "plain list and 18 as given");
    assert_eq!(explain(&[notation], b"").as_ref(), Ok(&report));
    assert_eq!(explain(&["-"], format!("\u{feff}# rows\r\n{notation}").as_bytes()), Ok(report));
}

#[test]
fn the_layout_line_compiles_to_the_same_tree() {
    let options = ["--layout", "--extended", "--no-strc", "--costs=idx=4", "--budget=90000"];
    let report = explain(&options, b"-3 8 97 108 197 208 297 308 397 408 497 508").unwrap();
    let tree = "vec(6,100,idx(2,<-3,8>,con(1)))";
    let line =
        format!("layout![#[layout(extended, no_strc, costs(idx = 4), budget = 90000)] {tree}]");
    assert_eq!(report.lines().last(), Some(&*line));
    let pasted = layout![#[layout(extended, no_strc, costs(idx = 4), budget = 90000)] vec(6,100,idx(2,<-3,8>,con(1)))];
    assert_eq!(pasted.tree().to_string(), tree);
}

#[test]
fn drawings_show_the_nodes_and_the_selected_cells() {
    let dot = explain(&["vec(4,10,con(2))", "--dot", "-"], b"").unwrap();
    assert!(dot.starts_with("digraph") && dot.contains("\"vec(4,10)\"") && dot.contains("->"));

    let svg = explain(&["vec(4,10,con(2))", "--svg", "-"], b"").unwrap();
    let cells = |fill: &str| svg.matches(&format!("fill=\"{fill}\" opacity")).count();
    assert_eq!((cells("#56b4e9"), cells("#eee")), (8, 24));
}

#[test]
fn mistakes_name_their_cause() {
    std::fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/kept.txt"), "0 4 8").unwrap();
    let cases: [(&[&str], &[u8], &str); 6] = [
        (&["--svg", "--full"], b"", "expected the name of a drawing"),
        (&["--svg", concat!(env!("CARGO_TARGET_TMPDIR"), "/kept.txt")], b"", "would overwrite"),
        (&[], b"1\n2.5", "standard input: line 2: `2.5` is not a whole number"),
        (&["vec(2,8)"], b"", "line 1, column 8: expected `,`, found `)`"),
        (&["missing.txt"], b"", "missing.txt: can't read the file"),
        (&["--costs", "index=4"], b"", "unknown cost `index`"),
    ];
    for (arguments, input, cause) in cases {
        let message = explain(arguments, input).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
