//! A sheet's features as sites or gateways.

use super::catalogue::Label;
use super::projection::Projection;
use super::sheet::Sheet;
use crate::error::Result;
use crate::model::{Node, Role};
use crate::project::Settings;
use crate::radio::Profile;

/// Outside these, a pole's or a mast's height is more likely an elevation, or feet.
const PLAUSIBLE_HEIGHT_M: (f64, f64) = (1.0, 20.0);

pub struct Placed {
    pub node: Node,
    pub label: Label,
}

fn place(sheet: &mut Sheet, default_height_m: f64, projection: &Projection) -> Result<Vec<Placed>> {
    let field = sheet
        .source
        .option("height-field")
        .map(|name| sheet.field(name, &sheet.source.flag("height-field")))
        .transpose()?;
    let (heights_m, labels) = (sheet.heights_m(field, PLAUSIBLE_HEIGHT_M), Label::all_of(sheet)?);
    let placed = |(label, height_m): (Label, Option<f64>)| {
        let (at, height_m) = (projection.to_metres(label.position)?, height_m.unwrap_or(default_height_m));
        Ok(Placed { node: Node { at, ground_m: 0.0, height_m, cost: 0.0, role: Role::Candidate }, label })
    };
    labels.into_iter().zip(heights_m).map(placed).collect()
}

pub fn sites(sheet: &mut Sheet, settings: &Settings, projection: &Projection) -> Result<Vec<Placed>> {
    let mut sites = place(sheet, settings.number("pole-height-m").unwrap_or_default(), projection)?;
    sites.iter_mut().for_each(|site| site.node.cost = 1.0);
    Ok(sites)
}

pub fn gateways(
    sheet: &mut Sheet,
    settings: &Settings,
    profile: &Profile,
    projection: &Projection,
) -> Result<Vec<Placed>> {
    let mut gateways = place(sheet, settings.number("pole-height-m").unwrap_or_default(), projection)?;
    for gateway in &mut gateways {
        gateway.node.role = Role::Gateway { uplink_mbps: profile.gateway_uplink_mbps, radios: profile.gateway_radios };
    }
    Ok(gateways)
}

/// Along a Z-order curve, after the gateways. The search then finds neighbours close together in memory.
pub fn sort_sites_by_place(placed: &mut [Placed]) {
    let z_order = |node: &Node| {
        let [x, y] = node.at.array().map(|metres| (metres + 1e6) as u64);
        (0..21).fold(1, |code, bit| code | (x >> bit & 1) << (2 * bit + 1) | (y >> bit & 1) << (2 * bit + 2))
    };
    placed.sort_by_cached_key(|placed| if placed.node.is_gateway() { 0u64 } else { z_order(&placed.node) });
}
