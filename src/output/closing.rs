//! The closing message of `meshplan plan`.

use std::fmt;

use super::Summary;
use super::summary::BusiestLink;
use crate::base::wording::{counted, grouped, listed, money};
use crate::model::Reason;

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (counted(self.routers, "router"), self.lower_bound) {
            (routers, 0) => writeln!(f, "{routers}.")?,
            (routers, least) => {
                writeln!(f, "{routers}; no plan serving these points has fewer than {}.", grouped(least as f64))?
            }
        }
        if self.has_costs {
            writeln!(
                f,
                "Cost: {}; no such plan costs less than {}.",
                self.money(self.cost),
                self.money(self.cost_lower_bound)
            )?;
        }
        if let Some(cost) = self.yearly_cost {
            writeln!(f, "Running costs: {} a year.", money(cost, self.currency.as_deref()))?;
        }
        if !self.new_gateways.is_empty() {
            writeln!(f, "New gateways: {}.", listed(&self.new_gateways))?;
        }
        if let Some(count) = self.changed_routers {
            writeln!(f, "Changed from the earlier plan: {}, listed in changes.csv.", counted(count, "router"))?;
        }
        match (self.optimal, self.gap) {
            (Some(true), _) => writeln!(f, "The plan is proved optimal.")?,
            (Some(false), Some(gap)) => {
                writeln!(f, "Not proved optimal in the time allowed; the gap in cost is {:.1}%.", 100.0 * gap)?
            }
            _ => {}
        }
        if self.stopped_early {
            writeln!(f, "The search was interrupted; this is the best plan so far.")?;
        }
        writeln!(
            f,
            "Served: {} of {}, {} of {} Mbps ({}%).",
            grouped(self.served_points as f64),
            counted(self.demand_points, "point"),
            grouped(self.served_mbps),
            grouped(self.demand_mbps),
            self.served_percent()
        )?;
        for reason in Reason::ALL {
            if let Some(&count) = self.unserved.get(reason.code()) {
                writeln!(f, "  {}: {}; {}.", reason.label(), counted(count, "point"), self.remedy(reason))?;
            }
        }
        if let Some(BusiestLink { from_id, to_id, utilisation }) = &self.busiest_link {
            writeln!(f, "Busiest link: {from_id} to {to_id}, {:.0}% full.", 100.0 * utilisation)?;
        }
        match self.full_gateways.len() {
            0 => {}
            1..=6 => writeln!(f, "Full gateways: {}.", self.full_gateways.join(", "))?,
            count => writeln!(f, "{count} gateways are full.")?,
        }
        self.findings().iter().try_for_each(|sentence| writeln!(f, "{sentence}"))?;
        match (self.links_to_survey, self.has_obstacle_data) {
            (0, _) => {}
            (count, true) => {
                writeln!(f, "Needing a site survey: {} with unknown line of sight.", counted(count, "link"))?
            }
            (_, false) => writeln!(
                f,
                "No obstacle data was given, so any link may run through a building. Add --buildings or --dsm."
            )?,
        }
        self.flattery().iter().try_for_each(|sentence| writeln!(f, "{sentence}"))?;
        if let count @ 1.. = self.left_out.values().sum() {
            writeln!(f, "Left out of the inputs: {}, listed in left-out.csv.", counted(count, "feature"))?;
        }
        Ok(())
    }
}
