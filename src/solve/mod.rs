//! Finding a plan. It knows nothing of files, GDAL or printing.
//!
//! `trees` hold a plan under edit, `rules` judge it, `features` add to both, and `state` is all of them together.
//! `objective` ranks plans. `moves` change a plan through an `editor`, at the prices of a `workbench`, and `search`
//! anneals with them. `course` leads one search from its start, through `repair`, to its `finish`.

pub mod bound;
mod course;
mod dice;
mod editor;
mod exact;
mod features;
mod finish;
mod grid;
pub mod ilsearch;
mod moves;
mod objective;
mod program;
mod repair;
mod rules;
mod search;
mod state;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod trees;
mod tuning;
mod unserved;
mod workbench;

pub use course::solve;
pub use exact::Proof;
pub use features::replanning::Earlier;
pub use unserved::extended;

use std::time::Instant;

use crate::model::{Algorithm, Plan};
use crate::network::Hindrance;
use moves::MoveCounts;

#[derive(Debug, Clone)]
pub struct Options {
    pub algorithm: Algorithm,
    pub earlier: Option<Earlier>,
    pub seed: u64,
    /// Whether the integer program gets no plan to start from.
    pub is_cold: bool,
    /// With a deadline, the search goes on until then, and not for its usual amount of work.
    pub deadline: Option<Instant>,
    /// The share of its usual amount of work that the search does.
    pub effort: f64,
}

impl Options {
    pub fn new(algorithm: Algorithm, seed: u64) -> Self {
        Self { algorithm, earlier: None, seed, is_cold: false, deadline: None, effort: 1.0 }
    }
}

pub struct Solution {
    /// It is valid, unless the required sites cannot all be connected within the limits.
    pub plan: Plan,
    /// If a budget or a target holds the plan back, this is the plan with what more would buy.
    pub unlimited: Option<Plan>,
    /// For each point, what the planner has asked for that was seen to keep it unserved.
    pub hindrances: Vec<Option<Hindrance>>,
    pub proof: Option<Proof>,
    pub move_counts: MoveCounts,
}
