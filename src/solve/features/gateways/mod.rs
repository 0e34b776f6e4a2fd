//! Gateways as purchases: fibre points that can be connected, and gateways that exist but cost something to equip.

pub mod moves;
pub mod rule;
