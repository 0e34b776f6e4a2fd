//! Ruin and rebuilding at random, in a window so small that this tries most of its plans.
//!
//! Annealing weighs clients against routers by prices, which suit a city. Among a handful of sites, one odd price or
//! one heavy client can hide the best plan from it. This asks only which plan ranks higher.

use std::cmp::Reverse;

use super::annealer::{SMALLEST_WINDOW, Stint};
use crate::model::Equipment;
use crate::solve::editor::LinkKind;
use crate::solve::rules::Tolerance;
use crate::solve::workbench::Workbench;
use crate::solve::{features, repair};

/// A window with more sites and clients than this is left to the annealing.
const LARGEST_WINDOW: usize = 400;
/// The rebuilding gets as much work as the annealing. In a window of no more than so many, it goes on for this many
/// times as long while anything that is wanted is missing.
const TINY_WINDOW: usize = 20;
const PERSISTENCE: f64 = 5.0;
/// What a try takes beside its edits, for each site and client.
const WORK_PER_ITEM: u64 = 10;
/// The shares of the stations and of the clients that a ruin takes are each one of these.
const RUINED_SHARES: [f64; 3] = [0.0, 0.35, 1.0];

pub fn ruin_and_rebuild(bench: &mut Workbench, stint: Stint) {
    let items = bench.contents.sites.len() + bench.contents.clients.len();
    if items > LARGEST_WINDOW {
        return;
    }
    let (objective, mut work) = (bench.objective, 0);
    let budget = stint.work_per_router * bench.window.size.max(SMALLEST_WINDOW) as f64;
    while !stint.clock.is_due() {
        let is_wanting =
            bench.state().totals().value < objective.wanted() && bench.contents.has_unserved(bench.state());
        if work as f64 >= budget * if items <= TINY_WINDOW && is_wanting { PERSISTENCE } else { 1.0 } {
            break;
        }
        let before = objective.rank(bench.state().totals());
        bench.editor.state.begin_trial();
        ruin(bench);
        for _ in 0..2 {
            if alter(bench).is_none() || !bench.editor.state.keep(Tolerance::NO_MORE) {
                bench.editor.state.roll_back();
            }
            let mut clients = bench.contents.clients.clone();
            bench.editor.dice.shuffle(&mut clients);
            clients.sort_by_key(|&client| !bench.network.clients[client].is_anchor);
            repair::serve_at_random(&mut bench.editor, &objective.at_any_price(), &clients);
        }
        let state = &mut *bench.editor.state;
        repair::tidy(state);
        if objective.rank(state.totals()) >= before {
            features::confirm(state);
        }
        if objective.rank(state.totals()) >= before && state.is_valid() {
            state.keep_trial();
        } else {
            state.revert_trial();
        }
        work += state.take_work() + WORK_PER_ITEM * (1 + items as u64);
    }
    bench.list_anew();
}

fn ruin(bench: &mut Workbench) {
    let (state, dice) = (&mut *bench.editor.state, &mut bench.editor.dice);
    let [station_share, client_share] = [(); 2].map(|()| dice.pick(&RUINED_SHARES).unwrap_or_default());
    for &site in &bench.contents.sites {
        if state.is_bought(site) && dice.chance(station_share) {
            state.uproot(site);
        }
    }
    for &client in bench.contents.clients.iter().filter(|&&client| !bench.network.clients[client].is_anchor) {
        if dice.chance(client_share) {
            state.serve(client, None);
        }
    }
    state.keep(Tolerance::NO_MORE);
}

/// Adds a gateway or relays, or changes a link or a device, as serving clients one by one would not.
fn alter(bench: &mut Workbench) -> Option<()> {
    let (network, editor) = (bench.network, &mut bench.editor);
    let routers = Vec::from_iter(bench.contents.sites.iter().copied().filter(|&site| editor.state.is_router(site)));
    match (editor.dice.below(7), editor.dice.pick(&routers)) {
        (0, Some(router)) => {
            let site = editor
                .dice
                .pick(&network.neighbours[router])
                .filter(|&site| editor.state.is_free(site, Equipment::Router))?;
            editor.insert_above(router, site)
        }
        (1, Some(router)) => editor.attach(router, editor.state.parent(router)),
        (2, Some(router)) if network.has_feeders() => {
            editor.attach_by(router, LinkKind::of(editor.state.uplink(router)?).other())
        }
        (3 | 4, _) => grow_chain(bench),
        _ => {
            let site = editor.dice.pick(&network.gateways_for_sale).filter(|&site| !editor.state.is_gateway(site))?;
            editor.connect(site);
            Some(())
        }
    }
}

/// Puts up a few routers in a row from any station. The long way round, on short links, may carry more than the direct one.
fn grow_chain(bench: &mut Workbench) -> Option<()> {
    let (network, editor) = (bench.network, &mut bench.editor);
    let stations = Vec::from_iter(bench.contents.sites.iter().copied().filter(|&site| editor.state.is_open(site)));
    let mut end = editor.dice.pick(&stations)?;
    for _ in 0..=editor.dice.below(3) {
        let mut free = network.neighbours[end].to_vec();
        free.retain(|&site| editor.state.is_free(site, Equipment::Router));
        free.sort_by_key(|&site| Reverse(network.capacity(end, site)));
        free.truncate(2);
        let site = editor.dice.pick(&free)?;
        editor.state.open(site, Equipment::Router);
        editor.attach_to(site, end);
        end = site;
    }
    Some(())
}
