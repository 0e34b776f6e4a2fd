//! The stages of `solve`. Each does nothing where the job has no use for it.

mod attention;
mod backups;
mod design;
mod districts;
mod elastic;
mod gateways;
mod improve;
mod limits;
mod polish;
mod prune;
mod radar;
mod rebuild;
mod rehearsal;
mod repair;
mod thrift;

use std::time::{Duration, Instant};

use super::search::{Search, Stop};
use super::state::State;
use super::tuning::TUNING;
use super::{Options, Proof, Solution, exact, ilsearch};
use crate::base::observer::Observer;
use crate::model::{Algorithm, DemandId, Plan};
use crate::network::Network;

pub fn extend(network: &Network, plan: &Plan, points: &[DemandId]) -> Plan {
    let mut search = Search::new(State::new(network, None), 0, Stop { observer: &(), deadline: None });
    repair::adopt(&mut search, plan);
    repair::shed(&mut search.state);
    repair::fill(&mut search, points);
    search.state.to_plan()
}

pub struct Solver<'a> {
    network: &'a Network<'a>,
    options: &'a Options,
    observer: &'a dyn Observer,
    started: Instant,
    search: Search<'a>,
    /// For each router. Zero with `--algorithm ilsearch`.
    work: f64,
    /// Plans to trim as well as the improved one, since the better plan does not always trim better.
    fallbacks: Vec<State<'a>>,
    /// When planning again for a changed job: as much of the earlier plan as is still valid.
    salvaged: Option<State<'a>>,
    unlimited: Vec<Plan>,
    proof: Option<Proof>,
}

impl<'a> Solver<'a> {
    pub fn new(network: &'a Network<'a>, options: &'a Options, observer: &'a dyn Observer) -> Self {
        let (state, stop) = (State::new(network, options.earlier.as_ref()), Stop { observer, deadline: None });
        let (search, started) = (Search::new(state, options.seed, stop), Instant::now());
        Self {
            network,
            options,
            observer,
            started,
            search,
            work: 0.0,
            fallbacks: Vec::new(),
            salvaged: None,
            unlimited: Vec::new(),
            proof: None,
        }
    }

    /// From the earlier plan; else from trees of feeders, or without those from ILSearch's plan.
    pub fn start(&mut self) {
        if let Some(earlier) = &self.options.earlier {
            repair::adopt(&mut self.search, &earlier.plan);
            self.keep_as_fallback();
            self.salvaged = (!earlier.is_same_job && self.is_city_to_improve()).then(|| repair::salvaged(&self.search));
        } else if self.network.has_feeders() {
            self.observer.stage("Growing trees of feeders");
            repair::grow(&mut self.search);
        } else if !self.is_sure_to_choose() {
            self.observer.stage("Running ILSearch");
            repair::adopt(&mut self.search, &ilsearch::as_printed(self.network).relays);
        }
    }

    pub fn repair(&mut self) {
        if self.options.earlier.is_some() || !self.is_sure_to_choose() && !self.network.has_feeders() {
            self.observer.stage("Repairing overloaded links");
            repair::make_valid(&mut self.search);
        }
    }

    pub fn plan(&self) -> Plan {
        self.search.state.to_plan()
    }

    /// Goes on from this plan, with feeders for whom it leaves out, if that is the better start.
    pub fn consider(&mut self, plan: &Plan) {
        let (rank, own) =
            (self.search.rank(), std::mem::replace(&mut self.search.state, State::new(self.network, None)));
        repair::adopt(&mut self.search, plan);
        repair::shed(&mut self.search.state);
        self.keep_as_fallback();
        repair::grow(&mut self.search);
        if self.search.rank() < rank {
            self.search.state = own;
        }
    }

    fn is_city_to_improve(&self) -> bool {
        self.options.algorithm == Algorithm::Improve
            && self.network.level.len() + self.network.clients.len() > TUNING.rebuild.largest_job
    }

    /// Whether that is plain from the question alone.
    fn is_sure_to_choose(&self) -> bool {
        let has_target = self
            .network
            .problem
            .instance
            .limits
            .coverage
            .is_some_and(|share| share <= 1.0 - TUNING.elastic.few_unserved);
        self.is_city_to_improve() && (has_target || !self.network.fibre_points.is_empty())
    }

    /// Whether it is a city that cannot or may not serve everyone, or that has gateways to choose. Serving all and then
    /// cutting down is a poor way there.
    pub fn must_choose_whom_to_serve(&self) -> bool {
        let (search, network) = (&self.search, self.network);
        let sought = network.client_ids().filter(|&client| search.goal.seeks(&search.state, client)).count();
        let is_short = search.goal.unserved(&search.state).len() as f64 > TUNING.elastic.short_share * sought as f64;
        if self.options.earlier.is_some() {
            let totals = search.state.totals();
            let may_connect = (totals.new_gateways as usize)
                < network.problem.instance.limits.max_new_gateways.min(network.fibre_points.len());
            let is_far_from_target =
                totals.value.as_f64() < (1.0 - TUNING.elastic.few_unserved) * search.goal.wanted().as_f64();
            return self.is_city_to_improve() && may_connect && is_far_from_target
                || is_short && self.salvaged.is_some();
        }
        self.is_sure_to_choose() || self.is_city_to_improve() && (is_short || design::is_near_limit(search))
    }

    pub fn design(&mut self) {
        let progress = self.begin("Choosing whom to serve");
        let repaired = self.search.state.clone();
        if self.options.earlier.is_none() {
            self.search.state = State::new(self.network, None);
        } else if let Some(salvaged) = &self.salvaged {
            self.search.state = salvaged.clone();
        }
        self.allow_time(TUNING.elastic.time_share);
        self.unlimited.extend(design::design(&mut self.search, &progress));
        match self.salvaged.take() {
            Some(salvaged) => design::prefer_unless_changes_pay(&mut self.search, salvaged),
            // It may be the better where the search was cut short.
            None => limits::prefer_if_better(&mut self.search, repaired),
        }
        let plan = self.search.state.to_plan();
        let instance = &self.network.problem.instance;
        let is_held_back = design::is_near_limit(&self.search) && plan.may_be_held_back(instance);
        if self.unlimited.is_empty() && is_held_back {
            self.unlimited = design::plans_without_limits(&self.search, &self.begin("Choosing what more would buy"));
        } else {
            self.unlimited.retain(|unlimited| unlimited.served_points() > plan.served_points());
        }
    }

    pub fn serve_again(&mut self) {
        let observer = self.observer;
        repair::serve_again(&mut self.search, &|share| observer.progress(share));
        repair::serve_what_fits(&mut self.search);
        if self.options.algorithm != Algorithm::IlSearch {
            self.work = improve::default_work(&self.search);
        }
        self.keep_as_fallback();
        self.allow_time(if self.has_limits() { 1.0 - TUNING.limits.time_share } else { 1.0 });
    }

    pub fn choose_gateways(&mut self) {
        if !self.network.fibre_points.is_empty() {
            let progress = self.begin("Choosing gateways");
            gateways::choose(&mut self.search, &progress);
        }
    }

    pub fn improve(&mut self) {
        if self.work > 0.0 {
            let progress = self.begin("Improving the plan");
            rebuild::rebuild(&mut self.search);
            improve::improve_to_the_end(&mut self.search, self.work, &progress);
            repair::serve_what_fits(&mut self.search);
        }
        repair::tidy(&mut self.search);
    }

    pub fn fit_limits(&mut self) {
        if !self.search.is_too_large() {
            return;
        }
        let progress = self.begin("Fitting the plan to its limits");
        self.unlimited.push(self.search.state.to_plan());
        self.allow_time(1.0);
        limits::fit(&mut self.search, self.work, &progress);
        for fallback in self.fallbacks.drain(..) {
            limits::prefer_if_better(&mut self.search, fallback);
        }
        repair::serve_what_fits(&mut self.search);
        if self.search.stop.deadline.is_some() {
            improve::improve_to_the_end(&mut self.search, self.work, &progress);
        }
    }

    /// When planning again has lost points, the capacity and the money that they leave go to points given up before.
    pub fn make_up_for_losses(&mut self) {
        let has_given_up = self.options.earlier.as_ref().is_some_and(|earlier| earlier.is_given_up.contains(&true));
        if has_given_up && self.search.state.totals().value < self.search.goal.wanted() {
            let progress = self.begin("Making up for lost points");
            self.search.goal.seeks_given_up = true;
            self.allow_time(1.0);
            let work = if self.has_limits() { self.work } else { 0.0 };
            limits::fill(&mut self.search, work, &progress);
        }
    }

    pub fn serve_districts(&mut self) {
        if !self.network.owed.is_empty() && !districts::owed_clients(&self.search).is_empty() {
            let progress = self.begin("Giving each district its share");
            let work =
                if self.options.algorithm == Algorithm::IlSearch { 0.0 } else { improve::default_work(&self.search) };
            self.allow_time(1.0);
            districts::pay_what_is_owed(&mut self.search, work, &progress);
        }
    }

    pub fn solve_exactly(&mut self) {
        if self.options.algorithm == Algorithm::Exact {
            self.observer.stage("Solving the integer program");
            let instance = &self.network.problem.instance;
            let start = if self.options.is_cold { Plan::empty(instance) } else { self.search.state.to_plan() };
            let (plan, proof) =
                exact::solve(self.network, start, self.options.seconds, &|| self.observer.should_stop());
            (self.search.state, self.proof) = (State::new(self.network, None), Some(proof));
            repair::adopt(&mut self.search, &plan);
        }
    }

    /// `network` is the job's own, with no reserve.
    pub fn finish(mut self, network: &'a Network<'a>) -> Solution {
        thrift::save_equipment(&mut self.search);
        radar::vacate_weather_channels(&mut self.search);
        polish::polish(&mut self.search);
        thrift::point_radios(&mut self.search);
        repair::tidy(&mut self.search);
        repair::serve_for_free(&mut self.search);
        if self.network.reserve.is_some() {
            self.search.state = State::finished(network, self.options.earlier.as_ref(), &self.plan());
        }
        let before = self.search.state.totals().value.as_f64();
        backups::find_backups(&mut self.search.state);
        let lost_in_rehearsal = (before - self.search.state.totals().value.as_f64()) / before.max(1.0);
        let (plan, mut unprotected) = (self.plan(), Vec::from_iter(self.unprotected()));
        // What more money would buy must survive a failure too.
        let is_protected = !unprotected.is_empty();
        for unlimited in self.unlimited.iter_mut().filter(|_| is_protected) {
            let mut state = State::finished(network, None, unlimited);
            backups::find_backups(&mut state);
            unprotected.push(std::mem::replace(unlimited, state.to_plan()));
        }
        Solution {
            plan,
            unlimited: self.unlimited,
            unprotected,
            lost_in_rehearsal,
            proof: self.proof,
            move_counts: self.search.counts,
        }
    }

    /// The finished plan, with whoever else fits if nothing has to be protected or paid for.
    fn unprotected(&mut self) -> Option<Plan> {
        self.network.problem.instance.limits.protection?;
        self.search.state.give_up_backups();
        self.search.goal = self.search.goal.without_limits();
        self.search.goal.seeks_given_up = true;
        repair::serve_what_fits(&mut self.search);
        Some(self.search.state.to_plan())
    }

    /// Announces a stage, and gives the way to report its progress.
    fn begin(&self, stage: &str) -> impl Fn(f64) + Sync + use<'a> {
        let observer = self.observer;
        observer.stage(stage);
        move |share| observer.progress(share)
    }

    fn has_limits(&self) -> bool {
        self.network.problem.instance.limits.may_cut_service()
    }

    fn keep_as_fallback(&mut self) {
        self.fallbacks.extend((self.has_limits() && self.search.state.is_valid()).then(|| self.search.state.clone()));
    }

    /// Lets the search run until this share of the time limit is over. With `exact`, the limit is the integer program's.
    fn allow_time(&mut self, share: f64) {
        let seconds = self.options.seconds.filter(|_| self.options.algorithm == Algorithm::Improve);
        self.search.stop.deadline = seconds.map(|seconds| self.started + Duration::from_secs_f64(share * seconds));
    }
}
