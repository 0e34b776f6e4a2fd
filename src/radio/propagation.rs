//! What the way from a station to a client takes from a signal, in whole numbers.

use super::{AccessAir, Problem};
use crate::model::{AccessBand, DemandId, NodeId};

/// A path loss beyond that of the first metre, in ten-millionths of a decibel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub struct Loss(u32);

impl Loss {
    pub const MAX: Self = Self(u32::MAX);
    const STEPS_PER_DB: f64 = 1e7;
}

/// The loss of one path, by `AccessBand`.
pub type PathLoss = [Loss; 2];

/// The log-distance model of the paths between stations and clients.
///
/// A path's loss is rounded up and a limit on loss is rounded down, so no table promises more than the formula does.
#[derive(Debug, Clone, Copy)]
pub struct Propagation {
    path_loss_exponent: f64,
    /// What a wall takes, by `AccessBand`.
    wall_db: [f64; 2],
}

impl Propagation {
    pub fn of(problem: &Problem) -> Self {
        let (access_air, airtime) = (&problem.profile.access.air, problem.profile.backhaul.airtime());
        let (budget, wall_db) =
            access_air.as_ref().map_or(AccessAir::USUAL_BUDGET_AND_WALL, |air| (air.budget, air.obstacle_loss_db));
        Self {
            path_loss_exponent: budget.path_loss_exponent,
            wall_db: [wall_db, airtime.map_or(wall_db, |airtime| airtime.obstacle_loss_db)],
        }
    }

    /// The `libm` crate gives the same last digit on every system.
    fn open_air_db(&self, distance_sq: f64) -> f64 {
        5.0 * self.path_loss_exponent * libm::log10(distance_sq)
    }

    pub fn path_loss(&self, problem: &Problem, node: NodeId, point: DemandId) -> PathLoss {
        let demand = &problem.instance.demand[point];
        let open_air_db = self.open_air_db(problem.slant_sq(node, demand.at, demand.ground_m));
        // Walls change only rates, so they are not sought where the clients' airtime is not counted.
        let is_walled = problem.profile.access.air.is_some() && problem.is_walled(node, point);
        AccessBand::ALL.map(|band| {
            let loss_db = open_air_db + if is_walled { self.wall_db[band] } else { 0.0 };
            Loss((loss_db * Loss::STEPS_PER_DB).ceil() as u32)
        })
    }

    /// The most that a path may lose if its signal is to be as strong as at this distance in the open.
    pub fn most_loss(&self, reach_m: f64) -> Loss {
        Loss((self.open_air_db(reach_m * reach_m) * Loss::STEPS_PER_DB) as u32)
    }
}
