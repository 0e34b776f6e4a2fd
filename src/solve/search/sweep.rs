//! Searching many windows at once, with a result that does not depend on the number of threads.
//!
//! The windows of a batch are all searched from the same plan, each on a copy of the state. Their patches are
//! then applied in a fixed order, and one that clashes with an earlier one, or overloads a link, is dropped.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::crew::{Crew, Worker};
use super::{Editor, Effort, Goal, Kick, Rank, Stop, Window};
use crate::solve::moves::MoveCounts;
use crate::solve::rules::Tolerance;
use crate::solve::state::{Patch, State};

#[derive(Clone)]
pub struct Search<'a> {
    /// Valid at all times, once repaired.
    pub state: State<'a>,
    pub goal: Goal,
    pub stop: Stop<'a>,
    pub counts: MoveCounts,
    /// See `Editor`.
    pub insists_on_feeders: bool,
    pub(super) rng: Xoshiro256PlusPlus,
}

impl<'a> Search<'a> {
    pub fn new(state: State<'a>, seed: u64, stop: Stop<'a>) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            goal: Goal::serve_most(&state),
            state,
            stop,
            counts: MoveCounts::default(),
            insists_on_feeders: false,
            rng,
        }
    }

    /// A copy that draws other numbers, and has counted no moves.
    pub fn fork(&mut self) -> Self {
        Self {
            rng: Xoshiro256PlusPlus::seed_from_u64(self.rng.random()),
            counts: MoveCounts::default(),
            ..self.clone()
        }
    }

    pub fn editor(&mut self) -> Editor<'_, 'a> {
        Editor {
            is_elastic: false,
            insists_on_feeders: self.insists_on_feeders,
            state: &mut self.state,
            rng: Xoshiro256PlusPlus::seed_from_u64(self.rng.random()),
        }
    }

    pub fn rank(&self) -> Rank {
        self.goal.rank(self.state.totals())
    }

    pub fn is_too_large(&self) -> bool {
        self.goal.is_too_large(self.state.totals())
    }

    pub fn tile(&mut self, most_routers: usize) -> Vec<Window> {
        Window::tile(&self.state, &self.goal, most_routers, &mut self.rng)
    }

    /// Searches every window once. `progress` hears the share done.
    pub fn sweep(&mut self, mut windows: Vec<Window>, effort: Effort, progress: &dyn Fn(f64)) {
        let (total, network) = (windows.len(), self.state.network);
        let mut crew = Crew::new(&self.state, total.max(2));
        windows.shuffle(&mut self.rng);
        while !windows.is_empty() && !self.stop.is_due() {
            let mut batch = take_apart(&mut windows, network.problem.profile.backhaul.full_interference_reach_m());
            if let [lone] = batch[..] {
                // A second try with another seed keeps a second core busy.
                batch.push(lone);
            }
            let batch = batch.into_iter().map(|window| (window, Kick::default())).collect();
            self.search_batch(batch, effort, &mut crew);
            progress(1.0 - windows.len() as f64 / total as f64);
        }
        crew.hand_in(&mut self.counts);
    }

    /// Searches each window from its kick, and keeps those that end better than they began. Returns their patches.
    pub fn try_kicks(&mut self, trials: Vec<(Window, Kick)>, effort: Effort) -> Vec<Patch> {
        let mut crew = Crew::new(&self.state, trials.len());
        let patches = self.search_batch(trials, effort, &mut crew);
        crew.hand_in(&mut self.counts);
        patches
    }

    /// Merges what is found, the best first, and returns the patches that were taken.
    fn search_batch(&mut self, mut batch: Vec<(Window, Kick)>, effort: Effort, crew: &mut Crew<'a>) -> Vec<Patch> {
        batch.sort_by_key(|(window, _)| Reverse((window.size as f64 * window.attention) as usize));
        let (first_seed, goal, stop) = (self.rng.random::<u64>(), &self.goal, self.stop);
        let mut results = crew.run(batch.len(), |index, worker: &mut Worker<'a>| {
            let (window, kick) = &batch[index];
            worker.annealer(goal, window, first_seed.wrapping_add(index as u64), |bench| bench).run(kick, effort, stop)
        });
        results.sort_by_key(|(rank, _)| Reverse(*rank));
        let patches = results.into_iter().map(|(_, patch)| patch);
        let patches = Vec::from_iter(patches.filter(|patch| !patch.is_empty() && self.merge(patch)));
        crew.follow(&patches);
        patches
    }

    fn merge(&mut self, patch: &Patch) -> bool {
        let before = self.rank();
        let is_no_worse = self.state.apply(patch) && self.rank() >= before;
        self.state.keep_if(is_no_worse, Tolerance::NONE)
    }
}

/// Takes out windows that are at least `gap_m` from each other.
pub(super) fn take_apart(windows: &mut Vec<Window>, gap_m: f64) -> Vec<Window> {
    let mut batch: Vec<Window> = Vec::new();
    windows.retain(|window| {
        let is_apart = batch.iter().all(|other| other.gap_m(window) >= gap_m);
        batch.extend(is_apart.then_some(*window));
        !is_apart
    });
    batch
}
