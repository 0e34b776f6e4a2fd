//! Simulated annealing in one window.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;

use super::goal::Rank;
use super::prices::Prices;
use super::{Editor, Goal, Window};
use crate::model::{DemandId, NodeId, Uplink};
use crate::solve::state::{Edit, Patch, State};

/// In typical routers, at the start of a search and at its end.
const TEMPERATURE: (f64, f64) = (0.06, 0.033);
/// Prices move after each epoch.
const MOVES_PER_EPOCH_AND_ROUTER: usize = 5;

/// How long to search a window.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// In the units of `State::take_work`.
    pub work_per_router: u64,
    /// Stop as soon as every client in the window is served.
    pub until_served: bool,
}

pub struct Annealer<'s, 'a> {
    pub(super) editor: Editor<'s, 'a>,
    pub(super) goal: &'s Goal,
    pub(super) window: &'s Window,
    pub(super) prices: Prices<'s>,
    pub(super) routers: Vec<NodeId>,
    /// Scratch space for the moves.
    pub(super) sole: Vec<DemandId>,
    /// Where the earlier plan has routers in the window.
    pub(super) earlier_sites: Vec<NodeId>,
    pub(super) clients: Vec<DemandId>,
    pub(super) unserved: Vec<DemandId>,
    /// What each thing that has changed was at the start.
    first_uplinks: FxHashMap<NodeId, Option<Uplink>>,
    first_serving: FxHashMap<DemandId, Option<NodeId>>,
}

impl<'s, 'a> Annealer<'s, 'a> {
    pub fn new(
        state: &'s mut State<'a>,
        goal: &'s Goal,
        window: &'s Window,
        seed: u64,
        prices: &'s mut Vec<f64>,
    ) -> Self {
        let (mut routers, clients) = window.contents(state);
        let earlier_sites = routers
            .iter()
            .copied()
            .filter(|site| state.earlier().is_some_and(|plan| plan.routers.contains_key(site)))
            .collect();
        routers.retain(|&node| state.is_router(node));
        Self {
            prices: Prices::new(state, goal, &clients, routers.len(), prices),
            unserved: clients.iter().copied().filter(|&client| state.serving(client).is_none()).collect(),
            editor: Editor { state, rng: Xoshiro256PlusPlus::seed_from_u64(seed) },
            goal,
            window,
            routers,
            earlier_sites,
            sole: Vec::new(),
            clients,
            first_uplinks: FxHashMap::default(),
            first_serving: FxHashMap::default(),
        }
    }

    /// Returns the best valid plan met, as a patch, and leaves the state as it was found.
    pub fn run(mut self, effort: Effort, should_stop: &(dyn Fn() -> bool + Sync)) -> (Rank, Patch) {
        let mut best = (self.goal.rank(self.editor.state.totals()), Patch::default());
        let size = self.window.size.max(4);
        let (moves_per_epoch, budget) = (MOVES_PER_EPOCH_AND_ROUTER * size, effort.work_per_router * size as u64);
        // Looking a move over takes longer the more clients a router has.
        let work_per_move = (8 + self.clients.len() / size) as u64;
        // A long search can afford to be livelier.
        let pace = (effort.work_per_router as f64 / 2.8e5).clamp(1.0, 2.2);
        let mut work = 0;
        self.editor.state.take_work();
        'search: while work < budget && !should_stop() {
            let progress = work as f64 / budget as f64;
            let temperature = (TEMPERATURE.0 + (TEMPERATURE.1 - TEMPERATURE.0) * progress) * (0.4 + 0.6 * pace);
            let mut valid_moves = 0;
            // Taking an equal plan once an epoch lets the search drift across plateaus.
            let mut takes_equal = true;
            for _ in 0..moves_per_epoch {
                if effort.until_served && self.unserved.is_empty() && self.editor.state.overload() == 0 {
                    break 'search;
                }
                let has_moved = self.step(temperature);
                if self.editor.state.overload() == 0 {
                    valid_moves += 1;
                    let rank = self.goal.rank(self.editor.state.totals());
                    if has_moved && (rank > best.0 || rank == best.0 && takes_equal) {
                        (best, takes_equal) = ((rank, self.changes()), false);
                    }
                }
            }
            self.prices.adjust(
                self.editor.state,
                self.goal,
                f64::from(valid_moves) / moves_per_epoch as f64,
                progress,
                pace,
            );
            work += self.editor.state.take_work() + work_per_move * moves_per_epoch as u64;
        }
        let undo = self.changes().reversed();
        let is_restored = self.editor.state.apply(&undo);
        assert!(
            self.editor.state.keep_if(is_restored, 0),
            "undoing a search must give back the valid plan it began with"
        );
        best
    }

    /// One move, kept or rolled back. Its threshold is drawn first, so that most are dismissed cheaply.
    fn step(&mut self, temperature: f64) -> bool {
        let threshold = -temperature * f64::from((1.0 - self.editor.rng.random::<f32>()).ln());
        let before = self.editor.state.totals();
        let allowance = threshold + self.prices.of_overload(self.editor.state.overload());
        if self.propose(allowance).is_some() {
            let after = self.editor.state.totals();
            let energy = self.goal.spending(after.cost - before.cost, after.routers - before.routers)
                + 0.4 * (after.changes - before.changes) as f64
                + self.price_of_newly_unserved();
            if energy <= allowance && self.editor.state.settle(self.prices.tolerance(allowance - energy)) {
                self.record_move();
                self.editor.state.commit();
                return true;
            }
        }
        if !self.editor.state.journal().is_empty() {
            self.editor.state.roll_back();
        }
        false
    }

    fn price_of_newly_unserved(&self) -> f64 {
        let state = &self.editor.state;
        let price = |edit: &Edit| match *edit {
            Edit::Served(client, None, _) => -self.prices.of(client),
            Edit::Served(client, _, None) => self.prices.of(client),
            _ => 0.0,
        };
        state.journal().iter().map(price).sum()
    }

    fn record_move(&mut self) {
        let state = &self.editor.state;
        for &edit in state.journal() {
            match edit {
                Edit::Opened(site) => self.routers.push(site),
                Edit::Closed(site) => self.routers.retain(|&router| router != site),
                Edit::Linked(child, before) => drop(self.first_uplinks.entry(child).or_insert(before)),
                Edit::Served(client, before, after) => {
                    self.first_serving.entry(client).or_insert(before);
                    if before.is_none() {
                        self.unserved.retain(|&other| other != client);
                    } else if after.is_none() && self.prices.of(client) > 0.0 {
                        self.unserved.push(client);
                    }
                }
            }
        }
    }

    fn changes(&self) -> Patch {
        let state = &self.editor.state;
        let uplinks = self.first_uplinks.iter().map(|(&node, &first)| (node, first, state.uplink(node)));
        let serving = self.first_serving.iter().map(|(&client, &first)| (client, first, state.serving(client)));
        Patch {
            uplinks: uplinks.filter(|(_, first, now)| first != now).collect(),
            serving: serving.filter(|(_, first, now)| first != now).collect(),
        }
    }
}
