//! Copies of a plan, one for each thread, on which the windows of a batch are searched at once.
//!
//! All start from the same plan, and each window has its own seed, so no result depends on the number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::anneal::Annealer;
use super::{Goal, Window, Workbench};
use crate::solve::moves::MoveCounts;
use crate::solve::rules::Tolerance;
use crate::solve::state::{Patch, State};

/// Each copy of the state takes memory, and a batch seldom has work for more.
const MAX_WORKERS: usize = 16;

pub struct Worker<'a> {
    state: State<'a>,
    prices: Vec<f64>,
    counts: MoveCounts,
}

impl<'a> Worker<'a> {
    pub fn annealer<'s>(
        &'s mut self,
        goal: &'s Goal,
        window: &'s Window,
        seed: u64,
        set_up: impl FnOnce(Workbench<'s, 'a>) -> Workbench<'s, 'a>,
    ) -> Annealer<'s, 'a> {
        Annealer::new(set_up(Workbench::new(&mut self.state, goal, window, seed, &mut self.prices)), &mut self.counts)
    }
}

pub struct Crew<'a>(Vec<Worker<'a>>);

impl<'a> Crew<'a> {
    /// For batches of at most `most_jobs`.
    pub fn new(state: &State<'a>, most_jobs: usize) -> Self {
        let prices = vec![0.0; state.network.clients.len()];
        let worker = |_| Worker { state: state.clone(), prices: prices.clone(), counts: MoveCounts::default() };
        Self((0..rayon::current_num_threads().min(MAX_WORKERS).min(most_jobs)).map(worker).collect())
    }

    /// Does each of so many jobs once, and gives the results in their order. A job leaves its worker's plan as it was.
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

    /// Brings every copy up to date with the patches that the plan has taken.
    pub fn follow(&mut self, patches: &[Patch]) {
        self.0.par_iter_mut().for_each(|worker| {
            for patch in patches {
                let applies = worker.state.apply(patch);
                assert!(worker.state.keep_if(applies, Tolerance::ANY), "a patch that fits the plan fits its copies");
            }
        });
    }

    pub fn hand_in(self, counts: &mut MoveCounts) {
        self.0.into_iter().for_each(|mut worker| counts.take_from(&mut worker.counts));
    }
}
