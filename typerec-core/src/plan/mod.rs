//! Copy plans: what a tree becomes before it is run.
