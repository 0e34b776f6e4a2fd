//! Small problems for the unit tests. Gateways come first among the nodes, then sites.

mod brute_force;
pub mod fuzz;

pub use brute_force::{brute_force, valid_plans};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::base::error::Result;
use crate::check::Evaluation;
use crate::model::{
    Aim, Algorithm, Connection, Demand, DeviceId, Instance, Node, NodeId, Plan, Protection, Role, Sector, Uplink, Xy,
};
use crate::network::Network;
use crate::project::{Config, GENERIC_DEVICES, ProfileText, Settings};
use crate::radio::sight::{Building, Scene};
use crate::radio::{Problem, Profile};
use crate::solve::{Options, solve};

type At = (f64, f64);

pub fn profile_with(assignments: &[(&str, &str)]) -> Result<Profile> {
    let mut settings = Settings::new();
    assignments.iter().try_for_each(|(name, value)| settings.set(name, value).map(drop))?;
    Config::of(&settings)?.profile()
}

/// In `plan`, for a point that is not served.
pub const NONE: u32 = u32::MAX;

fn connection(cost: f64) -> Box<Connection> {
    Connection { cost, uplink_mbps: None, radios: 1 }.into()
}

/// On the `paper` profile, with every site costing 1.
pub fn problem(gateways: &[At], sites: &[At], demand: &[At], mbps: f64) -> Problem {
    let node = |&(x, y): &At, router_cost, role| Node {
        at: Xy { x, y },
        ground_m: 0.0,
        height_m: 6.0,
        router_cost,
        role,
        connection: (role == Role::Gateway).then(|| connection(0.0)),
        allowed: Default::default(),
    };
    let gateways = gateways.iter().map(|at| node(at, 0.0, Role::Gateway));
    let instance = Instance {
        nodes: gateways.chain(sites.iter().map(|at| node(at, 1.0, Role::Candidate))).collect(),
        demand: demand
            .iter()
            .map(|&(x, y)| Demand { at: Xy { x, y }, ground_m: 0.0, mbps, priority: 1.0, places: 1.0 })
            .collect(),
        ..Instance::default()
    };
    Problem { instance, profile: profile_with(&[("profile", "paper")]).unwrap(), scene: None }
}

/// The same on `wifi6`.
pub fn with_wifi(problem: Problem) -> Problem {
    Problem { profile: profile_with(&[("profile", "wifi6")]).unwrap(), ..problem }
}

/// The same on the default profile, which counts access airtime.
pub fn outdoors(problem: Problem) -> Problem {
    Problem { profile: profile_with(&[]).unwrap(), ..problem }
}

/// With the settings' devices, on `wifi6` or on the default profile, whichever it has. Each site's cost is its router's alone.
pub fn equipped(mut problem: Problem, assignments: &[(&str, &str)]) -> Problem {
    let name = if problem.profile.access.air.is_some() { "wifi6-outdoor" } else { "wifi6" };
    problem.profile = profile_with(&[&[("profile", name)], assignments].concat()).unwrap();
    let (instance, catalogue) = (&mut problem.instance, problem.profile.given_devices().unwrap());
    instance.offers = catalogue.offers();
    for node in instance.nodes.iter_mut().filter(|node| node.role == Role::Candidate && catalogue.lists_routers()) {
        node.router_cost = instance.offers.least_price(node.allowed);
    }
    problem
}

/// A file of the generic devices, with these passages replaced.
pub fn catalogue(edits: &[(&str, &str)]) -> tempfile::TempPath {
    catalogue_of(GENERIC_DEVICES, edits)
}

/// The same, of the feeder at 60 GHz alone.
pub fn feeder_catalogue(edits: &[(&str, &str)]) -> tempfile::TempPath {
    catalogue_of(&GENERIC_DEVICES[GENERIC_DEVICES.rfind("[[device]]").unwrap()..], edits)
}

fn catalogue_of(toml: &str, edits: &[(&str, &str)]) -> tempfile::TempPath {
    assert!(edits.iter().all(|(from, _)| toml.contains(from)));
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, edits.iter().fold(toml.to_owned(), |toml, (from, to)| toml.replacen(from, to, 1))).unwrap();
    path
}

/// To a level sector, with device 1 at both ends: the feeder, where the catalogue has nothing else.
pub fn aimed(parent: u32, channel: u16, bearing_deg: f64) -> Uplink {
    let aim = Aim { own: DeviceId(1), sector: Sector::new(DeviceId(1), bearing_deg, 0.0) };
    Uplink { parent: NodeId(parent), channel, aim: Some(aim) }
}

/// With a high, thin building that runs north and south.
pub fn with_wall(problem: Problem, x: f64) -> Problem {
    let corners = [(x, -500.0), (x + 1.0, -500.0), (x + 1.0, 500.0), (x, 500.0), (x, -500.0)];
    let outline = Vec::from(corners.map(|(x, y)| Xy { x, y }));
    let mut scene = Scene::default();
    scene.set_buildings(vec![Building { rings: vec![outline], top_m: Some(50.0), ..Building::default() }]);
    Problem { scene: Some(scene.into()), ..problem }
}

/// A built-in profile with one passage replaced.
pub fn edited_profile(name: &str, from: &str, to: &str) -> Result<Profile> {
    let text = ProfileText::find(name.as_ref())?;
    assert!(text.toml.contains(from));
    ProfileText { toml: text.toml.replacen(from, to, 1), ..text }.parse(&Config::of(&Settings::new())?.radios)
}

pub fn with_access_channels(plan: Plan, channels: &[(u32, u16)]) -> Plan {
    Plan { access_channels: channels.iter().map(|&(node, channel)| (NodeId(node), channel)).collect(), ..plan }
}

pub fn protected(mut problem: Problem, most_lost_mbps: f64, covers_gateways: bool) -> Problem {
    problem.instance.limits.protection = Some(Protection { most_lost_mbps, covers_gateways });
    problem
}

/// From (router, backup parent, channel).
pub fn with_backups(plan: Plan, backups: &[(u32, u32, u16)]) -> Plan {
    let backups = self::plan(backups, &[]).routers.into_iter().filter_map(|(router, backup)| Some((router, backup?)));
    Plan { backups: backups.collect(), ..plan }
}

pub fn limit_uplink(problem: &mut Problem, gateway: usize, mbps: f64) {
    problem.instance.nodes[gateway].connection.as_mut().unwrap().uplink_mbps = Some(mbps);
}

/// Each site with the cost of its connection.
pub fn offer_fibre(problem: &mut Problem, sites: &[(usize, f64)], most: usize) {
    sites.iter().for_each(|&(site, cost)| problem.instance.nodes[site].connection = Some(connection(cost)));
    problem.instance.limits.max_new_gateways = most;
}

pub fn with_gateways(plan: Plan, sites: &[u32]) -> Plan {
    Plan { new_gateways: sites.iter().copied().map(NodeId).collect(), ..plan }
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
        |&(child, parent, channel): &(u32, u32, u16)| (NodeId(child), Some(Uplink::mesh(NodeId(parent), channel)));
    Plan {
        routers: links.iter().map(link).collect(),
        serving: serving.iter().map(|&node| (node != NONE).then_some(NodeId(node))).collect(),
        ..Plan::default()
    }
}

/// The plan that `algorithm` finds, once the checker has passed it.
pub fn solved(problem: &Problem, algorithm: Algorithm) -> Plan {
    let options = Options::new(algorithm, 1);
    let plan = solve(&Network::build(problem), &options, &()).unwrap().plan;
    assert_eq!(Evaluation::of(problem, &plan).violations, []);
    plan
}
