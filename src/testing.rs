//! Small problems for the unit tests. Gateways come first among the nodes, then sites.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model::{Demand, Instance, Node, NodeId, Plan, Role, Uplink, Xy};
use crate::project::load_profile;
use crate::radio::Problem;

type At = (f64, f64);

/// On the `paper` profile, with every site costing 1.
pub fn problem(gateways: &[At], sites: &[At], demand: &[At], mbps: f64) -> Problem {
    let node = |&(x, y): &At, cost, role| Node { at: Xy { x, y }, ground_m: 0.0, height_m: 6.0, cost, role };
    let gateways = gateways.iter().map(|at| node(at, 0.0, Role::Gateway { uplink_mbps: None, radios: 1 }));
    let instance = Instance {
        nodes: gateways.chain(sites.iter().map(|at| node(at, 1.0, Role::Candidate))).collect(),
        demand: demand.iter().map(|&(x, y)| Demand { at: Xy { x, y }, mbps, priority: 1.0 }).collect(),
        ..Instance::default()
    };
    Problem { instance, profile: load_profile("paper".as_ref()).unwrap() }
}

/// Two gateways, and everything scattered over a square.
pub fn random_problem(seed: u64, sites: usize, points: usize, side_m: f64, mbps: f64) -> Problem {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut scatter =
        |count| (0..count).map(|_| (rng.random_range(0.0..side_m), rng.random_range(0.0..side_m))).collect::<Vec<At>>();
    problem(&scatter(2), &scatter(sites), &scatter(points), mbps)
}

/// From (child, parent, channel) and each point's router.
pub fn plan(links: &[(u32, u32, u16)], serving: &[u32]) -> Plan {
    let link =
        |&(child, parent, channel): &(u32, u32, u16)| (NodeId(child), Some(Uplink { parent: NodeId(parent), channel }));
    Plan {
        routers: links.iter().map(link).collect(),
        serving: serving.iter().map(|&node| Some(NodeId(node))).collect(),
    }
}
