//! The layers that a planner works with between two plans: the other sites, the buildings, and what has changed.

use geo::{LineString, Point, Polygon};

use super::Design;
use super::table::{Shape, Table};
use crate::base::error::Result;
use crate::base::wording::rounded;
use crate::gis::{Projection, lon_near};
use crate::model::{PointIndex, Role, Xy};

/// About as far as an installer's sheet shows.
const SURROUNDINGS_M: f64 = 400.0;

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

/// Those near the plan, which give a sheet's map its streets without a base map. `None` if there are none.
pub fn buildings(design: &Design) -> Result<Option<Table>> {
    let (instance, centre) = (&design.problem.instance, design.catalogue.centre);
    let stations = PointIndex::new(design.stations_in_use().map(|node| (instance.nodes[node].at, node)));
    let is_near = |at: &Xy| stations.within(*at, SURROUNDINGS_M).next().is_some();
    let all = design.problem.scene.iter().flat_map(|scene| scene.buildings());
    let near = Vec::from_iter(all.filter(|building| building.rings[0].first().is_some_and(is_near)));
    let projection = Projection::centred_on(centre)?;
    let corner = |&at: &Xy| projection.to_degrees(at).map(|at| (lon_near(at.x, centre.x), at.y));
    let outlines = near.iter().map(|building| {
        let rings = building.rings.iter().map(|ring| ring.iter().map(corner).collect::<Result<LineString>>());
        let mut rings = rings.collect::<Result<Vec<_>>>()?;
        Ok(Polygon::new(rings.remove(0), rings).into())
    });
    let outlines = outlines.collect::<Result<_>>()?;
    let mut table = Table::build("buildings", "Buildings near the plan", Shape::Polygon, &near, outlines);
    table.column("height", "Height", |building| if building.is_height_assumed { "unknown" } else { "known" });
    Ok((!near.is_empty()).then(|| table.finish()))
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
