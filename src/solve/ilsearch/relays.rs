//! Section 4.2 and algorithm 1: relay selection and tree maintenance.

use super::trees::Forest;
use super::uplink_capacity;
use crate::model::NodeId;

pub fn select_relays(forest: &mut Forest) {
    let mut is_moving = true;
    while is_moving {
        is_moving = false;
        for root in forest.unconnected_roots() {
            // Line 6: the tree may have been combined earlier in this round.
            if !forest.is_unconnected_root(root) {
                continue;
            }
            if let Some(relay) = best_relay(forest, root) {
                forest.attach(root, relay);
                maintain_trees(forest, relay);
                is_moving = true;
            }
        }
    }
}

/// Lines 7 to 12. The paper never leaves this loop; here the one relay nearest a gateway is taken,
/// and it must be nearer than the root, so that the search ends.
fn best_relay(forest: &Forest, root: NodeId) -> Option<NodeId> {
    let (network, load) = (forest.network, forest.load(root));
    let mut candidates: Vec<_> = (network.neighbours[root].iter().copied())
        .filter(|&site| !forest.is_placed(site) && network.level[site] <= network.level[root]) // line 9
        .filter(|&site| network.capacity(root, site) >= load) // line 10
        .map(|site| (forest.remoteness(site), site))
        .collect();
    candidates.sort_unstable();
    let own_remoteness = forest.remoteness(root);
    let nearer = candidates.into_iter().take_while(|&(remoteness, _)| remoteness < own_remoteness);
    nearer.map(|(_, site)| site).find(|&site| {
        uplink_capacity(network, site) >= load // line 11
            && forest.interference_set_fits(root, site) // line 12
    })
}

/// Section 4.2.2, lines 15 to 24: trees further out join the new relay, and it joins a tree further in.
fn maintain_trees(forest: &mut Forest, relay: NodeId) {
    for &neighbour in &forest.network.neighbours[relay] {
        if forest.is_unconnected_root(neighbour) {
            forest.try_join(neighbour, relay);
        }
    }
    forest.join_nearest_gateway(relay);
}
