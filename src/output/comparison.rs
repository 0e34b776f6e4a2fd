//! Scenarios side by side: one table and one plot.

use std::collections::BTreeSet;
use std::fmt;

use super::chart::{Chart, Series};
use super::spreadsheet::List;
use minijinja::{Value, context};

use super::{Folder, Summary, templates};
use crate::base::cell::Cell;
use crate::base::error::Result;

use crate::project::FORMAT_VERSION;

const COLUMNS: [&str; 13] = [
    "scenario",
    "folder",
    "routers",
    "lower_bound",
    "cost",
    "served_points",
    "demand_points",
    "served_mbps",
    "served_percent",
    "error",
    "currency",
    "yearly_cost",
    "cost_per_household",
];

pub struct Scenario {
    pub name: String,
    pub folder: String,
    pub outcome: Result<Summary>,
}

pub struct Comparison {
    pub scenarios: Vec<Scenario>,
}

impl Comparison {
    fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.scenarios.iter().map(|Scenario { name, folder, outcome }| {
            let figure = |of: fn(&Summary) -> Cell| outcome.as_ref().map_or(Cell::Null, of);
            vec![
                name.as_str().into(),
                outcome.is_ok().then_some(folder.as_str()).into(),
                figure(|summary| summary.routers.into()),
                figure(|summary| summary.lower_bound.into()),
                figure(|summary| summary.cost.into()),
                figure(|summary| summary.served_points.into()),
                figure(|summary| summary.demand_points.into()),
                figure(|summary| summary.served_mbps.into()),
                figure(|summary| summary.served_percent().into()),
                outcome.as_ref().err().map(|error| error.cause()).into(),
                figure(|summary| summary.currency.clone().into()),
                figure(|summary| summary.yearly_cost.into()),
                figure(|summary| summary.cost_per_household.into()),
            ]
        })
    }

    pub fn write(&self, folder: &Folder) -> Result<()> {
        List::new("compare.csv", &COLUMNS, self.rows()).write(folder)?;
        let planned =
            self.scenarios.iter().filter_map(|scenario| Some((&scenario.name, scenario.outcome.as_ref().ok()?)));
        let currencies = BTreeSet::from_iter(planned.clone().filter_map(|(_, summary)| summary.currency.as_deref()));
        let x_label = if currencies.is_empty() {
            "Cost".into()
        } else {
            format!("Cost ({})", Vec::from_iter(currencies).join(", "))
        };
        let series = planned.map(|(name, summary)| Series {
            name: name.clone(),
            points: vec![(summary.cost, summary.served_percent())],
        });
        let chart = Chart { x_label, y_label: "Demand served (%)", series: series.collect() }.to_svg()?;
        folder.write_text("compare.svg", &chart)?;
        let row = |Scenario { name, outcome, .. }: &Scenario| match outcome {
            Ok(summary) => context! { name, summary, served_percent => summary.served_percent() },
            Err(error) => context! { name, error => error.to_string() },
        };
        let context = context! { rows => Vec::from_iter(self.scenarios.iter().map(row)), chart => Value::from_safe_string(chart) };
        folder.write_text("compare.html", &templates::render("compare.html", context)?)
    }

    pub fn to_json(&self) -> serde_json::Value {
        let object = |row: Vec<Cell>| {
            COLUMNS.iter().zip(row).map(|(name, cell)| (*name, cell.to_json())).collect::<serde_json::Value>()
        };
        serde_json::json!({"format_version": FORMAT_VERSION, "scenarios": self.rows().map(object).collect::<Vec<_>>()})
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.scenarios.iter().map(|scenario| scenario.name.chars().count()).fold(8, usize::max);
        writeln!(f, "{:width$} {:>8} {:>16} {:>14} {:>8}", "Scenario", "Routers", "Cost", "Points served", "Demand")?;
        self.scenarios.iter().try_for_each(|Scenario { name, outcome, .. }| match outcome {
            Ok(s) => writeln!(
                f,
                "{name:width$} {:>8} {:>16} {:>14} {:>7}%",
                s.routers,
                s.money(s.cost),
                s.served_points,
                s.served_percent()
            ),
            Err(_) => writeln!(f, "{name:width$} {:>8}", "failed"),
        })
    }
}
