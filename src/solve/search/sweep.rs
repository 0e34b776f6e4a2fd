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
use super::{Editor, Effort, Goal, Window};
use crate::solve::state::{Patch, State};

/// Each copy of the state takes memory, and a batch seldom has work for more.
const MAX_WORKERS: usize = 16;

#[derive(Clone)]
pub struct Search<'a> {
    /// Valid at all times.
    pub state: State<'a>,
    pub goal: Goal,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    rng: Xoshiro256PlusPlus,
}

struct Worker<'a> {
    state: State<'a>,
    prices: Vec<f64>,
}

impl<'a> Search<'a> {
    pub fn new(state: State<'a>, seed: u64, should_stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { goal: Goal::serve_most(state.network), state, should_stop, rng: Xoshiro256PlusPlus::seed_from_u64(seed) }
    }

    pub fn editor(&mut self) -> Editor<'_, 'a> {
        Editor { state: &mut self.state, rng: Xoshiro256PlusPlus::seed_from_u64(self.rng.random()) }
    }

    pub fn tile(&mut self, most_routers: usize) -> Vec<Window> {
        Window::tile(&self.state, most_routers, &mut self.rng)
    }

    /// Searches every window once. `progress` hears the share done.
    pub fn sweep(&mut self, mut windows: Vec<Window>, effort: Effort, progress: &dyn Fn(f64)) {
        let (total, network) = (windows.len(), self.state.network);
        let worker = |_| Worker { state: self.state.clone(), prices: vec![0.0; network.clients.len()] };
        let mut workers: Vec<_> =
            (0..rayon::current_num_threads().min(MAX_WORKERS).min(total.max(2))).map(worker).collect();
        windows.shuffle(&mut self.rng);
        while !windows.is_empty() && !(self.should_stop)() {
            let mut batch = take_apart(&mut windows, network.problem.profile.backhaul.interference_reach_m());
            if let [lone] = batch[..] {
                // A second try with another seed keeps a second core busy.
                batch.push(lone);
            }
            batch.sort_by_key(|window| Reverse(window.size));
            let mut patches = self.search_batch(&batch, effort, &mut workers);
            patches.retain(|patch| self.merge(patch));
            workers.par_iter_mut().for_each(|worker| {
                for patch in &patches {
                    let applies = worker.state.apply(patch);
                    assert!(worker.state.keep_if(applies, 0), "a patch that fits the plan must fit its copies");
                }
            });
            progress(1.0 - windows.len() as f64 / total as f64);
        }
    }

    /// The patches found, best first.
    fn search_batch(&mut self, batch: &[Window], effort: Effort, workers: &mut [Worker<'a>]) -> Vec<Patch> {
        let (first_seed, next) = (self.rng.random::<u64>(), AtomicUsize::new(0));
        let (goal, should_stop) = (&self.goal, self.should_stop);
        let work = |worker: &mut Worker<'a>| {
            let mut results = Vec::new();
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(window) = batch.get(index)
            {
                let seed = first_seed.wrapping_add(index as u64);
                let annealer = Annealer::new(&mut worker.state, goal, window, seed, &mut worker.prices);
                results.push((index, annealer.run(effort, should_stop)));
            }
            results
        };
        let mut results: Vec<_> = workers.par_iter_mut().flat_map_iter(work).collect();
        results.sort_by_key(|(index, (rank, _))| (Reverse(*rank), *index));
        results.into_iter().map(|(_, (_, patch))| patch).filter(|patch| !patch.is_empty()).collect()
    }

    fn merge(&mut self, patch: &Patch) -> bool {
        let before = self.goal.rank(self.state.totals());
        let is_no_worse = self.state.apply(patch) && self.goal.rank(self.state.totals()) >= before;
        self.state.keep_if(is_no_worse, 0)
    }
}

/// Takes out windows that are at least `gap_m` from each other.
fn take_apart(windows: &mut Vec<Window>, gap_m: f64) -> Vec<Window> {
    let mut batch: Vec<Window> = Vec::new();
    windows.retain(|window| {
        let is_apart = batch.iter().all(|other| other.gap_m(window) >= gap_m);
        batch.extend(is_apart.then_some(*window));
        !is_apart
    });
    batch
}
