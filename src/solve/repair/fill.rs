//! Serving whoever fits as things stand, with as few new stations as a greedy choice finds.

use std::cmp::Reverse;

use super::prospects::Prospects;
use super::serve::{draw_sites, put_up_for, serve_from, serve_from_any_station};
use crate::model::{DemandId, Equipment, NodeId, RadioUse};
use crate::solve::editor::Editor;
use crate::solve::features;
use crate::solve::objective::Objective;
use crate::solve::rules::Tolerance;
use crate::solve::search::Search;
use crate::solve::state::State;

/// A way that is fuller than this has only a remnant of capacity.
const NEARLY_FULL: f32 = 0.85;
const MOST_LOTS: usize = 64;

/// The clients that a quota needs come first, and then the most valuable.
pub fn serve_what_fits(search: &mut Search) {
    let clients = in_order_of_need(search);
    search.work_through(&clients, MOST_LOTS, fill);
}

/// In a city that is short of capacity, a router must pay for itself, as it would only take its clients' air from
/// others. That is no reason to leave out a street where the mesh's air is free, so this serves those whatever they yield.
pub fn serve_where_capacity_is_spare(search: &mut Search) {
    if !search.objective.must_purchases_pay() || search.state.earlier.is_some() {
        return;
    }
    let (clients, objective) = (in_order_of_need(search), search.objective);
    search.objective = objective.at_any_price();
    search.work_through(&clients, MOST_LOTS, |editor, _, clients| Filler::new(editor, &objective, true).fill(clients));
}

fn in_order_of_need(search: &Search) -> Vec<DemandId> {
    let (state, mut clients) = (&search.state, search.objective.unserved(&search.state));
    clients.sort_by_cached_key(|&id| {
        let client = &state.network.clients[id];
        Reverse((client.is_anchor, state.is_quota_short(id), client.value))
    });
    clients
}

/// Serves as many of the clients, in this order, as make the plan rank higher.
pub fn fill(editor: &mut Editor, objective: &Objective, clients: &[DemandId]) {
    Filler::new(editor, objective, false).fill(clients);
}

struct Filler<'e, 's, 'a> {
    editor: &'e mut Editor<'s, 'a>,
    objective: &'e Objective,
    /// It judges the single steps, as a new station pays only once it has all its clients.
    at_any_price: Objective,
    uses_spare_capacity: bool,
    prospects: Prospects,
}

impl<'e, 's, 'a> Filler<'e, 's, 'a> {
    fn new(editor: &'e mut Editor<'s, 'a>, objective: &'e Objective, uses_spare_capacity: bool) -> Self {
        Self {
            editor,
            objective,
            at_any_price: objective.at_any_price(),
            uses_spare_capacity,
            prospects: Prospects::default(),
        }
    }

    /// The stations that are there get what capacity is left before any is bought, as a router for a remnant buys little.
    fn fill(&mut self, clients: &[DemandId]) {
        let need =
            |state: &State, client: DemandId| (state.network.clients[client].value, state.is_quota_short(client));
        let mut rest = clients;
        while let Some(&first) = rest.first() {
            let state = &*self.editor.state;
            let alike;
            (alike, rest) =
                rest.split_at(rest.iter().take_while(|&&client| need(state, client) == need(state, first)).count());
            for &client in alike {
                self.serve_from_any_station(client);
            }
            for &client in alike {
                if !self.serve_from_any_station(client) {
                    self.serve_from_new_station(client);
                }
            }
        }
    }

    fn serve_from_any_station(&mut self, client: DemandId) -> bool {
        let state = &mut *self.editor.state;
        state.serving(client).is_some() || serve_from_any_station(state, self.objective, client, Tolerance::NO_MORE)
    }

    /// Tries routers first, and then gateways.
    fn serve_from_new_station(&mut self, client: DemandId) {
        let network = self.editor.state.network;
        let mut sites = draw_sites(self.editor, client);
        sites.retain(|&site| self.prospects.is_worth_trying(self.editor, site));
        sites.sort_by_cached_key(|&site| {
            let unserved = network.covers[site].iter().filter(|&&other| self.editor.state.serving(other).is_none());
            let value: f64 = unserved.map(|&other| network.clients[other].value.as_f64()).sum();
            (self.objective.spending_on(network, site, Equipment::Router) / value.max(1.0)).to_bits()
        });
        for with_gateway in [false, true] {
            for &site in sites.iter().filter(|_| !with_gateway || !network.gateways_for_sale.is_empty()) {
                if self.try_site(client, site, with_gateway) {
                    return;
                }
                self.prospects.note_failure(site);
            }
        }
    }

    /// Gives whether a station there could serve the client, even if it was not worth keeping.
    fn try_site(&mut self, client: DemandId, site: NodeId, with_gateway: bool) -> bool {
        let before = self.editor.state.totals();
        let is_up = if with_gateway {
            self.put_up_gateway(client, site)
        } else {
            put_up_for(self.editor, client, site, Equipment::Router)
        };
        if is_up.is_none() {
            self.editor.state.roll_back();
            return false;
        }
        features::complete_new_router(self.editor, site);
        let (state, at_any_price) = (&mut *self.editor.state, &self.at_any_price);
        state.begin_trial();
        if !state.keep_if(Tolerance::NO_MORE, |totals| at_any_price.rank(totals) > at_any_price.rank(before)) {
            state.keep_trial();
            return false;
        }
        let has_capacity_left =
            self.serve_others_in_range(site, client) && fullness_of_way(self.editor.state, site) <= NEARLY_FULL;
        let state = &mut *self.editor.state;
        let has_bought_feeder = state.network.has_feeders() && state.totals().extras > before.extras;
        if self.objective.rank(state.totals()) > self.objective.rank(before)
            || self.uses_spare_capacity && has_capacity_left && !has_bought_feeder
        {
            state.keep_trial();
        } else {
            state.revert_trial();
            // Its neighbours would fare no better.
            self.prospects.give_up(&state.network.covered_by[client]);
        }
        true
    }

    /// Where the site cannot be a gateway that serves clients, one is opened beside a router there.
    fn put_up_gateway(&mut self, client: DemandId, site: NodeId) -> Option<()> {
        let (network, gateway) = (self.editor.state.network, Equipment::Gateway);
        if network.sells(site, gateway) && network.could_serve_as(site, gateway) {
            return put_up_for(self.editor, client, site, gateway);
        }
        let beside =
            network.neighbours[site].iter().copied().filter(|&point| self.editor.state.is_free(point, gateway));
        self.editor.connect(beside.min_by_key(|&point| network.cost(point, gateway))?);
        put_up_for(self.editor, client, site, Equipment::Router)
    }

    /// Gives whether all of them fitted. A client of less value than the first waits its turn, unless the station must pay.
    fn serve_others_in_range(&mut self, site: NodeId, first: DemandId) -> bool {
        let (state, mut all_fit) = (&mut *self.editor.state, true);
        let clients = &state.network.clients;
        for &client in &state.network.covers[site] {
            let is_due = self.objective.must_purchases_pay()
                || state.earlier.is_some()
                || clients[client].value >= clients[first].value;
            if is_due && state.serving(client).is_none() && self.objective.seeks(state, client) {
                all_fit &= serve_from(state, &self.at_any_price, client, site, Tolerance::NO_MORE);
            }
        }
        all_fit
    }
}

/// How full the fullest of the station's access radios, its links to the gateway and the wire there is.
fn fullness_of_way(state: &State, station: NodeId) -> f32 {
    let holders = RadioUse::ALL.into_iter().map(|radio_use| (station, radio_use));
    let holders = holders.chain(state.ancestry(station).map(|node| (node, RadioUse::Uplink)));
    holders.map(|holder| state.rules.air.fullness(holder).max(state.rules.wires.fullness(holder))).fold(0.0, f32::max)
}

#[cfg(test)]
mod tests {
    use crate::network::Network;
    use crate::solve::extended;
    use crate::testing::{NONE, plan, problem};

    #[test]
    fn the_last_capacity_goes_to_a_router_that_is_there_before_one_is_bought() {
        // The gateway's wire has room for one more point: the second, which needs a router, or the third.
        let mut problem =
            problem(&[(0.0, 0.0)], &[(100.0, 0.0), (-100.0, 0.0)], &[(150.0, 0.0), (-150.0, 0.0), (160.0, 0.0)], 1.0);
        let mut with_wire = |mbps| {
            problem.instance.nodes[0].connection.as_mut().unwrap().uplink_mbps = Some(mbps);
            let points = problem.instance.demand_ids().skip(1).collect();
            extended(&Network::build(&problem), &plan(&[(1, 0, 0)], &[1, NONE, NONE]), points)
        };
        assert_eq!(with_wire(2.0), plan(&[(1, 0, 0)], &[1, NONE, 1]));
        assert_eq!(with_wire(3.0), plan(&[(1, 0, 0), (2, 0, 0)], &[1, 2, 1]));
    }
}
