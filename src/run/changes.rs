//! What a crew, the budget or a resident would notice between the earlier plan and the new one.

use std::collections::{BTreeMap, BTreeSet};

use super::earlier::EarlierPlan;
use crate::base::wording::{counted, grouped, listed};
use crate::model::{FeederRadio, NodeId, Plan, Uplink};
use crate::output::{Change, Design, SavedFeature};
use crate::radio::channel_number;

/// One entry for each router or gateway that a crew must visit.
pub fn changes(earlier: &EarlierPlan, design: &Design) -> Vec<Change> {
    let kept: BTreeSet<_> = design.names.values().collect();
    let removed = earlier.saved.routers.iter().filter_map(|feature| {
        Some(Change {
            router_id: feature.text("router_id").filter(|name| !kept.contains(name))?,
            site_id: feature.cell("site_id").to_string(),
            kind: "removed",
            detail: String::new(),
            position: feature.positions.first().copied().unwrap_or(design.catalogue.centre),
        })
    });
    let change = |router_id: &str, site: NodeId, (kind, detail): (&'static str, String)| Change {
        router_id: router_id.into(),
        site_id: design.catalogue.nodes[site].id.clone(),
        kind,
        detail,
        position: design.position(site),
    };
    let deleted = earlier.deleted.iter().map(|(name, site)| change(name, *site, ("removed", "by hand".into())));
    let comparison = Comparison::new(earlier, design);
    let altered = design
        .stations()
        .into_iter()
        .filter_map(|(site, _)| Some(change(design.name(site), site, comparison.of(site)?)));
    removed.chain(deleted).chain(altered).collect()
}

/// A warning about the points that the earlier plan serves and the new one does not, if there are any.
pub fn lost_service(earlier: &EarlierPlan, design: &Design) -> Option<String> {
    let points = earlier.saved.demand.iter().zip(&earlier.matched.points);
    let were_served = points.filter_map(|(feature, &point)| feature.text("router_id").and(point));
    let lost = Vec::from_iter(were_served.filter(|&point| design.plan.serving[point].is_none()));
    let mbps: f64 = lost.iter().map(|&point| design.problem.instance.demand[point].mbps).sum();
    let ids = Vec::from_iter(lost.iter().map(|&point| &design.catalogue.demand[point].id));
    (!lost.is_empty()).then(|| {
        let (points, mbps) = (counted(lost.len(), "demand point"), grouped((mbps * 100.0).round() / 100.0));
        format!("this plan no longer serves {points} ({mbps} Mbps) that the earlier plan served: {}.", listed(&ids))
    })
}

struct Comparison<'c> {
    earlier: &'c EarlierPlan,
    old: &'c Plan,
    design: &'c Design<'c>,
    old_stations: BTreeMap<String, &'c SavedFeature>,
    old_radios: BTreeMap<NodeId, Vec<FeederRadio>>,
    /// The devices of each station's aimed radios as the layers name them. The job may no longer have those.
    old_feeders: BTreeMap<String, BTreeSet<String>>,
    /// The stations that the earlier plan and the new one rely on.
    relied_on: [BTreeSet<NodeId>; 2],
}

impl<'c> Comparison<'c> {
    fn new(earlier: &'c EarlierPlan, design: &'c Design<'c>) -> Self {
        let (old, saved) = (&earlier.matched.plan, &earlier.saved);
        let mut old_feeders = BTreeMap::<_, BTreeSet<_>>::new();
        for link in saved.links.iter().chain(&saved.backups) {
            for (end, device) in [("from_id", "device"), ("to_id", "sector_device")] {
                if let Some((name, device)) = link.text(end).zip(link.text(device)) {
                    old_feeders.entry(name).or_default().insert(device);
                }
            }
        }
        Self {
            earlier,
            old,
            design,
            old_stations: saved
                .routers
                .iter()
                .filter_map(|feature| Some((feature.text("router_id")?, feature)))
                .collect(),
            old_radios: old.feeder_radios(),
            old_feeders,
            relied_on: [old, design.plan].map(|plan| plan.stations_relied_on(&design.problem.instance)),
        }
    }

    /// The weightiest kind of change at the station, and all its changes in words.
    fn of(&self, site: NodeId) -> Option<(&'static str, String)> {
        let design = self.design;
        if self.earlier.matched.names.get(&site) != design.names.get(&site) {
            return Some((
                "added",
                design.plan.uplink(site).map_or(String::new(), |new| format!("parent {}", design.name(new.parent))),
            ));
        }
        let (link, equipment, standby) = (self.link(site), self.equipment(site), self.standby(site));
        let kind = match &link {
            Some((kind, _)) if *kind != "new_channel" || equipment.is_empty() => kind,
            _ if !equipment.is_empty() => "new_equipment",
            _ if !standby.is_empty() => "new_backup",
            _ => "new_channel",
        };
        let access = self.old.access_channels.get(&site).zip(design.plan.access_channels.get(&site));
        let access = access.filter(|(old, new)| old != new).map(|(old, new)| format!("access from {old} to {new}"));
        let phrases =
            Vec::from_iter(link.map(|(_, phrase)| phrase).into_iter().chain(equipment).chain(standby).chain(access));
        (!phrases.is_empty()).then(|| (kind, phrases.join(", and ")))
    }

    fn old_text(&self, site: NodeId, field: &str) -> Option<String> {
        self.old_stations.get(self.design.name(site))?.text(field)
    }

    /// A change of the station's place or its uplink.
    fn link(&self, site: NodeId) -> Option<(&'static str, String)> {
        let design = self.design;
        if let Some(from) = self.earlier.moves.iter().find(|moved| moved.to == Some(site)).and_then(|moved| moved.from)
        {
            return Some(("moved", format!("from site {}", design.catalogue.nodes[from].id)));
        }
        let new = design.plan.uplink(site)?;
        let Some(old) = self.old.uplink(site).filter(|old| old.parent == new.parent) else {
            let before = self.old_text(site, "parent_id").unwrap_or("none".into());
            return Some(("new_parent", format!("from {before} to {}", design.name(new.parent))));
        };
        let phrase = format!("from {} to {}", channel_number(old.channel), channel_number(new.channel));
        (old.channel != new.channel).then_some(("new_channel", phrase))
    }

    /// The changes of what is mounted and paid for at the station, a phrase each.
    fn equipment(&self, site: NodeId) -> Vec<String> {
        let (design, mut phrases) = (self.design, Vec::new());
        let [was_used, is_used] = [0, 1].map(|plan| self.relied_on[plan].contains(&site));
        if was_used != is_used && design.problem.instance.gateway_costs.get(&site).is_some_and(|&cost| cost > 0.0) {
            phrases
                .push(if is_used { "the gateway is now equipped" } else { "the gateway is no longer equipped" }.into());
        }
        let (old, new) =
            (self.old.device_choices.get(&site).copied().unwrap_or_default(), design.evaluation.stations[&site].choice);
        let [mut was, is] = [old, new].map(|choice| design.device_name(choice.device).to_string());
        if design.problem.profile.devices.lists_routers() {
            was = self.old_text(site, "device").unwrap_or(was);
        }
        if was != is {
            phrases.push(format!("device from {was} to {is}"));
        }
        if old.channel_5ghz != new.channel_5ghz {
            let [was, is] =
                [old, new].map(|choice| choice.channel_5ghz.map_or("none".into(), |channel| channel.to_string()));
            phrases.push(format!("access at 5 GHz from {was} to {is}"));
        }
        phrases.extend(self.aimed_radios(site));
        phrases
    }

    fn aimed_radios(&self, site: NodeId) -> Option<String> {
        let (old, new) = (
            self.old_radios.get(&site).map_or(&[][..], Vec::as_slice),
            &self.design.evaluation.stations[&site].feeder_radios,
        );
        let is_alike = |a: &FeederRadio, b: &FeederRadio| {
            (a.device, a.channel, a.sector) == (b.device, b.channel, b.sector)
                && (a.sector.is_some() || (&a.peers, &a.standby_peers) == (&b.peers, &b.standby_peers))
        };
        let kept = new.iter().filter(|radio| old.iter().any(|old| is_alike(old, radio))).count();
        if [old.len(), new.len()] != [kept; 2] {
            return Some(format!("aimed radios from {} to {}, with {kept} left as they were", old.len(), new.len()));
        }
        let are = BTreeSet::from_iter(new.iter().map(|radio| self.design.device_name(radio.device).to_string()));
        let were = self.old_feeders.get(self.design.name(site)).filter(|were| !were.is_subset(&are))?;
        let [were, are] =
            [were, &are].map(|names| if names.is_empty() { "none".into() } else { listed(&Vec::from_iter(names)) });
        Some(format!("aimed radios from {were} to {are}"))
    }

    /// Where the plan is protected, this is what a crew must set for a failure, a phrase each.
    fn standby(&self, site: NodeId) -> Vec<String> {
        let (design, old) = (self.design, self.old);
        if design.problem.instance.limits.protection.is_none() {
            return Vec::new();
        }
        let is_new = |backup: &&Uplink| {
            old.backups.get(&site).is_none_or(|was| (was.parent, was.channel) != (backup.parent, backup.channel))
        };
        let backup = design.plan.backups.get(&site).filter(is_new);
        let backup =
            backup.map(|new| format!("backup {} on channel {}", design.name(new.parent), channel_number(new.channel)));
        let was_tuned = |channel| {
            old.routers.values().flatten().chain(old.backups.values()).any(|&way| way == Uplink::mesh(site, channel))
        };
        let radios = design.downlink_radios(site).into_iter();
        let radios =
            radios.filter(|(channel, links)| links.iter().all(|link| design.is_standby(link)) && !was_tuned(*channel));
        backup.into_iter().chain(radios.map(|(channel, _)| format!("a standby radio on channel {channel}"))).collect()
    }
}
