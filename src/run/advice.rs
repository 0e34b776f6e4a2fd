//! Advice that has been tried: the change is made to a copy of the job, the plan is extended, and the checker passes it.

use std::collections::BTreeSet;

use crate::analysis::Idle;
use crate::base::wording::rounded;
use crate::check::Evaluation;
use crate::model::{Connection, DemandId, Limits, NodeId, Plan, PointIndex, Reason, Role};
use crate::network::Network;
use crate::output::{Design, TestedAdvice};
use crate::radio::Problem;
use crate::solve;

/// How much higher to try the antennas of gateways that see no site.
const MASTS_M: [f64; 3] = [5.0, 10.0, 20.0];
/// A trial builds no further than this many longest links from the gateways that it changes.
const REACH_LINKS: f64 = 2.0;

/// The same plan always gives the same advice. A protected plan gets none, as the trials do not protect what they add.
pub fn tested_advice(design: &Design) -> Vec<TestedAdvice> {
    if design.problem.instance.limits.protection.is_some() {
        return Vec::new();
    }
    [masts(design), new_gateway(design)].into_iter().flatten().collect()
}

/// The lowest mast that wins at least half as many points as the highest.
fn masts(design: &Design) -> Option<TestedAdvice> {
    let blocked =
        design.idle_gateways.iter().filter(|(_, idle)| **idle == Idle::Blocked && design.problem.has_obstacles());
    let gateways = Vec::from_iter(blocked.map(|(&gateway, _)| gateway));
    let with_mast = |mast_m: f64| {
        let raise = |problem: &mut Problem| {
            gateways.iter().for_each(|&gateway| problem.instance.nodes[gateway].height_m += mast_m)
        };
        Some(TestedAdvice { mast_m: Some(mast_m), ..trial(design, &gateways, raise)? })
    };
    let trials = Vec::from_iter(MASTS_M.into_iter().filter_map(with_mast));
    let most_points = trials.iter().map(|trial| trial.more_points).max()?;
    trials.into_iter().find(|trial| 2 * trial.more_points >= most_points)
}

/// With as few radios as any gateway of the plan, at the first of the places where one is wanted that wins anything.
fn new_gateway(design: &Design) -> Option<TestedAdvice> {
    let nodes = &design.problem.instance.nodes;
    let model =
        design.plan.gateways(&design.problem.instance).filter_map(|gateway| nodes[gateway].connection.as_deref());
    let model = model.min_by_key(|connection| connection.radios)?;
    let free = design.gateway_sites.iter().filter(|place| !design.evaluation.stations.contains_key(&place.site));
    free.map(|place| place.site).find_map(|site| {
        trial(design, &[site], |problem| {
            let node = &mut problem.instance.nodes[site];
            (node.role, node.connection) = (Role::Gateway, Some(Box::new(Connection { cost: 0.0, ..*model })));
        })
    })
}

/// What can be served through these gateways after the change, with all of the plan left as it is.
fn trial(design: &Design, gateways: &[NodeId], change: impl Fn(&mut Problem)) -> Option<TestedAdvice> {
    gateways.first()?;
    let (mut problem, reach_m) =
        (design.problem.clone(), REACH_LINKS * design.problem.profile.backhaul.longest_link_m());
    let places = PointIndex::new(gateways.iter().map(|&gateway| (problem.instance.nodes[gateway].at, gateway)));
    let distance_m = |at| {
        places.nearest_first(at).next().map_or(0.0, |gateway| design.problem.instance.nodes[gateway].at.distance_m(at))
    };
    for (site, node) in design.problem.instance.node_ids().zip(&mut problem.instance.nodes) {
        if !design.evaluation.stations.contains_key(&site) && distance_m(node.at) > reach_m {
            node.exclude();
        }
    }
    problem.instance.limits = Limits { max_new_gateways: design.plan.new_gateways.len(), ..Limits::default() };
    change(&mut problem);

    let instance = &problem.instance;
    let is_wanting = |&point: &DemandId| {
        matches!(
            design.reasons[point],
            Some(Reason::NoCapacity | Reason::NoWayFound | Reason::NoPathToGateway | Reason::BlockedByObstacles)
        ) && distance_m(instance.demand[point].at) <= reach_m + problem.profile.access.range_m
    };
    let mut points = Vec::from_iter(instance.demand_ids().filter(is_wanting));
    points.sort_by_cached_key(|&point| distance_m(instance.demand[point].at).to_bits());
    let before = Plan { backups: Default::default(), ..design.plan.clone() };
    let after = solve::extended(&Network::build(&problem), &before, points);
    let evaluation = Evaluation::of(&problem, &after);
    let root = |node: NodeId| evaluation.stations.get(&node)?.gateway.filter(|gateway| gateways.contains(gateway));
    let won = instance.demand_ids().filter(|&point| before.serving[point].is_none());
    let won = Vec::from_iter(won.filter_map(|point| Some((point, root(after.serving[point]?)?))));
    let loses_none =
        before.serving.iter().zip(&after.serving).all(|(before, after)| before.is_none() || after.is_some());
    (evaluation.violations.is_empty() && loses_none && !won.is_empty()).then(|| TestedAdvice {
        mast_m: None,
        site_ids: BTreeSet::from_iter(won.iter().map(|won| won.1))
            .into_iter()
            .map(|site| design.catalogue.nodes[site].id.clone())
            .collect(),
        more_points: won.len(),
        more_mbps: rounded(won.iter().map(|won| instance.demand[won.0].mbps).sum(), 6),
        more_routers: after
            .routers
            .keys()
            .filter(|&&router| !before.routers.contains_key(&router) && root(router).is_some())
            .count(),
    })
}
