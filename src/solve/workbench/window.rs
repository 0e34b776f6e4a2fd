//! Pieces of the city that are small enough to search thoroughly.

use crate::model::{DemandId, NodeId, Xy};
use crate::solve::dice::Dice;
use crate::solve::objective::Objective;
use crate::solve::trees::Trees;

/// A rectangle within which stations may be put up and taken down.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    low: Xy,
    high: Xy,
    /// The stations inside and those that its unserved clients would need, as a measure of the work that it takes.
    pub size: usize,
    /// How much of the usual work for that size it gets.
    pub work_share: f64,
}

/// What a window holds. Both lists are sorted.
pub struct Contents {
    /// The sites inside that a gateway can reach.
    pub sites: Vec<NodeId>,
    /// The clients that are sought, and that one of those sites could serve.
    pub clients: Vec<DemandId>,
}

impl Window {
    /// The places, and `margin_m` around them. Its size is the number of `marks` that lie inside.
    pub fn around(places: impl Iterator<Item = Xy>, margin_m: f64, marks: &[Xy]) -> Self {
        let (low, high) = Xy::bounds(places).unwrap_or_default();
        let window = Self { low, high, size: 0, work_share: 1.0 }.grown_by(margin_m);
        Self { size: marks.iter().filter(|&&mark| window.contains(mark)).count(), ..window }
    }

    #[inline]
    pub fn contains(&self, at: Xy) -> bool {
        (self.low.x..=self.high.x).contains(&at.x) && (self.low.y..=self.high.y).contains(&at.y)
    }

    pub fn grown_by(self, margin_m: f64) -> Self {
        let (low, high) = (
            Xy { x: self.low.x - margin_m, y: self.low.y - margin_m },
            Xy { x: self.high.x + margin_m, y: self.high.y + margin_m },
        );
        Self { low, high, ..self }
    }

    /// It is negative where the two overlap.
    pub fn gap_m(&self, other: &Window) -> f64 {
        let east_west_m = (self.low.x - other.high.x).max(other.low.x - self.high.x);
        let north_south_m = (self.low.y - other.high.y).max(other.low.y - self.high.y);
        east_west_m.max(north_south_m)
    }

    pub fn contents(&self, trees: &Trees, objective: &Objective) -> Contents {
        let network = trees.network;
        let centre = Xy { x: (self.low.x + self.high.x) / 2.0, y: (self.low.y + self.high.y) / 2.0 };
        let mut sites: Vec<_> = (network.index.within(centre, centre.distance_m(self.low)))
            .filter(|&site| network.is_reachable(site) && self.contains(network.sites[site].at))
            .collect();
        sites.sort_unstable();
        let mut is_covered = vec![false; network.clients.len()];
        for &client in sites.iter().flat_map(|&site| &network.covers[site]) {
            is_covered[client] = true;
        }
        let clients =
            network.client_ids().filter(|&client| is_covered[client] && objective.seeks(trees, client)).collect();
        Contents { sites, clients }
    }

    /// Cuts the city into windows of at most this size, differently each time, so that no seam lasts.
    pub fn tile(trees: &Trees, objective: &Objective, largest: usize, dice: &mut Dice) -> Vec<Window> {
        let profile = &trees.network.problem.profile;
        let margin_m = profile.backhaul.longest_link_m().max(profile.access.range_m);
        let mut windows = Vec::new();
        split(&mut marks(trees, objective), largest, margin_m, dice, &mut windows);
        windows
    }
}

impl Contents {
    pub fn has_unserved(&self, trees: &Trees) -> bool {
        self.clients.iter().any(|&client| trees.serving(client).is_none())
    }

    /// When planning again, whether a client is unserved or a station differs from the earlier plan's.
    pub fn is_unsettled(&self, trees: &Trees) -> bool {
        let differs = |&site: &NodeId| {
            trees.earlier.is_some_and(|earlier| earlier.difference(site, trees.station(site)).changes > 0)
        };
        self.has_unserved(trees) || self.sites.iter().any(differs)
    }
}

/// Where the work is: at each station that is bought, and once in each square that has unserved clients.
fn marks(trees: &Trees, objective: &Objective) -> Vec<Xy> {
    let network = trees.network;
    let square_m = 2.0 * network.problem.profile.access.range_m;
    let square = |at: Xy| ((at.x / square_m).floor() as i64, (at.y / square_m).floor() as i64);
    let mut seen = rustc_hash::FxHashSet::default();
    let is_unserved = |&client: &DemandId| trees.serving(client).is_none() && objective.seeks(trees, client);
    let places = network.client_ids().filter(is_unserved).map(|client| network.clients[client].at);
    let stations = trees.purchases().into_iter().map(|station| network.sites[station].at);
    stations.chain(places.filter(|&at| seen.insert(square(at)))).collect()
}

fn split(marks: &mut [Xy], largest: usize, margin_m: f64, dice: &mut Dice, windows: &mut Vec<Window>) {
    let Some((low, high)) = Xy::bounds(marks.iter().copied()) else { return };
    if marks.len() <= largest {
        windows.push(Window::around([low, high].into_iter(), margin_m, marks));
        return;
    }
    let cuts_across_x = (high.x - low.x) * (0.8 + 0.45 * dice.fraction()) > high.y - low.y;
    marks.sort_by(|a, b| if cuts_across_x { a.x.total_cmp(&b.x) } else { a.y.total_cmp(&b.y) });
    let cut = (marks.len() as f64 * (0.35 + 0.3 * dice.fraction())) as usize;
    let (one, other) = marks.split_at_mut(cut.max(1));
    split(one, largest, margin_m, dice, windows);
    split(other, largest, margin_m, dice, windows);
}
