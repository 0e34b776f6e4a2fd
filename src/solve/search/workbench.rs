//! One window under search: what the moves pick from, price by and edit with.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::client_set::ClientSet;
use super::prices::Prices;
use super::{Editor, Goal, Window};
use crate::model::{DemandId, Equipment, NodeId};
use crate::network::Network;
use crate::solve::state::State;
use crate::solve::trees::{Edit, Trees};
use crate::solve::tuning::TUNING;

pub struct Workbench<'s, 'a> {
    pub editor: Editor<'s, 'a>,
    pub network: &'a Network<'a>,
    pub goal: &'s Goal,
    pub window: &'s Window,
    pub prices: Prices<'s>,
    pub routers: Vec<NodeId>,
    pub new_gateways: Vec<NodeId>,
    /// Where the earlier plan has routers in the window.
    pub earlier_sites: Vec<NodeId>,
    /// Those that are sought, and that a station in the window could serve.
    pub clients: Vec<DemandId>,
    pub unserved: ClientSet,
    /// Of the station last given to `list_sole_clients`.
    pub sole: Vec<DemandId>,

    /// The most new gateways that the plan may have while this window is searched.
    pub most_new_gateways: i64,
}

impl<'s, 'a> Workbench<'s, 'a> {
    /// `prices` is zero for every client of the city, and is left so.
    pub fn new(
        state: &'s mut State<'a>,
        goal: &'s Goal,
        window: &'s Window,
        seed: u64,
        prices: &'s mut Vec<f64>,
    ) -> Self {
        let (nodes, clients) = window.contents(state, goal);
        let having = |test: &dyn Fn(NodeId) -> bool| Vec::from_iter(nodes.iter().copied().filter(|&node| test(node)));
        let most_new_gateways = state.network.problem.instance.limits.max_new_gateways as i64;
        let routers = having(&|node| state.is_router(node));
        Self {
            prices: Prices::new(state, goal, &clients, routers.len(), prices),
            new_gateways: having(&|node| state.is_bought(node) && state.is_gateway(node)),
            earlier_sites: having(&|site| {
                state.earlier.is_some_and(|earlier| earlier.plan.routers.contains_key(&site))
            }),
            unserved: clients.iter().copied().filter(|&client| state.serving(client).is_none()).collect(),
            network: state.network,
            editor: Editor {
                is_elastic: false,
                insists_on_feeders: false,
                state,
                rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            },
            goal,
            window,
            routers,
            clients,
            sole: Vec::new(),
            most_new_gateways,
        }
    }

    /// For a search in which overload may last, and the plan may have this many new gateways.
    pub fn elastic(mut self, most_new_gateways: i64, favours: &[f64]) -> Self {
        if !favours.is_empty() {
            self.prices.favour(self.network, favours);
        }
        (self.editor.is_elastic, self.most_new_gateways) = (true, most_new_gateways);
        self
    }

    pub fn state(&self) -> &State<'a> {
        self.editor.state
    }

    /// Keeps the lists up to date with an edit that is about to be committed.
    #[inline]
    pub fn note(&mut self, edit: Edit) {
        match edit {
            Edit::Opened(site, Equipment::Router) => self.routers.push(site),
            Edit::Opened(site, Equipment::Gateway) => self.new_gateways.push(site),
            Edit::Closed(site, Equipment::Router) => self.routers.retain(|&other| other != site),
            Edit::Closed(site, Equipment::Gateway) => self.new_gateways.retain(|&other| other != site),
            Edit::Served(client, None, _) => self.unserved.remove(client),
            Edit::Served(client, _, None) if self.prices.of(client) > 0.0 => self.unserved.insert(client),
            Edit::Served(..) | Edit::Linked(..) | Edit::Backed(..) | Edit::Tuned(..) | Edit::Fitted(..) => {}
        }
    }

    /// What the edits not yet committed gain: the price of the clients won, less the spending.
    pub fn gain_of_edits(&self) -> f64 {
        let gain = |edit: &Edit| match *edit {
            Edit::Served(client, None, _) => self.prices.of(client),
            Edit::Served(client, _, None) => -self.prices.of(client),
            other => -self.goal.spending_by(self.network, other),
        };
        self.state().journal().iter().map(gain).sum::<f64>() - self.goal.spending_on_extras(self.state().added_extras())
    }

    /// The same measure of a whole plan, to audit the other by.
    pub fn gain_of_plan(&self, trees: &Trees) -> f64 {
        let served = self.clients.iter().filter(|&&client| trees.serving(client).is_some());

        served.map(|&client| self.prices.of(client)).sum::<f64>() - self.goal.spending_of(trees)
    }

    #[inline]
    pub fn is_free(&self, site: NodeId, equipment: Equipment) -> bool {
        self.editor.is_free(site, equipment) && self.window.contains(self.network.node(site).at)
    }

    /// Whether it is a router of the window that need not stay where it is.
    pub fn is_movable(&self, node: NodeId) -> bool {
        let site = self.network.node(node);
        self.state().is_router(node) && !site.must_have_station() && self.window.contains(site.at)
    }

    /// A router of the window; while there is overload, often one that has a part in it.
    pub fn pick_router(&mut self) -> Option<NodeId> {
        if self.editor.is_elastic || self.state().is_valid() || !self.editor.chance(TUNING.moves.aims_at_overload) {
            return self.editor.pick(&self.routers);
        }
        let index = self.editor.below(self.state().overloaded().count());
        let mut router = self.state().overloaded().nth(index)?;
        if self.editor.chance(0.5) {
            router = self.editor.pick(&self.state().contributors(router)).unwrap_or(router);
        }
        let router = match self.editor.below(4) {
            0 => self.state().parent(router)?,
            1 => self.editor.random_child(router)?,
            _ => router,
        };
        (self.state().is_router(router) && self.window.contains(self.network.node(router).at)).then_some(router)
    }

    /// A station with clients, gateways too, by how many it has; while there is overload, often one that is overloaded.
    pub fn pick_busy_station(&mut self) -> Option<NodeId> {
        if !self.editor.is_elastic && !self.state().is_valid() && self.editor.chance(TUNING.moves.aims_at_overload) {
            let index = self.editor.below(self.state().overloaded().count());
            return self
                .state()
                .overloaded()
                .nth(index)
                .filter(|&station| self.window.contains(self.network.node(station).at));
        }
        let client = self.editor.pick(&self.clients)?;
        self.state().serving(client)
    }

    /// One whose clients are worth changing. A gateway's matter only where they take air from others.
    pub fn pick_station(&mut self) -> Option<NodeId> {
        if self.network.counts_access_air() && self.editor.chance(0.5) {
            self.pick_busy_station()
        } else {
            self.pick_router()
        }
    }

    pub fn pick_movable_router(&mut self) -> Option<NodeId> {
        self.pick_router().filter(|&router| !self.network.node(router).must_have_station())
    }

    /// An unserved client, and a free site that could serve it.
    pub fn pick_site_for_unserved(&mut self) -> Option<(DemandId, NodeId)> {
        let client = self.editor.pick(&self.unserved)?;
        let site = self.editor.pick(&self.network.covered_by[client])?;
        self.is_free(site, Equipment::Router).then_some((client, site))
    }

    #[inline]
    pub fn spending_on(&self, site: NodeId, equipment: Equipment) -> f64 {
        self.goal.spending_on(self.network, site, equipment)
    }

    /// The most that a station at this free site gains: the unserved clients in its range, less its cost.
    #[inline(always)]
    pub fn gain_at(&self, site: NodeId, equipment: Equipment) -> f64 {
        let gain =
            |&client: &DemandId| self.prices.of(client) * f64::from(u8::from(self.state().serving(client).is_none()));
        let won = if self.unserved.is_empty() { 0.0 } else { self.network.covers[site].iter().map(gain).sum() };
        won - self.spending_on(site, equipment)
    }

    /// Lists in `sole` the clients that only this station can serve.
    pub fn list_sole_clients(&mut self, station: NodeId) {
        let state = &*self.editor.state;
        self.sole.clear();
        let is_sole =
            |&&client: &&DemandId| (state.cover_count(client) == 1) & (state.serving(client) == Some(station));
        self.sole.extend(state.network.covers[station].iter().filter(is_sole));
    }

    /// The most that removing the station gains, whose sole clients were listed last.
    pub fn gain_of_removing(&self, station: NodeId, equipment: Equipment) -> f64 {
        self.spending_on(station, equipment) + self.extras_at_stake(station)
            - self.sole.iter().map(|&client| self.prices.of(client)).sum::<f64>()
    }

    /// Its own, and as much again for the radios that face it.
    #[inline]
    fn extras_at_stake(&self, station: NodeId) -> f64 {
        2.0 * self.goal.spending_on_extras(self.state().extras(station))
    }

    /// The most that moving it to a free site gains.
    #[inline]
    pub fn gain_of_moving(&self, station: NodeId, site: NodeId, equipment: Equipment) -> f64 {
        let loss = |&client: &DemandId| {
            self.prices.of(client) * f64::from(u8::from(!self.network.can_take_over(site, client)))
        };
        self.gain_at(site, equipment) + self.spending_on(station, equipment) - self.sole.iter().map(loss).sum::<f64>()
    }
}
