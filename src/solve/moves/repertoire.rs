//! Which moves there are, how often each is drawn, and what each has done.

use std::fmt;

use super::*;
use crate::solve::dice::Dice;
use crate::solve::features::{devices, feeders, gateways, protection, replanning};
use crate::solve::tuning;

/// Each move with how often it is drawn among those that apply: while cooling, and while refining.
const MOVES: [(Move, [u8; 2]); 22] = [
    (relocate::RELOCATE, [24, 24]),
    (send_to_unserved::SEND_TO_UNSERVED, [3, 26]),
    (remove::REMOVE, [6, 5]),
    (add::ADD, [8, 3]),
    (add_relay::ADD_RELAY, [1, 4]),
    (retune::RETUNE, [20, 6]),
    (retune_access::RETUNE_ACCESS, [12, 6]),
    (swap_channels::SWAP_CHANNELS, [8, 0]),
    (rewire::REWIRE, [1, 3]),
    (reattach::REATTACH, [3, 8]),
    (reparent::REPARENT, [1, 12]),
    (refill::REFILL, [3, 4]),
    (reassociate::REASSOCIATE, [6, 9]),
    (drop_client::DROP_CLIENT, [2, 2]),
    (gateways::moves::MOVE_GATEWAY, [8, 6]),
    (gateways::moves::OPEN_GATEWAY, [2, 2]),
    (gateways::moves::CLOSE_GATEWAY, [1, 1]),
    (protection::moves::ADD_STANDBY, [10, 6]),
    (protection::moves::CHANGE_BACKUP, [3, 3]),
    (feeders::moves::REBAND, [10, 10]),
    (devices::moves::REFIT, [8, 8]),
    (replanning::moves::RESTORE, [8, 8]),
];

/// The moves that apply in a window, as places in `MOVES`, each as often as its share.
pub struct Repertoire(Vec<u8>);

impl Repertoire {
    pub fn of(bench: &Workbench) -> Self {
        let (phase, suffix) = if bench.prices.is_elastic() { (0, "cooling") } else { (1, "refining") };
        let mut places = Vec::new();
        for (place, (each, shares)) in MOVES.iter().enumerate().filter(|(_, (each, _))| (each.applies)(bench)) {
            let share =
                tuning::overridden(&[each.name, ".", suffix]).map_or(shares[phase].into(), |share| share as usize);
            places.extend(std::iter::repeat_n(place as u8, share));
        }
        Self(places)
    }

    /// Gives a move, with its place for `MoveCounts::count`.
    #[inline]
    pub fn draw(&self, dice: &mut Dice) -> (usize, &'static Move) {
        let place = usize::from(self.0[dice.below(self.0.len())]);
        (place, &MOVES[place].0)
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct MoveCount {
    tries: u64,
    /// It was worth making, and was made whole.
    made: u64,
    kept: u64,
}

/// What each move has done, to see which pay. Printing it gives a table.
#[derive(Debug, Clone, Default)]
pub struct MoveCounts([MoveCount; MOVES.len()]);

impl MoveCounts {
    /// `is_kept` is `None` for a move that was not made.
    #[inline]
    pub fn count(&mut self, place: usize, is_kept: Option<bool>) {
        let count = &mut self.0[place];
        count.tries += 1;
        count.made += u64::from(is_kept.is_some());
        count.kept += u64::from(is_kept == Some(true));
    }

    pub fn add(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            own.tries += other.tries;
            own.made += other.made;
            own.kept += other.kept;
        }
    }
}

impl fmt::Display for MoveCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:16} {:>11} {:>11} {:>11}", "Move", "Tries", "Made", "Kept")?;
        for ((each, _), MoveCount { tries, made, kept }) in
            MOVES.iter().zip(self.0).filter(|(_, count)| count.tries > 0)
        {
            write!(f, "\n{:16} {tries:>11} {made:>11} {kept:>11}", each.name)?;
        }
        Ok(())
    }
}
