//! The one search: simulated annealing in windows, several at a time.
//!
//! It has two phases, with the same moves. `cooling` is hot and lets overload last, so that it can choose whom to serve
//! and where the gateways are. `refining` is cool, and keeps only valid plans that rank higher.

mod annealer;
mod attention;
mod clock;
mod cooling;
mod kick;
mod pool;
mod rebuild;
mod refining;
mod scale;

#[cfg(test)]
pub use annealer::Annealer;
pub use clock::Clock;
pub use cooling::{Cooling, cool};
pub use refining::{refine, serve_again};
pub use scale::Scale;

use super::dice::Dice;
use super::editor::Editor;
use super::features;
use super::moves::MoveCounts;
use super::objective::{Objective, Rank};
use super::state::State;
use super::workbench::{Market, Window};

/// From this share of a budget, a number of routers or a target on, it is what shapes the plan.
const NEAR_LIMIT: f64 = 0.9;

pub struct Search<'a> {
    /// It is valid at all times once it is repaired, except while it cools.
    pub state: State<'a>,
    pub objective: Objective,
    pub market: Market,
    pub clock: Clock<'a>,
    /// The share of the usual work that is done.
    pub effort: f64,
    pub counts: MoveCounts,
    dice: Dice,
}

impl<'a> Search<'a> {
    pub fn new(state: State<'a>, seed: u64, clock: Clock<'a>) -> Self {
        Self {
            objective: Objective::of(&state),
            market: Market { value_price: None, quota_multipliers: vec![1.0; state.network.quotas.len()] },
            state,
            clock,
            effort: 1.0,
            counts: MoveCounts::default(),
            dice: Dice::new(seed),
        }
    }

    pub fn editor(&mut self) -> Editor<'_, 'a> {
        Editor::new(&mut self.state, self.dice.seed())
    }

    pub fn rank(&self) -> Rank {
        self.objective.rank(self.state.totals())
    }

    pub fn is_near_limit(&self) -> bool {
        self.objective.share_of_limit(self.state.totals()) > NEAR_LIMIT
    }

    /// Does the work, and takes it back if the plan ranks lower once the features have confirmed it.
    pub fn keep_unless_worse(&mut self, work: impl FnOnce(&mut Editor, &Objective)) {
        let (before, objective) = (self.rank(), self.objective);
        self.state.begin_trial();
        work(&mut self.editor(), &objective);
        features::confirm(&mut self.state);
        if self.rank() >= before && self.state.is_valid() {
            self.state.keep_trial();
        } else {
            self.state.revert_trial();
        }
    }

    /// Does work that never lowers the rank by the quick rules. Where a feature has slower rules too, the items are
    /// taken in at most so many lots, so that one which fails those does not undo all the others.
    pub fn work_through<T>(
        &mut self,
        items: &[T],
        most_lots: usize,
        mut work: impl FnMut(&mut Editor, &Objective, &[T]),
    ) {
        if self.state.accounts.are_empty() {
            let objective = self.objective;
            return work(&mut self.editor(), &objective, items);
        }
        for lot in items.chunks(items.len().div_ceil(most_lots).max(1)) {
            self.keep_unless_worse(|editor, objective| work(editor, objective, lot));
        }
    }

    /// Cuts the city into windows of at most this size, in a random order.
    fn tile(&mut self, largest: f64) -> Vec<Window> {
        let mut windows = Window::tile(&self.state, &self.objective, largest as usize, &mut self.dice);
        self.dice.shuffle(&mut windows);
        windows
    }
}
