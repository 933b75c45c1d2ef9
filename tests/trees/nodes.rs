//! Walking a tree through `Node`.

use fastrand::Rng;
use typerec::prelude::*;
use typerec::{Node, Tree};

use crate::oracle::random_tree;

fn list(items: impl Iterator<Item: ToString>) -> String {
    format!("<{}>", items.map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

fn notation(node: Node<'_>) -> String {
    match node {
        Node::Con { count } => format!("con({count})"),
        Node::Vec { count, stride, child } => {
            format!("vec({count},{stride},{})", notation(child.node()))
        }
        Node::Idx { count, indices, child } => {
            format!("idx({count},{},{})", list(indices.iter()), notation(child.node()))
        }
        Node::Strc { count, indices, children } => {
            let children = list(children.iter().map(|child| notation(child.node())));
            format!("strc({count},{},{children})", list(indices.iter()))
        }
        Node::VecBuc { count, stride, substride, sizes, child } => {
            let (sizes, child) = (list(sizes.iter()), notation(child.node()));
            format!("vecbuc({count},{stride},{substride},{sizes},{child})")
        }
        Node::IdxBuc { count, substride, indices, sizes, child } => {
            let (indices, sizes) = (list(indices.iter()), list((0..).map_while(|i| sizes.get(i))));
            format!("idxbuc({count},{substride},{indices},{sizes},{})", notation(child.node()))
        }
    }
}

#[test]
fn a_walk_gives_back_the_notation() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..500 {
        let text = random_tree(random, 3).text;
        let tree: Tree = text.parse().unwrap();
        assert_eq!(notation(tree.root()), text);
        assert_eq!(notation(tree.fold().tree().root()), text);
    }
}

#[test]
fn a_static_tree_is_walked_in_const_evaluation() {
    layout! {
        struct Rows = [for y in 0..40 { 100 * y, 100 * y + 7, 100 * y + 9 }];
    }
    const SEEN: (i64, u64, [Option<i64>; 2]) = {
        let Node::Vec { stride, child, .. } = Rows::TREE.root() else { panic!() };
        let Node::Idx { indices, .. } = child.node() else { panic!() };
        (stride, child.len(), [indices.get(2), indices.get(3)])
    };
    assert_eq!(SEEN, (100, 3, [Some(9), None]));
}

#[test]
fn a_shared_subtree_has_one_id() {
    let tree: Tree = "strc(3,<0,20,30>,<con(2),con(1),con(2)>)".parse().unwrap();
    let folded = tree.fold();
    let Node::Strc { children, .. } = folded.tree().root() else { panic!() };
    let ids: Vec<_> = children.iter().map(|child| child.id()).collect();
    assert!(ids[0] == ids[2] && ids[0] != ids[1]);
}
