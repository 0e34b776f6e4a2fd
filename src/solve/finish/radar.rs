//! Clearing the channels of weather radar, as far as other radios can make room by changing theirs.

use super::MOST_LOTS;
use crate::model::{Channel, NodeId, Uplink};
use crate::radio::is_60_ghz;
use crate::solve::editor::Editor;
use crate::solve::objective::Objective;
use crate::solve::rules::Tolerance;
use crate::solve::search::Search;
use crate::solve::state::State;

/// Each link on such a channel is tried on so many others, each time with up to so many steps to make room.
const TRIES: usize = 6;
const STEPS: usize = 24;

pub fn vacate_weather_channels(search: &mut Search) {
    let backhaul = &search.state.network.problem.profile.backhaul;
    let Some(airtime) = backhaul.airtime() else { return };
    let others = Vec::from_iter(airtime.channels.iter().copied().filter(|&channel| !backhaul.is_last_resort(channel)));
    let is_on_radar =
        |state: &State, router| state.uplink(router).is_some_and(|uplink| backhaul.is_last_resort(uplink.channel));
    for &channel in others.iter().cycle().take(TRIES) {
        let mut routers = search.state.routers();
        routers.retain(|&router| is_on_radar(&search.state, router));
        search.work_through(&routers, MOST_LOTS, |editor, objective, routers| {
            for &router in routers {
                if is_on_radar(editor.state, router) {
                    try_channel(editor, objective, router, channel, &others);
                }
            }
        });
    }
}

fn try_channel(editor: &mut Editor, objective: &Objective, router: NodeId, channel: Channel, others: &[Channel]) {
    let before = objective.rank(editor.state.totals());
    editor.state.begin_trial();
    retune(editor.state, router, channel, Tolerance::ANY);
    make_room(editor, others);
    if editor.state.is_valid() && objective.rank(editor.state.totals()) >= before {
        editor.state.keep_trial();
    } else {
        editor.state.revert_trial();
    }
}

/// Moves radios that have a part in an overload to other channels, as long as that makes it no worse.
fn make_room(editor: &mut Editor, channels: &[Channel]) -> Option<()> {
    for _ in 0..STEPS {
        let overloaded = editor.dice.pick(editor.state.rules.air.overloaded())?;
        let (router, _) =
            editor.dice.pick(&[editor.state.rules.air.contributors(overloaded), vec![overloaded]].concat())?;
        retune(editor.state, router, editor.dice.pick(channels)?, Tolerance::NO_MORE);
    }
    Some(())
}

/// Retunes the radio that the router's uplink ends at, with all its links, if that is tolerable.
fn retune(state: &mut State, router: NodeId, channel: Channel, tolerance: Tolerance) {
    if let Some(old) = state.uplink(router).filter(|old| old.channel != channel && !is_60_ghz(old.channel)) {
        state.relink(old, Uplink { channel, ..old });
        state.keep(tolerance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Network;
    use crate::radio::Sharing;
    use crate::solve::repair::adopt;
    use crate::solve::search::Clock;
    use crate::testing::{outdoors, plan, problem};

    /// Three gateways that hear each other, each with one link that takes a share of its channel.
    fn channels_after(shares: [f64; 3]) -> Vec<Channel> {
        let row = |north_m: f64| [0.0, 400.0, 800.0].map(|east_m| (east_m, north_m));
        let mut problem = outdoors(problem(&row(0.0), &row(200.0), &row(210.0), 1.0));
        let capacity_mbps = problem.profile.backhaul.capacity_mbps(problem.profile.backhaul.rate_mbps(200.0).unwrap());
        problem.instance.demand.iter_mut().zip(shares).for_each(|(point, share)| point.mbps = share * capacity_mbps);
        let Sharing::Airtime(airtime) = &mut problem.profile.backhaul.sharing else { unreachable!() };
        airtime.channels = vec![102, 110, 118];
        let network = Network::build(&problem);
        let mut search = Search::new(State::new(&network, None), 1, Clock { observer: &(), deadline: None });
        adopt(&mut search.editor(), &plan(&[(3, 0, 102), (4, 1, 110), (5, 2, 118)], &[3, 4, 5]));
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
