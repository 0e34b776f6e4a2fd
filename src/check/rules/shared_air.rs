//! With a kit: the links of all kinds and the access radios at 5 GHz that hear each other fit their channel together.

use super::backhaul_air::overload;
use super::{Facts, Gauge, Rule};
use crate::check::{Evaluation, Topic};
use crate::model::{Channel, NodeId};
use crate::radio::End;

pub struct LinkAir;
pub struct ClientAir;

#[derive(Clone, Copy)]
struct User<'f> {
    station: NodeId,
    is_link: bool,
    channel: Channel,
    ends: &'f [End],
    /// Its airtime, as a share of the ceiling for its kind.
    fullness: f64,
}

fn uplink<'f>(facts: &Facts<'f>, station: NodeId) -> Option<User<'f>> {
    let link = facts.evaluation.links.get(&station)?;
    let fullness = link.load_mbps / link.throughput_mbps / facts.problem.profile.backhaul.ceiling();
    Some(User { station, is_link: true, channel: link.channel, ends: link.ends.as_deref()?, fullness })
}

/// One without clients, or that a failure has cut off, is silent.
fn access_radio<'f>(facts: &Facts<'f>, station: NodeId) -> Option<User<'f>> {
    let own = &facts.evaluation.stations[&station];
    let band = own.at_5_ghz.as_ref().filter(|band| band.airtime > 0.0 && own.gateway.is_some())?;
    let fullness = band.airtime / facts.problem.profile.access.air.as_ref()?.ceiling;
    Some(User { station, is_link: false, channel: band.channel, ends: std::slice::from_ref(&band.end), fullness })
}

/// The users that it hears, itself too, each with how much.
fn heard<'f>(facts: &Facts<'f>, user: Option<User<'f>>) -> Vec<(User<'f>, f64)> {
    let (problem, kit) = (facts.problem, facts.problem.profile.kit.as_ref());
    let Some((user, carrier)) = user.and_then(|user| Some((user, kit?.carrier(user.channel)?))) else {
        return Vec::new();
    };
    let (at, reach_m) =
        (user.ends[0].at, carrier.earshot_m + user.ends[0].at.distance_m(user.ends[user.ends.len() - 1].at));
    let links = facts
        .index
        .links_within(user.channel, at, reach_m, facts.retuned)
        .into_iter()
        .filter_map(|child| uplink(facts, child));
    let radios =
        facts.index.upper_bands_within(at, reach_m).into_iter().filter_map(|station| access_radio(facts, station));
    let share = |other: User<'f>| {
        (other, problem.ends_share(carrier, user.ends, other.ends, |a, b| problem.is_hidden(a, b)).as_f64())
    };
    links
        .chain(radios)
        .filter(|other| other.channel == user.channel)
        .map(share)
        .filter(|(_, share)| *share > 0.0)
        .collect()
}

fn gauge<'f>(facts: &Facts<'f>, user: Option<User<'f>>) -> Option<Gauge> {
    user.map(|_| Gauge {
        amount: heard(facts, user).iter().map(|(other, share)| other.fullness * share).sum(),
        limit: 1.0,
    })
}

/// The stations whose links, or else whose access radios, hear this one's uplink.
fn hearers(facts: &Facts, node: NodeId, are_links: bool) -> Vec<NodeId> {
    heard(facts, uplink(facts, node))
        .iter()
        .filter(|(other, _)| other.is_link == are_links)
        .map(|(other, _)| other.station)
        .collect()
}

impl Rule for LinkAir {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        gauge(facts, uplink(facts, node))
    }

    fn fault(&self, facts: &Facts, node: NodeId, gauge: Gauge) -> (Topic, String) {
        overload(&facts.evaluation.links[&node], gauge)
    }

    fn sharers(&self, facts: &Facts, node: NodeId) -> Vec<NodeId> {
        hearers(facts, node, true)
    }

    fn record(&self, evaluation: &mut Evaluation, node: NodeId, gauge: Gauge) {
        evaluation.links.entry(node).and_modify(|link| link.utilisation = gauge.amount);
    }
}

impl Rule for ClientAir {
    fn gauge(&self, facts: &Facts, node: NodeId) -> Option<Gauge> {
        gauge(facts, access_radio(facts, node))
    }

    fn fault(&self, _: &Facts, _: NodeId, gauge: Gauge) -> (Topic, String) {
        (
            Topic::Capacity,
            format!("has an access radio at 5 GHz whose air is over capacity ({:.1}% full)", 100.0 * gauge.amount),
        )
    }

    fn sharers(&self, facts: &Facts, node: NodeId) -> Vec<NodeId> {
        if facts.index.has_upper_bands() { hearers(facts, node, false) } else { Vec::new() }
    }

    fn record(&self, evaluation: &mut Evaluation, node: NodeId, gauge: Gauge) {
        if let Some(band) = evaluation.stations.get_mut(&node).and_then(|station| station.at_5_ghz.as_mut()) {
            band.utilisation = gauge.amount;
        }
    }
}
