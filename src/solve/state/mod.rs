//! A plan under edit, with its rules. An edit costs what its neighbourhood costs, and can be rolled back.
//!
//! Edit the trees with `open`, `close`, `link`, `serve` and the like. Then call one of the `keep` methods, or else
//! `settle` and then `commit` or `roll_back`. Several commits can be taken back together as a trial.

mod audit;
mod patch;
#[cfg(test)]
mod tests;

pub use patch::Patch;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::features::replanning::Earlier;
use super::features::{self, FeatureAccounts};
use super::rules::{Rules, Tolerance};
use super::trees::{Totals, Trees};
use crate::model::{DemandId, NodeId};
use crate::network::{Network, Weight};
use crate::radio::PathLoss;
use patch::Recorder;

#[derive(Clone)]
pub struct State<'a> {
    trees: Trees<'a>,
    pub rules: Rules<'a>,
    pub accounts: FeatureAccounts,
    /// Whether the features change devices and backups to suit each edit.
    mends: bool,
    /// One for each trial that is under way, the innermost last.
    trials: Vec<Recorder>,
}

impl<'a> Deref for State<'a> {
    type Target = Trees<'a>;

    fn deref(&self) -> &Trees<'a> {
        &self.trees
    }
}

impl DerefMut for State<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.trees
    }
}

impl<'a> State<'a> {
    /// It starts with only the gateways that cost nothing. Differences from `earlier` are counted in its totals.
    pub fn new(network: &'a Network<'a>, earlier: Option<&'a Earlier>) -> Self {
        let mut state = Self {
            trees: Trees::new(network, earlier),
            rules: Rules::new(network),
            accounts: FeatureAccounts::new(network),
            mends: true,
            trials: Vec::new(),
        };
        assert!(state.keep(Tolerance::NO_MORE), "gateways alone break no rule");
        state
    }

    /// The same plan with other shares of the air kept free, or with none if the list is empty.
    pub fn with_reserves(&self, reserves: Arc<[f32]>) -> Self {
        self.rebuilt(self.earlier, reserves)
    }

    /// The same plan, as if it had been made from nothing.
    pub fn without_history(&self) -> Self {
        self.rebuilt(None, Arc::default())
    }

    fn rebuilt(&self, earlier: Option<&'a Earlier>, reserves: Arc<[f32]>) -> Self {
        let mut state = Self::new(self.network, earlier);
        state.reserves = reserves;
        let patch = Patch::between(&state, self);
        assert!(state.keep_patch(&patch, Tolerance::ANY, |_| true), "the plan breaks a hard rule");
        state
    }

    pub fn trees_and_rules(&mut self) -> (&mut Trees<'a>, &Rules<'a>) {
        (&mut self.trees, &self.rules)
    }

    /// Does the work with every device and backup left as it is set.
    pub fn without_mending<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mends = std::mem::replace(&mut self.mends, false);
        let outcome = work(self);
        self.mends = mends;
        outcome
    }

    /// Completes the edits and judges them. `tolerance` is asked how much strain they may add, given what they have
    /// come to, and may refuse them. If this gives false, the only way on is to roll back.
    #[inline]
    pub fn settle(&mut self, tolerance: impl Fn(&Trees) -> Option<Tolerance>) -> bool {
        self.strain_if_tolerated(tolerance).is_some()
    }

    #[inline]
    fn strain_if_tolerated(&mut self, tolerance: impl Fn(&Trees) -> Option<Tolerance>) -> Option<Weight> {
        self.complete()?;
        let mut tolerated = tolerance(&self.trees)?;
        if self.accounts.are_empty() {
            return self.appraise_rules(tolerated);
        }
        let hoped_for = tolerated.widened_by(self.accounts.relief_at_stake(&self.trees));
        let mut strain = self.appraise_rules(hoped_for)?;
        let edits = self.edit_count();
        if self.mends {
            self.accounts.mend_late(&mut self.trees, &self.rules);
        }
        if self.edit_count() > edits {
            self.complete()?;
            tolerated = tolerance(&self.trees)?;
            if self.network.picks_devices {
                // A device may have changed, and with it the air.
                self.rules.discard();
                strain = self.appraise_rules(hoped_for)?;
            }
        }
        Some(strain + self.accounts.appraise(&mut self.trees)).filter(|&strain| strain <= tolerated.strain)
    }

    /// Makes the changes that follow from the edits. It gives `None` if they leave the trees in pieces or break a hard rule.
    #[inline]
    fn complete(&mut self) -> Option<()> {
        self.trees.carry_loads();
        if !self.trees.are_whole() {
            return None;
        }
        if self.mends {
            features::mend_early(&mut self.trees, &self.rules);
            self.trees.carry_loads();
        }
        if self.network.counts_access_air() {
            self.rules.air.tune_access_radios(&mut self.trees);
        }
        (self.rules.hard_rules_hold(&self.trees) && features::price_and_verify(&mut self.trees)).then_some(())
    }

    #[inline]
    fn appraise_rules(&mut self, tolerance: Tolerance) -> Option<Weight> {
        let most_overload = tolerance.most_overload(self.rules.overload());
        self.rules.appraise(&self.trees, tolerance.measure, most_overload).filter(|&strain| strain <= tolerance.strain)
    }

    /// Whether the edits break no capacity rule and add no overload, whatever else they leave undone. Roll back after it.
    pub fn has_capacity_for_edits(&mut self) -> bool {
        self.trees.carry_loads();
        self.rules.hard_rules_hold(&self.trees) && self.appraise_rules(Tolerance::NO_MORE).is_some()
    }

    pub fn commit(&mut self) {
        if let Some(recorder) = self.trials.last_mut() {
            recorder.note(&self.trees);
        }
        self.rules.commit();
        self.accounts.commit();
        self.trees.accept();
    }

    #[inline]
    pub fn roll_back(&mut self) {
        if !self.trees.changed().is_empty() {
            self.rules.discard();
            self.accounts.discard();
            self.trees.undo();
        }
    }

    /// Commits the edits if they are tolerable and their totals are wanted, and else rolls them back.
    pub fn keep_if(&mut self, tolerance: Tolerance, is_wanted: impl Fn(Totals) -> bool) -> bool {
        let is_kept = self.settle(|trees| is_wanted(trees.totals()).then_some(tolerance));
        if is_kept {
            self.commit();
        } else {
            self.roll_back();
        }
        is_kept
    }

    /// Commits the edits if they are tolerable, and else rolls them back.
    pub fn keep(&mut self, tolerance: Tolerance) -> bool {
        self.keep_if(tolerance, |_| true)
    }

    /// Like `keep_if`, for the edits of a patch. Nothing is mended for them.
    pub fn keep_patch(&mut self, patch: &Patch, tolerance: Tolerance, is_wanted: impl Fn(Totals) -> bool) -> bool {
        if !patch.apply(&mut self.trees) {
            self.roll_back();
            return false;
        }
        self.without_mending(|state| state.keep_if(tolerance, is_wanted))
    }

    /// From now on, commits are recorded until `keep_trial` or `revert_trial`.
    pub fn begin_trial(&mut self) {
        self.trials.push(Recorder::default());
    }

    /// What has been committed since the innermost trial began.
    pub fn trial_patch(&self) -> Patch {
        self.trials.last().map(|recorder| recorder.patch(&self.trees)).unwrap_or_default()
    }

    pub fn keep_trial(&mut self) {
        if let Some((inner, outer)) = self.trials.pop().zip(self.trials.last_mut()) {
            outer.absorb(inner);
        }
    }

    pub fn revert_trial(&mut self) {
        let patch = self.trial_patch().reversed();
        assert!(self.keep_patch(&patch, Tolerance::ANY, |_| true), "undoing must give back the plan as it was");
        self.trials.pop();
    }

    /// The work done since the last call, in units that take about the same time whatever the problem.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.trees.work) + self.rules.take_work()
    }

    /// It is zero when everything is within its capacity, and no failure is seen to cut off too much.
    #[inline]
    pub fn overload(&self) -> Weight {
        self.rules.overload() + self.accounts.overload()
    }

    #[inline]
    pub fn is_valid(&self) -> bool {
        self.overload() == Weight::ZERO
    }

    /// The stations that have a part in the overload, rule by rule.
    pub fn overloaded(&self) -> impl Iterator<Item = NodeId> {
        self.accounts.overloaded().iter().copied().chain(self.rules.overloaded().map(|(station, _)| station))
    }

    /// Whether there is a station at the node, and no hard rule keeps it from taking the client over this path.
    #[inline]
    pub fn has_room(&self, node: NodeId, client: DemandId, loss: PathLoss) -> bool {
        self.rules.access_limits.have_room(&self.trees, node, client, loss)
    }

    /// Serves the client from the station if that has room for it.
    #[inline]
    pub fn serve_if_room(&mut self, client: DemandId, station: NodeId, loss: PathLoss) -> bool {
        let has_room = self.has_room(station, client, loss);
        if has_room {
            self.trees.serve_over(client, station, loss);
        }
        has_room
    }
}
