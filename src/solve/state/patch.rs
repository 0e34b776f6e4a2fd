//! Differences between plans, which take back a trial or carry a window's result to another copy of the state.

use rustc_hash::FxHashMap;

use crate::model::{DemandId, NodeId};
use crate::solve::trees::{Station, Trees};

/// Each entry holds what was there before and what is there after.
#[derive(Debug, Clone, Default)]
pub struct Patch {
    stations: Vec<(NodeId, Station, Station)>,
    serving: Vec<(DemandId, Option<NodeId>, Option<NodeId>)>,
}

impl Patch {
    pub fn between(before: &Trees, after: &Trees) -> Self {
        let mut sites = [before.stations(), after.stations()].concat();
        sites.sort_unstable();
        sites.dedup();
        let stations = sites.into_iter().map(|site| (site, *before.station(site), *after.station(site)));
        let serving = before.network.client_ids().map(|client| (client, before.serving(client), after.serving(client)));
        Self { stations: differing(stations), serving: differing(serving) }
    }

    pub fn is_empty(&self) -> bool {
        self.stations.is_empty() && self.serving.is_empty()
    }

    pub fn reversed(&self) -> Self {
        Self { stations: swapped(&self.stations), serving: swapped(&self.serving) }
    }

    /// Makes the edits. It gives false if they clash with what has changed since the patch was made.
    pub(super) fn apply(&self, trees: &mut Trees) -> bool {
        let merged = |&(site, before, after): &(NodeId, Station, Station)| {
            Some((site, merge(before, after, *trees.station(site))?))
        };
        let Some(stations) = self.stations.iter().map(merged).collect::<Option<Vec<_>>>() else { return false };
        if self.serving.iter().any(|&(client, before, _)| trees.serving(client) != before) {
            return false;
        }
        if !trees.replace_stations(&stations) {
            return false;
        }
        for &(client, _, after) in &self.serving {
            trees.serve(client, after);
        }
        true
    }
}

/// The station as a patch leaves it, if it is `now` and no longer as it was `before`. Only a clash of its equipment or
/// its uplink is beyond mending.
fn merge(before: Station, after: Station, now: Station) -> Option<Station> {
    fn newer<T: PartialEq>(before: T, after: T, now: T) -> T {
        if after == before { now } else { after }
    }
    let is_rewired = |station: Station| (station.equipment, station.uplink) != (before.equipment, before.uplink);
    if now.equipment != before.equipment || is_rewired(now) && is_rewired(after) {
        return None;
    }
    if after.equipment != before.equipment {
        return Some(after);
    }
    Some(Station {
        equipment: after.equipment,
        uplink: newer(before.uplink, after.uplink, now.uplink),
        backup: newer(before.backup, after.backup, now.backup),
        choice: newer(before.choice, after.choice, now.choice),
        access_channel: newer(before.access_channel, after.access_channel, now.access_channel),
    })
}

fn differing<K, V: PartialEq>(entries: impl Iterator<Item = (K, V, V)>) -> Vec<(K, V, V)> {
    entries.filter(|(_, before, after)| before != after).collect()
}

fn swapped<K: Copy, V: Copy>(entries: &[(K, V, V)]) -> Vec<(K, V, V)> {
    entries.iter().map(|&(key, before, after)| (key, after, before)).collect()
}

/// Remembers what each station and client that has changed was at the start.
#[derive(Clone, Default)]
pub(super) struct Recorder {
    stations: FxHashMap<NodeId, Station>,
    serving: FxHashMap<DemandId, Option<NodeId>>,
}

impl Recorder {
    /// Notes the edits that are about to be accepted.
    pub fn note(&mut self, trees: &Trees) {
        for &(site, before) in trees.edited() {
            self.stations.entry(site).or_insert(before);
        }
        for edit in trees.client_edits() {
            self.serving.entry(edit.client).or_insert(edit.before);
        }
    }

    /// Takes in the record of a trial that was made within this one.
    pub fn absorb(&mut self, inner: Self) {
        for (site, before) in inner.stations {
            self.stations.entry(site).or_insert(before);
        }
        for (client, before) in inner.serving {
            self.serving.entry(client).or_insert(before);
        }
    }

    pub fn patch(&self, trees: &Trees) -> Patch {
        Patch {
            stations: differing(self.stations.iter().map(|(&site, &before)| (site, before, *trees.station(site)))),
            serving: differing(self.serving.iter().map(|(&client, &before)| (client, before, trees.serving(client)))),
        }
    }
}
