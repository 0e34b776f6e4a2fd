//! What a finished plan means for the city: what to build first, what can fail, and why it serves no more.

mod free_air;
mod gateways;
mod idle;
mod order;
mod resilience;
mod shortfall;

pub use gateways::{GatewaySite, full_gateways, gateway_sites};
pub use idle::{Idle, idle_gateways};
pub use order::{BuildOrder, CurvePoint};
pub use resilience::{Exposure, Exposures, exposures, exposures_one_backup_at_a_time};
pub use shortfall::{FullRule, full_rules};
