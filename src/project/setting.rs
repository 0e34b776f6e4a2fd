//! One setting in its own type, which knows its flag and whether the run has used it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The side of a setting that does not depend on its type.
#[derive(Debug)]
pub struct Usage {
    /// As in a project file.
    pub(super) name: String,
    pub(super) values: Vec<String>,
    /// The warning due if the run never uses it.
    pub(super) if_unused: Option<String>,
    pub(super) is_used: AtomicBool,
}

impl Usage {
    pub(super) fn is_used(&self) -> bool {
        self.is_used.load(Ordering::Relaxed)
    }

    pub(super) fn mark_used(&self) {
        self.is_used.store(true, Ordering::Relaxed);
    }
}

#[derive(Debug, Clone)]
pub struct Setting<T> {
    pub(super) value: T,
    pub(super) usage: Arc<Usage>,
}

impl<T: Clone> Setting<T> {
    /// The value, where it takes effect. A setting that is given and never fetched this way draws a warning.
    pub fn get(&self) -> T {
        self.usage.mark_used();
        self.value.clone()
    }

    /// The value, only to test or describe it.
    pub fn peek(&self) -> &T {
        &self.value
    }

    pub fn is_used(&self) -> bool {
        self.usage.is_used()
    }

    pub fn name(&self) -> &str {
        &self.usage.name
    }

    pub fn flag(&self) -> String {
        format!("--{}", self.usage.name)
    }

    /// Puts a value of meshplan's own in place of the planner's, which then does not count as used.
    pub fn replace(&mut self, value: T) {
        let usage = Usage { name: self.name().into(), values: Vec::new(), if_unused: None, is_used: false.into() };
        *self = Self { value, usage: usage.into() };
    }
}

/// The type of one value.
pub(super) trait Value: Sized {
    fn parse(text: &str) -> Option<Self>;
}

macro_rules! values {
    ($($type:ty),*) => {
        $(impl Value for $type {
            fn parse(text: &str) -> Option<Self> {
                text.parse().ok()
            }
        })*
    };
}

values!(f64, u64, usize, bool, String, PathBuf);
