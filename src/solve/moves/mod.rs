//! The moves of the search, a file each.

mod add;
mod add_relay;
mod add_standby;
mod close_gateway;
mod drop_client;
mod move_gateway;
mod open_gateway;
mod reassociate;
mod reattach;
mod reband;
mod refit;
mod relocate;
mod remove;
mod reparent;
mod restore;
mod retune;
mod retune_access;
mod rewire;
mod send_to_unserved;
mod swap_channels;
#[cfg(test)]
mod testing;

use std::fmt;

use super::search::{Editor, Workbench};

/// A move picks its subject at random, says what it could gain, and makes its edits. The rules then judge them.
trait Move: Sized {
    /// Whether the move has anything to do in this window.
    fn applies(_bench: &Workbench) -> bool {
        true
    }

    /// A valid move, if the draw gives one. One that gains less than `least_gain` will not be made.
    fn propose(bench: &mut Workbench, least_gain: f64) -> Option<Self>;

    /// The price of the clients won, less the spending, if all goes well. Never less than what it does gain.
    fn most_gain(&self, _bench: &Workbench) -> f64 {
        0.0
    }

    /// False if it could not keep the trees whole.
    fn apply(self, bench: &mut Workbench) -> bool;
}

#[inline]
fn attempt<M: Move>(bench: &mut Workbench, least_gain: f64) -> Option<f64> {
    let proposed = M::propose(bench, least_gain)?;
    let most_gain = proposed.most_gain(bench);
    (most_gain >= least_gain && proposed.apply(bench)).then_some(most_gain)
}

/// Puts the moves together, with no dispatch at run time.
macro_rules! moves {
    ($($file:ident::$name:ident => $share:literal / $elastic:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum MoveKind {
            $($name,)*
        }

        impl MoveKind {
            const ALL: &[Self] = &[$(Self::$name,)*];

            fn share(self, bench: &Workbench) -> usize {
                match self {
                    $(Self::$name => if !$file::$name::applies(bench) { 0 } else if bench.editor.is_elastic { $elastic } else { $share },)*
                }
            }

            /// Makes the move's edits, and gives the most that it foresaw gaining. After `None`, roll back.
            #[inline]
            pub fn attempt(self, bench: &mut Workbench, least_gain: f64) -> Option<f64> {
                match self {
                    $(Self::$name => attempt::<$file::$name>(bench, least_gain),)*
                }
            }
        }
    };
}

// Each with how often it is drawn among those that apply: in a sweep, and in an elastic search.
moves! {
    relocate::Relocate => 24 / 24,
    send_to_unserved::SendToUnserved => 26 / 12,
    remove::Remove => 5 / 6,
    add::Add => 3 / 16,
    add_relay::AddRelay => 4 / 2,
    retune::Retune => 6 / 12,
    retune_access::RetuneAccess => 6 / 8,
    swap_channels::SwapChannels => 0 / 4,
    rewire::Rewire => 7 / 2,
    reattach::Reattach => 8 / 3,
    reparent::Reparent => 12 / 3,
    reassociate::Reassociate => 9 / 10,
    drop_client::DropClient => 2 / 4,
    restore::Restore => 8 / 8,
    move_gateway::MoveGateway => 6 / 8,
    open_gateway::OpenGateway => 2 / 2,
    close_gateway::CloseGateway => 1 / 1,
    add_standby::AddStandby => 6 / 10,
    reband::Reband => 12 / 12,
    refit::Refit => 8 / 8,
}

/// The moves that apply in a window, each as often as its share.
pub struct Repertoire(Vec<MoveKind>);

impl Repertoire {
    pub fn of(bench: &Workbench) -> Self {
        Self(MoveKind::ALL.iter().flat_map(|&kind| std::iter::repeat_n(kind, kind.share(bench))).collect())
    }

    #[inline]
    pub fn draw(&self, editor: &mut Editor) -> MoveKind {
        self.0[editor.below(self.0.len())]
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct MoveCount {
    pub tries: u64,
    /// Worth making, and made whole.
    pub made: u64,
    pub kept: u64,
    /// Kept, and better than any plan that its window had seen.
    pub records: u64,
}

/// What each move has done, to see which pay. Printing it gives a table.
#[derive(Debug, Clone, Default)]
pub struct MoveCounts([MoveCount; MoveKind::ALL.len()]);

impl MoveCounts {
    pub fn take_from(&mut self, other: &mut Self) {
        for (own, other) in self.0.iter_mut().zip(std::mem::take(&mut other.0)) {
            own.tries += other.tries;
            own.made += other.made;
            own.kept += other.kept;
            own.records += other.records;
        }
    }
}

impl std::ops::Index<MoveKind> for MoveCounts {
    type Output = MoveCount;

    fn index(&self, kind: MoveKind) -> &MoveCount {
        &self.0[kind as usize]
    }
}

impl std::ops::IndexMut<MoveKind> for MoveCounts {
    fn index_mut(&mut self, kind: MoveKind) -> &mut MoveCount {
        &mut self.0[kind as usize]
    }
}

impl fmt::Display for MoveCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:16} {:>11} {:>11} {:>11} {:>8}", "Move", "Tries", "Made", "Kept", "Records")?;
        for &kind in MoveKind::ALL.iter().filter(|&&kind| self[kind].tries > 0) {
            let MoveCount { tries, made, kept, records } = self[kind];
            write!(f, "\n{:16} {tries:>11} {made:>11} {kept:>11} {records:>8}", format!("{kind:?}"))?;
        }
        Ok(())
    }
}
