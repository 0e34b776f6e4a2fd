//! When a search must end early.

use std::time::Instant;

use crate::base::observer::Observer;

#[derive(Clone, Copy)]
pub struct Stop<'a> {
    pub observer: &'a dyn Observer,
    pub deadline: Option<Instant>,
}

impl Stop<'_> {
    pub fn is_due(&self) -> bool {
        self.observer.should_stop() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
