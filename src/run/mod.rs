//! Whole jobs, from settings to files. The only module that knows all the others.

mod plan;
mod saved;
mod verify;

pub use plan::plan;
pub use verify::{Verdict, check};
