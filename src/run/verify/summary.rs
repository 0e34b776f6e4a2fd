//! Comparing the saved summary with the one that the plan's decisions give.

use serde_json::Value;

use super::Verdict;
use crate::input::SAME_POLE;
use crate::model::Algorithm;
use crate::network::Network;
use crate::output::{CHANGES_FILE, Design, Summary};
use crate::project::Config;
use crate::run::advice::tested_advice;
use crate::run::saved::{SavedPlan, read_list};
use crate::solve::bound::{lower_bound, service_bound};

/// Every field is compared, but for those that tell of the run and the bounds, which are taken as they stand.
pub fn compare(design: &Design, config: &Config, saved: &SavedPlan, verdict: &mut Verdict) {
    let (said, mut is) = (saved.summary.clone(), Summary::of(design, config));
    let is_whole = said.made_by.is_some();
    if !is_whole {
        // The first release took a pole that was listed twice for two.
        is.left_out.remove(SAME_POLE);
        is.gateway_advice = said.gateway_advice.clone();
    }
    let is_exact = *config.search.algorithm.peek() == Algorithm::Exact;
    is.gap = is_exact.then(|| said.gap.filter(|_| !is_whole).unwrap_or(said.gap_to_bound()));
    // Where cost is proved least, the bound is the cost, to the hundredth.
    is.optimal =
        is_exact.then_some(said.optimal == Some(true) && said.cost - said.cost_lower_bound <= 0.011 + 1e-6 * said.cost);
    is.changed_routers =
        read_list(&saved.folder.join(CHANGES_FILE)).map(|(_, rows)| rows.len()).or(said.changed_routers);
    // The trials are repeated only by the program that made them, on a plan that they can start from.
    let can_try = said.made_by == is.made_by && verdict.passed();
    is.tested_advice = if can_try { tested_advice(design) } else { said.tested_advice };
    (is.served_upper_bound_mbps, is.target_cost_lower_bound) =
        (said.served_upper_bound_mbps, said.target_cost_lower_bound);
    let Summary { lower_bound, cost_lower_bound, stopped_early, stage_seconds, made_by, job, .. } = said;
    let is = Summary { lower_bound, cost_lower_bound, stopped_early, stage_seconds, made_by, job, ..is };
    let [said, is] = [&saved.summary, &is].map(|summary| serde_json::to_value(summary).unwrap_or_default());
    let names = [&said, &is].into_iter().filter_map(Value::as_object).flat_map(|fields| fields.keys());
    for name in std::collections::BTreeSet::from_iter(names) {
        if (is_whole || saved.stated.get(name).is_some()) && !agree(&said[name], &is[name]) {
            verdict.wrong_figures.push(format!("summary: {name} says {} but is {}", said[name], is[name]));
        }
    }
}

fn agree(said: &Value, is: &Value) -> bool {
    match (said, is) {
        (Value::Number(said), Value::Number(is)) => {
            said.as_f64().zip(is.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= 1e-3)
        }
        // Lists of ids are in no order that matters.
        (Value::Array(said), Value::Array(is)) => {
            said.len() == is.len() && is.iter().all(|is| said.iter().any(|said| agree(said, is)))
        }
        (Value::Object(said), Value::Object(is)) => {
            said.len() == is.len() && is.iter().all(|(name, is)| said.get(name).is_some_and(|said| agree(said, is)))
        }
        _ => said == is,
    }
}

/// Proves the bounds again. One that another program or the integer program proved may be true and yet beyond that,
/// and one that was cut short by a time limit may be weaker.
pub fn compare_bounds(
    network: &Network,
    design: &Design,
    config: &Config,
    saved: &SavedPlan,
    is_same_job: bool,
    verdict: &mut Verdict,
) {
    let (said, mut is, algorithm) = (&saved.summary, Summary::of(design, config), *config.search.algorithm.peek());
    let is_provable = verdict.violations.is_empty() && {
        let bound = lower_bound(network, design.plan, algorithm, &|| false);
        let service = service_bound(network, design.plan, &|| false);
        is.state_bounds(bound.routers, bound.cost, None)
            .and(is.state_service_bounds(service.most_mbps, service.target_cost))
            .is_ok()
    };
    let is_repeatable = said.made_by == is.made_by
        && algorithm != Algorithm::Exact
        && !said.stopped_early
        && config.search.time_limit_s.peek().is_none();
    // A plan that misses its target bounds nothing by its cost.
    let own_target_cost = if is.meets_target() { is.cost } else { f64::MAX };
    // Each with the side on which a bound claims more: above for a lower bound, below for an upper one.
    for (name, side, said, proved, own) in [
        ("lower_bound", 1.0, Some(said.lower_bound as f64), Some(is.lower_bound as f64), is.routers as f64),
        ("cost_lower_bound", 1.0, Some(said.cost_lower_bound), Some(is.cost_lower_bound), is.cost),
        ("served_upper_bound_mbps", -1.0, said.served_upper_bound_mbps, is.served_upper_bound_mbps, is.served_mbps),
        ("target_cost_lower_bound", 1.0, said.target_cost_lower_bound, is.target_cost_lower_bound, own_target_cost),
    ] {
        let (Some(said), proved) = (said, proved.unwrap_or(side * f64::INFINITY)) else { continue };
        let (is_bolder, is_meeker) = (side * (said - proved) > 0.011, side * (proved - said) > 0.011);
        if side * (said - own) > 1e-3 {
            verdict.wrong_figures.push(format!("summary: {name} says {said}, but this very plan has {own}"));
        } else if is_provable && is_repeatable && (is_bolder || is_meeker && is_same_job) {
            verdict.wrong_figures.push(format!("summary: {name} says {said} but is {proved}"));
        } else if is_provable && is_bolder {
            verdict.warnings.push(format!("{name} says {said}; this check could prove only {proved}."));
        }
    }
}
