//! Simulated annealing in one window.

use rand::RngExt;

use super::goal::Rank;
use super::{Kick, Stop, Workbench};
use crate::network::Weight;
use crate::solve::moves::{MoveCounts, MoveKind, Repertoire};
use crate::solve::rules::{Measure, Tolerance};
use crate::solve::state::{Patch, Recorder};
use crate::solve::tuning::TUNING;

/// How long to search a window.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// In the units of `State::take_work`.
    pub work_per_router: u64,
    /// Stop as soon as every client in the window is served.
    pub until_served: bool,
}

impl Effort {
    pub fn of(work_per_router: f64) -> Self {
        Self { work_per_router: work_per_router as u64, until_served: false }
    }
}

/// How lively an elastic search is, and how it prices overload.
#[derive(Debug, Clone, Copy)]
pub struct Climate {
    pub temperature: f64,
    /// What load that would have to be shed costs, as a multiple of what serving it is worth.
    pub penalty: f64,
    /// See `Measure::Elastic`.
    pub softness: f32,
}

pub struct Annealer<'s, 'a> {
    pub bench: Workbench<'s, 'a>,
    repertoire: Repertoire,
    recorder: Recorder,
    counts: &'s mut MoveCounts,
    /// With debug assertions, one kept move in so many is audited. That takes about as long as the moves between.
    pub audit_every: u64,
    kept: u64,
}

impl<'s, 'a> Annealer<'s, 'a> {
    pub fn new(bench: Workbench<'s, 'a>, counts: &'s mut MoveCounts) -> Self {
        let audit_every = 50 + (bench.network.level.len() + bench.network.clients.len()) as u64;
        Self { repertoire: Repertoire::of(&bench), bench, recorder: Recorder::default(), counts, audit_every, kept: 0 }
    }

    /// Returns the best valid plan met, as a patch, and leaves the state as it was found.
    pub fn run(mut self, kick: &Kick, effort: Effort, stop: Stop) -> (Rank, Patch) {
        let (goal, tuning) = (self.bench.goal, &TUNING.annealing);
        let mut best = (goal.rank(self.bench.state().totals()), Patch::default());
        let size = self.bench.window.size.max(TUNING.effort.least_window_routers);
        let work_per_router = effort.work_per_router as f64 * self.bench.window.attention;
        let (moves_per_epoch, budget) =
            (tuning.moves_per_epoch_and_router * size, work_per_router as u64 * size as u64);
        let work_per_move = TUNING.effort.work_per_move + (self.bench.clients.len() / size) as u64;
        let pace = (work_per_router / tuning.plain_pace_work).clamp(1.0, tuning.fastest_pace);
        let mut work = 0;
        self.bench.editor.state.take_work();
        if !kick.is_empty() {
            self.force(kick);
            self.keep_if_best(&mut best, false);
        }
        'search: while work < budget && !stop.is_due() {
            let progress = work as f64 / budget as f64;
            let (first, last) = tuning.temperature;
            let temperature = (first + (last - first) * progress) * (1.0 + tuning.heat_by_pace * (pace - 1.0));
            let mut valid_moves = 0;
            // Taking an equal plan once an epoch lets the search drift across plateaus.
            let mut takes_equal = true;
            for _ in 0..moves_per_epoch {
                if effort.until_served && self.bench.unserved.is_empty() && self.bench.state().is_valid() {
                    break 'search;
                }
                let kind = self.repertoire.draw(&mut self.bench.editor);
                let rank = best.0;
                if self.step(kind, temperature) && self.keep_if_best(&mut best, takes_equal) {
                    self.counts[kind].records += u64::from(best.0 > rank);
                    takes_equal = false;
                }
                valid_moves += u32::from(self.bench.state().is_valid());
            }
            let valid_share = f64::from(valid_moves) / moves_per_epoch as f64;
            self.bench.prices.adjust(self.bench.editor.state, goal, valid_share, progress, pace);
            work += self.bench.editor.state.take_work() + work_per_move * moves_per_epoch as u64;
        }
        self.bench.editor.state.revert(&self.recorder, Tolerance::NONE);
        best
    }

    /// Anneals in one climate. Returns where it ends, overloaded or not, and leaves the state as it was found.
    pub fn wander(mut self, climate: Climate, work_per_router: u64) -> Patch {
        const MOVES_AT_A_TIME: u64 = 200;
        let size = self.bench.window.size.max(TUNING.effort.least_window_routers);
        let work_per_move = TUNING.effort.work_per_move + (self.bench.clients.len() / size).min(30) as u64;
        let mut work = 0;
        self.bench.editor.state.take_work();
        while work < work_per_router * size as u64 {
            for _ in 0..MOVES_AT_A_TIME {
                let kind = self.repertoire.draw(&mut self.bench.editor);
                self.elastic_step(kind, climate);
            }
            work += self.bench.editor.state.take_work() + work_per_move * MOVES_AT_A_TIME;
        }
        let patch = self.recorder.patch(self.bench.state());
        self.bench.editor.state.revert(&self.recorder, Tolerance::ANY);
        patch
    }

    fn elastic_step(&mut self, kind: MoveKind, climate: Climate) {
        let [threshold, hope] = [(); 2].map(|()| -f64::from(1.0 - self.bench.editor.rng.random::<f32>()).ln());
        let threshold = threshold * climate.temperature;
        let changes = self.bench.state().totals().changes;
        // A move that loses clients may win air. How much is not known until it is made, so a hope is drawn.
        let relief = hope * TUNING.elastic.hope * self.bench.prices.of_router_load();
        self.counts[kind].tries += 1;
        if kind.attempt(&mut self.bench, -threshold - relief).is_some() {
            self.counts[kind].made += 1;
            let for_changes =
                TUNING.annealing.change_energy * (self.bench.editor.state.mended_totals().changes - changes) as f64;
            let spare = (threshold + self.bench.gain_of_edits() - for_changes)
                / (climate.penalty * self.bench.prices.of_load());
            let overload = Weight((spare as i64).clamp(-Weight::UNLIMITED.0, Weight::UNLIMITED.0));
            if self
                .bench
                .editor
                .state
                .settle(Tolerance { overload, measure: Measure::Elastic { softness: climate.softness } })
            {
                self.counts[kind].kept += 1;
                return self.commit();
            }
        }
        if !self.bench.state().journal().is_empty() {
            self.bench.editor.state.roll_back();
        }
    }

    fn keep_if_best(&self, best: &mut (Rank, Patch), takes_equal: bool) -> bool {
        let state = self.bench.state();
        let is_best = |rank: &Rank| *rank > best.0 || *rank == best.0 && takes_equal;
        let rank = state.is_valid().then(|| self.bench.goal.rank(state.totals())).filter(is_best);
        rank.map(|rank| *best = (rank, self.recorder.patch(state))).is_some()
    }

    /// Makes the kick's edits whatever they cost, the gentlest way that breaks no hard rule.
    fn force(&mut self, kick: &Kick) {
        for is_gentle in [true, false] {
            if kick.apply(&mut self.bench, is_gentle) && self.bench.editor.state.settle(Tolerance::ANY) {
                return self.commit();
            }
            self.bench.editor.state.roll_back();
        }
    }

    /// One move, kept or rolled back. Its threshold is drawn first, so that most are dismissed cheaply.
    pub fn step(&mut self, kind: MoveKind, temperature: f64) -> bool {
        let threshold = -temperature * f64::from(1.0 - self.bench.editor.rng.random::<f32>()).ln();
        let allowance = threshold + self.bench.prices.of_overload(self.bench.state().overload());
        let changes = self.bench.state().totals().changes;
        self.counts[kind].tries += 1;
        if let Some(most_gain) = kind.attempt(&mut self.bench, -allowance) {
            let (changes, gain) =
                (self.bench.editor.state.mended_totals().changes - changes, self.bench.gain_of_edits());
            // What equipment a move saves is only guessed before it is made.
            debug_assert!(
                self.bench.network.has_given_devices() || gain <= most_gain + 1e-6 * (1.0 + gain.abs()),
                "{kind:?} gained {gain}, and foresaw {most_gain}"
            );
            let energy = TUNING.annealing.change_energy * changes as f64 - gain;
            self.counts[kind].made += 1;
            if energy <= allowance && self.bench.editor.state.settle(self.bench.prices.tolerance(allowance - energy)) {
                self.counts[kind].kept += 1;
                self.commit();
                return true;
            }
        }
        if !self.bench.state().journal().is_empty() {
            self.bench.editor.state.roll_back();
        }
        false
    }

    fn commit(&mut self) {
        self.kept += 1;
        let is_audited = cfg!(debug_assertions) && self.kept.is_multiple_of(self.audit_every);
        if is_audited {
            self.audit_gain();
        }
        for index in 0..self.bench.state().journal().len() {
            let edit = self.bench.state().journal()[index];
            self.recorder.note(edit);
            self.bench.note(edit);
        }
        self.bench.editor.state.commit();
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
