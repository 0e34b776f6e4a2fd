//! Protection: no failure of one link or one station cuts off more than the planner allows.
//!
//! Each move is held to a quick rule, by which a backup counts if it gives a way at all (`ways`, `exposures`, `mend`).
//! Whether that way has room is found by playing each failure under all the rules (`rehearsal`). A plan is ranked only
//! once it has been made to pass that too (`secure`), and the cooling keeps air free where it did not (`reserve`).

mod exposures;
mod mend;
pub mod moves;
mod rehearsal;
mod reserve;
mod secure;
mod standby;
mod ways;

pub use exposures::Exposures;
pub use mend::mend;
pub use reserve::reserve_air_where_failures_lack_it;
pub use secure::{add_spare_backups, secure};
pub use standby::add_standby_relays;
