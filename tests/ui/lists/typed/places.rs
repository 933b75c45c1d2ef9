//! Sources that can't be cloned. Each error shows the spellings that work.

use typerec::dyn_layout;

struct Node(u32);

struct Mesh {
    nodes: Vec<Node>,
}

fn main() {
    let (nodes, mesh) = ([Node(4), Node(1)], Mesh { nodes: Vec::new() });
    let _ = dyn_layout![for node in nodes { node.0 }];
    let _ = dyn_layout![for node in mesh.nodes { node.0 }];
}
