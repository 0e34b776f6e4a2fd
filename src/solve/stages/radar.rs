//! Clears the channels of weather radar, as far as other radios can make room by changing theirs.

use crate::model::{Channel, NodeId, Uplink};
use crate::radio::is_60_ghz;
use crate::solve::rules::Tolerance;
use crate::solve::search::{Editor, Search};
use crate::solve::state::{Recorder, State};
use crate::solve::tuning::TUNING;

pub fn vacate_weather_channels(search: &mut Search) {
    let backhaul = &search.state.network.problem.profile.backhaul;
    let Some(airtime) = backhaul.airtime() else { return };
    let others = Vec::from_iter(airtime.channels.iter().copied().filter(|&channel| !backhaul.is_last_resort(channel)));
    if others.len() == airtime.channels.len() {
        return;
    }
    let (goal, routers, mut editor) = (search.goal, search.state.routers(), search.editor());
    for &channel in others.iter().cycle().take(TUNING.radar.tries) {
        for &router in &routers {
            if editor.state.uplink(router).is_none_or(|uplink| !backhaul.is_last_resort(uplink.channel)) {
                continue;
            }
            let rank = goal.rank(editor.state.totals());
            let mut recorder = Recorder::default();
            retune(editor.state, &mut recorder, router, channel, Tolerance::ANY);
            make_room(&mut editor, &others, &mut recorder);
            if !editor.state.is_valid() || goal.rank(editor.state.totals()) < rank {
                editor.state.revert(&recorder, Tolerance::NONE);
            }
        }
    }
}

/// Moves radios that have a part in an overload to other channels, as long as that makes it no worse.
fn make_room(editor: &mut Editor, channels: &[Channel], recorder: &mut Recorder) -> Option<()> {
    for _ in 0..TUNING.radar.steps {
        let overloaded = editor.pick(&Vec::from_iter(editor.state.overloaded()))?;
        let router = editor.pick(&[editor.state.contributors(overloaded), vec![overloaded]].concat())?;
        let (channel, no_worse) = (editor.pick(channels)?, Tolerance::up_to(editor.state.overload()));
        retune(editor.state, recorder, router, channel, no_worse);
    }
    Some(())
}

/// The radio that the router's uplink ends at, with all its links, if that is tolerable.
fn retune(state: &mut State, recorder: &mut Recorder, router: NodeId, channel: Channel, tolerance: Tolerance) {
    if let Some(old) = state.uplink(router).filter(|old| old.channel != channel && !is_60_ghz(old.channel)) {
        state.relink(old, Uplink { channel, ..old });
        state.keep_recorded(recorder, true, tolerance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Network;
    use crate::radio::Sharing;
    use crate::solve::search::Stop;
    use crate::solve::stages::repair::adopt;
    use crate::testing::{outdoors, plan, problem};

    /// Three gateways in earshot, each with one link that takes a share of its channel.
    fn channels_after(shares: [f64; 3]) -> Vec<Channel> {
        let row = |north_m: f64| [0.0, 400.0, 800.0].map(|east_m| (east_m, north_m));
        let mut problem = outdoors(problem(&row(0.0), &row(200.0), &row(210.0), 1.0));
        let capacity_mbps = problem.profile.backhaul.capacity_mbps(problem.profile.backhaul.rate_mbps(200.0).unwrap());
        problem.instance.demand.iter_mut().zip(shares).for_each(|(point, share)| point.mbps = share * capacity_mbps);
        let Sharing::Airtime(airtime) = &mut problem.profile.backhaul.sharing else { unreachable!() };
        airtime.channels = vec![102, 110, 118];
        let network = Network::build(&problem);
        let mut search = Search::new(State::new(&network, None), 1, Stop { observer: &(), deadline: None });
        adopt(&mut search, &plan(&[(3, 0, 102), (4, 1, 110), (5, 2, 118)], &[3, 4, 5]));
        vacate_weather_channels(&mut search);
        assert!(search.state.is_valid());
        Vec::from_iter(search.state.to_plan().routers.values().flatten().map(|uplink| uplink.channel))
    }

    #[test]
    fn two_light_links_move_together_to_make_room_and_heavy_ones_stay() {
        let channels = channels_after([0.4, 0.4, 0.8]);
        assert!(channels[0] == channels[1] && !channels.contains(&118), "{channels:?}");
        assert_eq!(channels_after([0.6, 0.6, 0.8]), [102, 110, 118]);
    }
}
