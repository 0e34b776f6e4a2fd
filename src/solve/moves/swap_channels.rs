//! Two radios near each other exchange their channels. Where every channel is full, neither could change alone.

use super::Move;
use crate::model::Uplink;
use crate::radio::is_60_ghz;
use crate::solve::workbench::Workbench;

pub const SWAP_CHANNELS: Move = Move {
    name: "swap_channels",
    applies: |bench| bench.network.problem.profile.backhaul.airtime().is_some(),
    attempt,
};

fn attempt(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    let other =
        if bench.editor.dice.chance(0.5) { bench.editor.open_neighbour(router)? } else { bench.pick_router()? };
    // Each radio is known by the uplink that its children have.
    let state = &mut *bench.editor.state;
    let radios = [state.uplink(router)?, state.uplink(other)?];
    let channels = radios.map(|radio| radio.channel);
    if channels[0] == channels[1] || is_60_ghz(channels[0]) != is_60_ghz(channels[1]) {
        return None;
    }
    for (side, children) in radios.map(|radio| state.children_on(radio)).into_iter().enumerate() {
        let retuned = Uplink { channel: channels[1 - side], ..radios[side] };
        for child in children {
            let own = state.uplink(child)?;
            state.link(child, Some(own.joining(retuned)));
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn two_radios_exchange_channels_with_all_their_children() {
        let problem = with_wifi(problem(&[(0.0, 0.0)], &[(90.0, 0.0), (-90.0, 0.0), (200.0, 0.0)], &[], 1.0));
        let with = |first, second| plan(&[(1, 0, first), (2, 0, first), (3, 1, second)], &[]);
        assert_eq!(outcomes(&super::SWAP_CHANNELS, &problem, &with(102, 110)), [with(110, 102)]);
    }
}
