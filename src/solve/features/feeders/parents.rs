//! Choosing the parent of a feeder.

use smallvec::SmallVec;

use super::aiming::{Aiming, FeederRequest, stations_in_aim};
use crate::model::{NodeId, RadioUse};
use crate::network::{Load, Weight};
use crate::solve::dice::Dice;
use crate::solve::rules::Rules;
use crate::solve::trees::Trees;

/// What speaks against a parent, beside noise from 0 to 1: each of its hops, each second that a megabit takes of the
/// mesh's air on its way, and a gateway whose wire is full.
const HOP_BADNESS: f64 = 0.25;
const AIRTIME_BADNESS: f64 = 100.0;
const FULL_WIRE_BADNESS: f64 = 4.0;
/// A parent may be this much worse if the feeder to it is cheaper, as where it has a sector to share.
const WORTH_OF_A_SECTOR: f64 = 1.0;
/// So many parents are tried, until so many of them can be had.
const PARENTS_TRIED: usize = 5;
const PARENTS_PRICED: usize = 2;

/// A likely feeder for a child that will carry `load`, to a parent that is connected and is not `avoided`.
pub fn choose_feeder(
    trees: &mut Trees,
    rules: &Rules,
    dice: &mut Dice,
    request: FeederRequest,
    load: Load,
    avoided: Option<NodeId>,
) -> Option<Aiming> {
    let (child, mut parents) = (request.child, SmallVec::<[(f64, NodeId); 16]>::new());
    let own_gateway = trees.route(child).gateway;
    for parent in stations_in_aim(trees, child) {
        let route = trees.route(parent);
        let Some(gateway) = route.gateway else { continue };
        if Some(parent) == avoided || own_gateway == Some(gateway) && trees.is_at_or_below(parent, child) {
            continue;
        }
        let overfills_wire = rules.wires.excess((gateway, RadioUse::Uplink)) + Weight::of(load) > Weight::ZERO;
        let badness = HOP_BADNESS * f64::from(route.hops.from_gateway)
            + AIRTIME_BADNESS * f64::from(route.airtime)
            + if overfills_wire && own_gateway != Some(gateway) { FULL_WIRE_BADNESS } else { 0.0 };
        parents.push((badness + dice.fraction(), parent));
    }
    parents.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    let (mut best, mut priced) = (None::<(f64, Aiming)>, 0);
    for (badness, parent) in parents.into_iter().take(PARENTS_TRIED) {
        if priced == PARENTS_PRICED || best.is_some_and(|best| badness >= best.0 + WORTH_OF_A_SECTOR) {
            break;
        }
        let Some(aiming) = request.aim_at(trees, rules, parent) else { continue };
        priced += 1;
        if best.is_none_or(|best| aiming.price < best.1.price) {
            best = Some((badness, aiming));
        }
    }
    best.map(|(_, aiming)| aiming)
}
