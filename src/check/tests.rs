use super::*;
use crate::model::{Role, Xy};
use crate::radio::sight::{Building, Scene};
use crate::testing::{limit_uplink, offer_fibre, plan, problem, random_problem, solved, with_gateways, with_wifi};

/// Gateway 0, then sites 1 and 2 along a street, site 3 the other way, and site 4 far off.
fn street(mbps: f64) -> Problem {
    problem(
        &[(0.0, 0.0)],
        &[(90.0, 0.0), (240.0, 0.0), (-30.0, 0.0), (900.0, 0.0)],
        &[(100.0, 0.0), (300.0, 0.0), (-60.0, 0.0)],
        mbps,
    )
}

fn good_plan() -> Plan {
    plan(&[(1, 0, 100), (2, 1, 104), (3, 0, 100)], &[1, 2, 3])
}

fn faults(problem: &Problem, plan: &Plan) -> Vec<(Topic, Subject)> {
    Evaluation::of(problem, plan).violations.iter().map(|fault| (fault.topic, fault.subject)).collect()
}

fn at(topic: Topic, node: u32) -> (Topic, Subject) {
    (topic, Subject::Node(NodeId(node)))
}

#[test]
fn figures_match_a_case_worked_on_paper() {
    let evaluation = Evaluation::of(&street(2.0), &good_plan());
    assert_eq!(evaluation.violations, []);
    let figures: Vec<_> =
        evaluation.links.values().map(|l| (l.rate_mbps, l.load_mbps, l.channel, l.utilisation)).collect();
    // Links 1 and 3 share the gateway: 4 + 2 Mbps. Link 2 has level 2 to itself.
    assert_eq!(figures, [(24.0, 4.0, 1, 6.0 / 24.0), (9.0, 2.0, 2, 2.0 / 9.0), (54.0, 2.0, 1, 6.0 / 54.0)]);
    assert_eq!(evaluation.stations[&NodeId(0)].load_mbps, 6.0);
}

#[test]
fn interference_reaches_twice_a_links_own_length() {
    // Links of 30 m and 100 m with their nearest ends 150 m apart: only the longer hears the other.
    let problem = problem(&[(0.0, 0.0), (280.0, 0.0)], &[(30.0, 0.0), (180.0, 0.0)], &[(30.0, 0.0), (180.0, 0.0)], 9.0);
    let links = Evaluation::of(&problem, &plan(&[(2, 0, 0), (3, 1, 0)], &[2, 3])).links;
    assert_eq!((links[&NodeId(2)].utilisation, links[&NodeId(3)].utilisation), (9.0 / 54.0, 1.0));
}

#[test]
fn network_capacity_is_the_papers_worked_example_unrounded() {
    let mut problem = problem(&[(0.0, 0.0)], &[(50.0, 0.0)], &[(50.0, 0.0)], 17.0);
    problem.profile.backhaul.steps = vec![crate::radio::RateStep { reach_m: 198.0, rate_mbps: 10.0 }];
    let evaluation = Evaluation::of(&problem, &plan(&[(1, 0, 0)], &[1]));
    assert!((evaluation.network_capacity(&problem, 1.2) - 0.392).abs() < 5e-4);
    assert!((evaluation.network_capacity(&problem, 1.0) - 10.0 / 17.0).abs() < 1e-12);
}

#[test]
fn an_overloaded_set_is_found() {
    assert_eq!(faults(&street(8.0), &good_plan()), []);
    assert_eq!(faults(&street(8.1), &good_plan()), [at(Topic::Capacity, 1)]);
}

#[test]
fn broken_trees_are_found() {
    let looped = plan(&[(1, 2, 0), (2, 1, 0), (3, 0, 0)], &[1, 2, 3]);
    assert_eq!(faults(&street(1.0), &looped), [at(Topic::Connection, 1), at(Topic::Connection, 2)]);
    assert_eq!(faults(&street(1.0), &plan(&[(1, 0, 0), (2, 4, 0), (3, 0, 0)], &[1, 2, 3])), [at(Topic::Connection, 2)]);
    let mut orphaned = good_plan();
    orphaned.routers.insert(NodeId(3), None);
    assert_eq!(faults(&street(1.0), &orphaned), [at(Topic::Connection, 3)]);
}

#[test]
fn impossible_links_are_found() {
    assert_eq!(faults(&street(1.0), &plan(&[(1, 0, 0), (2, 0, 0), (3, 0, 0)], &[1, 2, 3])), [at(Topic::Link, 2)]);
    let mut problem = street(1.0);
    problem.instance.rejected_links.insert((NodeId(1), NodeId(2)));
    assert_eq!(faults(&problem, &good_plan()), [at(Topic::Link, 2)]);
}

#[test]
fn wrong_associations_are_found() {
    // Out of range, at a gateway, and at an empty site.
    for router in [2, 0, 4] {
        let broken = Plan { serving: vec![Some(NodeId(router)), None, None], ..good_plan() };
        assert_eq!(faults(&street(1.0), &broken), [(Topic::Association, Subject::Point(DemandId(0)))]);
    }
}

#[test]
fn site_status_is_enforced() {
    for (site, role) in [(3, Role::Excluded), (4, Role::Required), (4, Role::Existing)] {
        let mut problem = street(1.0);
        problem.instance.nodes[NodeId(site)].role = role;
        assert_eq!(faults(&problem, &good_plan()), [at(Topic::Site, site)]);
    }
}

#[test]
fn every_limit_is_enforced() {
    let broken = |change: fn(&mut Problem)| {
        let mut problem = street(1.0);
        problem.instance.demand[0].mbps = 2.0;
        change(&mut problem);
        faults(&problem, &good_plan())
    };
    assert_eq!(broken(|p| p.profile.max_hops = Some(1)), [at(Topic::Limit, 2)]);
    assert_eq!(broken(|p| p.profile.access.capacity_mbps = Some(1.5)), [at(Topic::Limit, 1)]);
    assert_eq!(broken(|p| p.profile.access.max_clients = Some(0)).len(), 3);
    assert_eq!(broken(|p| limit_uplink(p, 0, 3.9)), [at(Topic::Limit, 0)]);
    assert_eq!(broken(|p| p.instance.limits.budget = Some(2.9)), [(Topic::Limit, Subject::Plan)]);
    assert_eq!(broken(|p| p.instance.limits.max_routers = Some(2)), [(Topic::Limit, Subject::Plan)]);
}

#[test]
fn a_new_gateway_needs_fibre_a_site_of_its_own_and_room_in_the_limits() {
    let (mut problem, with_gateway) = (street(1.0), |site| with_gateways(good_plan(), &[site]));
    offer_fibre(&mut problem, &[], 1);
    assert_eq!(faults(&problem, &with_gateway(4)), [at(Topic::Site, 4)]);
    offer_fibre(&mut problem, &[(1, 5.0), (4, 5.0)], 1);
    assert_eq!(faults(&problem, &with_gateway(4)), []);
    assert_eq!(faults(&problem, &with_gateway(1))[0], at(Topic::Site, 1));
    problem.instance.limits.budget = Some(7.9);
    assert_eq!(faults(&problem, &with_gateway(4)), [(Topic::Limit, Subject::Plan)]);
    problem.instance.limits = Default::default();
    assert_eq!(faults(&problem, &with_gateway(4)), [(Topic::Limit, Subject::Plan)]);
}

#[test]
fn airtime_matches_a_case_worked_on_paper() {
    // 90 m gives 137.6 Mbps, 150 m gives 103.2 and 30 m gives 344.2. Half is throughput, and 80% of airtime may be used.
    let problem = with_wifi(street(4.0));
    let utilisation = |channel| {
        Evaluation::of(&problem, &plan(&[(1, 0, 102), (2, 1, channel), (3, 0, 102)], &[1, 2, 3])).links[&NodeId(1)]
            .utilisation
    };
    assert!((utilisation(110) - (8.0 / 68.8 + 4.0 / 172.1) / 0.8).abs() < 1e-12);
    assert!((utilisation(102) - (8.0 / 68.8 + 4.0 / 172.1 + 4.0 / 51.6) / 0.8).abs() < 1e-12);
}

#[test]
fn the_channel_plan_is_enforced() {
    let with_channels =
        |[a, b, c]: [u16; 3]| faults(&with_wifi(street(1.0)), &plan(&[(1, 0, a), (2, 1, b), (3, 0, c)], &[1, 2, 3]));
    assert_eq!(with_channels([102, 110, 102]), []);
    assert_eq!(with_channels([102, 36, 102]), [at(Topic::Channel, 2)]);
    assert_eq!(with_channels([102, 110, 118]), [at(Topic::Channel, 0)]);
}

#[test]
fn a_wall_blocks_a_link_shortens_reach_and_stops_interference() {
    let behind_wall = |mut problem: Problem, x: f64| {
        let ring = [(x, -50.0), (x + 5.0, -50.0), (x + 5.0, 50.0), (x, 50.0), (x, -50.0)].map(|(x, y)| Xy { x, y });
        let mut scene = Scene::default();
        scene.set_buildings(vec![Building { rings: vec![ring.into()], top_m: Some(20.0), ..Building::default() }]);
        problem.scene = Some(scene.into());
        problem
    };
    let good = plan(&[(1, 0, 102), (2, 1, 110), (3, 0, 102)], &[1, 2, 3]);
    assert_eq!(faults(&behind_wall(with_wifi(street(1.0)), 150.0), &good), [at(Topic::Link, 2)]);
    assert_eq!(
        faults(&behind_wall(with_wifi(street(1.0)), 270.0), &good),
        [(Topic::Association, Subject::Point(DemandId(1)))]
    );
    assert_eq!(faults(&behind_wall(with_wifi(street(1.0)), -50.0), &good), []);

    let two_cells = with_wifi(problem(
        &[(0.0, 0.0), (500.0, 0.0)],
        &[(100.0, 0.0), (400.0, 0.0)],
        &[(100.0, 0.0), (400.0, 0.0)],
        30.0,
    ));
    let shared_channel = plan(&[(2, 0, 102), (3, 1, 102)], &[2, 3]);
    assert_eq!(faults(&two_cells, &shared_channel), [at(Topic::Capacity, 2), at(Topic::Capacity, 3)]);
    assert_eq!(faults(&behind_wall(two_cells, 250.0), &shared_channel), []);
}

#[test]
fn a_backup_is_judged_as_the_whole_plan_would_be_with_it() {
    let (mut valid, mut invalid) = (0, 0);
    for problem in [random_problem(3, 120, 50, 800.0, 0.6), with_wifi(random_problem(4, 120, 50, 800.0, 6.0))] {
        let plan = Plan { backups: BTreeMap::new(), ..solved(&problem, crate::model::Algorithm::IlSearch) };
        for (&router, parent) in
            plan.routers.keys().flat_map(|r| plan.routers.keys().copied().chain(NodeId::all(2)).map(move |p| (r, p)))
        {
            let backup = crate::model::Uplink::mesh(parent, 110);
            let (mut switched, with_backup) =
                (plan.clone(), Plan { backups: [(router, backup)].into(), ..plan.clone() });
            if switched.routers.insert(router, Some(backup)).flatten().is_some_and(|old| old.parent != parent) {
                let is_valid = faults(&problem, &switched).is_empty();
                assert_eq!(faults(&problem, &with_backup).is_empty(), is_valid);
                *(if is_valid { &mut valid } else { &mut invalid }) += 1;
            }
        }
    }
    assert!(valid > 5 && invalid > 5);
}
