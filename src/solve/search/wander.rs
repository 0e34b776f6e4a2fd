//! Annealing a whole city in rounds, in which overload is charged for and may last.
//!
//! As in a sweep, the windows of a batch start from one plan and are merged in a fixed order. But each hands back where
//! it ends, not the best that it met, so that all the windows together are one long cooling.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::anneal::Annealer;
use super::sweep::{MAX_WORKERS, Worker, take_apart};
use super::{Aim, Climate, Search, Window, Workbench};
use crate::solve::rules::Tolerance;
use crate::solve::tuning::TUNING;

impl<'a> Search<'a> {
    /// Before each round, `steer` gives the price of value and the climate, or `None` to end. May leave overload.
    pub fn wander(&mut self, work_per_router: u64, mut steer: impl FnMut(&Self) -> Option<(f64, Climate)>) {
        let mut workers = self.workers(MAX_WORKERS);
        while let Some((price, climate)) = steer(self).filter(|_| !self.stop.is_due()) {
            self.goal.aim = Aim::Priced { price };
            let mut windows = self.tile(TUNING.elastic.window_routers);
            windows.shuffle(&mut self.rng);
            while !windows.is_empty() && !self.stop.is_due() {
                self.wander_batch(take_apart(&mut windows, 0.0), climate, work_per_router, &mut workers);
            }
        }
        workers.iter_mut().for_each(|worker| self.counts.take_from(&mut worker.counts));
        self.take_over_from(workers);
    }

    fn wander_batch(
        &mut self,
        mut batch: Vec<Window>,
        climate: Climate,
        work_per_router: u64,
        workers: &mut [Worker<'a>],
    ) {
        batch.sort_by_key(|window| Reverse(window.size));
        let (first_seed, next, goal) = (self.rng.random::<u64>(), AtomicUsize::new(0), &self.goal);
        // The gateways that may yet be opened are shared out, so that the patches do not together open too many.
        let open = self.state.totals().new_gateways;
        let room = self.state.network.problem.instance.limits.max_new_gateways as i64 - open;
        let work = |worker: &mut Worker<'a>| {
            let mut results = Vec::new();
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(window) = batch.get(index)
            {
                let seed = first_seed.wrapping_add(index as u64);
                let bench = Workbench::new(&mut worker.state, goal, window, seed, &mut worker.prices);
                let share = (room + (batch.len() - 1 - index) as i64) / batch.len() as i64;

                results.push((
                    index,
                    Annealer::new(bench.elastic(open + share), &mut worker.counts).wander(climate, work_per_router),
                ));
            }
            results
        };
        let mut patches: Vec<_> = workers.par_iter_mut().flat_map_iter(work).collect();
        patches.sort_by_key(|(index, _)| *index);
        patches.retain(|(_, patch)| {
            let applies = self.state.apply(patch);
            self.state.keep_if(applies, Tolerance::ANY)
        });
        for worker in workers {
            for (_, patch) in &patches {
                let applies = worker.state.apply(patch);
                assert!(
                    worker.state.keep_if(applies, Tolerance::ANY),
                    "a patch that fits the plan must fit its copies"
                );
            }
        }
    }
}
