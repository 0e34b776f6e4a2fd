//! How near the plan is to the best there could be, and why it serves no more, in plain sentences.

use super::Summary;
use super::summary::TestedAdvice;
use crate::analysis::{FullRule, Idle};
use crate::base::wording::{counted, grouped, listed};
use crate::model::Reason;

/// A bound further than this share from the plan says little about it.
const LOOSE_GAP: f64 = 0.25;

/// Rounded up, so that "at most" stays true.
fn percent_up(share: f64) -> f64 {
    (1000.0 * share - 1e-6).ceil().max(0.0) / 10.0
}

impl Summary {
    pub(crate) fn findings(&self) -> Vec<String> {
        let nearness = if self.meets_target() { self.nearness_in_cost() } else { self.nearness_in_service() };
        let sentences = [
            self.district_shares(),
            self.routers_by_device(),
            self.feeders(),
            self.protection(),
            nearness,
            self.fullest_rule(),
            self.last_tenth(),
            self.weather_radar(),
        ]
        .into_iter()
        .flatten();
        sentences
            .chain(Idle::ALL.into_iter().filter_map(|idle| self.idle(idle)))
            .chain(self.tested_advice.iter().map(advice))
            .collect()
    }

    pub(crate) fn district_shares(&self) -> Option<String> {
        Some(match (self.districts_short.as_deref()?, self.district_percent?) {
            ([], percent) => format!("Every district has at least {percent}% of its demand served."),
            (short, percent) => {
                format!("No plan was found that serves {percent}% of every district. Short of that: {}.", listed(short))
            }
        })
    }

    /// Where obstacles are known for only part of the job.
    pub(crate) fn flattery(&self) -> Option<String> {
        let count = Some(self.links_beyond_obstacle_data).filter(|&count| count > 0 && self.has_obstacle_data)?;
        Some(format!(
            "The cost is flattered: {}% of the links ({} of {}) run beyond the data on obstacles, and were planned as if over open ground.",
            percent_up(count as f64 / self.links as f64),
            grouped(count as f64),
            grouped(self.links as f64)
        ))
    }

    fn routers_by_device(&self) -> Option<String> {
        let each =
            Vec::from_iter(self.devices.iter().map(|(name, &count)| format!("{} \"{name}\"", grouped(count as f64))));
        (!each.is_empty()).then(|| format!("Routers by device: {}.", each.join(", ")))
    }

    fn feeders(&self) -> Option<String> {
        let (links, radios) = (counted(self.feeder_links, "aimed link"), counted(self.feeder_radios, "radio"));
        let unsure = match self.feeder_links_to_survey {
            0 => String::new(),
            count => format!(
                " {}% of the demand served rests on {} that no data shows to be clear. Survey them first: one tree can cut such a link.",
                percent_up(self.unsurveyed_feeder_mbps / self.served_mbps.max(f64::MIN_POSITIVE)),
                counted(count, "aimed link")
            ),
        };
        (self.feeder_radios > 0).then(|| format!("Feeders: {links}, with {radios}.{unsure}"))
    }

    fn protection(&self) -> Option<String> {
        let worst_mbps = self.worst_failure_mbps?;
        let what = if self.protects_gateways { "link, router or gateway" } else { "link or router" };
        let lost =
            if worst_mbps > 0.0 { format!("more than {} Mbps beside", grouped(worst_mbps)) } else { "any but".into() };
        let unsure = match self.standby_links_to_survey {
            0 => String::new(),
            count => format!(" That rests on {} with unknown line of sight.", counted(count, "standby link")),
        };
        Some(format!("No failure of one {what} cuts off {lost} its own clients.{unsure}"))
    }

    fn nearness_in_cost(&self) -> Option<String> {
        let least = self.target_cost_lower_bound?;
        let (gap, bound) = (1.0 - least / self.cost, self.money(least));
        Some(match gap {
            _ if least >= self.cost => "No plan meets the coverage target for less.".into(),
            ..=LOOSE_GAP => format!(
                "No plan meets the coverage target for less than {bound}, so at most {}% could be saved.",
                percent_up(gap)
            ),
            _ => format!(
                "No plan meets the coverage target for less than {bound}. That bound is too loose to tell how near this plan is to the best."
            ),
        })
    }

    fn nearness_in_service(&self) -> Option<String> {
        let most_mbps = self.served_upper_bound_mbps.filter(|_| self.served_mbps < self.demand_mbps)?;
        let (gap, bound) = (most_mbps / self.served_mbps - 1.0, grouped((most_mbps * 100.0 - 1e-6).ceil() / 100.0));
        let target = match self.target_mbps {
            Some(target_mbps) if target_mbps > most_mbps => "The coverage target cannot be met. ",
            Some(_) => "No plan was found that meets the coverage target. ",
            None => "",
        };
        let start = format!("{target}No plan with these inputs and limits serves more");
        Some(match gap {
            _ if most_mbps <= self.served_mbps + 1e-5 + 1e-7 * most_mbps => format!("{start}."),
            ..=LOOSE_GAP => format!("{start} than {bound} Mbps, which is {}% more than this one.", percent_up(gap)),
            _ => {
                format!("{start} than {bound} Mbps. That bound is too loose to tell how near this plan is to the best.")
            }
        })
    }

    /// What to do about the points that are unserved for this reason.
    pub(crate) fn remedy(&self, reason: Reason) -> &'static str {
        match (reason, self.commonest_rule()) {
            // Another gateway's access radio would only share the same air.
            (Reason::NoCapacity, Some((_, FullRule::AccessAir))) => {
                "add sites nearer to them, or plan for less demand per point"
            }
            _ => reason.advice(),
        }
    }

    fn commonest_rule(&self) -> Option<(usize, FullRule)> {
        FullRule::ALL.into_iter().filter_map(|rule| Some((*self.limited_by.get(rule.code())?, rule))).max()
    }

    fn fullest_rule(&self) -> Option<String> {
        let (count, rule) = self.commonest_rule()?;
        Some(format!("What holds back most: {} ({}).", rule.label(), counted(count, "point")))
    }

    /// Of a plan with so few routers that a tenth is less than one, there is nothing to say.
    fn last_tenth(&self) -> Option<String> {
        let mbps = self.last_tenth_mbps.filter(|_| self.routers >= 10 && self.served_mbps > 0.0)?;
        let (what, share) = (if self.has_costs { "money" } else { "routers" }, 100.0 * mbps / self.served_mbps);
        Some(format!("The last tenth of the {what} buys {} Mbps, {share:.1}% of what is served.", grouped(mbps)))
    }

    fn weather_radar(&self) -> Option<String> {
        let links = counted(self.weather_radar_links, "link");
        (self.weather_radar_links > 0).then(|| {
            format!(
                "On channels shared with weather radar: {links}, marked in radios.csv. In the EU such a radio listens \
                 for ten minutes before it sends."
            )
        })
    }

    fn idle(&self, idle: Idle) -> Option<String> {
        const NAMED: usize = 5;
        let gateways = self.idle_gateways.iter().filter(|gateway| gateway.reason == idle.code());
        let sites = Vec::from_iter(gateways.map(|gateway| &gateway.site_id));
        let which = match sites.len() {
            0 => return None,
            1..=NAMED => listed(&sites),
            _ => "see idle_reason in the routers layer".into(),
        };
        let verb = if sites.len() == 1 { "feeds" } else { "feed" };
        Some(format!("{} {verb} no router, as {}: {which}.", counted(sites.len(), "gateway"), idle.label()))
    }
}

fn advice(advice: &TestedAdvice) -> String {
    let sites = listed(&advice.site_ids);
    let change = match advice.mast_m {
        Some(mast_m) => format!("a mast of {mast_m} m at {} ({sites})", counted(advice.site_ids.len(), "gateway")),
        None => format!("a new gateway at site {sites}"),
    };
    let (points, routers) = (counted(advice.more_points, "more point"), counted(advice.more_routers, "more router"));
    format!("Tested: {change} serves {points} ({} Mbps), with {routers}.", grouped(advice.more_mbps))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_called_near_exact_or_too_loose() {
        let plan = Summary { demand_mbps: 300.0, served_mbps: 100.0, cost: 50.0, ..Summary::default() };
        let serving = |most: f64, target_mbps| {
            Summary { served_upper_bound_mbps: Some(most), target_mbps, ..plan.clone() }.findings().concat()
        };
        assert!(serving(100.0, None).ends_with("serves more."));
        assert!(serving(104.01, None).ends_with("than 104.01 Mbps, which is 4.1% more than this one."));
        assert!(serving(200.0, None).contains("too loose"));
        assert!(serving(200.0, Some(250.0)).starts_with("The coverage target cannot be met."));
        assert!(serving(200.0, Some(150.0)).starts_with("No plan was found"));
        let costing = |least: f64| {
            Summary { target_cost_lower_bound: Some(least), target_mbps: Some(90.0), ..plan.clone() }
                .findings()
                .concat()
        };
        assert!(costing(50.0).ends_with("for less."));
        assert!(costing(45.0).ends_with("at most 10% could be saved."));
        assert!(costing(20.0).contains("too loose"));
    }
}
