//! The local search behind `repair` and `improve`: annealing in windows, many windows at once.

mod anneal;
mod edits;
mod goal;
mod moves;
mod prices;
mod sweep;
mod window;

pub use anneal::Effort;
pub use edits::Editor;
pub use goal::{Aim, Goal, Rank};
pub use sweep::Search;
pub use window::Window;
