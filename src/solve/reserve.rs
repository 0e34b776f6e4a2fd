//! Keeping air free for a failure. The search cannot afford to rehearse each one, so where air is short it finds
//! backups that have no room. A reserve prevents most of that, and is a waste where air is to spare.

use super::solution::merit;
use super::tuning::TUNING;
use super::{Options, Solution};
use crate::base::error::Result;
use crate::network::Network;

/// Makes the likelier attempt, and the other too if that may do better.
pub fn with_or_without(
    network: &Network,
    options: &Options,
    should_stop: &dyn Fn() -> bool,
    mut attempt: impl FnMut(&Network, &Options) -> Result<Solution>,
) -> Result<Solution> {
    let (instance, tuning) = (&network.problem.instance, &TUNING.protection);
    let options = Options { seconds: options.seconds.map(|seconds| seconds / 2.0), ..options.clone() };
    let mut attempt = |has_reserve: bool| match has_reserve {
        true => {
            let mut sparing = Network::build(network.problem);
            sparing.reserve = Some(if network.has_feeders() { tuning.with_feeders } else { tuning.in_mesh });
            attempt(&sparing, &options)
        }
        false => attempt(network, &options),
    };
    // Feeders gather more than a backup of the mesh can carry. An earlier plan has its backups already.
    let starts_with_reserve = network.has_feeders() && options.earlier.is_none();
    let first = attempt(starts_with_reserve)?;
    let may_do_better = if starts_with_reserve {
        // One heavy point may need the whole of a link.
        let is_left = |point| network.is_wanted(point) && first.plan.serving[point].is_none();
        network.level.len() + network.clients.len() <= TUNING.rebuild.largest_job && instance.demand_ids().any(is_left)
    } else {
        first.lost_in_rehearsal > tuning.tolerable_loss
    };
    if !may_do_better || should_stop() {
        return Ok(first);
    }
    let second = attempt(!starts_with_reserve)?;
    let [one, other] = [&first, &second].map(|solution| merit(instance, &solution.plan));
    // Money alone is no reason to change more of an earlier plan.
    let is_better = if options.earlier.is_some() { (other.0, other.1) > (one.0, one.1) } else { other > one };
    Ok(if is_better { first.replaced_by(second) } else { second.replaced_by(first) })
}
