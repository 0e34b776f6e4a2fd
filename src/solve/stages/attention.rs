//! Sharing a sweep's work among its windows by how far each is from the bound.

use crate::model::Xy;
use crate::solve::bound::Gaps;
use crate::solve::search::{Search, Window};
use crate::solve::tuning::TUNING;

pub struct Attention {
    gaps: Gaps,
    /// The stations' gaps before the last sweep, once there was one.
    earlier: Option<Vec<(Xy, f64)>>,
}

impl Attention {
    pub fn new(search: &Search) -> Self {
        let network = search.state.network;
        let cost = |site, equipment| search.goal.spending_on(network, site, equipment);
        Self { gaps: Gaps::new(network, &search.state.to_plan(), &cost), earlier: None }
    }

    /// Drops the windows that have nothing left to gain, and gives the others their attention.
    pub fn share_out(&mut self, search: &Search, windows: &mut Vec<Window>) {
        let network = search.state.network;
        let cost = |site, equipment| search.goal.spending_on(network, site, equipment);
        let gaps = self.gaps.of(network, &search.state.to_plan(), &cost);
        // The bound says nothing of those who are not served.
        let (short, mut served): (Vec<_>, _) =
            windows.drain(..).partition(|window| window.has_unserved(&search.state, &search.goal));
        weigh(&mut served, &gaps, self.earlier.as_deref());
        *windows = [short, served].concat();
        self.earlier = Some(gaps);
    }
}

fn weigh(windows: &mut Vec<Window>, gaps: &[(Xy, f64)], earlier: Option<&[(Xy, f64)]>) {
    let tuning = &TUNING.attention;
    let gap_of = |window: &Window, gaps: &[(Xy, f64)]| -> f64 {
        gaps.iter().filter(|(at, _)| window.contains(*at)).map(|(_, gap)| gap).sum()
    };
    let per_station = |window: &Window| {
        gap_of(window, gaps) / gaps.iter().filter(|(at, _)| window.contains(*at)).count().max(1) as f64
    };
    let mean = gaps.iter().map(|(_, gap)| gap).sum::<f64>() / gaps.len() as f64;
    let work = |windows: &[Window]| windows.iter().map(|window| window.size as f64 * window.attention).sum::<f64>();
    let budget = work(windows);
    windows.retain(|window| gap_of(window, gaps) >= tuning.closed_gap);
    for window in windows.iter_mut() {
        let gap = gap_of(window, gaps);
        let has_stalled = earlier.is_some_and(|earlier| gap_of(window, earlier) - gap < tuning.least_gain);
        window.attention = (per_station(window) / mean.max(f64::MIN_POSITIVE)).clamp(tuning.range.0, tuning.range.1)
            * if has_stalled && gap < tuning.small_gap { tuning.when_stalled } else { 1.0 };
    }
    let scale = (budget / work(windows)).min(1.0);
    windows.iter_mut().for_each(|window| window.attention *= scale);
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
            places.map(|at| windows.iter().find(|window| window.contains(at)).map(|window| window.attention))
        };
        assert_eq!(weighed([0.0, 0.75, 0.75, 2.5], [3.0, 0.75, 1.75, 2.5]), [None, Some(0.375), Some(0.75), Some(1.6)]);
    }
}
