//! Changes the channel of an access radio. A neighbour on the new channel may take the old one in exchange.

use super::Move;
use crate::solve::workbench::Workbench;

pub const RETUNE_ACCESS: Move =
    Move { name: "retune_access", applies: |bench| bench.network.counts_access_air(), attempt };

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let station = bench.pick_station()?;
    let editor = &mut bench.editor;
    let old = editor.state.station(station).access_channel;
    editor.retune_access(station)?;
    if editor.dice.chance(0.5) {
        return Some(());
    }

    let (state, at) = (&*editor.state, bench.network.sites[station].at);
    let reach_m = bench.network.problem.profile.access.air.as_ref()?.hearing.open.full_m;
    let (new, mut least_distance_sq, mut nearest) = (state.station(station).access_channel, f64::MAX, None);
    state.visit_stations_within(at, reach_m, |other, place| {
        if other != station && state.station(other).access_channel == new && at.distance_sq(place) < least_distance_sq {
            (least_distance_sq, nearest) = (at.distance_sq(place), Some(other));
        }
    });
    if let Some(other) = nearest {
        editor.state.tune(other, old);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;
    use crate::testing::{outdoors, with_access_channels};

    #[test]
    fn a_radio_takes_another_channel_alone_or_in_exchange() {
        let places = [(0.0, 0.0), (200.0, 0.0)];
        let tuned = |first, second| with_access_channels(plan(&[], &[0, 1]), &[(0, first), (1, second)]);
        let found = outcomes(&super::RETUNE_ACCESS, &outdoors(problem(&places, &[], &places, 1.0)), &tuned(1, 6));
        let expected = [tuned(6, 6), tuned(11, 6), tuned(1, 1), tuned(1, 11), tuned(6, 1)];
        assert!(found.len() == expected.len() && expected.iter().all(|plan| found.contains(plan)));
    }
}
