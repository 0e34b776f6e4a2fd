//! The plan's lists, as CSV, and its cost curve.

use super::chart::{Chart, Series};
use super::layers::mbps;
use super::spreadsheet::List;
use super::{CHANGES_FILE, Design, Folder};
use crate::analysis::{BuildOrder, CurvePoint};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::rounded;

/// What `curve.csv` calls the plan without the planner's budget or target.
pub const UNLIMITED_CURVE: &str = "Without the limit";

pub fn write_lists(design: &Design, folder: &Folder) -> Result<()> {
    let left_out = design.catalogue.left_out.iter().map(|omission| {
        let feature = &omission.feature;
        vec![
            omission.layer.as_str().into(),
            omission.file.as_str().into(),
            feature.row.into(),
            feature.reason.into(),
            feature.detail.as_str().into(),
        ]
    });
    List::new("left-out.csv", &["layer", "file", "row", "reason", "detail"], left_out).write(folder)?;
    if let Some(changes) = &design.changes {
        let rows = changes.iter().map(|c| [&c.router_id, &c.site_id, c.kind, &c.detail].map(Cell::from).into());
        List::new(CHANGES_FILE, &["router_id", "site_id", "change", "detail"], rows).write(folder)?;
    }
    folder.write_text("curve.svg", &cost_curve(design)?)
}

pub fn curve_list(design: &Design) -> List {
    let rows = curves(design).flat_map(|(name, order)| {
        order.curve.iter().map(move |point| {
            let served = [mbps(point.served_mbps), rounded(percent(design, point), 2)].map(Cell::from);
            [name.into(), point.phase.into(), point.routers.into(), rounded(point.cost, 2).into()]
                .into_iter()
                .chain(served)
                .collect()
        })
    });
    List::new("curve.csv", &["plan", "phase", "routers", "cost", "served_mbps", "served_percent"], rows)
}

fn curves<'d>(design: &'d Design) -> impl Iterator<Item = (&'static str, &'d BuildOrder)> {
    [("This plan", &design.order)]
        .into_iter()
        .chain(design.unlimited_order.iter().map(|order| (UNLIMITED_CURVE, order)))
}

pub fn percent(design: &Design, point: &CurvePoint) -> f64 {
    100.0 * point.served_mbps / design.demand_mbps.max(f64::MIN_POSITIVE)
}

pub fn cost_curve(design: &Design) -> Result<String> {
    let series = curves(design).map(|(name, order)| Series {
        name: name.into(),
        points: order.curve.iter().map(|p| (p.cost, percent(design, p))).collect(),
    });
    Chart {
        x_label: design.in_currency("Cost") + ", building best value first",
        y_label: "Demand served (%)",
        series: series.collect(),
    }
    .to_svg()
}
