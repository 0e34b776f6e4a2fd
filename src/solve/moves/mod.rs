//! The moves of the search. Those that every job has are here, a file each, and the others are with their features.

mod add;
mod add_relay;
mod drop_client;
mod reassociate;
mod reattach;
mod refill;
mod relocate;
mod remove;
mod reparent;
mod repertoire;
mod retune;
mod retune_access;
mod rewire;
mod send_to_unserved;
mod swap_channels;
#[cfg(test)]
pub mod testing;

pub use repertoire::{MoveCounts, Repertoire};

use super::workbench::Workbench;

/// A move picks its subject at random, judges whether it is likely to pay, and makes its edits. The rules then judge them.
#[derive(Clone, Copy)]
pub struct Move {
    pub name: &'static str,
    /// Whether the move has anything to do in this window.
    pub applies: fn(&Workbench) -> bool,
    /// Makes the edits, unless they are foreseen to gain less than the energy that is given. After `None`, roll back.
    pub attempt: fn(&mut Workbench, f64) -> Option<()>,
}
