//! The layers that a planner works with between two plans: the other sites, and what has changed.

use geo::Point;

use super::Design;
use super::table::{Shape, Table};
use crate::base::wording::rounded;
use crate::model::Role;

/// Every pole of the job.
pub fn sites(design: &Design) -> Table {
    let (instance, labels) = (&design.problem.instance, &design.catalogue.nodes);
    let nodes = Vec::from_iter(instance.node_ids());
    let points = labels.iter().map(|label| Point(label.position).into()).collect();
    let mut table = Table::build("sites", "Candidate sites", Shape::Point, &nodes, points);
    table
        .column("site_id", "Site", |&node| labels[node].id.as_str())
        .column("site_file", "Site from", |&node| &*labels[node].file)
        .column("status", "Status", |&node| match instance.nodes[node].role {
            Role::Gateway => "gateway",
            Role::Excluded if instance.nodes[node].is_fibre_point() => "fibre",
            Role::Excluded => "excluded",
            Role::Existing => "existing",
            Role::Required => "required",
            Role::Candidate => "candidate",
        })
        .column("height_m", "Antenna above ground (m)", |&node| rounded(instance.nodes[node].height_m, 2));
    table.finish()
}

/// `None` unless there is an earlier plan.
pub fn changes(design: &Design) -> Option<Table> {
    let changes = design.changes.as_ref()?;
    let points = changes.iter().map(|change| Point(change.position).into()).collect();
    let mut table = Table::build("changes", "Changes from the earlier plan", Shape::Point, changes, points);
    table
        .column("router_id", "Router", |change| change.router_id.as_str())
        .column("site_id", "Site", |change| change.site_id.as_str())
        .column("change", "Change", |change| change.kind)
        .column("detail", "Detail", |change| change.detail.as_str());
    Some(table.finish())
}
