//! Searching many windows at once, with a result that does not depend on the number of threads.
//!
//! The windows of a batch are all searched from the same plan, each on a copy of the state. Their patches are
//! then applied in a fixed order, and one that clashes with an earlier one, or overloads a link, is dropped.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::anneal::Annealer;
use super::{Editor, Effort, Goal, Kick, Rank, Stop, Window, Workbench};
use crate::solve::moves::MoveCounts;
use crate::solve::rules::Tolerance;
use crate::solve::state::{Patch, State};

/// Each copy of the state takes memory, and a batch seldom has work for more.
pub(super) const MAX_WORKERS: usize = 16;

#[derive(Clone)]
pub struct Search<'a> {
    /// Valid at all times, once repaired.
    pub state: State<'a>,
    pub goal: Goal,
    pub stop: Stop<'a>,
    pub counts: MoveCounts,
    pub(super) rng: Xoshiro256PlusPlus,
}

pub(super) struct Worker<'a> {
    pub state: State<'a>,
    pub prices: Vec<f64>,
    pub counts: MoveCounts,
}

impl<'a> Search<'a> {
    pub fn new(state: State<'a>, seed: u64, stop: Stop<'a>) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { goal: Goal::serve_most(&state), state, stop, counts: MoveCounts::default(), rng }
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
        Editor { minds_air: false, state: &mut self.state, rng: Xoshiro256PlusPlus::seed_from_u64(self.rng.random()) }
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
        let mut workers = self.workers(total.max(2));
        windows.shuffle(&mut self.rng);
        while !windows.is_empty() && !self.stop.is_due() {
            let mut batch = take_apart(&mut windows, network.problem.profile.backhaul.interference_reach_m());
            if let [lone] = batch[..] {
                // A second try with another seed keeps a second core busy.
                batch.push(lone);
            }
            let batch = batch.into_iter().map(|window| (window, Kick::default())).collect();
            let mut patches = self.search_batch(batch, effort, &mut workers);
            patches.retain(|patch| self.merge(patch));
            workers.par_iter_mut().for_each(|worker| {
                for patch in &patches {
                    let applies = worker.state.apply(patch);
                    assert!(
                        worker.state.keep_if(applies, Tolerance::NONE),
                        "a patch that fits the plan must fit its copies"
                    );
                }
            });
            progress(1.0 - windows.len() as f64 / total as f64);
        }
        self.take_over_from(workers);
    }

    /// The workers must hold this plan. One's copy takes its place, for the sight lines that it has worked out.
    pub(super) fn take_over_from(&mut self, workers: Vec<Worker<'a>>) {
        if let Some(worker) = workers.into_iter().next() {
            self.state = worker.state;
        }
    }

    /// Searches each window from its kick, and keeps those that end better than they began. Returns their patches.
    pub fn try_kicks(&mut self, trials: Vec<(Window, Kick)>, effort: Effort) -> Vec<Patch> {
        let mut workers = self.workers(trials.len());
        let mut patches = self.search_batch(trials, effort, &mut workers);
        patches.retain(|patch| self.merge(patch));
        patches
    }

    pub(super) fn workers(&self, most: usize) -> Vec<Worker<'a>> {
        let prices = vec![0.0; self.state.network.clients.len()];
        let worker = |_| Worker { state: self.state.clone(), prices: prices.clone(), counts: MoveCounts::default() };
        (0..rayon::current_num_threads().min(MAX_WORKERS).min(most)).map(worker).collect()
    }

    /// The patches found, best first.
    fn search_batch(
        &mut self,
        mut batch: Vec<(Window, Kick)>,
        effort: Effort,
        workers: &mut [Worker<'a>],
    ) -> Vec<Patch> {
        batch.sort_by_key(|(window, _)| Reverse(window.size));
        let (first_seed, next) = (self.rng.random::<u64>(), AtomicUsize::new(0));
        let (goal, stop) = (&self.goal, self.stop);
        let work = |worker: &mut Worker<'a>| {
            let mut results = Vec::new();
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some((window, kick)) = batch.get(index)
            {
                let seed = first_seed.wrapping_add(index as u64);
                let bench = Workbench::new(&mut worker.state, goal, window, seed, &mut worker.prices);
                results.push((index, Annealer::new(bench, &mut worker.counts).run(kick, effort, stop)));
            }
            results
        };
        let mut results: Vec<_> = workers.par_iter_mut().flat_map_iter(work).collect();
        workers.iter_mut().for_each(|worker| self.counts.take_from(&mut worker.counts));
        results.sort_by_key(|(index, (rank, _))| (Reverse(*rank), *index));
        results.into_iter().map(|(_, (_, patch))| patch).filter(|patch| !patch.is_empty()).collect()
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
