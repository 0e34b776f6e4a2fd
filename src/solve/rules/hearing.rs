//! Sight lines between radios, remembered because they are slow to work out.

use rustc_hash::FxHashMap;

use crate::model::NodeId;

/// A kibibyte each.
const MAX_HEARING_BLOCKS: usize = 1 << 16;

/// Two bits a pair, known and heard, in blocks of 64 by 64 nodes. Nodes are numbered by place,
/// so a window's pairs fit the processor's cache.
#[derive(Clone, Default)]
pub struct Hearing(FxHashMap<(u32, u32), Box<[[u64; 2]; 64]>>);

impl Hearing {
    #[inline]
    pub fn recall(&mut self, a: NodeId, b: NodeId, work_out: impl FnOnce() -> bool) -> bool {
        let (a, b) = (a.min(b), a.max(b));
        let (key, row, bit) = ((a.0 / 64, b.0 / 64), a.index() % 64, 1 << (b.0 % 64));
        if let Some([_, heard]) = self.0.get(&key).map(|block| block[row]).filter(|[known, _]| known & bit != 0) {
            return heard & bit != 0;
        }
        if self.0.len() > MAX_HEARING_BLOCKS {
            self.0.clear();
        }
        let (is_heard, [known, heard]) =
            (work_out(), &mut self.0.entry(key).or_insert_with(|| Box::new([[0; 2]; 64]))[row]);
        (*known, *heard) = (*known | bit, *heard | if is_heard { bit } else { 0 });
        is_heard
    }
}
