//! The local search behind every stage: annealing in windows, many windows at once.

mod anneal;
mod client_set;
mod clients;
mod crew;
mod editor;
mod goal;
mod kick;
mod links;
mod prices;
mod route;
mod standby;
mod stop;
mod sweep;
mod wander;
mod window;
mod workbench;

#[cfg(test)]
pub use anneal::Annealer;
pub use anneal::{Climate, Effort};
pub use editor::Editor;
pub use goal::{Aim, Goal, Rank};
pub use kick::Kick;
pub use stop::Stop;
pub use sweep::Search;
pub use window::Window;
pub use workbench::Workbench;
