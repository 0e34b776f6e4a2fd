//! Copies of a plan, one for each thread, on which the windows of a batch are searched at once.
//!
//! All windows of a batch start from the same plan, each has its own seed, and their patches are merged in a fixed
//! order. So no result depends on the number of threads.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::annealer::Annealer;
use crate::solve::editor::Editor;
use crate::solve::moves::MoveCounts;
use crate::solve::rules::Tolerance;
use crate::solve::state::{Patch, State};
use crate::solve::workbench::{Scratch, Terms, Window, Workbench};

/// Each copy of the state takes memory, and a batch seldom has work for more.
const MOST_WORKERS: usize = 16;

pub struct Worker<'a> {
    pub state: State<'a>,
    scratch: Scratch,
    counts: MoveCounts,
}

impl Worker<'_> {
    /// Lets `search` anneal the window, and gives what it changed. The worker's plan is left as it was.
    pub fn search(&mut self, terms: Terms, window: Window, seed: u64, search: impl FnOnce(&mut Annealer)) -> Patch {
        let contents = window.contents(&self.state, terms.objective);
        self.state.begin_trial();
        let bench = Workbench::new(Editor::new(&mut self.state, seed), &mut self.scratch, terms, window, &contents);
        search(&mut Annealer::new(bench, &mut self.counts));
        let patch = self.state.trial_patch();
        self.state.revert_trial();
        patch
    }
}

pub struct Pool<'a>(Vec<Worker<'a>>);

impl<'a> Pool<'a> {
    /// It is for batches of at most `most_jobs`.
    pub fn new(state: &State<'a>, most_jobs: usize) -> Self {
        let worker =
            |_| Worker { state: state.clone(), scratch: Scratch::new(state.network), counts: MoveCounts::default() };
        Self((0..rayon::current_num_threads().min(MOST_WORKERS).min(most_jobs)).map(worker).collect())
    }

    /// Does each of so many jobs once, and gives the results in their order.
    pub fn run<T: Send>(&mut self, jobs: usize, job: impl Fn(usize, &mut Worker<'a>) -> T + Sync) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let work = |worker: &mut Worker<'a>| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            Vec::from_iter(indices.take_while(|&index| index < jobs).map(|index| (index, job(index, worker))))
        };
        let mut results: Vec<_> = self.0.par_iter_mut().flat_map_iter(work).collect();
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Brings every copy up to date with what the plan has taken.
    pub fn follow(&mut self, patch: &Patch) {
        self.0.par_iter_mut().for_each(|worker| {
            assert!(
                worker.state.keep_patch(patch, Tolerance::ANY, |_| true),
                "a patch that fits the plan fits its copies"
            );
        });
    }

    pub fn hand_in(self, counts: &mut MoveCounts) {
        self.0.iter().for_each(|worker| counts.add(&worker.counts));
    }
}

/// Takes out windows that are at least `gap_m` from each other, those with the most work first.
pub fn take_batch(windows: &mut Vec<Window>, gap_m: f64) -> Vec<Window> {
    let mut batch: Vec<Window> = Vec::new();
    windows.retain(|window| {
        let is_apart = batch.iter().all(|other| other.gap_m(window) >= gap_m);
        if is_apart {
            batch.push(*window);
        }
        !is_apart
    });
    batch.sort_by_key(|window| Reverse((window.size as f64 * window.work_share) as usize));
    batch
}
