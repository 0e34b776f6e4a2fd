//! The plan's lists, as CSV, and its cost curve.

use super::chart::{Chart, Series};
use super::layers::mbps;
use super::spreadsheet::write_csv;
use super::{Design, Folder};
use crate::analysis::{BuildOrder, CurvePoint};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::rounded;

pub fn write_lists(design: &Design, folder: &mut Folder) -> Result<()> {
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
    folder.write("left-out.csv", |file| write_csv(file, &["layer", "file", "row", "reason", "detail"], left_out))?;
    if let Some(changes) = &design.changes {
        let rows = changes.iter().map(|c| [&c.router_id, &c.site_id, c.kind, &c.detail].map(Cell::from).into());
        folder.write("changes.csv", |file| write_csv(file, &["router_id", "site_id", "change", "detail"], rows))?;
    }
    let rows = curves(design).flat_map(|(name, order)| {
        order.curve.iter().map(move |point| {
            let served = [mbps(point.served_mbps), rounded(percent(design, point), 2)].map(Cell::from);
            [name.into(), point.phase.into(), point.routers.into(), rounded(point.cost, 2).into()]
                .into_iter()
                .chain(served)
                .collect()
        })
    });
    folder.write("curve.csv", |file| {
        write_csv(file, &["plan", "phase", "routers", "cost", "served_mbps", "served_percent"], rows)
    })?;
    folder.write_text("curve.svg", &cost_curve(design)?)
}

fn curves<'d>(design: &'d Design) -> impl Iterator<Item = (&'static str, &'d BuildOrder)> {
    [("This plan", &design.order)]
        .into_iter()
        .chain(design.unlimited_order.iter().map(|order| ("Without the limit", order)))
}

pub fn percent(design: &Design, point: &CurvePoint) -> f64 {
    100.0 * point.served_mbps / design.demand_mbps.max(f64::MIN_POSITIVE)
}

pub fn cost_curve(design: &Design) -> Result<String> {
    let series = curves(design).map(|(name, order)| Series {
        name: name.into(),
        points: order.curve.iter().map(|p| (p.cost, percent(design, p))).collect(),
    });
    Chart { x_label: "Cost, building best value first", y_label: "Demand served (%)", series: series.collect() }
        .to_svg()
}
