//! Typed indices, so that a node can never be looked up among demand points.

macro_rules! indexes {
    ($id:ident, $list:ty) => {
        impl<T> std::ops::Index<$id> for $list {
            type Output = T;

            fn index(&self, id: $id) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$id> for $list {
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

macro_rules! typed_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// The first `count` ids.
            pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..count as u32).map(Self)
            }
        }

        indexes!($name, Vec<T>);
        indexes!($name, [T]);
    };
}

typed_id! {
    /// A gateway or a candidate site.
    NodeId
}
typed_id! {
    /// A demand point.
    DemandId
}

/// A place in the list of districts.
pub type DistrictId = u16;
