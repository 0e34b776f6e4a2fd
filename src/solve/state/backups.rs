//! Keeping a backup for every router that can have one, as the trees change.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::State;
use crate::model::{NodeId, Uplink};
use crate::solve::rules::Tolerance;
use crate::solve::trees::{Edit, UNTUNED};

impl State<'_> {
    /// Whether backups are part of the search.
    #[inline]
    pub fn protects(&self) -> bool {
        self.rules.protection.is_in_force
    }

    /// Whether its want of a backup lets a failure cut off too much.
    pub fn is_exposed(&self, router: NodeId) -> bool {
        self.rules.protection.exposes(router)
    }

    /// Ends the search's care of backups. Takes them all off, and gives them.
    pub fn give_up_backups(&mut self) -> BTreeMap<NodeId, Uplink> {
        self.rules.protection = Default::default();
        let backups = self.to_plan().backups;
        backups.keys().for_each(|&router| self.back_up(router, None));
        assert!(self.keep_if(true, Tolerance::ANY), "no hard rule asks for a backup");
        backups
    }

    /// Drops the backups that the edits have spoilt, and finds new ones about them.
    #[inline]
    pub fn mend_backups(&mut self) {
        if self.protects() && self.mended_edits < self.journal().len() {
            self.mend_families();
            self.mended_edits = self.journal().len();
        }
    }

    fn mend_families(&mut self) {
        let mut families = self.families_touched();
        for &edit in self.journal().iter().filter(|_| !self.is_valid()) {
            if let Edit::Linked(top, _) | Edit::Opened(top, _) = edit {
                self.visit_subtree(top, &mut |station| {
                    self.visit_open_neighbours(station, |router, _| {
                        families.extend(self.parent(router).filter(|_| self.is_exposed(router)));
                    });
                });
            }
        }
        families.sort_unstable();
        families.dedup();
        for parent in families {
            let children = SmallVec::<[NodeId; 8]>::from_slice(self.children(parent));
            self.work += 2 + 3 * children.len() as u64;
            // A child's way may lead through a sibling's backup, so each change can call for another.
            let is_spoilt = |state: &State, child| state.backup(child).is_some_and(|it| !state.gives_a_way(child, it));
            while let Some(&child) = children.iter().find(|&&child| is_spoilt(self, child)) {
                self.back_up(child, None);
            }
            while children.iter().filter(|&&child| self.find_backup(child)).count() > 0 && children.len() > 1 {}
        }
    }

    /// False if the router has one already, or can have none. The earlier plan's is preferred, and then the fewest hops.
    fn find_backup(&mut self, router: NodeId) -> bool {
        if self.backup(router).is_some() {
            return false;
        }
        let earlier = self.earlier.and_then(|earlier| earlier.plan.backups.get(&router)).map(|backup| backup.parent);
        let (mut best, mut work) = (None, 4);
        self.visit_open_neighbours(router, |parent, _| {
            let (rank, backup) = ((Some(parent) != earlier, self.depth(parent)), Uplink::mesh(parent, UNTUNED));
            if best.is_none_or(|(best, _)| rank < best) && self.gives_a_way(router, backup) {
                best = Some((rank, backup));
            }
            work += 2;
        });
        self.work += work;
        self.back_up(router, best.map(|(_, backup)| backup));
        best.is_some()
    }
}
