//! Annealing a whole city in rounds, in which overload is charged for and may last.
//!
//! As in a sweep, the windows of a batch start from one plan and are merged in a fixed order. But each hands back where
//! it ends, not the best that it met, so that all the windows together are one long cooling.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::crew::Crew;
use super::sweep::take_apart;
use super::{Aim, Climate, Search, Window};
use crate::solve::rules::Tolerance;
use crate::solve::tuning::TUNING;

impl<'a> Search<'a> {
    /// Before each round, `steer` gives the price of value and the climate, or `None` to end. May leave overload.
    pub fn wander(&mut self, work_per_router: u64, mut steer: impl FnMut(&Self) -> Option<(f64, Climate)>) {
        let (mut crew, mut favours) = (Crew::new(&self.state, usize::MAX), vec![1.0; self.state.network.owed.len()]);
        while let Some((price, climate)) = steer(self).filter(|_| !self.stop.is_due()) {
            self.goal.aim = Aim::Priced { price };
            let mut windows = self.tile(TUNING.elastic.window_routers);
            windows.shuffle(&mut self.rng);
            while !windows.is_empty() && !self.stop.is_due() {
                self.wander_batch(take_apart(&mut windows, 0.0), climate, work_per_router, &favours, &mut crew);
            }
            let tuning = &TUNING.districts;
            for (favour, paid) in favours.iter_mut().zip(self.state.shares_paid()) {
                let step =
                    (tuning.favour_gain * (tuning.aim - paid)).clamp(tuning.favour_steps.0, tuning.favour_steps.1);
                *favour = (*favour * libm::exp(step)).clamp(1.0, tuning.most_favour);
            }
        }
        crew.hand_in(&mut self.counts);
    }

    fn wander_batch(
        &mut self,
        mut batch: Vec<Window>,
        climate: Climate,
        work_per_router: u64,
        favours: &[f64],
        crew: &mut Crew<'a>,
    ) {
        batch.sort_by_key(|window| Reverse(window.size));
        let (first_seed, goal) = (self.rng.random::<u64>(), &self.goal);
        // The gateways that may yet be opened are shared out, so that the patches do not together open too many.
        let open = self.state.totals().new_gateways;
        let room = self.state.network.problem.instance.limits.max_new_gateways as i64 - open;
        let mut patches = crew.run(batch.len(), |index, worker| {
            let (seed, share) =
                (first_seed.wrapping_add(index as u64), (room + (batch.len() - 1 - index) as i64) / batch.len() as i64);
            worker
                .annealer(goal, &batch[index], seed, |bench| bench.elastic(open + share, favours))
                .wander(climate, work_per_router)
        });
        patches.retain(|patch| {
            let applies = self.state.apply(patch);
            self.state.keep_if(applies, Tolerance::ANY)
        });
        crew.follow(&patches);
    }
}
