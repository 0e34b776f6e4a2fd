//! The planning problem and its answer, in ground metres. Knows nothing of files, radios or solving.

mod decisions;
mod devices;
mod feeders;
mod ids;
mod index;
mod instance;
mod plan;
mod radios;

pub use decisions::{Built, Decisions, Fate, Pair, Remarks, pair};
pub use devices::{Allowed, DeviceChoice, DeviceId, DeviceSet, Offer, Offers};
pub use feeders::{Aim, FeederRadio, Sector};
pub use ids::{DemandId, DistrictId, NodeId};
pub use index::PointIndex;
pub use instance::{Connection, Demand, Instance, Limits, Node, Protection, Role, Xy};
pub use plan::{Algorithm, Channel, Equipment, Plan, Reason, Uplink};
pub use radios::{AccessBand, RadioUse};
