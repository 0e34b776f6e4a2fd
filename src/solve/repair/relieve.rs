//! Lessening overload without dropping a client: by other parents, associations and sites, and then by relays.
//! Shedding alone would keep the slow links, each of which chokes its whole neighbourhood.

use crate::model::{Equipment, NodeId, RadioUse};
use crate::network::{Load, Tier, Weight};
use crate::solve::editor::{Editor, LinkKind};
use crate::solve::features;
use crate::solve::rules::{Holder, Tolerance};

const MOST_ROUNDS: usize = 12;
const TRIES_PER_OVERLOAD: usize = 80;
/// A round that takes less than this share off the overload is the last.
const LEAST_RELIEF: f64 = 0.1;
/// The chances that the edit is of the overloaded station itself and not of a neighbour, and that it is of a child.
const BLAMES_ITSELF: f64 = 0.7;
const BLAMES_CHILD: f64 = 0.2;

pub fn relieve(editor: &mut Editor) {
    let clients = &editor.state.network.clients;
    let typical =
        Weight::of(Load(clients.iter().map(|client| client.load).sum::<Load>().0 / clients.len().max(1) as i64));
    for round in 0..MOST_ROUNDS {
        let before = editor.state.overload();
        for holder in Vec::from_iter(editor.state.rules.overloaded()) {
            let suspects = editor.state.rules.air.contributors(holder);
            for _ in 0..TRIES_PER_OVERLOAD {
                if !editor.state.rules.is_overloaded(holder) {
                    break;
                }
                let other = if editor.dice.chance(BLAMES_ITSELF) { None } else { editor.dice.pick(&suspects) };
                keep_if_it_relieves(editor, typical, |editor| try_edit(editor, other.unwrap_or(holder), round > 0));
            }
        }
        for station in editor.state.accounts.overloaded().to_vec() {
            for _ in 0..TRIES_PER_OVERLOAD {
                if !editor.state.accounts.overloaded().contains(&station) {
                    break;
                }
                keep_if_it_relieves(editor, typical, |editor| match editor.dice.chance(0.5) {
                    true => features::relieve(editor, station, round > 0),
                    false => try_edit(editor, (station, RadioUse::Uplink), round > 0),
                });
            }
        }
        if round > 1 && editor.state.overload().as_f64() >= (1.0 - LEAST_RELIEF) * before.as_f64() {
            break;
        }
    }
}

/// A new router must take at least a `typical` client's load off the overload.
fn keep_if_it_relieves(editor: &mut Editor, typical: Weight, edit: impl FnOnce(&mut Editor) -> Option<()>) {
    let before = editor.state.totals();
    let is_kept = edit(editor).is_some()
        && editor.state.settle(|trees| {
            let now = trees.totals();
            let least_relief = Weight(1) + typical * (now.routers - before.routers).max(0);
            let serves_as_much = (now.met(Tier::Required), now.value) >= (before.met(Tier::Required), before.value);
            serves_as_much.then(|| Tolerance::adding(least_relief * -1))
        });
    if is_kept {
        editor.state.commit();
    } else {
        editor.state.roll_back();
    }
}

fn try_edit(editor: &mut Editor, (suspect, radio_use): Holder, may_add: bool) -> Option<()> {
    let network = editor.state.network;
    if radio_use != RadioUse::Uplink && editor.dice.chance(0.7) {
        return if editor.dice.chance(0.3) { editor.retune_access(suspect) } else { hand_over_one(editor, suspect) };
    }
    let blames_child = editor.state.is_gateway(suspect) || editor.dice.chance(BLAMES_CHILD);
    let router = if blames_child { editor.random_child(suspect)? } else { suspect };
    let parent = editor.state.parent(router)?;
    if may_add && network.has_feeders() && editor.dice.chance(0.3) {
        return editor.attach_by(router, LinkKind::Aimed);
    }
    match editor.dice.below(8) {
        0 | 1 => editor.attach(router, Some(parent)),
        2 => editor.remove(router),
        3 => hand_over_one(editor, router),
        4 if network.problem.profile.backhaul.airtime().is_some() => editor.retune(router),
        4 | 5 => free_site_between(editor, router, parent, 2).and_then(|site| editor.relocate(router, site)),
        _ if may_add => free_site_between(editor, router, parent, 6).and_then(|site| editor.insert_above(router, site)),
        _ => None,
    }
}

/// Of so many sites drawn about the router, the one that is nearest to both ends, which makes the faster links.
fn free_site_between(editor: &mut Editor, router: NodeId, parent: NodeId, draws: usize) -> Option<NodeId> {
    let network = editor.state.network;
    let longer_hop_sq = |&site: &NodeId| {
        let to = |end: NodeId| network.sites[site].at.distance_sq(network.sites[end].at);
        to(router).max(to(parent)) as u64
    };
    let site = (0..draws).filter_map(|_| editor.dice.pick(&network.neighbours[router])).min_by_key(longer_hop_sq)?;
    editor.state.is_free(site, Equipment::Router).then_some(site)
}

fn hand_over_one(editor: &mut Editor, station: NodeId) -> Option<()> {
    let client = editor.dice.pick(&editor.state.client_list(station))?;
    editor.hand_over(client)
}
