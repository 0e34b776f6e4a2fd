//! Simulated annealing in one window.

use super::clock::Clock;
use crate::solve::features;
use crate::solve::moves::{Move, MoveCounts, Repertoire};
use crate::solve::objective::Rank;
use crate::solve::rules::Tolerance;
use crate::solve::state::Patch;
use crate::solve::tuning::tunable;
use crate::solve::workbench::Workbench;

tunable! {
    /// Prices and tariffs stand for an epoch, which has this many moves for each router.
    MOVES_PER_ROUTER = 5.0;
    COOLING_MOVES_PER_ROUTER = 12.0;
    /// While cooling, a move may be foreseen to lose about this share of a router's clients, for the air that it may win.
    HOPE = 0.08;
    /// While cooling, a square of unserved clients gets this share of a router's work.
    UNSERVED_WEIGHT = 0.2;
    /// Where demand has one price, the refining is no hotter than this share of a client's.
    HEAT_PER_CLIENT_PRICE = 0.08;
    /// The temperature of the refining, at its start and at its end.
    FIRST_TEMPERATURE = 0.09;
    LAST_TEMPERATURE = 0.042;
    /// The features' slow rules are asked only after this many times the work that they took when last asked.
    WORK_PER_CONFIRMATION = 3.0;
}

/// A smaller window gets the work of this many routers.
pub const SMALLEST_WINDOW: usize = 4;
/// What drawing a move and turning it down takes, in the units of `State::take_work`.
const WORK_PER_MOVE: u64 = 8;

/// When a refining ends.
#[derive(Clone, Copy)]
pub struct Stint<'c> {
    /// It is in the units of `State::take_work`.
    pub work_per_router: f64,
    /// Whether it ends as soon as every client of the window is served.
    pub until_served: bool,
    pub clock: Clock<'c>,
}

/// The best valid plan that a refining has met.
pub struct Record {
    pub rank: Rank,
    patch: Patch,
}

pub struct Annealer<'s, 'a> {
    pub bench: Workbench<'s, 'a>,
    repertoire: Repertoire,
    counts: &'s mut MoveCounts,
    /// With debug assertions, one kept move in so many is audited. That takes about as long as the moves between.
    pub audit_every: u64,
    kept: u64,
    work: u64,
    /// The work after which the features' slow rules may be asked again.
    next_confirmation: u64,
}

impl<'s, 'a> Annealer<'s, 'a> {
    pub fn new(bench: Workbench<'s, 'a>, counts: &'s mut MoveCounts) -> Self {
        let audit_every = 200 + 4 * (bench.network.sites.len() + bench.network.clients.len()) as u64;
        bench.editor.state.take_work();
        Self { repertoire: Repertoire::of(&bench), bench, counts, audit_every, kept: 0, work: 0, next_confirmation: 0 }
    }

    pub fn size(&self) -> usize {
        self.bench.window.size.max(SMALLEST_WINDOW)
    }

    /// Anneals at one temperature, and ends where it ends, overloaded or not.
    pub fn wander(&mut self, temperature: f64, work_per_router: f64) {
        let routers = self.bench.routers.len().min(self.size()) as f64;
        let end = self.work + (work_per_router * (routers + *UNSERVED_WEIGHT * (self.size() as f64 - routers))) as u64;
        while self.work < end {
            let moves = self.moves_per_epoch();
            for _ in 0..moves {
                self.step(temperature);
            }
            self.end_epoch(moves);
        }
    }

    /// Makes the edits of `kick`, anneals from there, and ends on the best valid plan met. That may be the first.
    pub fn refine(&mut self, stint: Stint, kick: impl FnOnce(&mut Workbench)) {
        let mut best = Record { rank: self.rank(), patch: Patch::default() };
        self.bench.editor.state.begin_trial();
        kick(&mut self.bench);
        self.keep_if_best(&mut best, false);

        let work_per_router = stint.work_per_router * self.bench.window.work_share;
        let hottest = self.bench.prices.of_common_client().map_or(f64::MAX, |price| *HEAT_PER_CLIENT_PRICE * price);
        let (start, budget) = (self.work, work_per_router * self.size() as f64);
        while ((self.work - start) as f64) < budget && !stint.clock.is_due() {
            let progress = (self.work - start) as f64 / budget;
            let temperature = *FIRST_TEMPERATURE + (*LAST_TEMPERATURE - *FIRST_TEMPERATURE) * progress;
            let valid_share = self.refine_for_an_epoch(hottest.min(temperature), &mut best);
            if stint.until_served
                && self.bench.unserved.is_empty()
                && self.rank() <= best.rank
                && self.bench.state().is_valid()
            {
                break;
            }
            self.bench.prices.adjust(self.bench.editor.state, self.bench.objective, valid_share, progress);
        }
        self.next_confirmation = 0;
        self.keep_if_best(&mut best, false);

        let state = &mut *self.bench.editor.state;
        state.revert_trial();
        assert!(
            state.keep_patch(&best.patch, Tolerance::ANY, |_| true),
            "a record fits the plan that it was made from"
        );
        self.bench.list_anew();
    }

    /// Gives the share of the moves that ended without overload.
    fn refine_for_an_epoch(&mut self, temperature: f64, best: &mut Record) -> f64 {
        // Taking an equal plan once an epoch lets the search drift across plateaus.
        let (moves, mut valid_moves, mut takes_equal) =
            (self.moves_per_epoch(), 0, self.bench.state().accounts.are_empty());
        for _ in 0..moves {
            if self.step(temperature) && self.keep_if_best(best, takes_equal) {
                takes_equal = false;
            }
            valid_moves += u32::from(self.bench.state().is_valid());
        }
        self.end_epoch(moves);
        f64::from(valid_moves) / moves as f64
    }

    fn moves_per_epoch(&self) -> u64 {
        let per_router = if self.bench.prices.is_elastic() { *COOLING_MOVES_PER_ROUTER } else { *MOVES_PER_ROUTER };
        (per_router * self.size() as f64) as u64
    }

    fn end_epoch(&mut self, moves: u64) {
        let for_prices = if self.bench.prices.is_elastic() { 0 } else { self.bench.contents.clients.len() as u64 };
        self.work += self.bench.editor.state.take_work() + WORK_PER_MOVE * moves + for_prices;
        self.bench.tariffs.forget_all();
    }

    fn rank(&self) -> Rank {
        self.bench.objective.rank(self.bench.state().totals())
    }

    #[inline]
    fn keep_if_best(&mut self, best: &mut Record, takes_equal: bool) -> bool {
        let is_best = |annealer: &Self| {
            annealer.bench.state().is_valid()
                && (annealer.rank() > best.rank || takes_equal && annealer.rank() == best.rank)
        };
        let is_record = is_best(self) && (self.bench.state().accounts.are_empty() || self.confirm() && is_best(self));
        if !is_record {
            return false;
        }
        *best = Record { rank: self.rank(), patch: self.bench.state().trial_patch() };
        true
    }

    /// Makes the plan pass the features' slow rules in the window. It gives false if it is too soon to ask them again.
    fn confirm(&mut self) -> bool {
        if self.work < self.next_confirmation {
            return false;
        }
        let (state, window) = (&mut *self.bench.editor.state, self.bench.window);
        let margin_m = state.network.problem.profile.backhaul.full_interference_reach_m();
        self.work += state.take_work();
        features::confirm_where(state, |at| window.grown_by(margin_m).contains(at));
        self.bench.list_anew();
        let work = self.bench.editor.state.take_work();
        self.work += work;
        self.next_confirmation = self.work + (*WORK_PER_CONFIRMATION * work as f64) as u64;
        true
    }

    /// Draws a move, and keeps it or rolls it back.
    #[inline]
    fn step(&mut self, temperature: f64) -> bool {
        let (place, drawn) = self.repertoire.draw(&mut self.bench.editor.dice);
        let outcome = self.try_move(drawn, temperature);
        self.counts.count(place, outcome);
        outcome == Some(true)
    }

    /// Gives whether the move was kept, or `None` if it was not worth making. Its threshold is drawn first, so that
    /// most moves are dismissed before they edit anything.
    #[inline]
    pub fn try_move(&mut self, drawn: &Move, temperature: f64) -> Option<bool> {
        let bench = &mut self.bench;
        let threshold = temperature * bench.editor.dice.exponential();
        let relief = if bench.prices.is_elastic() {
            *HOPE * bench.prices.of_router_load() * bench.editor.dice.exponential()
        } else {
            bench.prices.of_strain(bench.state().overload())
        };
        let outcome = (drawn.attempt)(bench, -threshold - relief).map(|()| bench.settle(threshold));
        if outcome == Some(true) {
            self.commit();
        } else {
            bench.editor.state.roll_back();
        }
        outcome
    }

    fn commit(&mut self) {
        self.kept += 1;
        let is_audited = cfg!(debug_assertions) && self.kept.is_multiple_of(self.audit_every);
        if is_audited {
            self.audit_gain();
        }
        self.bench.commit();
        if is_audited {
            self.bench.state().audit();
        }
    }

    /// Compares the gain of the edits with the whole plans before and after them.
    fn audit_gain(&self) {
        let mut before = self.bench.state().clone();
        before.roll_back();
        before.audit();
        let [before, after] = [&before, self.bench.state()].map(|state| self.bench.gain_of_plan(state));
        let error = self.bench.gain_of_edits() - (after - before);
        assert!(error.abs() <= 1e-9 * (1.0 + before.abs() + after.abs()), "the gain of a move is out by {error}");
    }
}
