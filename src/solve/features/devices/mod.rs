//! A catalogue of routers: each station is a device that its site may have, and that can do its work.

mod choice;
pub mod moves;

pub use choice::{by_price, mend, price_if_sound, tuned};
