//! Whole jobs, from settings to files. The only module that knows all the others.

mod plan;
mod printed;
mod saved;
mod verify;

pub use plan::plan;
pub use printed::{PrintedPlan, Sketch, ilsearch_as_printed};
pub use verify::{Verdict, check};
