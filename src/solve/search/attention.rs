//! Sharing a sweep's work among its windows by how far each is from the bound.

use super::Search;
use crate::model::{Algorithm, Xy};
use crate::solve::bound::{Gaps, lower_bound};
use crate::solve::workbench::Window;

/// A window whose stations are together this near their bound, in typical routers, has nothing left to gain.
const CLOSED_GAP: f64 = 0.15;
/// The least and the most of the usual work that a window gets.
const WORK_SHARES: (f64, f64) = (0.5, 1.6);
/// A window whose gap is below the first, and has closed by less than the second in a sweep, gets half as much.
const SMALL_GAP: f64 = 0.9;
const LEAST_GAIN: f64 = 0.5;

/// Whether everyone is served, and no plan does that for less.
pub fn is_at_bound(search: &Search) -> bool {
    let (state, network) = (&search.state, search.state.network);
    if !search.objective.unserved(state).is_empty() {
        return false;
    }
    let plan = state.to_plan();
    let bound = lower_bound(network, &plan, Algorithm::IlSearch, &|| false);
    bound.routers >= plan.routers.len() && bound.cost >= plan.cost(&network.problem.instance) * (1.0 - 1e-9)
}

pub struct Attention {
    gaps: Gaps,
    /// The stations' gaps before the last sweep, once there has been one.
    earlier: Option<Vec<(Xy, f64)>>,
}

impl Attention {
    pub fn new(search: &Search) -> Self {
        let network = search.state.network;
        let cost = |site, equipment| search.objective.spending_on(network, site, equipment);
        Self { gaps: Gaps::new(network, &search.state.to_plan(), &cost), earlier: None }
    }

    /// Drops the windows that have nothing left to gain, and gives the others their shares of the work.
    pub fn share_out(&mut self, search: &Search, windows: &mut Vec<Window>) {
        let network = search.state.network;
        let cost = |site, equipment| search.objective.spending_on(network, site, equipment);
        let gaps = self.gaps.of(network, &search.state.to_plan(), &cost);
        // The bound says nothing of those who are not served.
        let (short, mut served): (Vec<_>, _) = windows
            .drain(..)
            .partition(|window| window.contents(&search.state, &search.objective).has_unserved(&search.state));
        weigh(&mut served, &gaps, self.earlier.as_deref());
        *windows = [short, served].concat();
        self.earlier = Some(gaps);
    }
}

fn weigh(windows: &mut Vec<Window>, gaps: &[(Xy, f64)], earlier: Option<&[(Xy, f64)]>) {
    let gap_of = |window: &Window, gaps: &[(Xy, f64)]| -> f64 {
        gaps.iter().filter(|(at, _)| window.contains(*at)).map(|(_, gap)| gap).sum()
    };
    let per_station = |window: &Window| {
        gap_of(window, gaps) / gaps.iter().filter(|(at, _)| window.contains(*at)).count().max(1) as f64
    };
    let mean = gaps.iter().map(|(_, gap)| gap).sum::<f64>() / gaps.len() as f64;
    let work = |windows: &[Window]| windows.iter().map(|window| window.size as f64 * window.work_share).sum::<f64>();
    let budget = work(windows);
    windows.retain(|window| gap_of(window, gaps) >= CLOSED_GAP);
    for window in windows.iter_mut() {
        let gap = gap_of(window, gaps);
        let has_stalled = earlier.is_some_and(|earlier| gap_of(window, earlier) - gap < LEAST_GAIN);
        window.work_share = (per_station(window) / mean.max(f64::MIN_POSITIVE)).clamp(WORK_SHARES.0, WORK_SHARES.1)
            * if has_stalled && gap < SMALL_GAP { 0.5 } else { 1.0 };
    }
    let scale = (budget / work(windows)).min(1.0);
    windows.iter_mut().for_each(|window| window.work_share *= scale);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_goes_where_the_gap_is_and_leaves_a_window_that_is_closed_or_has_stalled() {
        let places = [0.0, 1000.0, 2000.0, 3000.0].map(|x| Xy { x, y: 0.0 });
        let weighed = |now: [f64; 4], earlier: [f64; 4]| {
            let mut windows = Vec::from(places.map(|at| Window::around([at].into_iter(), 1.0, &places)));
            let [now, earlier] = [now, earlier].map(|gaps| Vec::from_iter(places.into_iter().zip(gaps)));
            weigh(&mut windows, &now, Some(&earlier));
            places.map(|at| windows.iter().find(|window| window.contains(at)).map(|window| window.work_share))
        };
        assert_eq!(weighed([0.0, 0.75, 0.75, 2.5], [3.0, 0.75, 1.75, 2.5]), [None, Some(0.375), Some(0.75), Some(1.6)]);
    }
}
