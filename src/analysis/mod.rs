//! What a finished plan means for the city: what to build first, what can fail, and where a gateway is wanted.

mod gateways;
mod order;
mod resilience;

pub use gateways::{GatewaySite, full_gateways, gateway_sites};
pub use order::{BuildOrder, CurvePoint};
pub use resilience::{Exposure, Exposures, exposures, exposures_one_backup_at_a_time};
