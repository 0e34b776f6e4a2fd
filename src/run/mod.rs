//! Whole jobs, from settings to files. The only module that knows all the others.

mod advice;
mod cautions;
mod changes;
mod compare;
mod conflicts;
mod decided;
mod earlier;
mod feedback;
mod fingerprint;
mod hand_edits;
mod inheritance;
mod matching;
mod naming;
mod places;
mod plan;
mod printed;
mod saved;
mod saved_links;
mod stopwatch;
mod survey;
#[cfg(test)]
mod tests;
mod threads;
mod timetable;
mod verify;

pub use compare::compare;
pub use plan::plan;
pub use printed::{PrintedPlan, Sketch, ilsearch_as_printed};
pub use verify::{Verdict, check};
