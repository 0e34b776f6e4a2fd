//! Pieces of the city small enough to search thoroughly.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Goal;
use crate::model::{DemandId, NodeId, Xy};
use crate::solve::Earlier;
use crate::solve::state::State;

/// A rectangle within which routers may be added and removed.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    low: Xy,
    high: Xy,
    /// The routers and unserved clients inside, as a measure of the work it needs.
    pub size: usize,
    /// How much of the usual work for that size it gets.
    pub attention: f64,
}

impl Window {
    /// The places, and `margin_m` around them. `marks` are those of the whole city.
    pub fn around(places: impl Iterator<Item = Xy>, margin_m: f64, marks: &[Xy]) -> Self {
        let (low, high) = Xy::bounds(places).unwrap_or_default();
        let grown = |at: Xy, by_m: f64| Xy { x: at.x + by_m, y: at.y + by_m };
        let window = Self { low: grown(low, -margin_m), high: grown(high, margin_m), size: 0, attention: 1.0 };
        Self { size: marks.iter().filter(|&&mark| window.contains(mark)).count(), ..window }
    }

    pub fn has_unserved(&self, state: &State, goal: &Goal) -> bool {
        self.contents(state, goal).1.iter().any(|&client| state.serving(client).is_none())
    }

    /// Whether a client inside is unserved, or a router inside differs from the earlier plan's.
    pub fn is_unsettled(&self, state: &State, goal: &Goal) -> bool {
        let differs = |earlier: &Earlier| {
            self.contents(state, goal).0.iter().any(|&node| state.uplink(node) != earlier.plan.uplink(node))
        };
        self.has_unserved(state, goal) || state.earlier.is_some_and(differs)
    }

    pub fn contains(&self, at: Xy) -> bool {
        (self.low.x..=self.high.x).contains(&at.x) && (self.low.y..=self.high.y).contains(&at.y)
    }

    pub fn gap_m(&self, other: &Window) -> f64 {
        let along = |low: f64, high: f64, other_low: f64, other_high: f64| (low - other_high).max(other_low - high);
        along(self.low.x, self.high.x, other.low.x, other.high.x).max(along(
            self.low.y,
            self.high.y,
            other.low.y,
            other.high.y,
        ))
    }

    /// The reachable nodes inside, and the sought clients that they can serve, both sorted.
    pub fn contents(&self, state: &State, goal: &Goal) -> (Vec<NodeId>, Vec<DemandId>) {
        let network = state.network;
        let centre = Xy { x: (self.low.x + self.high.x) / 2.0, y: (self.low.y + self.high.y) / 2.0 };
        let mut nodes: Vec<_> = (network.index.within(centre, centre.distance_m(self.low)))
            .filter(|&node| network.is_reachable(node) && self.contains(network.node(node).at))
            .collect();
        nodes.sort_unstable();
        let mut is_covered = vec![false; network.clients.len()];
        nodes.iter().flat_map(|&node| &network.covers[node]).for_each(|&client| is_covered[client] = true);
        let clients = network.client_ids().filter(|&client| is_covered[client] && goal.seeks(state, client)).collect();
        (nodes, clients)
    }

    /// Where the work is: the stations bought, and the unserved clients, counted for the routers that they would need.
    pub fn marks(state: &State, goal: &Goal) -> Vec<Xy> {
        let network = state.network;
        let mut cells: Vec<_> = goal.unserved(state).into_iter().map(|client| network.clients[client].at).collect();
        let cell_m = 2.0 * network.problem.profile.access.range_m;
        let cell = |at: &Xy| ((at.x / cell_m).floor() as i64, (at.y / cell_m).floor() as i64);
        cells.sort_by_key(cell);
        cells.dedup_by_key(|at| cell(at));
        state.purchases().into_iter().map(|station| network.node(station).at).chain(cells).collect()
    }

    /// Cuts the city into windows of at most `most_routers`, differently each time, so that no seam lasts.
    pub fn tile(state: &State, goal: &Goal, most_routers: usize, rng: &mut Xoshiro256PlusPlus) -> Vec<Window> {
        let profile = &state.network.problem.profile;
        let margin_m = profile.backhaul.longest_link_m().max(profile.access.range_m);
        let mut windows = Vec::new();
        split(&mut Self::marks(state, goal), most_routers, margin_m, rng, &mut windows);
        windows
    }
}

fn split(marks: &mut [Xy], most: usize, margin_m: f64, rng: &mut Xoshiro256PlusPlus, windows: &mut Vec<Window>) {
    let Some((low, high)) = Xy::bounds(marks.iter().copied()) else { return };
    if marks.len() <= most {
        windows.push(Window::around([low, high].into_iter(), margin_m, marks));
        return;
    }
    let across_x = (high.x - low.x) * rng.random_range(0.8..1.25) > high.y - low.y;
    marks.sort_by(|a, b| if across_x { a.x.total_cmp(&b.x) } else { a.y.total_cmp(&b.y) });
    let cut = (marks.len() as f64 * rng.random_range(0.35..0.65)) as usize;
    let (one, other) = marks.split_at_mut(cut.max(1));
    split(one, most, margin_m, rng, windows);
    split(other, most, margin_m, rng, windows);
}
