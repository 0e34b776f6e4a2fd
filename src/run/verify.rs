//! Checking a plan folder against its inputs.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use geo::{CoordsIter, Distance, Haversine, Point};

use super::rejections;
use super::saved::{Matched, SavedPlan};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::counted;
use crate::check::{Evaluation, Subject, Topic, Violation};
use crate::input::Job;
use crate::output::{Design, Layers, SavedFeature, Summary, Table};
use crate::project::Config;

/// The figures that follow from the decisions, with how far rounding may move each.
const ROUTER_FIGURES: &[(&str, f64)] = &[
    ("role", 0.0),
    ("site_id", 0.0),
    ("gateway_id", 0.0),
    ("hops", 0.0),
    ("clients", 0.0),
    ("load_mbps", 1e-3),
    ("height_m", 0.05),
    ("cost", 0.01),
    ("status", 0.0),
    ("lost_mbps", 1e-3),
    ("lost_after_backup_mbps", 1e-3),
    ("uplink_channel", 0.0),
    ("downlink_channels", 0.0),
];
const LINK_FIGURES: &[(&str, f64)] = &[
    ("to_id", 0.0),
    ("length_m", 0.05),
    ("rate_mbps", 1e-3),
    ("load_mbps", 1e-3),
    ("channel", 0.0),
    ("utilisation", 1e-3),
    ("lost_after_backup_mbps", 1e-3),
    ("sight", 0.0),
    ("signal_dbm", 0.15),
    ("margin_db", 0.15),
];

/// What `check` found. Printing it gives the output of `meshplan check`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Broken rules, one sentence each.
    pub violations: Vec<String>,
    /// Figures in the folder that do not follow from its routers, parents and associations.
    pub wrong_figures: Vec<String>,
    /// What the planner should know though it fails nothing, such as a claim that could not be tested.
    pub warnings: Vec<String>,
}

impl Verdict {
    /// Whether the plan obeys every rule and reports itself truly.
    pub fn passed(&self) -> bool {
        self.violations.is_empty() && self.wrong_figures.is_empty()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.passed() {
            return writeln!(f, "The plan is valid.");
        }
        if self.violations.is_empty() {
            writeln!(f, "The routers, parents and associations obey every rule.")?;
        } else {
            writeln!(f, "The plan is not valid: {}.", counted(self.violations.len(), "violation"))?;
            self.violations.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        if !self.wrong_figures.is_empty() {
            writeln!(f, "Out of date, and not to be built from: {}.", counted(self.wrong_figures.len(), "figure"))?;
            self.wrong_figures.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        writeln!(
            f,
            "For a valid, up-to-date plan as near to this one as can be: meshplan plan --from THIS_FOLDER --out NEW_FOLDER"
        )
    }
}

/// Recomputes the plan in `folder` from its layers and its inputs, edits included.
///
/// # Errors
/// If the folder or the inputs that made it cannot be read. A plan that breaks rules is not an error.
pub fn check(folder: impl AsRef<Path>) -> Result<Verdict> {
    // A planner may well name plan.qgz.
    let folder = folder.as_ref().parent().filter(|_| folder.as_ref().is_file()).unwrap_or(folder.as_ref());
    let saved = SavedPlan::read(folder)?;
    let mut settings = saved.settings(folder)?;
    let config = Config::of(&settings)?;
    let mut inputs = SavedPlan::inputs(folder)?;
    let mut job = inputs.load(&config, &())?;
    let Matched { plan, names, access_channels, points, faults } = saved.match_to(&mut job)?;
    rejections::apply(&mut job, &config.decided, &mut settings, None, &())?;
    let evaluation = Evaluation::of(&job.problem, &plan);
    let design = Design { names, access_channels, ..Design::new(&job.problem, &job.catalogue, &plan, &evaluation) };
    // A backup is advice, so one that an edit has spoilt breaks no rule of the plan itself.
    let (backups, broken): (Vec<_>, Vec<_>) =
        evaluation.violations.iter().partition(|violation| violation.topic == Topic::Backup);
    let mut violations = faults;
    violations.extend(broken.into_iter().map(|violation| worded(&job, &design, violation)));

    let layers = Layers::of(&design)?;
    let mut wrong_figures = compare(&layers.routers, &saved.routers, "router_id", ROUTER_FIGURES);
    wrong_figures.extend(backups.into_iter().map(|violation| worded(&job, &design, violation)));
    wrong_figures.extend(compare(&layers.links, &saved.links, "from_id", LINK_FIGURES));
    for (feature, point) in saved.demand.iter().zip(points).filter_map(|(feature, point)| Some((feature, point?))) {
        let (id, row) = (feature.cell("demand_id"), &layers.demand.rows[point]);
        wrong_figures.extend(
            difference(&layers.demand, row, feature, "demand_mbps", 1e-5).map(|text| format!("demand {id}: {text}")),
        );
    }
    let (said, is) = (&saved.summary, Summary::of(&design, &config));
    for (name, said, is) in [
        ("routers", said.routers as f64, is.routers as f64),
        ("demand_points", said.demand_points as f64, is.demand_points as f64),
        ("served_points", said.served_points as f64, is.served_points as f64),
        ("cost", said.cost, is.cost),
        ("demand_mbps", said.demand_mbps, is.demand_mbps),
        ("served_mbps", said.served_mbps, is.served_mbps),
    ] {
        wrong_figures.extend(((said - is).abs() > 1e-3).then(|| format!("summary: {name} says {said} but is {is}")));
    }
    wrong_figures.extend(phase_faults(&saved));
    Ok(Verdict { violations, wrong_figures, warnings: inputs.datums.differences() })
}

/// No router may be built before its parent.
fn phase_faults(saved: &SavedPlan) -> Vec<String> {
    let phases: BTreeMap<_, _> = saved
        .routers
        .iter()
        .filter_map(|router| Some((router.text("router_id")?, router.cell("phase").as_f64()?)))
        .collect();
    let too_early = |router: &SavedFeature| {
        let (name, parent) = (router.text("router_id")?, router.text("parent_id")?);
        (phases.get(&name)? < phases.get(&parent)?)
            .then(|| format!("[phase] {name} is built in an earlier phase than its parent {parent}"))
    };
    saved.routers.iter().filter_map(too_early).collect()
}

fn worded(job: &Job, design: &Design, violation: &Violation) -> String {
    let subject = match violation.subject {
        Subject::Node(node) => match design.names.get(&node) {
            Some(name) => format!("{name} (site {})", job.catalogue.nodes[node].id),
            None => format!("site {}", job.catalogue.nodes[node].id),
        },
        Subject::Point(point) => format!("demand point {}", job.catalogue.demand[point].id),
        Subject::Plan => "the plan".into(),
    };
    format!("[{}] {subject} {}", violation.topic.name(), violation.detail)
}

/// Compares a saved layer with the one that its decisions give.
fn compare(table: &Table, saved: &[SavedFeature], key: &str, figures: &[(&str, f64)]) -> Vec<String> {
    let mut rows: BTreeMap<_, _> =
        (0..).zip(&table.rows).map(|(index, row)| (table.cell(row, key).to_string(), index)).collect();
    let mut wrong = Vec::new();
    for feature in saved {
        let name = feature.text(key).unwrap_or_default();
        let mut report = |text: String| wrong.push(format!("{} {name}: {text}", table.name));
        let Some(index) = rows.remove(&name) else {
            report("is in the layer, but is repeated or no part of the plan".into());
            continue;
        };
        let differences =
            figures.iter().filter_map(|&(column, slack)| difference(table, &table.rows[index], feature, column, slack));
        differences.for_each(&mut report);
        let corners = table.geometries[index].coords_iter().map(Point);
        if corners.zip(&feature.positions).any(|(is, &drawn)| Haversine.distance(is, Point(drawn)) > 1.0) {
            report("is drawn in the wrong place".into());
        }
    }
    wrong.extend(
        rows.keys()
            .filter(|name| !name.is_empty())
            .map(|name| format!("{} {name}: is missing from the layer", table.name)),
    );
    wrong
}

fn difference(table: &Table, row: &[Cell], feature: &SavedFeature, column: &str, slack: f64) -> Option<String> {
    let (said, is) = (feature.cell(column), table.cell(row, column));
    let agrees = match (said.as_f64(), is.as_f64()) {
        (Some(said), Some(is)) => (said - is).abs() <= slack,
        _ => said.to_string() == is.to_string() || !table.columns.iter().any(|own| own.name == column),
    };
    (!agrees).then(|| format!("{column} says \"{said}\" but is \"{is}\""))
}
