//! Timing a run's stages on their way to the observer.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::base::observer::Observer;
use crate::base::wording::rounded;

pub struct Stopwatch<'a> {
    observer: &'a dyn Observer,
    stages: Mutex<Vec<(String, Instant)>>,
}

impl<'a> Stopwatch<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, stages: Mutex::default() }
    }

    /// The time since the first stage began.
    pub fn elapsed(&self) -> Duration {
        self.stages.lock().ok().and_then(|stages| Some(stages.first()?.1.elapsed())).unwrap_or_default()
    }

    pub fn seconds(&self) -> Vec<(String, f64)> {
        let stages = self.stages.lock().map(|stages| stages.clone()).unwrap_or_default();
        let ends = stages.iter().skip(1).map(|stage| stage.1).chain([Instant::now()]);
        stages
            .iter()
            .zip(ends)
            .map(|((name, start), end)| (name.clone(), rounded((end - *start).as_secs_f64(), 3)))
            .collect()
    }
}

impl Observer for Stopwatch<'_> {
    fn stage(&self, name: &str) {
        if let Ok(mut stages) = self.stages.lock() {
            stages.push((name.into(), Instant::now()));
        }
        self.observer.stage(name);
    }

    fn progress(&self, share: f64) {
        self.observer.progress(share);
    }

    fn note(&self, message: &str) {
        self.observer.note(message);
    }

    fn warning(&self, message: &str) {
        self.observer.warning(message);
    }

    fn should_stop(&self) -> bool {
        self.observer.should_stop()
    }
}
