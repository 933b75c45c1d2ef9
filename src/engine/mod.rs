//! Running copy plans.
