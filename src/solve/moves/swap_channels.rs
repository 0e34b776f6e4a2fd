//! Two radios near each other exchange their channels. Where every channel is full, neither could change alone.

use super::Move;
use crate::model::Uplink;
use crate::radio::is_60_ghz;
use crate::solve::search::Workbench;

/// Each radio as the uplink that its children have.
pub struct SwapChannels([Uplink; 2]);

impl Move for SwapChannels {
    fn applies(bench: &Workbench) -> bool {
        bench.state().assigns_channels()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let router = bench.pick_router()?;
        let other =
            if bench.editor.chance(0.5) { bench.editor.open_neighbour(router)? } else { bench.pick_router()? };
        let radios = [bench.state().uplink(router)?, bench.state().uplink(other)?];
        let [one, other] = radios.map(|radio| radio.channel);
        (one != other && is_60_ghz(one) == is_60_ghz(other)).then_some(Self(radios))
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        let state = &mut *bench.editor.state;
        for (side, children) in self.0.map(|radio| state.children_on(radio)).into_iter().enumerate() {
            let uplink = Uplink { channel: self.0[1 - side].channel, ..self.0[side] };
            for child in children {
                let own = state.uplink(child);
                state.link(child, own.map(|own| own.joining(uplink)));
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::SwapChannels;
    use crate::solve::moves::testing::*;

    #[test]
    fn two_radios_exchange_channels_with_all_their_children() {
        let problem = with_wifi(problem(&[(0.0, 0.0)], &[(90.0, 0.0), (-90.0, 0.0), (200.0, 0.0)], &[], 1.0));
        let with = |first, second| plan(&[(1, 0, first), (2, 0, first), (3, 1, second)], &[]);
        assert_eq!(outcomes(SwapChannels, &problem, &with(102, 110)), [with(110, 102)]);
    }
}
