//! The loss between each site and each client in its range, worked out once.

use std::ops::{Index, Range};

use crate::model::{DemandId, NodeId};
use crate::radio::PathLoss;

/// For each site its clients, or for each client its sites, with the loss of the path to each.
/// Indexing it gives one such list without the losses.
#[derive(Debug, Clone)]
pub struct LossTable<T> {
    /// Where each list begins, and last where the last one ends.
    starts: Vec<u32>,
    others: Vec<T>,
    losses: Vec<PathLoss>,
}

impl<T> Default for LossTable<T> {
    fn default() -> Self {
        Self { starts: vec![0], others: Vec::new(), losses: Vec::new() }
    }
}

impl<T: Copy> LossTable<T> {
    pub fn push(&mut self, list: impl IntoIterator<Item = (T, PathLoss)>) {
        for (other, loss) in list {
            self.others.push(other);
            self.losses.push(loss);
        }
        self.starts.push(self.others.len() as u32);
    }

    #[inline]
    fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    #[inline]
    fn entries(&self, list: usize) -> impl ExactSizeIterator<Item = (T, PathLoss)> + Clone {
        let range = self.range(list);
        self.others[range.clone()].iter().copied().zip(self.losses[range].iter().copied())
    }
}

impl LossTable<DemandId> {
    #[inline]
    pub fn with_losses(&self, site: NodeId) -> impl ExactSizeIterator<Item = (DemandId, PathLoss)> + Clone {
        self.entries(site.index())
    }
}

impl LossTable<NodeId> {
    #[inline]
    pub fn with_losses(&self, client: DemandId) -> impl ExactSizeIterator<Item = (NodeId, PathLoss)> + Clone {
        self.entries(client.index())
    }

    /// The losses of the client's paths, in the order of its sites.
    #[inline]
    pub fn losses(&self, client: DemandId) -> &[PathLoss] {
        &self.losses[self.range(client.index())]
    }

    /// The same paths listed by site, the least loss first.
    pub fn by_site(&self, sites: usize) -> LossTable<DemandId> {
        let mut lists = vec![Vec::new(); sites];
        for client in DemandId::all(self.starts.len() - 1) {
            for (site, loss) in self.with_losses(client) {
                lists[site].push((client, loss));
            }
        }
        let mut table = LossTable::default();
        for mut list in lists {
            list.sort_unstable_by_key(|&(client, loss)| (loss[0], client));
            table.push(list);
        }
        table
    }
}

impl Index<NodeId> for LossTable<DemandId> {
    type Output = [DemandId];

    #[inline]
    fn index(&self, site: NodeId) -> &[DemandId] {
        &self.others[self.range(site.index())]
    }
}

impl Index<DemandId> for LossTable<NodeId> {
    type Output = [NodeId];

    #[inline]
    fn index(&self, client: DemandId) -> &[NodeId] {
        &self.others[self.range(client.index())]
    }
}
