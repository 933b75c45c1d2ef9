//! A layout, with what the releases bbc9da9 and 17d3dc1 both found for it in const evaluation.
//!
//! The list of each case names a constant, so rustc solves it and the macro does not.

use typerec::{CostModel, Tree};

use Release::{Proved, Unproved};

/// The cost of the release's tree.
#[derive(Clone, Copy, Debug)]
#[allow(dead_code, reason = "not every program has an unproved case")]
pub enum Release {
    Proved(u64),
    Unproved(u64),
}

pub struct Case {
    pub name: &'static str,
    pub release: Release,
    pub costs: CostModel,
    pub tree: &'static Tree,
    pub is_optimal: bool,
}

/// A case from its name, the release's cost, changes to the cost model, other options, and its list.
macro_rules! case {
    ($name:expr, $release:expr, costs($($field:ident = $cost:tt),*) $(, $option:ident)*; $($item:tt)*) => {{
        use typerec::prelude::*;
        let list = layout![#[layout(costs($($field = $cost),*) $(, $option)*)] $($item)*];
        let costs = typerec::CostModel { $($field: $cost,)* ..typerec::CostModel::DEFAULT };
        let (tree, is_optimal) = (list.tree(), list.is_optimal());
        crate::case::Case { name: $name, release: $release, costs, tree, is_optimal }
    }};
    ($name:expr, $release:expr $(, $option:ident)*; $($item:tt)*) => {
        case!($name, $release, costs(con = 6) $(, $option)*; $($item)*)
    };
}

/// Fails if a tree is dearer than the release's, or has lost its proof.
pub fn check(cases: &[Case]) {
    let mut losses = String::new();
    for Case { name, release, costs, tree, is_optimal } in cases {
        let cost = tree.cost(costs);
        let holds = match *release {
            Proved(least) => *is_optimal && cost == least,
            Unproved(most) => cost <= most,
        };
        if !holds {
            let found = if *is_optimal { Proved(cost) } else { Unproved(cost) };
            losses += &format!("{name}: {found:?}, where the release has {release:?}\n");
        }
    }
    assert!(losses.is_empty(), "{losses}");
}
