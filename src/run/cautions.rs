//! Settings that are allowed, but seldom what the planner meant.

use crate::base::observer::Observer;
use crate::base::wording::{counted, grouped};
use crate::project::Settings;
use crate::radio::Problem;

pub fn warn(problem: &Problem, settings: &Settings, observer: &dyn Observer) {
    if settings.is_given("budget") && !settings.has_costs() {
        observer.warning("no costs are given, so the budget counts routers, at 1 each. Add --router-cost.");
    }
    if let Some(percent) = settings.number("coverage").filter(|&percent| percent <= 1.0) {
        observer
            .warning(&format!("--coverage is a percentage, so {percent} asks for almost nothing. Nine tenths is 90."));
    }
    if settings.is_given("fibre") && settings.is_given("from") {
        observer.note("no new fibre points are chosen when planning again from an earlier plan.");
    }
    let heaviest_mbps = problem.profile.heaviest_point_mbps();
    if let count @ 1.. = problem.instance.demand.iter().filter(|point| point.mbps > heaviest_mbps).count() {
        observer.warning(&format!(
            "{} with more demand than the {} Mbps that one router can serve. Check --demand-field and --demand-mbps, \
             or spread polygons with --demand-grid-m.",
            counted(count, "point"),
            grouped(heaviest_mbps)
        ));
    }
}
