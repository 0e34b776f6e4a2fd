//! The order in which to build, best value first, and the curve of cost against demand served that it gives.
//!
//! This is Horn's rule for ordering the nodes of a tree: the group with the best value for its cost
//! is joined to the end of its parent's group, until all have joined what is built already.

use std::collections::{BTreeMap, BinaryHeap};

use crate::check::Evaluation;
use crate::model::{Instance, NodeId, Plan};

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct CurvePoint {
    pub phase: usize,
    pub routers: usize,
    pub cost: f64,
    pub served_mbps: f64,
}

#[derive(Debug, Clone, Default)]
pub struct BuildOrder {
    /// Each station's place from 1, and its phase. Phase 0 is the gateways that exist already.
    pub places: BTreeMap<NodeId, (usize, usize)>,
    /// The totals after each step. Whatever has been built by then is a valid plan.
    pub curve: Vec<CurvePoint>,
}

#[derive(Default)]
struct Group {
    members: Vec<NodeId>,
    worth: f64,
    cost: f64,
}

impl Group {
    /// The bits of a float that is not negative sort as it does.
    fn merit(&self) -> u64 {
        (self.worth / (self.cost + 1e-9)).to_bits()
    }
}

impl BuildOrder {
    /// What the last tenth of the money serves. Within a step, service is taken to grow evenly with cost.
    pub fn last_tenth_mbps(&self) -> Option<f64> {
        let end = self.curve.last().filter(|end| end.cost > 0.0)?;
        let cost = 0.9 * end.cost;
        let after = self.curve.partition_point(|point| point.cost <= cost);
        let (before, after) = (self.curve[after.checked_sub(1)?], self.curve[after]);
        let share = (cost - before.cost) / (after.cost - before.cost);
        Some(end.served_mbps - before.served_mbps - share * (after.served_mbps - before.served_mbps))
    }
    pub fn of(instance: &Instance, plan: &Plan, evaluation: &Evaluation, phases: usize) -> Self {
        let costs = plan.station_costs(instance);
        let steps = steps(instance, plan, evaluation, &costs);
        let total_cost = plan.cost(instance);
        let (mut order, mut totals) = (Self::default(), CurvePoint::default());
        let (there, to_build): (Vec<_>, Vec<_>) =
            steps.into_iter().partition(|step| step.iter().all(|&n| instance.nodes[n].is_existing_gateway()));
        for (index, step) in [there.concat()].into_iter().chain(to_build).enumerate() {
            // Phases are of about equal cost, and end only where a step does.
            let is_full = totals.phase < phases
                && totals.cost > 0.0
                && totals.cost >= total_cost * totals.phase as f64 / phases as f64 - 1e-9;
            totals.phase += usize::from(index == 1 || index > 1 && is_full);
            for node in step {
                totals.routers += usize::from(!evaluation.stations[&node].is_gateway());
                totals.cost += costs.get(&node).unwrap_or(&0.0);
                totals.served_mbps += evaluation.stations[&node].access_mbps;
                order.places.insert(node, (order.places.len() + 1, totals.phase));
            }
            order.curve.push(totals);
        }
        order
    }
}

/// Groups of stations, parents first, each of which is connected once those before it are built.
fn steps(instance: &Instance, plan: &Plan, evaluation: &Evaluation, costs: &BTreeMap<NodeId, f64>) -> Vec<Vec<NodeId>> {
    let (mut steps, mut groups) = (Vec::new(), BTreeMap::new());
    for (&node, _) in evaluation.stations.iter().filter(|(_, station)| station.gateway.is_some()) {
        if instance.nodes[node].is_existing_gateway() {
            steps.push(vec![node]);
        } else {
            groups.insert(node, Group { members: vec![node], worth: 0.0, cost: costs[&node] });
        }
    }
    for (point, node) in instance.demand.iter().zip(&plan.serving) {
        node.and_then(|node| groups.get_mut(&node)).into_iter().for_each(|group| group.worth += point.worth());
    }
    let mut queue: BinaryHeap<_> = groups.iter().map(|(&top, group)| (group.merit(), std::cmp::Reverse(top))).collect();
    while let Some((merit, std::cmp::Reverse(top))) = queue.pop() {
        let Some(group) =
            groups.get(&top).is_some_and(|group| group.merit() == merit).then(|| groups.remove(&top)).flatten()
        else {
            continue;
        };
        // A group that has joined another is headed by an ancestor; one that is built has none waiting.
        match evaluation.path(top).map(|link| link.parent).find(|ancestor| groups.contains_key(ancestor)) {
            Some(head) => {
                let joined = groups.entry(head).or_default();
                joined.members.extend(group.members);
                (joined.worth, joined.cost) = (joined.worth + group.worth, joined.cost + group.cost);
                queue.push((joined.merit(), std::cmp::Reverse(head)));
            }
            None => steps.push(group.members),
        }
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{plan, problem};

    #[test]
    fn the_best_value_is_built_first_with_the_relay_it_needs() {
        // Router 1 serves 2 Mbps. Relay 2 and router 3 serve 5 Mbps between them, and router 4 beyond them 1 Mbps.
        let sites = [(-50.0, 0.0), (50.0, 0.0), (100.0, 0.0), (150.0, 0.0)];
        let mut problem = problem(&[(0.0, 0.0)], &sites, &[sites[0], sites[2], sites[3]], 1.0);
        (problem.instance.demand[0].mbps, problem.instance.demand[1].mbps) = (2.0, 5.0);
        let plan = plan(&[(1, 0, 0), (2, 0, 0), (3, 2, 0), (4, 3, 0)], &[1, 3, 4]);
        let order = BuildOrder::of(&problem.instance, &plan, &Evaluation::of(&problem, &plan), 2);
        assert_eq!(Vec::from_iter(order.places.into_values()), [(1, 0), (4, 2), (2, 1), (3, 1), (5, 2)]);
        assert_eq!(
            Vec::from_iter(order.curve.iter().map(|p| (p.cost, p.served_mbps))),
            [(0.0, 0.0), (2.0, 5.0), (3.0, 7.0), (4.0, 8.0)]
        );
    }
}
