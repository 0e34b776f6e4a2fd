//! Whole plans with catalogues and feeders.

use super::failures::fail_each_in_turn;
use crate::check::{Evaluation, Topic};
use crate::model::{Algorithm, DeviceSet, NodeId, Plan};
use crate::network::Network;
use crate::radio::Problem;
use crate::solve::bound::{lower_bound, service_bound};
use crate::solve::testing::walk_at_random;
use crate::testing::*;

const MESH_RADIO: &str = "power_dbm = 16\nantenna = { gain_dbi = 8 }";

/// With the generic devices, of which the first has louder mesh radios, and the feeder at 60 GHz a router's radios too.
fn with_odd_devices(town: Problem) -> Problem {
    let access = "price = 600\n\n[[device.radio]]\nuse = \"access\"\nband_ghz = 2.4\nwidths_mhz = [20]\npower_dbm = 9\n\
        antenna = { gain_dbi = 2 }\nrates = \"wifi6\"\n\n[[device.radio]]\nuse = \"feeder\"\ncount = 2";
    let edits = [
        (MESH_RADIO, "power_dbm = 12\nantenna = { gain_dbi = 11.3 }"),
        ("price = 600\n\n[[device.radio]]\nuse = \"feeder\"", access),
    ];
    equipped(outdoors(town), &[("devices", &catalogue(&edits).to_string_lossy())])
}

fn with_equipment(town: Problem, kind: u64) -> Problem {
    match kind % 4 {
        0 => equipped(with_wifi(town), &[("feeders", "60ghz")]),
        1 => equipped(outdoors(town), &[("devices", &catalogue(&[]).to_string_lossy())]),
        2 => with_odd_devices(town),
        _ => equipped(with_wifi(town), &[("feeders", "5ghz"), ("region", "us")]),
    }
}

fn without_feeders(town: &Problem) -> Problem {
    let mut town = town.clone();
    std::sync::Arc::make_mut(&mut town.profile.devices).models.iter_mut().for_each(|model| model.feeder = None);
    town.instance.offers = town.profile.devices.offers();
    town
}

fn device_of(town: &Problem, plan: &Plan, site: u32) -> String {
    town.profile.given_devices().unwrap().model(plan.device_choice(&town.instance, NodeId(site)).device).name.clone()
}

#[test]
fn the_running_sums_and_rules_match_the_checkers() {
    for seed in 0..8 {
        let mut town = random_problem(seed, 150, 80, 900.0, 6.0);
        offer_fibre(&mut town, &Vec::from_iter((10..40).map(|site| (site, 2.0))), 2);
        let town = with_equipment(if seed < 4 { town } else { with_wall(town, 450.0) }, seed);
        let (mut overloads, mut feeders) = (0, 0);
        walk_at_random(&town, seed, 1500, |state| {
            let plan = state.to_plan();
            let faults = Evaluation::of(&town, &plan).violations;
            assert!(faults.iter().all(|fault| fault.topic == Topic::Capacity), "seed {seed}: {faults:?}");
            assert_eq!(faults.len(), state.overloaded().count(), "seed {seed}");
            assert_eq!(state.totals().cost, state.network.units.cost(plan.cost(&town.instance)));
            (overloads, feeders) = (overloads + faults.len(), feeders + plan.feeder_radios().len());
        });
        assert!(overloads > 0 && feeders > 0, "seed {seed}");
    }
}

#[test]
fn allowing_feeders_is_never_worse_and_the_bounds_hold() {
    let mut wins = 0;
    for seed in 0..8 {
        let mut town = with_equipment(random_problem(seed, 50, 30, 900.0, [0.2, 12.0, 6.0][seed as usize % 3]), seed);
        let router_cost = town.instance.nodes[2].router_cost;
        town.instance.limits.budget = (seed >= 5).then_some(9.0 * router_cost);
        let [fed, unfed] = [&town, &without_feeders(&town)].map(|town| solved(town, Algorithm::Improve));
        let merit = |plan: &Plan| (plan.served_points(), -plan.cost(&town.instance));
        assert!(merit(&fed) >= merit(&unfed), "seed {seed}");
        wins += usize::from(fed.served_points() > unfed.served_points());
        let network = Network::build(&town);
        // Proved from the worse plan, they must hold for the better too.
        assert!(service_bound(&network, &unfed, &|| false).most_mbps >= fed.served_mbps(&town.instance) - 1e-6);
        assert!(lower_bound(&network, &unfed, Algorithm::Improve, &|| false).cost <= unfed.cost(&town.instance));
        assert!(lower_bound(&network, &fed, Algorithm::Improve, &|| false).cost <= fed.cost(&town.instance));
    }
    assert!(wins >= 2, "{wins}");
}

#[test]
fn a_feeder_is_bought_only_where_the_mesh_cannot_do_without() {
    // Five hops are one too many for the mesh.
    let radios = |poles: u8| {
        let sites = Vec::from_iter((1..=poles).map(|pole| (190.0 * f64::from(pole), 0.0)));
        let town = with_wifi(problem(&[(0.0, 0.0)], &sites, &[(190.0 * f64::from(poles) + 50.0, 0.0)], 1.0));
        let plan = solved(&equipped(town, &[("feeders", "60ghz")]), Algorithm::Improve);
        (plan.served_points(), plan.feeder_radios().values().flatten().count())
    };
    assert_eq!([4, 5].map(radios), [(1, 0), (1, 2)]);
}

#[test]
fn ends_in_one_direction_share_a_sector() {
    let (sites, points) =
        ([(500.0, 90.0), (500.0, -90.0), (0.0, 500.0)], [(550.0, 150.0), (550.0, -150.0), (0.0, 550.0)]);
    let mut town = equipped(with_wifi(problem(&[(0.0, 0.0)], &sites, &points, 5.0)), &[("feeders", "5ghz")]);
    town.instance.rejected_links.insert((NodeId(1), NodeId(2)));
    let radios = solved(&town, Algorithm::Improve).feeder_radios();
    let sectors = radios[&NodeId(0)].iter().map(|radio| (radio.sector.unwrap().bearing_deg(), radio.peers.len()));
    assert_eq!(Vec::from_iter(sectors), [(90.0, 2), (0.0, 1)]);
}

#[test]
fn each_site_gets_the_cheapest_device_that_does_its_work() {
    let street = outdoors(problem(&[(0.0, 0.0)], &[(200.0, 0.0), (400.0, 0.0)], &[(450.0, 0.0)], 1.0));
    let mut town = equipped(street, &[("devices", &catalogue(&[]).to_string_lossy()), ("feeders", "none")]);
    let devices = |town: &Problem| {
        let plan = solved(town, Algorithm::Improve);
        ([1, 2].map(|site| device_of(town, &plan, site)), plan.cost(&town.instance))
    };
    assert_eq!(devices(&town), (["router", "end router"].map(String::from), 2100.0));
    (town.instance.nodes[2].allowed.routers, town.instance.nodes[2].router_cost) = (DeviceSet(0b100), 1500.0);
    assert_eq!(devices(&town), (["router", "dual-band router"].map(String::from), 2700.0));
}

#[test]
fn a_link_that_only_two_dear_devices_span_gets_them() {
    let weak = (MESH_RADIO, "power_dbm = -5\nantenna = { gain_dbi = 8 }");
    let street = outdoors(problem(&[(0.0, 0.0)], &[(40.0, 0.0), (280.0, 0.0)], &[(330.0, 0.0)], 1.0));
    let town = equipped(street, &[("devices", &catalogue(&[weak]).to_string_lossy()), ("feeders", "none")]);
    let plan = solved(&town, Algorithm::Improve);
    assert_eq!([1, 2].map(|site| device_of(&town, &plan, site)), ["dual-band router", "end router"]);
}

#[test]
fn access_at_5_ghz_serves_a_crowd_that_2_4_cannot() {
    let crowd = Vec::from_iter((0..12).map(|seat| (110.0 + f64::from(seat), 5.0)));
    let square = outdoors(problem(&[(0.0, 0.0)], &[(115.0, 0.0)], &crowd, 9.0));
    let town = equipped(square.clone(), &[("devices", &catalogue(&[]).to_string_lossy())]);
    let plan = solved(&town, Algorithm::Improve);
    assert!(plan.served_points() == 12 && solved(&square, Algorithm::Improve).served_points() < 10);
    assert!(device_of(&town, &plan, 1) == "dual-band router" && plan.device_choices[&NodeId(1)].channel_5ghz.is_some());
}

#[test]
fn protected_plans_with_equipment_survive_each_failure() {
    let mut aimed_backups = 0;
    for seed in 0..8 {
        let (mbps, most_mbps) = [(0.2, 0.0), (9.0, 0.0), (5.0, 12.0)][seed as usize % 3];
        let town = protected(with_equipment(random_problem(seed, 60, 40, 600.0, mbps), seed), most_mbps, seed == 4);
        let plan = solved(&town, if seed < 6 { Algorithm::Improve } else { Algorithm::IlSearch });
        assert!(fail_each_in_turn(&town, &plan) <= most_mbps + 1e-9 && plan.served_points() >= 15, "seed {seed}");
        aimed_backups += plan.backups.values().filter(|backup| backup.aim.is_some()).count();
    }
    assert!(aimed_backups > 0);
}

#[test]
fn an_aimed_standby_link_pays_for_its_two_radios() {
    let street = with_wifi(problem(&[(0.0, 0.0), (700.0, 0.0)], &[(200.0, 0.0)], &[(250.0, 0.0)], 1.0));
    let town = protected(equipped(street, &[("feeders", "5ghz")]), 0.0, true);
    let plan = solved(&town, Algorithm::Improve);
    assert_eq!((plan.served_points(), plan.cost(&town.instance)), (1, 2.0));
}

#[test]
fn a_relay_is_put_up_for_an_aimed_standby_link() {
    let triangle = with_wifi(problem(&[(0.0, 0.0)], &[(500.0, 0.0), (250.0, 300.0)], &[(510.0, 20.0)], 0.5));
    let plan = solved(&protected(equipped(triangle, &[("feeders", "5ghz")]), 0.0, false), Algorithm::Improve);
    assert_eq!((plan.served_points(), plan.routers.len()), (1, 2));
}

#[test]
fn feeders_serve_more_under_protection_too() {
    let town = outdoors(random_problem(3, 90, 40, 700.0, 7.0));
    let fed = equipped(town.clone(), &[("feeders", "60ghz")]);
    let [mesh, fed] = [town, fed].map(|town| solved(&protected(town, 0.0, false), Algorithm::Improve).served_points());
    assert!(10 * fed >= 12 * mesh, "{mesh}, {fed}");
}
