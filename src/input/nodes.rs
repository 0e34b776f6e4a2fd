//! A sheet's features as sites or gateways, with their antennas.

use super::catalogue::{Label, Placed};
use super::costs::PriceList;
use super::device_field;
use super::heights::{Heights, Subject};
use super::sheet::{Record, Sheet};
use super::status_field;
use crate::base::error::Result;
use crate::gis::Projection;
use crate::model::{Connection, Node, Role};
use crate::project::{Mount, ObstacleSettings, RadioSettings, Setting};
use crate::radio::sight::Scene;
use crate::radio::{DeviceCatalogue, Profile};

const MAX_RADIOS: f64 = 16.0;

/// What it takes to put a feature on the ground.
pub struct Ground<'a> {
    pub heights: &'a ObstacleSettings,
    pub prices: &'a PriceList<'a>,
    pub projection: &'a Projection,
    pub scene: Option<&'a Scene>,
    pub catalogue: Option<&'a DeviceCatalogue>,
}

impl Ground<'_> {
    /// Only what is said to stand on a roof is lifted onto one, so a pole inside a wall or under a tree stays a pole.
    pub fn place(&self, sheet: &mut Sheet, usual_mount: Mount) -> Result<Vec<Placed>> {
        let may_be_on_roof = sheet.source.reading.mount.peek().unwrap_or(usual_mount) == Mount::Roof;
        let are_buildings = sheet.records.iter().any(|record| record.outline.is_some());
        let subject = if may_be_on_roof || are_buildings { Subject::Mast } else { Subject::Pole };
        let ground_at = |record: &Record| self.scene?.known_ground_m(self.projection.to_metres(record.at).ok()?);
        let known_ground_m = Vec::from_iter(sheet.records.iter().map(ground_at));
        let (heights, labels) = (Heights::read(sheet, subject, &known_ground_m, &[])?, Label::all_of(sheet)?);
        let mount = self.scene.and_then(|_| sheet.source.reading.mount.get());
        let is_on_roof = mount.unwrap_or(usual_mount) == Mount::Roof;
        let allowed = device_field::allowed(sheet, self.catalogue)?;
        let placed = |(index, (mut label, allowed)): (usize, (Label, _))| {
            let height_m = heights.metres[index];
            let at = self.projection.to_metres(label.position)?;
            let ground_m = known_ground_m[index].or(self.scene.map(|scene| scene.usual_ground_m)).unwrap_or(0.0);
            label.roof_m = self
                .scene
                .filter(|_| is_on_roof)
                .and_then(|scene| scene.roof_m(at))
                .map(|roof_m| (roof_m - ground_m).max(0.0));
            let states_height = height_m.is_some() || mount.is_some();
            let height_m = match label.roof_m {
                _ if let Some(height_m) = height_m.filter(|_| heights.ignore_roofs) => height_m,
                Some(roof_m) => roof_m + height_m.unwrap_or_else(|| self.heights.mast_height_m.get()),
                None => height_m.unwrap_or_else(|| self.heights.pole_height_m.get()),
            };
            Ok(Placed {
                node: Node {
                    at,
                    ground_m,
                    height_m,
                    router_cost: 0.0,
                    role: Role::Candidate,
                    connection: None,
                    allowed,
                },
                label,
                states_height,
            })
        };
        let placed = labels.into_iter().zip(allowed).enumerate().map(placed).collect::<Result<Vec<_>>>()?;
        if mount.is_none() && self.scene.is_some_and(|scene| scene.buildings().is_empty()) {
            let flag = sheet.source.reading.mount.flag();
            let guess =
                format!("a raised surface beneath, taken for a roof; if it is a tree or a hill, add {flag} pole");
            sheet.notes.extend(sheet.count_of(placed.iter().map(|placed| placed.label.roof_m.is_some()), &guess));
        }
        if mount == Some(Mount::Roof) {
            let trouble = &format!(
                "no known roof under them; despite {}, their heights are taken from the ground",
                sheet.source.reading.mount.flag()
            );
            sheet.warn_of(placed.iter().map(|placed| placed.label.roof_m.is_none()), trouble);
        }
        Ok(placed)
    }

    /// As candidates that cost nothing.
    pub fn poles(&self, sheet: &mut Sheet) -> Result<Vec<Placed>> {
        let sites = self.place(sheet, Mount::Pole)?;
        let is_buried = |site: &Placed| {
            self.scene.and_then(|scene| scene.roof_m(site.node.at)).is_some_and(|top_m| top_m > site.node.antenna_m())
        };
        let trouble = format!(
            "a roof or a tree above the antenna, so they may get no link; if they are rooftops, add {} roof, and if on an embankment, --dem",
            sheet.source.reading.mount.flag()
        );
        sheet.warn_of(sites.iter().map(is_buried), &trouble);

        Ok(sites)
    }

    pub fn sites(&self, sheet: &mut Sheet) -> Result<Vec<Placed>> {
        let mut sites = self.poles(sheet)?;
        for ((site, site_cost), role) in
            sites.iter_mut().zip(self.prices.site_costs(sheet)?).zip(status_field::roles(sheet)?)
        {
            site.node.router_cost = self.prices.router(site.node.allowed) + site_cost.unwrap_or(0.0);
            site.node.set_role(role);
        }
        Ok(sites)
    }

    /// The gateways, or for the `fibre` layer the points that could become one.
    pub fn gateways(&self, sheet: &mut Sheet, profile: &Profile, settings: &RadioSettings) -> Result<Vec<Placed>> {
        let mut gateways = self.place(sheet, Mount::Roof)?;
        let is_fibre = sheet.source.layer == "fibre";
        // The fields are named for the gateways; fibre points need not have them.
        let field = |setting: &Setting<Option<String>>| match setting.peek() {
            Some(name) if is_fibre && sheet.find_field(name).is_none() => Ok(None),
            _ => sheet.field_of(setting),
        };
        let uplink_field = field(&settings.gateway_uplink_field)?;
        let radios_field =
            if profile.backhaul.airtime().is_some() { field(&settings.gateway_radios_field)? } else { None };
        let (uplinks_mbps, radios) =
            (sheet.amounts(uplink_field, "the default is used")?, sheet.amounts(radios_field, "the default is used")?);
        let costs = if is_fibre { self.prices.site_costs(sheet)? } else { Vec::new() };
        if is_fibre && costs.iter().all(|cost| cost.unwrap_or(0.0) == 0.0) {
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
            let (role, cost) =
                if is_fibre { (Role::Excluded, costs[index].unwrap_or(0.0)) } else { (Role::Gateway, 0.0) };
            (gateway.node.role, gateway.node.connection) =
                (role, Some(Connection { cost, uplink_mbps, radios }.into()));
        }
        Ok(gateways)
    }
}
