//! The airtime of an access radio's clients, and of those of the radios that it hears, fits its channel.

use super::{Medium, Peer};
use crate::model::{AccessBand, Channel, DeviceId, NodeId, Xy};
use crate::network::{Load, Network, Weight};
use crate::solve::grid::{CHANNEL_LAYERS, Grid, layer_of};
use crate::solve::trees::Trees;

/// An access radio as its neighbours on the air see it.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    at: Xy,
    capacity: Weight,
    node: NodeId,
    channel: Channel,
    device: DeviceId,
}

#[derive(Debug, Clone, Copy)]
pub struct Traffic {
    load: Load,
    air: Weight,
}

impl From<Traffic> for Load {
    fn from(traffic: Traffic) -> Self {
        traffic.load
    }
}

#[derive(Clone)]
pub struct AccessAir<'a> {
    network: &'a Network<'a>,
    cells: Grid<Cell>,
    earshot_m: f64,
    pub capacity: Weight,
    /// Counts the sight lines asked for, remembered or not, so that it does not depend on history.
    work: std::cell::Cell<u64>,
}

impl<'a> From<&'a Network<'a>> for AccessAir<'a> {
    fn from(network: &'a Network<'a>) -> Self {
        let air = network.problem.profile.access.air.as_ref();
        let earshot_m =
            network.problem.profile.devices.access_sense.as_ref().map_or(f64::INFINITY, |sense| sense.range_m);
        let capacity = air.map_or(Weight::UNLIMITED, |air| network.air_of_share(air.ceiling));
        let cells = Grid::new(network, 1.5 * earshot_m, CHANNEL_LAYERS);
        Self { network, cells, earshot_m, capacity, work: Default::default() }
    }
}

impl Medium for AccessAir<'_> {
    type Claim = (Channel, DeviceId);
    type User = Cell;
    type Traffic = Traffic;

    fn accounts(&self) -> usize {
        if self.network.counts_access_air() { self.network.level.len() } else { 0 }
    }

    #[inline]
    fn claim(&self, trees: &Trees, node: NodeId) -> Option<(Self::Claim, Traffic)> {
        Some((
            (trees.access_channel(node)?, trees.fit(node).device),
            Traffic { load: trees.access(node).1, air: trees.access_air(node) },
        ))
    }

    fn user(&self, node: NodeId, (channel, device): Self::Claim) -> Cell {
        Cell { at: self.network.node(node).at, capacity: self.capacity, node, channel, device }
    }

    fn weight(_: &Cell, traffic: Traffic) -> Weight {
        traffic.air
    }

    fn capacity(cell: &Cell) -> Weight {
        cell.capacity
    }

    fn add(&mut self, cell: &Cell) {
        self.cells.bucket_mut(layer_of(cell.channel), cell.at).push(*cell);
    }

    fn remove(&mut self, cell: &Cell) {
        self.cells.bucket_mut(layer_of(cell.channel), cell.at).retain(|other| other.node != cell.node);
    }

    #[inline]
    fn visit_peers(&self, cell: &Cell, mut visit: impl FnMut(Peer)) {
        self.cells.visit(layer_of(cell.channel), cell.at, Xy { x: self.earshot_m, y: self.earshot_m }, |other| {
            self.as_peer(cell, other).into_iter().for_each(&mut visit)
        });
    }

    #[inline]
    fn as_peer(&self, cell: &Cell, other: &Cell) -> Option<Peer> {
        let (problem, distance_sq) = (self.network.problem, cell.at.distance_sq(other.at));
        let is_near =
            (distance_sq <= self.earshot_m.powi(2)) & (other.channel == cell.channel) & (other.node != cell.node);
        let is_hidden = |_, _| {
            problem.has_obstacles() && {
                self.work.update(|work| work + 1);
                self.network.is_hidden(cell.node, other.node)
            }
        };
        let sense = problem.profile.devices.access_sense.as_ref().filter(|_| is_near)?;
        let end = |cell: &Cell| problem.access_end(cell.node, cell.device.into(), AccessBand::Ghz2_4);
        Peer::mutual(other.node, sense.share(&[end(cell)?], &[end(other)?], is_hidden))
    }

    fn take_work(&mut self) -> u64 {
        self.work.take()
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{outdoors, plan, problem, with_access_channels, with_wall};

    /// Two gateways, each with one point that alone takes this share of the air, 30 m away and so at 86 Mbps.
    fn overloaded(fullness: f64, apart_m: f64, channel: u16, wall_x: Option<f64>) -> Vec<u32> {
        let ceiling = outdoors(problem(&[], &[], &[], 1.0)).profile.access.air.unwrap().ceiling;
        let points = [(-30.0, 0.0), (apart_m + 30.0, 0.0)];
        let problem = outdoors(problem(&[(0.0, 0.0), (apart_m, 0.0)], &[], &points, fullness * ceiling * 86.0));
        let problem = wall_x.into_iter().fold(problem, with_wall);
        verdict(&problem, &with_access_channels(plan(&[], &[0, 1]), &[(0, 1), (1, channel)])).unwrap()
    }

    #[test]
    fn radios_that_hear_each_other_may_exactly_fill_their_channel() {
        assert_eq!((overloaded(0.5, 250.0, 1, None), overloaded(0.500_01, 250.0, 1, None)), (vec![], vec![0, 1]));
        assert_eq!((overloaded(0.8, 250.0, 6, None), overloaded(0.8, 900.0, 1, None)), (vec![], vec![]));
    }

    #[test]
    fn a_wall_parts_two_radios_and_slows_a_client() {
        assert_eq!(overloaded(0.8, 250.0, 1, Some(120.0)), [0; 0]);
        assert_eq!((overloaded(0.24, 250.0, 1, None), overloaded(0.24, 250.0, 1, Some(-15.0))), (vec![], vec![0, 1]));
    }
}
