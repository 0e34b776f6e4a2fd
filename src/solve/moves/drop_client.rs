//! Stops serving a client, to lessen an overload.

use super::Move;
use crate::solve::workbench::Workbench;

pub const DROP_CLIENT: Move = Move { name: "drop_client", applies: |_| true, attempt };

fn attempt(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    if !bench.prices.is_elastic() && bench.state().is_valid() {
        return None;
    }
    let station = bench.pick_station().or_else(|| bench.state().overloaded().next())?;
    let client = bench.editor.dice.pick(&bench.editor.state.client_list(station))?;
    let ((band, air), tag) = (bench.state().air_of(client), bench.prices.tags[client]);
    let relief = bench.tariffs.margin(bench.editor.state, station, band, tag.load, air.0 as f32);
    if tag.price == 0.0 || f64::from(relief - tag.price) < least_gain {
        return None;
    }
    bench.editor.state.serve(client, None);
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_client_is_dropped_only_while_there_is_overload() {
        // The link carries 6 Mbps.
        let with = |mbps| {
            outcomes(
                &super::DROP_CLIENT,
                &problem(&[(0.0, 0.0)], &[(180.0, 0.0)], &[(200.0, 0.0)], mbps),
                &plan(&[(1, 0, 0)], &[1]),
            )
        };
        assert_eq!((with(7.0), with(6.0)), (vec![plan(&[(1, 0, 0)], &[NONE])], vec![]));
    }
}
