//! Trying other gateways. A dear gateway pays only once the routers about it have moved to suit, which annealing seldom
//! waits for. So gateways are forced open or shut, and the window is annealed from there.

use super::annealer::{Annealer, Stint};
use crate::model::{Equipment, NodeId};
use crate::solve::repair;
use crate::solve::rules::Tolerance;
use crate::solve::trees::Nodes;
use crate::solve::workbench::Workbench;

/// Each trial gets this work for each router, and together they get as much as the window's own annealing.
const TRIAL_WORK: f64 = 4e4;
const LEAST_TRIALS: usize = 4;
const MOST_TRIALS: usize = 24;
/// The chances that a trial opens one more gateway, and that it closes one more than it must.
const OPENS_ANOTHER: f64 = 0.3;
const CLOSES_ANOTHER: f64 = 0.3;

pub fn try_other_gateways(annealer: &mut Annealer, stint: Stint) {
    let network = annealer.bench.network;
    let for_sale =
        Vec::from_iter(network.gateways_for_sale.iter().copied().filter(|&site| annealer.bench.contains(site)));
    if for_sale.is_empty() {
        return;
    }
    let trials = ((stint.work_per_router / TRIAL_WORK) as usize).clamp(LEAST_TRIALS, MOST_TRIALS);
    let stint = Stint { work_per_router: stint.work_per_router / trials as f64, ..stint };
    for _ in 0..trials {
        annealer.refine(stint, |bench| kick(bench, &for_sale));
    }
}

fn kick(bench: &mut Workbench, for_sale: &[NodeId]) {
    let (mut opens, mut closes, mut others) = (Nodes::new(), Nodes::new(), bench.gateways.clone());
    let mut chance = if others.is_empty() { 1.0 } else { 0.75 };
    while bench.editor.dice.chance(chance) {
        opens.extend(pick_to_open(bench, for_sale).filter(|site| !opens.contains(site) && !others.contains(site)));
        chance = OPENS_ANOTHER;
    }
    let new_among = |sites: &Nodes| sites.iter().filter(|&&site| bench.network.level[site] > 0).count() as i64;
    let room = bench.most_new_gateways - bench.state().totals().new_gateways;
    while !others.is_empty() {
        let must_close = new_among(&opens) - new_among(&closes) > room || opens.is_empty() && closes.is_empty();
        if !must_close && !bench.editor.dice.chance(CLOSES_ANOTHER) {
            break;
        }
        closes.push(others.swap_remove(bench.editor.dice.below(others.len())));
    }

    let spares_trees = bench.editor.dice.chance(0.5);
    for spares_trees in [spares_trees, false] {
        if force(bench, &opens, &closes, spares_trees).is_some() && bench.editor.state.keep(Tolerance::ANY) {
            break;
        }
        bench.editor.state.roll_back();
    }
    let mut unserved = bench.contents.clients.clone();
    unserved.retain(|&client| bench.state().serving(client).is_none());
    repair::fill(&mut bench.editor, &bench.objective.at_any_price(), &unserved);
    bench.list_anew();
}

/// It is as often any gateway for sale as one of the nearest to a client, and that client is unserved if any is.
fn pick_to_open(bench: &mut Workbench, for_sale: &[NodeId]) -> Option<NodeId> {
    let (network, dice) = (bench.network, &mut bench.editor.dice);
    let client = dice.pick(bench.unserved).or_else(|| dice.pick(&bench.contents.clients));
    let Some(client) = client.filter(|_| dice.chance(0.5)) else { return dice.pick(for_sale) };
    let nearest = network.gateways_for_sale_index.nearest_first(network.clients[client].at).take(1 + dice.below(6));
    nearest
        .min_by_key(|&site| (network.cost(site, Equipment::Gateway), dice.below(1000)))
        .filter(|&site| bench.contains(site))
}

/// Unless it `spares_trees`, the trees of the gateways that close go with them, which always leaves the plan whole.
fn force(bench: &mut Workbench, opens: &[NodeId], closes: &[NodeId], spares_trees: bool) -> Option<()> {
    for &site in opens {
        bench.editor.connect(site);
    }
    for &gateway in closes {
        if !spares_trees {
            bench.editor.state.uproot(gateway);
        } else if bench.network.sells(gateway, Equipment::Router) {
            bench.editor.disconnect(gateway)?;
        } else {
            bench.editor.remove(gateway)?;
        }
    }
    Some(())
}
