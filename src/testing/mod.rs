//! Small problems for the unit tests. Gateways come first among the nodes, then sites.

pub mod fuzz;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::base::error::Result;
use crate::check::Evaluation;
use crate::model::{Algorithm, Demand, Instance, Node, NodeId, Plan, Role, Uplink, Xy};
use crate::network::Network;
use crate::project::{Config, Settings};
use crate::radio::{Problem, Profile};
use crate::solve::{Options, Start, solve};

type At = (f64, f64);

pub fn profile_with(assignments: &[(&str, &str)]) -> Result<Profile> {
    let mut settings = Settings::new();
    assignments.iter().try_for_each(|(name, value)| settings.set(name, value).map(drop))?;
    Config::of(&settings)?.profile()
}

/// On the `paper` profile, with every site costing 1.
pub fn problem(gateways: &[At], sites: &[At], demand: &[At], mbps: f64) -> Problem {
    let node = |&(x, y): &At, cost, role| Node { at: Xy { x, y }, ground_m: 0.0, height_m: 6.0, cost, role };
    let gateways =
        gateways.iter().map(|at| node(at, 0.0, Role::Gateway { uplink_mbps: None, radios: 1, is_new: false }));
    let instance = Instance {
        nodes: gateways.chain(sites.iter().map(|at| node(at, 1.0, Role::Candidate))).collect(),
        demand: demand.iter().map(|&(x, y)| Demand { at: Xy { x, y }, ground_m: 0.0, mbps, priority: 1.0 }).collect(),
        ..Instance::default()
    };
    Problem { instance, profile: profile_with(&[("profile", "paper")]).unwrap(), scene: None }
}

/// The same on the default profile.
pub fn with_wifi(problem: Problem) -> Problem {
    Problem { profile: profile_with(&[]).unwrap(), ..problem }
}

pub fn limit_uplink(problem: &mut Problem, gateway: usize, mbps: f64) {
    problem.instance.nodes[gateway].role = Role::Gateway { uplink_mbps: Some(mbps), radios: 1, is_new: false };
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
        ..Plan::default()
    }
}

/// The plan that `algorithm` finds, once the checker has passed it.
pub fn solved(problem: &Problem, algorithm: Algorithm) -> Plan {
    let options = Options { algorithm, start: Start::IlSearch, seed: 1, is_cold: false, seconds: None };
    let plan = solve(&Network::build(problem), &options, &()).unwrap().plan;
    assert_eq!(Evaluation::of(problem, &plan).violations, []);
    plan
}

/// The valid plan of most merit, by putting every choice of parents and associations to the checker.
pub fn brute_force<M: PartialOrd>(problem: &Problem, merit: impl Fn(&Plan) -> M) -> Plan {
    let instance = &problem.instance;
    let sites: Vec<_> = instance.node_ids().filter(|&node| !instance.nodes[node].is_gateway()).collect();
    let parents = |&site: &NodeId| {
        instance.node_ids().filter(|&other| other != site && problem.rate_mbps(site, other).is_some()).collect()
    };
    let mut best: Option<Plan> = None;
    for_each_choice(&sites.iter().map(parents).collect::<Vec<_>>(), &mut Vec::new(), &mut |parents| {
        let uplinks = sites
            .iter()
            .zip(parents)
            .filter_map(|(&site, parent)| Some((site, Some(Uplink { parent: (*parent)?, channel: 0 }))));
        let mut plan = Plan { routers: uplinks.collect(), ..Plan::default() };
        let top = |&router: &NodeId| {
            std::iter::successors(Some(router), |&node| Some(plan.uplink(node)?.parent)).take(9).last()
        };
        if !plan.routers.keys().filter_map(top).all(|top| instance.nodes[top].is_gateway()) {
            return;
        }
        let routers = |point| plan.routers.keys().copied().filter(|&router| problem.reaches(router, point)).collect();
        for_each_choice(&instance.demand_ids().map(routers).collect::<Vec<_>>(), &mut Vec::new(), &mut |serving| {
            plan.serving = serving.to_vec();
            if best.as_ref().is_none_or(|best| merit(&plan) > merit(best))
                && Evaluation::of(problem, &plan).violations.is_empty()
            {
                best = Some(plan.clone());
            }
        });
    });
    best.unwrap()
}

/// Every way to take one option, or none, from each list.
fn for_each_choice(lists: &[Vec<NodeId>], taken: &mut Vec<Option<NodeId>>, visit: &mut dyn FnMut(&[Option<NodeId>])) {
    let Some(list) = lists.get(taken.len()) else { return visit(taken) };
    for option in [None].into_iter().chain(list.iter().copied().map(Some)) {
        taken.push(option);
        for_each_choice(lists, taken, visit);
        taken.pop();
    }
}
