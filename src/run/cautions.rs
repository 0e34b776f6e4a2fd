//! Settings that are allowed, but seldom what the planner meant.

use crate::base::observer::Observer;
use crate::base::wording::{counted, grouped};
use crate::model::Role;
use crate::project::Config;
use crate::radio::Problem;

pub fn warn(problem: &Problem, config: &Config, observer: &dyn Observer) {
    config.unused().for_each(|warning| observer.warning(warning));
    if problem.instance.limits.budget.is_some() && !config.has_costs {
        observer.warning("no costs are given, so the budget counts routers, at 1 each. Add --router-cost.");
    }
    for setting in [&config.costs.coverage_percent, &config.costs.district_percent] {
        if let Some(percent) = setting.peek().filter(|&percent| percent <= 1.0) {
            observer.warning(&format!(
                "{} is a percentage, so {percent} asks for almost nothing. Nine tenths is 90.",
                setting.flag()
            ));
        }
    }
    if let Some(percent) = config.radios.headroom_percent.peek().filter(|&percent| percent > 0.0 && percent < 1.0) {
        observer
            .warning(&format!("--headroom is a percentage, so {percent} keeps almost nothing free. A fifth is 20."));
    }
    let (instance, limits) = (&problem.instance, problem.instance.limits);
    let mut new_sites =
        instance.nodes.iter().filter(|node| matches!(node.role, Role::Candidate | Role::Required)).peekable();
    if config.has_costs && new_sites.peek().is_some() && new_sites.all(|site| site.router_cost == 0.0) {
        let budget = if limits.budget.is_some() { ", so the budget does not limit them" } else { "" };
        observer.warning(&format!("routers and their sites cost nothing here{budget}. Add --router-cost."));
    }
    if limits.max_new_gateways == 0 && !config.costs.fibre.peek().is_empty() {
        observer.warning("--fibre is not used, as --max-new-gateways is 0.");
    }
    if limits.coverage.is_some() && config.demand.priority_field.peek().is_some() {
        observer.note(
            "--coverage is a share of the demand itself, so --priority-field only breaks ties and orders the build.",
        );
    }
    problem
        .profile
        .backhaul
        .airtime()
        .iter()
        .flat_map(|airtime| &airtime.breaches)
        .for_each(|breach| observer.warning(breach));
    if let Some(catalogue) = problem.profile.given_devices() {
        catalogue.cautions.iter().for_each(|caution| observer.warning(caution));
        if config.equipment.feeder_cost.is_used()
            && catalogue.feeders().any(|(device, _)| catalogue.model(device).price == 0.0)
        {
            observer.warning("aimed radios cost nothing here, so they are used freely. Give --feeder-cost.");
        }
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
