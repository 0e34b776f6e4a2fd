//! Ruin and rebuilding at random, for a job so small that this tries most of its plans.
//!
//! Annealing weighs clients against routers by prices, which suit a city. Among a handful of sites, one odd price or
//! one heavy client can hide the best plan from it. This asks only which plan ranks higher.

use rand::seq::SliceRandom;

use super::repair::{serve_in_order, tidy};
use crate::model::Equipment;
use crate::solve::rules::Tolerance;
use crate::solve::search::{Editor, Search};
use crate::solve::tuning::TUNING;

pub fn rebuild(search: &mut Search) {
    let (network, tuning) = (search.state.network, &TUNING.rebuild);
    let size = network.level.len() + network.clients.len();
    let has_choice = !network.fibre_points.is_empty()
        || network.counts_access_air()
        || network.has_given_devices()
        || !search.goal.unserved(&search.state).is_empty();
    if size > tuning.largest_job || !has_choice {
        return;
    }
    let tries = tuning.tries.min(tuning.tries * tuning.tiny_job / size);
    for tried in 0..tries * if size <= tuning.tiny_job { tuning.persistence } else { 1 } {
        if tried >= tries
            && (search.state.totals().value >= search.goal.wanted() || search.goal.unserved(&search.state).is_empty())
        {
            break;
        }
        let (rank, before) = (search.rank(), search.state.clone());
        ruin(&mut search.editor());
        for _ in 0..2 {
            alter(&mut search.editor());
            let mut clients = search.goal.unserved(&search.state);
            clients.shuffle(&mut search.editor().rng);
            clients.sort_by_key(|&client| !network.clients[client].is_anchor);
            serve_in_order(search, clients, Tolerance::NONE, false);
        }
        tidy(search);
        if search.rank() < rank {
            search.state = before;
        }
    }
}

fn ruin(editor: &mut Editor) {
    let [station_share, client_share] =
        [(); 2].map(|()| editor.pick(&TUNING.rebuild.ruined_shares).unwrap_or_default());
    for station in editor.state.purchases() {
        if editor.chance(station_share) {
            editor.state.uproot(station);
        }
    }
    for client in editor.state.network.problem.instance.demand_ids() {
        if editor.chance(client_share) {
            editor.state.serve(client, None);
        }
    }
    editor.state.keep_if(true, Tolerance::NONE);
}

/// A gateway, relays or a parent that serving clients one by one would not ask for.
fn alter(editor: &mut Editor) {
    let network = editor.state.network;
    let is_made = match (editor.below(6), editor.pick(&editor.state.routers())) {
        (0, Some(router)) => editor
            .pick(&network.neighbours[router])
            .is_some_and(|site| editor.is_free(site, Equipment::Router) && editor.insert_above(router, site)),
        (1, Some(router)) => editor.attach(router, editor.state.parent(router)),
        (2, Some(router)) if network.has_feeders() => {
            let is_aimed = editor.chance(0.5);
            editor
                .way_of_kind(router, editor.state.load(router), None, is_aimed)
                .inspect(|&way| editor.take(router, way))
                .is_some()
        }
        (2, _) => false,
        (3 | 4, _) => grow_chain(editor).is_some(),
        _ => editor.pick(&network.fibre_points).inspect(|&site| editor.connect(site)).is_some(),
    };
    editor.state.keep_if(is_made, Tolerance::NONE);
}

/// A few routers in a row from any station: the long way round, on short links, may carry more than the direct one.
fn grow_chain(editor: &mut Editor) -> Option<()> {
    let network = editor.state.network;
    let mut end = editor.pick(&Vec::from_iter(network.node_ids().filter(|&node| editor.state.is_open(node))))?;
    for _ in 0..=editor.below(3) {
        let mut free = Vec::from_iter(
            network.neighbours[end].iter().copied().filter(|&site| editor.is_free(site, Equipment::Router)),
        );
        free.sort_by_key(|&site| std::cmp::Reverse(network.capacity(end, site)));
        free.truncate(2);
        let site = editor.pick(&free)?;
        editor.state.open(site, Equipment::Router);
        editor.attach_to(site, end);
        end = site;
    }
    Some(())
}
