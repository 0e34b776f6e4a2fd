//! `report.html`: one file that works offline and prints.

mod assumptions;
mod council;
mod district_map;
mod map;

use minijinja::{Value, context};

use super::installer::{Card, LINK_COLUMNS, RADIO_COLUMNS};
use super::link_layers::sight_word;
use super::materials::Material;
use super::path_profile::{HEIGHT_PX, WIDTH_PX};
use super::sheets::{cost_curve, percent};
use super::{Design, Summary, districts, templates};
use crate::base::error::Result;
use crate::model::Reason;
use crate::project::Config;
use crate::radio::channel_number;

/// The rows of each "worst first" table. The layers hold the rest.
const WORST: usize = 10;

pub fn html(
    design: &Design,
    summary: &Summary,
    config: &Config,
    cards: &[Card],
    materials: &[Material],
) -> Result<String> {
    let unserved = |reason: Reason| {
        let points =
            design.problem.instance.demand.iter().zip(&design.reasons).filter(|(_, own)| **own == Some(reason));
        let mbps: f64 = points.map(|(point, _)| point.mbps).sum();
        Some(
            context! { label => reason.label(), points => summary.unserved.get(reason.code())?, mbps, advice => summary.remedy(reason) },
        )
    };
    let mut links: Vec<_> = design.evaluation.links.values().collect();
    links.sort_by(|a, b| b.utilisation.total_cmp(&a.utilisation).then(b.load_mbps.total_cmp(&a.load_mbps)));
    let bottlenecks = links.iter().take(WORST).map(|link| {
        context! {
            child => design.name(link.child), parent => design.name(link.parent), percent => (100.0 * link.utilisation).round(),
            load_mbps => link.load_mbps, rate_mbps => link.rate_mbps, channel => channel_number(link.channel), sight => sight_word(link.sight),
        }
    });
    let mut exposed: Vec<_> =
        design.stations().into_iter().map(|(node, station)| (node, station, design.exposure(node))).collect();
    exposed.retain(|(.., exposure)| exposure.is_single_point);
    exposed.sort_by(|a, b| b.2.station_mbps.total_cmp(&a.2.station_mbps));
    let single_points = exposed.iter().take(WORST).map(|(node, station, exposure)| {
        let site_id = &design.catalogue.nodes[*node].id;
        context! { router_id => design.name(*node), site_id, lost_mbps => station.load_mbps, lost_for_good_mbps => exposure.station_mbps }
    });
    let phase_ends = design.order.curve.chunk_by(|a, b| a.phase == b.phase).filter_map(<[_]>::last);
    let phases = phase_ends.map(|end| context! { number => end.phase, routers => end.routers, cost => end.cost, percent => percent(design, end) });
    let mut districts = districts::tallies(design);
    districts.retain(|tally| tally.demand_points + tally.routers > 0 || tally.cost > 0.0);
    districts.sort_by(|a, b| a.served_percent.unwrap_or(f64::MAX).total_cmp(&b.served_percent.unwrap_or(f64::MAX)));
    let has_map = districts.iter().any(|tally| tally.district.is_some() && tally.served_percent.is_some());
    let context = context! {
        answers => council::answers(design, summary, config, &districts),
        flattery => summary.flattery(),
        sight_matters => design.sight_matters(),
        district_map => has_map.then(|| district_map::svg(design, &districts)).transpose()?.map(Value::from_safe_string),
        districts, summary, cards, materials,
        radio_columns => RADIO_COLUMNS,
        link_columns => LINK_COLUMNS,
        profile_px => [WIDTH_PX, HEIGHT_PX],
        currency => design.currency(),
        served_percent => summary.served_percent(),
        findings => summary.findings(),
        map => Value::from_safe_string(map::svg(design)?),
        curve => Value::from_safe_string(cost_curve(design)?),
        unserved => Reason::ALL.into_iter().filter_map(unserved).collect::<Vec<_>>(),
        bottlenecks => bottlenecks.collect::<Vec<_>>(),
        single_points => single_points.collect::<Vec<_>>(),
        phases => phases.collect::<Vec<_>>(),
        changes => design.changes,
        assumptions => assumptions::list(design, config),
    };
    templates::render("report.html", context)
}
