//! How a run reports on itself without printing.

/// Receives a run's progress and messages. Every method does nothing by default; `()` is a silent observer.
pub trait Observer: Sync {
    /// A stage begins, such as "Reading inputs".
    fn stage(&self, _name: &str) {}
    /// The share of the current stage that is done, from 0 to 1.
    fn progress(&self, _share: f64) {}
    /// A choice that meshplan made, such as the columns it took.
    fn note(&self, _message: &str) {}
    /// Something the planner should look into.
    fn warning(&self, _message: &str) {}
    /// Return true to end the search early; the best plan so far is then written.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}
