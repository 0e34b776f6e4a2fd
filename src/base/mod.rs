//! What every other module may use: errors, messages and plain values. Knows nothing of planning.

pub mod cell;
pub mod error;
pub mod observer;
pub mod statistics;
pub mod text;
pub mod windows_paths;
pub mod wording;
