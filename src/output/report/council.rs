//! The report's first page: four questions, answered for people who decide and do not build.

use crate::base::wording::{counted, grouped, money, percent_down};
use crate::model::Reason;
use crate::output::districts::Tally;
use crate::output::{Design, Summary};
use crate::project::Config;
use crate::radio::sight::Sight;

/// So many of the least served districts are named.
const NAMED: usize = 3;

/// Each question, with the sentences that answer it.
pub fn answers(
    design: &Design,
    summary: &Summary,
    config: &Config,
    districts: &[Tally],
) -> [(&'static str, String); 4] {
    [
        ("Who is served", who(summary, config, districts)),
        ("For how much", how_much(design, summary, config)),
        ("What that rests on", grounds(design, summary, config)),
        ("How sure it is", certainty(design, summary)),
    ]
    .map(|(question, sentences)| (question, Vec::from_iter(sentences.into_iter().flatten()).join(" ")))
}

type Sentences = Vec<Option<String>>;

fn who(summary: &Summary, config: &Config, districts: &[Tally]) -> Sentences {
    let field = config.demand.households_field.peek().as_ref().or(config.demand.field.peek().as_ref());
    let counting = field
        .map_or("counting each feature of the demand layer as one".into(), |field| format!("by the field \"{field}\""));
    let reasons = Reason::ALL.into_iter().filter_map(|reason| Some((*summary.unserved.get(reason.code())?, reason)));
    let mut least = Vec::from_iter(
        districts
            .iter()
            .filter(|it| it.district.is_some())
            .filter_map(|it| Some((it.served_percent.filter(|&p| p < 100.0)?, it.id))),
    );
    least.sort_by(|a, b| a.0.total_cmp(&b.0));
    let least = Vec::from_iter(least.iter().take(NAMED).map(|(percent, id)| format!("{id} ({percent}%)")));
    vec![
        Some(format!(
            "{} of {} households, {counting}.",
            grouped(summary.served_households.floor()),
            grouped(summary.households.round())
        )),
        reasons.max().map(|(count, reason)| {
            let left = counted(summary.demand_points - summary.served_points, "demand point");
            format!(
                "Left out: {left}. The commonest reason is \"{}\" ({}).",
                reason.label().to_lowercase(),
                grouped(count as f64)
            )
        }),
        (!least.is_empty()).then(|| format!("Least served: {}.", least.join(", "))),
        summary.district_shares(),
    ]
}

fn how_much(design: &Design, summary: &Summary, config: &Config) -> Sentences {
    let gateways = design.evaluation.gateways().map(|node| design.cost(node)).sum::<f64>();
    let built = design.plan.routers.keys().filter(|&&node| design.status(node) == "existing").count();
    let (decisions, instance) = (&design.catalogue.decisions, &design.problem.instance);
    let relied_on = design.plan.stations_relied_on(instance);
    let built_gateways =
        design.evaluation.gateways().filter(|node| decisions.is_built(*node) && relied_on.contains(node));
    let built = [(built, "router"), (built_gateways.count(), "gateway")].into_iter().filter(|(count, _)| *count > 0);
    let built = Vec::from_iter(built.map(|(count, what)| counted(count, what)));
    let yearly = |amount: f64| money(amount, summary.currency.as_deref());
    let unpriced = [(&config.costs.router_yearly, "routers"), (&config.costs.gateway_yearly, "gateways")];
    vec![
        Some(match summary.has_costs {
            true if gateways > 0.0 => format!(
                "{} to build: {} at the routers and {} at the gateways.",
                summary.money(summary.cost),
                summary.money(summary.cost - gateways),
                summary.money(gateways)
            ),
            true => format!("{} to build.", summary.money(summary.cost)),
            false => format!("No prices were given. The plan needs {}.", counted(summary.routers, "router")),
        }),
        summary.cost_per_household.map(|cost| format!("That is {} for each household served.", summary.money(cost))),
        (summary.has_costs && !built.is_empty())
            .then(|| format!("It leaves out what is up already: {}.", built.join(" and "))),
        (summary.has_costs && config.costs.gateway_cost.peek().is_none())
            .then(|| "No price was given for the gateways themselves.".into()),
        Some(match summary.yearly_cost {
            Some(cost) if summary.served_households > 0.0 => {
                format!(
                    "Running it costs {} a year, or {} for each household.",
                    yearly(cost),
                    yearly(cost / summary.served_households)
                )
            }
            Some(cost) => format!("Running it costs {} a year.", yearly(cost)),
            None => "No running costs were given.".into(),
        }),
        unpriced
            .into_iter()
            .find(|(cost, _)| summary.yearly_cost.is_some() && cost.peek().is_none())
            .map(|(_, what)| format!("That is without the {what}.")),
    ]
}

fn grounds(design: &Design, summary: &Summary, config: &Config) -> Sentences {
    let (each_mbps, sharing) =
        (summary.demand_mbps / summary.households.max(f64::MIN_POSITIVE), *config.demand.oversubscription.peek());
    let speed = |mbps: f64| {
        if mbps < 1.0 {
            format!("{} kbps", grouped((1000.0 * mbps).round()))
        } else {
            format!("{} Mbps", grouped(mbps))
        }
    };
    let obstacles = [
        ("building footprints", !config.obstacles.buildings.peek().is_empty()),
        ("a surface model", !config.obstacles.dsm.peek().is_empty()),
        ("the terrain", !config.obstacles.dem.peek().is_empty()),
    ];
    let obstacles = Vec::from_iter(obstacles.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| name));
    let lists_routers = design.problem.profile.given_devices().is_some_and(|catalogue| catalogue.lists_routers());
    vec![
        (summary.households > 0.0).then(|| match sharing {
            1.0 => format!("Each household uses {} on average, all at once.", speed(each_mbps)),
            _ => format!(
                "Each household uses {} on average, and one in {} is active at once.",
                speed(each_mbps * sharing),
                grouped(sharing)
            ),
        }),
        Some(format!(
            "The radios are {}, outdoors; signal indoors is not promised.",
            if lists_routers {
                "the planner's catalogue of devices".into()
            } else {
                format!("the profile {}", config.main.profile.peek().file_name().unwrap_or_default().display())
            }
        )),
        Some(if obstacles.is_empty() {
            "No buildings or trees are known.".into()
        } else {
            format!("Obstacles are from {}.", obstacles.join(" and "))
        }),
        Some(format!(
            "Every pole is taken to have power and permission{}.",
            if summary.has_costs { ", and the prices are the planner's" } else { "" }
        )),
    ]
}

fn certainty(design: &Design, summary: &Summary) -> Sentences {
    let by_data = summary.links - summary.links_to_survey - summary.links_seen_clear;
    let [seen, by_data, unknown] =
        [summary.links_seen_clear, by_data, summary.links_to_survey].map(|count| grouped(count as f64));
    let at_risk = design
        .evaluation
        .stations
        .iter()
        .filter(|&(&node, _)| design.evaluation.path(node).any(|link| link.sight == Sight::Unknown));
    let at_risk_mbps: f64 = at_risk.map(|(_, station)| station.access_mbps).sum();
    vec![
        Some("A separate checker found that the plan keeps every rule of the model, which is no field test.".into()),
        (summary.links > 0).then(|| {
            format!("Links seen clear on site: {seen}; clear by the data: {by_data}; needing a survey: {unknown}.")
        }),
        (at_risk_mbps > 0.0)
            .then(|| format!("Those carry {}% of the service.", percent_down(at_risk_mbps / summary.served_mbps))),
        Some(match summary.has_costs {
            true => {
                format!("No plan serves the same points for less than {}.", summary.money(summary.cost_lower_bound))
            }
            false => {
                format!("No plan serves the same points with fewer than {}.", counted(summary.lower_bound, "router"))
            }
        }),
    ]
}
