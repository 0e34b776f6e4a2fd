//! Sight lines between radios, remembered for all threads because they are slow to work out.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use crate::model::NodeId;

const SIDE: usize = 64;
/// A kibibyte each. Beyond them, nothing more is remembered.
const MAX_BLOCKS: usize = 1 << 17;
const KNOWN: u64 = 1;
const HIDDEN: u64 = 2;

/// Two bits a pair, for `SIDE` by `SIDE` nodes. Nodes are numbered by place, so a window's pairs fit the processor's cache.
type Block = Box<[AtomicU64; SIDE * SIDE / 32]>;

pub struct SightLines {
    /// By the higher node of a pair, and then by the lower.
    rows: Vec<OnceLock<Box<[OnceLock<Block>]>>>,
    blocks: AtomicUsize,
}

impl SightLines {
    pub fn new(nodes: usize) -> Self {
        Self { rows: (0..nodes.div_ceil(SIDE)).map(|_| OnceLock::new()).collect(), blocks: AtomicUsize::new(0) }
    }

    #[inline]
    pub fn is_hidden(&self, a: NodeId, b: NodeId, work_out: impl FnOnce() -> bool) -> bool {
        let (high, low) = (a.max(b).index(), a.min(b).index());
        let (word, shift) = (high % SIDE * 2 + low % SIDE / 32, low % 32 * 2);
        let block = self.rows[high / SIDE].get().and_then(|row| row[low / SIDE].get());
        let bits = block.map_or(0, |block| block[word].load(Relaxed) >> shift);
        if bits & KNOWN != 0 {
            return bits & HIDDEN != 0;
        }
        let is_hidden = work_out();
        if let Some(block) = block.or_else(|| self.make_block(high / SIDE, low / SIDE)) {
            block[word].fetch_or((KNOWN | if is_hidden { HIDDEN } else { 0 }) << shift, Relaxed);
        }
        is_hidden
    }

    #[cold]
    fn make_block(&self, row: usize, column: usize) -> Option<&Block> {
        (self.blocks.fetch_add(1, Relaxed) < MAX_BLOCKS).then(|| {
            let row = self.rows[row].get_or_init(|| (0..=row).map(|_| OnceLock::new()).collect());
            row[column].get_or_init(|| Box::new(std::array::from_fn(|_| AtomicU64::new(0))))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pair_is_worked_out_once_whichever_way_it_is_asked() {
        let (lines, truth) = (SightLines::new(150), |a: u32, b: u32| (a * b + a + b) % 7 < 3);
        let pairs = || (0..150).flat_map(|a| (0..a).map(move |b| (a, b)));
        assert!(pairs().all(|(a, b)| lines.is_hidden(NodeId(a), NodeId(b), || truth(a, b)) == truth(a, b)));
        assert!(pairs().all(|(a, b)| lines.is_hidden(NodeId(b), NodeId(a), || unreachable!()) == truth(a, b)));
    }
}
