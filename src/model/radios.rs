//! The radios of a station, by what they are used for.

use std::ops::{Index, IndexMut};

/// The band of an access radio. An array of two can be indexed by it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum AccessBand {
    #[default]
    Ghz2_4,
    /// Its channels are the backhaul's.
    Ghz5,
}

impl AccessBand {
    pub const ALL: [Self; 2] = [Self::Ghz2_4, Self::Ghz5];
}

impl<T> Index<AccessBand> for [T] {
    type Output = T;

    #[inline]
    fn index(&self, band: AccessBand) -> &T {
        &self[band as usize]
    }
}

impl<T> IndexMut<AccessBand> for [T] {
    #[inline]
    fn index_mut(&mut self, band: AccessBand) -> &mut T {
        &mut self[band as usize]
    }
}

/// A way in which a station takes airtime. A link's airtime is counted once, as its child's uplink.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RadioUse {
    Uplink,
    Access(AccessBand),
}

impl RadioUse {
    pub const ALL: [Self; 3] = [Self::Uplink, Self::Access(AccessBand::Ghz2_4), Self::Access(AccessBand::Ghz5)];

    /// Its place in `ALL`.
    #[inline]
    pub fn index(self) -> usize {
        match self {
            Self::Uplink => 0,
            Self::Access(band) => 1 + band as usize,
        }
    }
}
