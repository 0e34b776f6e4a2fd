//! The links and access radios that hear each other on a channel fit its airtime together.

use super::{Facts, Gauge, Rule};
use crate::check::{Evaluation, Link, Topic};
use crate::model::{AccessBand, Channel, NodeId, RadioUse};
use crate::radio::{End, channel_number};

/// The rule as it applies to one use of a station's radios.
pub struct Air(pub RadioUse);

/// A link, or an access radio with its clients.
#[derive(Clone, Copy)]
struct Transmission<'f> {
    station: NodeId,
    radio_use: RadioUse,
    channel: Channel,
    ends: &'f [End],
    /// Its airtime, as a share of the ceiling for its kind.
    fullness: f64,
}

fn transmission<'f>(facts: &Facts<'f>, station: NodeId, radio_use: RadioUse) -> Option<Transmission<'f>> {
    let profile = &facts.problem.profile;
    let (channel, ends, fullness) = match radio_use {
        RadioUse::Uplink => {
            let link = facts.evaluation.links.get(&station)?;
            let fullness = link.load_mbps / link.throughput_mbps / profile.backhaul.ceiling();
            (link.channel, &link.ends.as_deref()?[..], fullness)
        }
        RadioUse::Access(band) => {
            let own = &facts.evaluation.stations[&station];
            let radio = &own.access[band];
            // A station that a failure has cut off leaves the backhaul's channels free.
            if band == AccessBand::Ghz5 && own.gateway.is_none() {
                return None;
            }
            let fullness = radio.airtime / profile.access.air.as_ref()?.ceiling;
            (radio.channel?, std::slice::from_ref(radio.end.as_ref()?), fullness)
        }
    };
    Some(Transmission { station, radio_use, channel, ends, fullness })
}

/// The transmissions that this one hears, itself included, each with the share of its airtime that counts.
fn heard<'f>(facts: &Facts<'f>, own: Transmission<'f>) -> Vec<(Transmission<'f>, f64)> {
    let problem = facts.problem;
    let Some(sense) = problem.profile.devices.sense_on(own.channel) else { return Vec::new() };
    let at = own.ends[0].at;
    let reach_m = sense.range_m + at.distance_m(own.ends[own.ends.len() - 1].at);

    let links = facts.index.links_within(own.channel, at, reach_m, facts.retuned);
    let links = links.into_iter().map(|child| (child, RadioUse::Uplink));
    let access_radios = facts.index.access_radios_within(own.channel, at, reach_m);
    let access_radios = access_radios.into_iter().map(|(station, band)| (station, RadioUse::Access(band)));
    links
        .chain(access_radios)
        .filter_map(|(station, radio_use)| transmission(facts, station, radio_use))
        .filter(|other| other.channel == own.channel)
        .map(|other| (other, sense.share(own.ends, other.ends, |a, b| problem.is_hidden(a, b)).as_f64()))
        .filter(|&(_, share)| share > 0.0)
        .collect()
}

pub(super) fn overloaded_link(link: &Link, gauge: Gauge) -> (Topic, String) {
    let (percent, channel) = (100.0 * gauge.amount, channel_number(link.channel));
    let fullness = format!("{percent:.1}% full, at {} Mbps on channel {channel}", link.rate_mbps);
    (Topic::Capacity, format!("has an uplink whose interference set is over capacity ({fullness})"))
}

impl Rule for Air {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        let own = transmission(facts, node, self.0)?;
        let is_idle = self.0 != RadioUse::Uplink && own.fullness == 0.0;
        if is_idle && self.0 == RadioUse::Access(AccessBand::Ghz5) {
            return None;
        }
        let amount = heard(facts, own).iter().fold(0.0, |sum, (other, share)| sum + other.fullness * share);
        // An access radio with nothing to send loses nothing, however full the air about it.
        Some(Gauge { amount: if is_idle { amount.min(1.0) } else { amount }, limit: 1.0 })
    }

    fn fault(&self, facts: &Facts, node: NodeId, gauge: Gauge) -> (Topic, String) {
        let percent = 100.0 * gauge.amount;
        let detail = match self.0 {
            RadioUse::Uplink => return overloaded_link(&facts.evaluation.links[&node], gauge),
            RadioUse::Access(band @ AccessBand::Ghz2_4) => {
                let channel = facts.evaluation.stations[&node].access[band].channel.unwrap_or_default();
                format!("has an access radio whose air is over capacity ({percent:.1}% full, on channel {channel})")
            }
            RadioUse::Access(AccessBand::Ghz5) => {
                format!("has an access radio at 5 GHz whose air is over capacity ({percent:.1}% full)")
            }
        };
        (Topic::Capacity, detail)
    }

    fn sharers(&self, facts: &Facts, node: NodeId) -> Vec<NodeId> {
        let Some(uplink) = transmission(facts, node, RadioUse::Uplink) else { return Vec::new() };
        if self.0 != RadioUse::Uplink && !facts.index.has_access_radios_on(uplink.channel) {
            return Vec::new();
        }
        let hearers = heard(facts, uplink).into_iter().map(|(other, _)| other);
        hearers.filter(|other| other.radio_use == self.0).map(|other| other.station).collect()
    }

    /// No link may use the channels of the access radios at 2.4 GHz.
    fn depends_on_routes(&self) -> bool {
        self.0 != RadioUse::Access(AccessBand::Ghz2_4)
    }

    fn record(&self, evaluation: &mut Evaluation, node: NodeId, gauge: Gauge) {
        match self.0 {
            RadioUse::Uplink => {
                evaluation.links.entry(node).and_modify(|link| link.utilisation = gauge.amount);
            }
            RadioUse::Access(band) => {
                let station = evaluation.stations.entry(node);
                station.and_modify(|station| station.access[band].utilisation = Some(gauge.amount));
            }
        }
    }
}
