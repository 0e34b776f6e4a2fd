//! Sight lines between radios, remembered because they are slow to work out.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use crate::model::NodeId;
use crate::radio::Problem;

/// A kibibyte each.
const MAX_BLOCKS: usize = 1 << 16;

/// Two bits a pair, known and hidden, for 64 by 64 nodes.
type Block = Box<[[u64; 2]; 64]>;

#[derive(Clone, Default)]
pub struct SightLines {
    /// Nodes are numbered by place, so a window's pairs fit the processor's cache.
    blocks: RefCell<FxHashMap<(u32, u32), Block>>,
    /// Counts what is asked, remembered or not, so that it does not depend on history.
    work: Cell<u64>,
}

impl SightLines {
    #[inline]
    pub fn is_hidden(&self, problem: &Problem, a: NodeId, b: NodeId) -> bool {
        let (a, b, mut blocks) = (a.min(b), a.max(b), self.blocks.borrow_mut());
        let (key, row, bit) = ((a.0 / 64, b.0 / 64), a.index() % 64, 1 << (b.0 % 64));
        if let Some([_, hidden]) = blocks.get(&key).map(|block| block[row]).filter(|[known, _]| known & bit != 0) {
            return hidden & bit != 0;
        }
        if blocks.len() > MAX_BLOCKS {
            blocks.clear();
        }
        let (is_hidden, [known, hidden]) =
            (problem.is_hidden(a, b), &mut blocks.entry(key).or_insert_with(|| Box::new([[0; 2]; 64]))[row]);
        (*known, *hidden) = (*known | bit, *hidden | if is_hidden { bit } else { 0 });
        is_hidden
    }

    pub fn count_work(&self) {
        self.work.update(|work| work + 1);
    }

    pub fn take_work(&mut self) -> u64 {
        self.work.take()
    }
}
