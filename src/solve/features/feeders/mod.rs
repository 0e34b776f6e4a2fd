//! Feeders: aimed links, whose radios are bought for each link and must fit on the masts at both ends.

mod aiming;
mod mast;
pub mod moves;
mod parents;

pub use aiming::{Aiming, FeederRequest, stations_in_aim};
pub use mast::{Mast, price_if_sound, sector_facing};
pub use parents::choose_feeder;
