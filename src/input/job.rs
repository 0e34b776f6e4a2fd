//! The layers of a run, put together as one problem.

use std::collections::BTreeMap;

use super::catalogue::{Catalogue, Label, Omission};
use super::projection::Projection;
use super::sheet::Sheet;
use super::{placement, read};
use crate::error::{Error, Result};
use crate::model::{Demand, Instance, Node, Role};
use crate::observer::Observer;
use crate::project::{Settings, Source};
use crate::radio::Problem;
use crate::wording::counted;

/// The paper's demand per client.
const DEFAULT_DEMAND_MBPS: f64 = 0.512;

pub struct Job {
    pub problem: Problem,
    pub catalogue: Catalogue,
}

/// Reads files for one run.
#[derive(Default)]
pub struct Inputs {}

impl Inputs {
    fn layer(&mut self, settings: &Settings, name: &str) -> Result<Vec<Sheet>> {
        let sources = settings.sources(name)?;
        if sources.is_empty() {
            return Err(Error::new(format!("no {name} layer is named"), format!("add --{name} FILE.")));
        }
        let sheets = sources.iter().map(read::read).collect::<Result<Vec<_>>>()?;
        if sheets.iter().all(|sheet| sheet.records.is_empty()) {
            return Err(empty(&sheets[0]));
        }
        Ok(sheets)
    }

    pub fn load(&mut self, settings: &Settings, observer: &dyn Observer) -> Result<Job> {
        let profile = settings.profile()?.parse()?;
        let mut sites = self.layer(settings, "sites")?;
        let mut gateways = self.layer(settings, "gateways")?;
        let mut demand = self.layer(settings, "demand")?;
        let centre =
            placement::locate(&mut sites.iter_mut().chain(&mut gateways).chain(&mut demand).collect::<Vec<_>>())?;
        let projection = Projection::centred_on(centre)?;
        let (mut instance, mut catalogue) = (Instance::default(), Catalogue { centre, ..Catalogue::default() });
        let gateway = Role::Gateway { uplink_mbps: profile.gateway_uplink_mbps, radios: profile.gateway_radios };
        for (sheets, role, cost) in [(&gateways, gateway, 0.0), (&sites, Role::Candidate, 1.0)] {
            for sheet in sheets {
                let id_field = sheet.id_field()?;
                for record in &sheet.records {
                    instance.nodes.push(Node {
                        at: projection.to_metres(record.at)?,
                        ground_m: 0.0,
                        height_m: 0.0,
                        cost,
                        role,
                    });
                    catalogue.nodes.push(Label::new(sheet, record, id_field));
                }
            }
        }
        sort_sites_by_place(&mut instance.nodes, &mut catalogue.nodes);
        for sheet in &demand {
            let id_field = sheet.id_field()?;
            let field = settings.text("demand-field").map(|name| sheet.field(name, "--demand-field")).transpose()?;
            let unit_mbps =
                settings.number("demand-mbps").unwrap_or(if field.is_some() { 1.0 } else { DEFAULT_DEMAND_MBPS });
            for record in &sheet.records {
                let units = field.map_or(Some(1.0), |field| {
                    record.values[field].as_f64().filter(|units| (0.0..1e9).contains(units))
                });
                let units = units.ok_or_else(|| {
                    sheet.error_at(record.row, "its demand is not a number of zero or more", "correct it.")
                })?;
                let mbps = units * unit_mbps * record.share;
                instance.demand.push(Demand { at: projection.to_metres(record.at)?, mbps, priority: 1.0 });
                catalogue.demand.push(Label::new(sheet, record, id_field));
            }
        }
        for sheet in sites.iter().chain(&gateways).chain(&demand) {
            report(sheet, &mut catalogue, observer);
        }
        Ok(Job { problem: Problem { instance, profile }, catalogue })
    }
}

/// Along a Z-order curve. The search then finds neighbours close together in memory, which on a large city
/// makes it much faster.
fn sort_sites_by_place(nodes: &mut Vec<Node>, labels: &mut Vec<Label>) {
    let z_order = |node: &Node| {
        let [x, y] = node.at.array().map(|metres| (metres + 1e6) as u64);
        (0..21).fold(1, |code, bit| code | (x >> bit & 1) << (2 * bit + 1) | (y >> bit & 1) << (2 * bit + 2))
    };
    let mut pairs: Vec<_> = nodes.drain(..).zip(labels.drain(..)).collect();
    pairs.sort_by_cached_key(|(node, _)| if node.is_gateway() { 0u64 } else { z_order(node) });
    (*nodes, *labels) = pairs.into_iter().unzip();
}

fn empty(sheet: &Sheet) -> Error {
    let Source { layer, .. } = &sheet.source;
    let cause = match sheet.left_out.first() {
        Some(first) => format!("the {layer} layer has no usable feature (row {}: {})", first.row, first.detail),
        None => format!("the {layer} layer is empty"),
    };
    sheet.source.error(cause, "give a file that has features with positions.")
}

fn report(sheet: &Sheet, catalogue: &mut Catalogue, observer: &dyn Observer) {
    let file = sheet.source.name();
    sheet.notes.iter().for_each(|note| observer.note(&format!("{file}: {note}")));
    sheet.warnings.iter().for_each(|warning| observer.warning(&format!("{file}: {warning}")));
    let mut left_out = sheet.left_out.clone();
    left_out.sort_by_key(|feature| feature.row);
    let mut by_reason: BTreeMap<_, Vec<_>> = BTreeMap::new();
    left_out.iter().for_each(|feature| by_reason.entry(feature.reason).or_default().push(feature));
    for features in by_reason.into_values() {
        let first = features[0];
        observer.warning(&format!(
            "{file}: {} left out (row {}: {}).",
            counted(features.len(), "feature"),
            first.row,
            first.detail
        ));
    }
    let omission = |feature| Omission { layer: sheet.source.layer.clone(), file: file.clone(), feature };
    catalogue.left_out.extend(left_out.into_iter().map(omission));
}
