//! One window under search: what the moves pick from, price by and edit with.

mod client_set;
mod clients;
mod prices;
mod tariffs;
mod window;

pub use clients::Candidate;
pub use prices::{MOST_QUOTA_MULTIPLIER, Market, Penalty, Terms};
pub use window::{Contents, Window};

use super::editor::Editor;
use super::objective::Objective;
use super::state::State;
use super::trees::Trees;
use super::tuning::tunable;
use crate::model::{DemandId, Equipment, NodeId};
use crate::network::Network;
use crate::radio::PathLoss;
use client_set::ClientSet;
use prices::{PriceTag, Prices};
use tariffs::Tariffs;

tunable! {
    /// While refining with overload, the chance that a move's router is one that has a part in it.
    AIMS_AT_OVERLOAD = 0.4;
    /// Where congestion is foreseen, a site for a client is the nearest of so many drawn.
    SITES_DRAWN = 3.0;
    /// The energy of one change from an earlier plan. A station counts three, and so outweighs its own cost.
    pub CHANGE_ENERGY = 0.4;
}

/// Tables with an entry for every client of the city, which one window after another can use without clearing them.
#[derive(Clone)]
pub struct Scratch {
    tags: Vec<PriceTag>,
    unserved: ClientSet,
}

impl Scratch {
    pub fn new(network: &Network) -> Self {
        Self { tags: PriceTag::for_each_client(network), unserved: ClientSet::new(network.clients.len()) }
    }
}

pub struct Workbench<'s, 'a> {
    pub editor: Editor<'s, 'a>,
    pub network: &'a Network<'a>,
    pub objective: &'s Objective,
    pub window: Window,
    pub contents: &'s Contents,
    pub most_new_gateways: i64,
    pub prices: Prices<'s>,
    pub tariffs: Tariffs,
    pub routers: Vec<NodeId>,
    /// The gateways of the window that the plan has bought.
    pub gateways: Vec<NodeId>,
    /// The sites of the window at which the earlier plan has routers.
    pub earlier_sites: Vec<NodeId>,
    pub unserved: &'s mut ClientSet,
    /// The clients that `choose_clients` listed last, each with the loss of its path.
    pub chosen: Vec<(DemandId, PathLoss)>,
}

impl<'s, 'a> Workbench<'s, 'a> {
    pub fn new(
        mut editor: Editor<'s, 'a>,
        scratch: &'s mut Scratch,
        terms: Terms<'s>,
        window: Window,
        contents: &'s Contents,
    ) -> Self {
        let state = &*editor.state;
        let routers = contents.sites.iter().filter(|&&site| state.is_router(site)).count();
        let prices = Prices::new(state, &terms, &contents.clients, routers, &mut scratch.tags);
        let had_router = |site: &NodeId| state.earlier.is_some_and(|earlier| earlier.plan.routers.contains_key(site));
        let (network, earlier_sites) = (state.network, contents.sites.iter().copied().filter(had_router).collect());
        editor.spares_air = prices.foresight().is_some();
        let mut bench = Self {
            editor,
            network,
            objective: terms.objective,
            window,
            contents,
            most_new_gateways: terms.most_new_gateways,
            tariffs: Tariffs::new(prices.foresight()),
            prices,
            routers: Vec::new(),
            gateways: Vec::new(),
            earlier_sites,
            unserved: &mut scratch.unserved,
            chosen: Vec::new(),
        };
        bench.list_anew();
        bench
    }

    #[inline]
    pub fn state(&self) -> &State<'a> {
        self.editor.state
    }

    /// Makes the lists afresh, as is needed after any commit but those of `commit`.
    pub fn list_anew(&mut self) {
        let (state, sites) = (&*self.editor.state, self.contents.sites.iter().copied());
        self.routers = sites.clone().filter(|&site| state.is_router(site)).collect();
        self.gateways = sites.filter(|&site| state.is_gateway(site) && state.is_bought(site)).collect();
        self.unserved.clear();
        for &client in self.contents.clients.iter().filter(|&&client| state.serving(client).is_none()) {
            self.unserved.insert(client);
        }
        self.tariffs.forget_all();
        self.editor.state.work += (self.contents.sites.len() + self.contents.clients.len()) as u64 / 2;
    }

    /// Whether the edits lose no more than `threshold`, overload included. If not, the only way on is to roll back.
    #[inline]
    pub fn settle(&mut self, threshold: f64) -> bool {
        let (prices, objective) = (&self.prices, self.objective);
        let most_relief = if prices.is_elastic() { f64::MAX } else { prices.of_strain(self.editor.state.overload()) };
        self.editor.state.settle(|trees| {
            let spare =
                threshold + gain_of_edits(trees, prices, objective) - *CHANGE_ENERGY * trees.added_changes() as f64;
            (spare >= -most_relief).then(|| prices.tolerance(spare))
        })
    }

    /// Commits edits that have been settled, and keeps the lists up to date.
    pub fn commit(&mut self) {
        let state = &*self.editor.state;
        for &(site, before) in state.edited() {
            let now = state.equipment(site);
            if before.equipment == now {
                continue;
            }
            for (equipment, list) in [(Equipment::Router, &mut self.routers), (Equipment::Gateway, &mut self.gateways)]
            {
                if now == Some(equipment) {
                    list.push(site);
                } else if before.equipment == Some(equipment)
                    && let Some(place) = list.iter().position(|&other| other == site)
                {
                    list.swap_remove(place);
                }
            }
        }
        for edit in state.client_edits() {
            match (edit.before, edit.after) {
                (None, Some(_)) => self.unserved.remove(edit.client),
                (Some(_), None) if self.prices.of(edit.client) > 0.0 => self.unserved.insert(edit.client),
                _ => {}
            }
        }
        self.tariffs.forget(state.changed());
        self.editor.state.commit();
    }

    /// The price of the clients that the edits win, less their spending.
    pub fn gain_of_edits(&self) -> f64 {
        gain_of_edits(self.state(), &self.prices, self.objective)
    }

    /// The same measure of a whole plan, to audit the other by.
    pub fn gain_of_plan(&self, trees: &Trees) -> f64 {
        let served = self.contents.clients.iter().filter(|&&client| trees.serving(client).is_some());
        served.map(|&client| self.prices.of(client)).sum::<f64>() - self.objective.spending_of_plan(trees)
    }

    #[inline]
    pub fn spending_on(&self, site: NodeId, equipment: Equipment) -> f64 {
        self.objective.spending_on(self.network, site, equipment)
    }

    #[inline]
    pub fn contains(&self, site: NodeId) -> bool {
        self.window.contains(self.network.sites[site].at)
    }

    /// Whether the site is in the window and empty, and a plan can buy this there.
    #[inline]
    pub fn is_free(&self, site: NodeId, equipment: Equipment) -> bool {
        self.state().is_free(site, equipment) && self.contains(site)
    }

    /// Whether it is a router of the window that need not stay where it is.
    pub fn is_movable(&self, node: NodeId) -> bool {
        self.state().is_router(node) && !self.network.sites[node].is_fixed && self.contains(node)
    }

    fn aims_at_overload(&mut self) -> bool {
        !self.prices.is_elastic() && !self.state().is_valid() && self.editor.dice.chance(*AIMS_AT_OVERLOAD)
    }

    /// A station that is overloaded, or whose traffic has a part in that.
    fn pick_overloaded(&mut self) -> Option<NodeId> {
        let (state, dice) = (&*self.editor.state, &mut self.editor.dice);
        let index = dice.below(state.overloaded().count());
        let Some(index) = index.checked_sub(state.accounts.overloaded().len()) else {
            return state.overloaded().nth(index);
        };
        let holder = state.rules.overloaded().nth(index)?;
        let contributor = if dice.chance(0.5) { dice.pick(&state.rules.air.contributors(holder)) } else { None };
        Some(contributor.unwrap_or(holder).0)
    }

    /// A router of the window. While refining with overload, it is often one that has a part in that.
    pub fn pick_router(&mut self) -> Option<NodeId> {
        if !self.aims_at_overload() {
            return self.editor.dice.pick(&self.routers);
        }
        let station = self.pick_overloaded()?;
        let router = match self.editor.dice.below(4) {
            0 => self.state().parent(station)?,
            1 => self.editor.random_child(station)?,
            _ => station,
        };
        (self.state().is_router(router) && self.contains(router)).then_some(router)
    }

    pub fn pick_movable_router(&mut self) -> Option<NodeId> {
        self.pick_router().filter(|&router| !self.network.sites[router].is_fixed)
    }

    /// A station whose clients are worth changing. A gateway's matter only where they take air from others.
    pub fn pick_station(&mut self) -> Option<NodeId> {
        if !self.network.counts_access_air() || self.editor.dice.chance(0.5) {
            return self.pick_router();
        }
        if self.aims_at_overload() {
            return self.pick_overloaded().filter(|&station| self.contains(station));
        }
        let client = self.editor.dice.pick(&self.contents.clients)?;
        self.editor.dice.pick(self.editor.state.stations_in_range(client)).map(|(station, _)| station)
    }

    /// A site that could serve the client. Where congestion is foreseen, it is likely to be a near one.
    #[inline]
    pub fn pick_site_for(&mut self, client: DemandId) -> Option<NodeId> {
        let (sites, losses) = (&self.network.covered_by[client], self.network.covered_by.losses(client));
        let draws =
            if self.tariffs.are_foreseen() && self.network.counts_access_air() { *SITES_DRAWN as usize } else { 1 };
        let places = (0..draws).map(|_| self.editor.dice.below(sites.len()));
        sites.get(places.min_by_key(|&place| losses.get(place).map(|loss| loss[0]))?).copied()
    }

    /// An unserved client, and a free site that could serve it.
    pub fn pick_site_for_unserved(&mut self) -> Option<(DemandId, NodeId)> {
        let client = self.editor.dice.pick(self.unserved)?;
        let site = self.pick_site_for(client)?;
        self.is_free(site, Equipment::Router).then_some((client, site))
    }
}

#[inline]
fn gain_of_edits(trees: &Trees, prices: &Prices, objective: &Objective) -> f64 {
    prices.won_by_edits(trees) - objective.spending_of_edits(trees)
}
