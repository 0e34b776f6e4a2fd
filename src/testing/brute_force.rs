//! Every plan of a tiny problem, put to the checker.

use std::collections::{BTreeMap, BTreeSet};

use crate::check::{Evaluation, Topic};
use crate::model::{Equipment, NodeId, Plan, Uplink};
use crate::radio::Problem;

/// The valid plan of most merit.
pub fn brute_force<M: PartialOrd>(problem: &Problem, merit: impl Fn(&Plan) -> M) -> Plan {
    valid_plans(problem).into_iter().reduce(|best, plan| if merit(&plan) > merit(&best) { plan } else { best }).unwrap()
}

/// One valid plan for each choice of purchases, of cost and of points to serve that has any.
pub fn valid_plans(problem: &Problem) -> Vec<Plan> {
    let (instance, radio) = (&problem.instance, &problem.profile.backhaul);
    let sites: Vec<_> = instance.node_ids().filter(|&node| !instance.nodes[node].is_existing_gateway()).collect();
    let channels = radio.airtime().map_or(vec![0], |airtime| airtime.channels.clone());
    // A site holds nothing, a gateway (which has no uplink), or a router.
    let options = |&site: &NodeId| {
        let parents = instance.node_ids().filter(|&other| other != site && problem.rate_mbps(site, other).is_some());
        let uplinks =
            parents.flat_map(|parent| channels.iter().map(move |&channel| Some(Uplink::mesh(parent, channel))));
        let routers = uplinks.filter(|_| instance.nodes[site].can_hold(Equipment::Router));
        routers.chain(instance.nodes[site].is_fibre_point().then_some(None)).collect()
    };
    let mut found = BTreeMap::new();
    for_each_choice(&Vec::from_iter(sites.iter().map(options)), &mut Vec::new(), &mut |choices| {
        let mut plan = Plan::empty(instance);
        for (&site, choice) in sites.iter().zip(choices) {
            match *choice {
                Some(None) => drop(plan.new_gateways.insert(site)),
                Some(uplink) => drop(plan.routers.insert(site, uplink)),
                None => {}
            }
        }
        let is_rooted = |&router: &NodeId| {
            plan.ancestry(router).last().and_then(|top| plan.equipment(instance, top)) == Some(Equipment::Gateway)
        };
        if !plan.routers.keys().all(is_rooted) || !Evaluation::of(problem, &plan).violations.is_empty() {
            return;
        }
        let can_serve =
            |node| plan.equipment(instance, node).is_some_and(|equipment| problem.has_access_radio(node, equipment));
        let stations =
            |point| instance.node_ids().filter(|&node| can_serve(node) && problem.reaches(node, point)).collect();
        let (stations, purchases) =
            (Vec::from_iter(instance.demand_ids().map(stations)), Vec::from_iter(plan.purchases()));
        for_each_choice(&stations, &mut Vec::new(), &mut |serving| {
            plan.serving = serving.to_vec();
            plan.backups.clear();
            let key =
                (purchases.clone(), plan.cost(instance).to_bits(), Vec::from_iter(serving.iter().map(Option::is_some)));
            if !found.contains_key(&key) && can_be_tuned(problem, &mut plan) {
                found.insert(key, plan.clone());
            }
        });
    });
    found.into_values().collect()
}

/// Leaves the plan with access channels that make it valid, if there are any.
fn can_be_tuned(problem: &Problem, plan: &mut Plan) -> bool {
    let access = &problem.profile.access;
    let busy = BTreeSet::from_iter(plan.serving.iter().flatten().copied().filter(|_| access.air.is_some()));
    (0..access.channels.len().pow(busy.len() as u32)).any(|choice| {
        let channel = |place| access.channels[choice / access.channels.len().pow(place) % access.channels.len()];
        plan.access_channels = busy.iter().copied().zip((0..).map(channel)).collect();
        let violations = Evaluation::of(problem, plan).violations;
        assert!(
            violations.iter().all(|fault| [Topic::Capacity, Topic::Limit, Topic::Protection].contains(&fault.topic))
        );
        violations.is_empty()
            || violations.iter().all(|fault| fault.topic == Topic::Protection) && can_be_protected(problem, plan)
    })
}

/// Leaves the plan with backups that make it valid, if there are any. It is for the paper's radios, which need no tuning.
fn can_be_protected(problem: &Problem, plan: &mut Plan) -> bool {
    let routers = Vec::from_iter(plan.routers.keys().copied());
    let options = |&router: &NodeId| {
        let stations = plan.gateways(&problem.instance).chain(routers.iter().copied());
        let parents = stations.filter(|&other| other != router && problem.rate_mbps(router, other).is_some());
        parents.map(|parent| Uplink::mesh(parent, 0)).filter(|&backup| Some(backup) != plan.uplink(router)).collect()
    };
    let mut found = None;
    for_each_choice(&Vec::from_iter(routers.iter().map(options)), &mut Vec::new(), &mut |choices| {
        let backups = routers.iter().zip(choices).filter_map(|(&router, &backup)| Some((router, backup?))).collect();
        let tried = Plan { backups, ..plan.clone() };
        if found.is_none() && Evaluation::of(problem, &tried).violations.is_empty() {
            found = Some(tried);
        }
    });
    found.map(|found| *plan = found).is_some()
}

/// Every way to take one option, or none, from each list.
fn for_each_choice<T: Copy>(lists: &[Vec<T>], taken: &mut Vec<Option<T>>, visit: &mut dyn FnMut(&[Option<T>])) {
    let Some(list) = lists.get(taken.len()) else { return visit(taken) };
    for option in [None].into_iter().chain(list.iter().copied().map(Some)) {
        taken.push(option);
        for_each_choice(lists, taken, visit);
        taken.pop();
    }
}
