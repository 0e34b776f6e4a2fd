//! A sheet's features as sites or gateways, with their antennas.

use super::catalogue::Label;
use super::sheet::Sheet;
use super::{costs, status};
use crate::base::error::Result;
use crate::gis::Projection;
use crate::model::{Node, Role};
use crate::project::Settings;
use crate::radio::Profile;
use crate::radio::sight::Scene;

/// Outside these, a pole's or a mast's height is more likely an elevation, or feet.
const PLAUSIBLE_HEIGHT_M: (f64, f64) = (1.0, 20.0);
const MAX_RADIOS: f64 = 16.0;

pub struct Placed {
    pub node: Node,
    pub label: Label,
}

/// What it takes to put a feature on the ground.
pub struct Ground<'a> {
    pub settings: &'a Settings,
    pub projection: &'a Projection,
    pub scene: Option<&'a Scene>,
}

impl Ground<'_> {
    /// Only what is said to stand on a roof is lifted onto one, so a pole inside a wall or under a tree stays a pole.
    pub fn place(&self, sheet: &mut Sheet, usual_mount: &str) -> Result<Vec<Placed>> {
        let field = sheet.option_field("height-field")?;
        let (heights_m, labels) = (sheet.heights_m(field, PLAUSIBLE_HEIGHT_M), Label::all_of(sheet)?);
        let [pole_m, mast_m] =
            ["pole-height-m", "mast-height-m"].map(|name| self.settings.number(name).unwrap_or_default());
        let is_on_roof = sheet.source.option("mount").unwrap_or(usual_mount) == "roof";
        let placed = |(mut label, height_m): (Label, Option<f64>)| {
            let at = self.projection.to_metres(label.position)?;
            let ground_m = self.scene.map_or(0.0, |scene| scene.ground_m(at));
            label.roof_m = self
                .scene
                .filter(|_| is_on_roof)
                .and_then(|scene| scene.roof_m(at))
                .map(|roof_m| (roof_m - ground_m).max(0.0));
            let height_m =
                label.roof_m.map_or(height_m.unwrap_or(pole_m), |roof_m| roof_m + height_m.unwrap_or(mast_m));
            Ok(Placed { node: Node { at, ground_m, height_m, cost: 0.0, role: Role::Candidate }, label })
        };
        let placed = labels.into_iter().zip(heights_m).map(placed).collect::<Result<Vec<_>>>()?;
        if sheet.source.option("mount") == Some("roof") {
            let trouble = "no known roof under them; their heights are taken from the ground";
            sheet.warn_of(placed.iter().map(|placed| placed.label.roof_m.is_none()), trouble);
        }
        Ok(placed)
    }

    pub fn sites(&self, sheet: &mut Sheet) -> Result<Vec<Placed>> {
        let mut sites = self.place(sheet, "pole")?;
        let is_buried = |site: &Placed| {
            self.scene.and_then(|scene| scene.roof_m(site.node.at)).is_some_and(|top_m| top_m > site.node.antenna_m())
        };
        let trouble = format!(
            "a roof or a tree above the antenna, so they may get no link; if they are rooftops, add {} roof",
            sheet.source.flag("mount")
        );
        sheet.warn_of(sites.iter().map(is_buried), &trouble);
        let router_cost = costs::router_cost(self.settings);
        for ((site, site_cost), role) in
            sites.iter_mut().zip(costs::site_costs(sheet, self.settings)?).zip(status::roles(sheet)?)
        {
            site.node.cost = router_cost + site_cost;
            site.node.set_role(role);
        }
        Ok(sites)
    }

    /// The gateways, or for the `fibre` layer the points that could become one.
    pub fn gateways(&self, sheet: &mut Sheet, profile: &Profile) -> Result<Vec<Placed>> {
        let mut gateways = self.place(sheet, "roof")?;
        let is_fibre = sheet.source.layer == "fibre";
        // The fields are named for the gateways; fibre points need not have them.
        let field = |setting| {
            sheet.field_of(self.settings, setting).or_else(|error| if is_fibre { Ok(None) } else { Err(error) })
        };
        let (uplink_field, radios_field) = (field("gateway-uplink-field")?, field("gateway-radios-field")?);
        let (uplinks_mbps, radios) =
            (sheet.amounts(uplink_field, "the default is used")?, sheet.amounts(radios_field, "the default is used")?);
        let costs = costs::site_costs(sheet, self.settings)?;
        if is_fibre && costs.iter().all(|&cost| cost == 0.0) {
            sheet.warnings.push("its fibre points cost nothing; give --fibre-cost or --fibre-cost-field.".into());
        }
        for (index, gateway) in gateways.iter_mut().enumerate() {
            if let Some(count) =
                radios[index].filter(|count| count.fract() != 0.0 || !(1.0..=MAX_RADIOS).contains(count))
            {
                return Err(sheet.error_at(
                    sheet.records[index].row,
                    format!("it has {count} radios"),
                    format!("give 1 to {MAX_RADIOS}."),
                ));
            }
            let radios = radios[index].map_or(profile.gateway_radios, |count| count as usize);
            let uplink_mbps = uplinks_mbps[index].or(profile.gateway_uplink_mbps);
            (gateway.node.role, gateway.node.cost) = if is_fibre {
                (Role::Fibre { uplink_mbps, radios }, costs[index])
            } else {
                (Role::Gateway { uplink_mbps, radios, is_new: false }, 0.0)
            };
        }
        Ok(gateways)
    }
}

/// Along a Z-order curve, after the gateways. The search then finds neighbours close together in memory.
pub fn sort_sites_by_place(placed: &mut [Placed]) {
    let z_order = |node: &Node| {
        let [x, y] = node.at.array().map(|metres| (metres + 1e6) as u64);
        (0..21).fold(1, |code, bit| code | (x >> bit & 1) << (2 * bit + 1) | (y >> bit & 1) << (2 * bit + 2))
    };
    placed.sort_by_cached_key(|placed| if placed.node.is_gateway() { 0u64 } else { z_order(&placed.node) });
}
