//! The tree for Graphviz.

use typerec::Solution;

use crate::outline::{Limits, Outline};

const LIMITS: Limits = Limits { entries: 12, leaves: 64 };

pub fn draw(solution: &Solution) -> String {
    let mut lines = vec![
        "digraph tree {".into(),
        "  ordering=out;".into(),
        "  node [shape=box, fontname=monospace];".into(),
    ];
    add(&Outline::new(solution.tree(), LIMITS), &mut lines);
    lines.join("\n") + "\n}\n"
}

/// Adds a subtree, and gives the number of its top node, which is that of its line.
fn add(outline: &Outline<'_>, lines: &mut Vec<String>) -> usize {
    let id = lines.len();
    lines.push(format!("  n{id} [label=\"{}\"];", outline.label()));
    for (i, child) in outline.children.iter().enumerate() {
        let child = add(child, lines);
        lines.push(format!("  n{id} -> n{child} [label=\"{}\"];", outline.edge_label(i)));
    }
    if outline.hidden > 0 {
        lines.push(format!("  more{id} [label=\"{} more\", style=dashed];", outline.hidden));
        lines.push(format!("  n{id} -> more{id} [style=dashed];"));
    }
    id
}
