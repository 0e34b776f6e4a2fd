//! Planning again: staying as near to an earlier plan as the job allows.

mod earlier;
pub mod moves;

pub use earlier::{CHANGES_PER_STATION, Earlier};
