//! Service and cost by district.

use serde::Serialize;

use super::Design;
use super::layers::mbps;
use super::spreadsheet::List;
use super::table::{Shape, Table};
use crate::base::wording::{percent_down, rounded};
use crate::input::District;
use crate::model::DistrictId;

/// What the row of all that lies in none is called.
const OUTSIDE: &str = "(outside the districts)";

/// From the least served to the best: the lowest percentage of each class, its label and its colour.
pub const CLASSES: [(f64, &str, &str); 5] = [
    (0.0, "Under 10% served", "#d55e00"),
    (10.0, "10 to 35% served", "#eeae78"),
    (35.0, "35 to 65% served", "#f3efd9"),
    (65.0, "65 to 90% served", "#9fcbe6"),
    (90.0, "90% served or more", "#3d95c9"),
];

#[derive(Clone, Default, Serialize)]
pub struct Tally<'d> {
    #[serde(skip)]
    pub district: Option<&'d District>,
    pub id: &'d str,
    pub demand_points: usize,
    served_points: usize,
    demand_mbps: f64,
    served_mbps: f64,
    /// Of the demand; `None` where there is none.
    pub served_percent: Option<f64>,
    households: f64,
    served_households: f64,
    pub routers: usize,
    /// Of what stands in it, wherever its clients are.
    pub cost: f64,
}

/// One for each district, and one more if anything lies in none. Empty without districts.
pub fn tallies<'d>(design: &'d Design) -> Vec<Tally<'d>> {
    let (instance, districts) = (&design.problem.instance, &design.catalogue.districts);
    if districts.0.is_empty() {
        return Vec::new();
    }
    let of_district = |district: &'d District| Tally { district: Some(district), id: &district.id, ..Tally::default() };
    let mut tallies =
        Vec::from_iter(districts.0.iter().map(of_district).chain([Tally { id: OUTSIDE, ..Tally::default() }]));
    let row = |district: Option<DistrictId>| district.map_or(districts.0.len(), usize::from);
    for point in instance.demand_ids() {
        let tally = &mut tallies[row(instance.districts[point])];
        let (mbps, households) = (instance.demand[point].mbps, design.catalogue.households[point]);
        tally.demand_points += 1;
        (tally.demand_mbps, tally.households) = (tally.demand_mbps + mbps, tally.households + households);
        if design.plan.serving[point].is_some() {
            tally.served_points += 1;
            (tally.served_mbps, tally.served_households) =
                (tally.served_mbps + mbps, tally.served_households + households);
        }
    }
    for (&node, station) in &design.evaluation.stations {
        let tally = &mut tallies[row(districts.at(design.position(node)).next())];
        (tally.routers, tally.cost) =
            (tally.routers + usize::from(!station.is_gateway()), tally.cost + design.cost(node));
    }
    // Rounding the running total keeps the rows' sum to the cent.
    let mut total_cost = 0.0;
    for tally in &mut tallies {
        tally.served_percent = (tally.demand_mbps > 0.0).then(|| percent_down(tally.served_mbps / tally.demand_mbps));
        (total_cost, tally.cost) =
            (total_cost + tally.cost, rounded(rounded(total_cost + tally.cost, 2) - rounded(total_cost, 2), 2));
    }
    tallies.retain(|tally| tally.district.is_some() || tally.demand_points + tally.routers > 0 || tally.cost > 0.0);
    tallies
}

fn table(design: &Design, tallies: &[Tally]) -> Table {
    let outlines = tallies.iter().filter_map(|tally| Some(tally.district?.outline.clone().into())).collect();
    let mut table = Table::build("districts", "Districts", Shape::Polygons, tallies, outlines);
    table
        .column("district_id", "District", |tally| tally.id)
        .column("demand_points", "Demand points", |tally| tally.demand_points)
        .column("served_points", "Points served", |tally| tally.served_points)
        .column("demand_mbps", "Demand (Mbps)", |tally| mbps(tally.demand_mbps))
        .column("served_mbps", "Served (Mbps)", |tally| mbps(tally.served_mbps))
        .column("routers", "Routers", |tally| tally.routers)
        .column("cost", &design.in_currency("Cost"), |tally| tally.cost)
        .column("served_percent", "Demand served (%)", |tally| tally.served_percent)
        .column("households", "Households", |tally| rounded(tally.households, 2))
        .column("served_households", "Households served", |tally| rounded(tally.served_households, 2));
    table.finish()
}

pub fn layer(design: &Design) -> Option<Table> {
    let mut tallies = tallies(design);
    tallies.retain(|tally| tally.district.is_some());
    (!tallies.is_empty()).then(|| table(design, &tallies))
}

pub fn list(design: &Design) -> Option<List> {
    let Table { columns, rows, .. } = table(design, &Some(tallies(design)).filter(|tallies| !tallies.is_empty())?);
    let header = Vec::from_iter(columns.into_iter().map(|column| column.name));
    Some(List::new("districts.csv", &header, rows.into_iter()))
}
