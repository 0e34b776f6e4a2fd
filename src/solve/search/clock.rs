//! When a search must end, and how much work fits in the time until then.

use std::time::Instant;

use crate::base::observer::Observer;

/// Under a deadline, the first round does no more than this for each router, to learn how fast the machine is.
const FIRST_WORK: f64 = 4e3;

#[derive(Clone, Copy)]
pub struct Clock<'a> {
    pub observer: &'a dyn Observer,
    pub deadline: Option<Instant>,
}

impl Clock<'_> {
    pub fn is_due(&self) -> bool {
        self.observer.should_stop() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// A clock that is due after this share of the time that is left.
    pub fn share(self, share: f64) -> Self {
        let now = Instant::now();
        Self { deadline: self.deadline.map(|end| now + end.saturating_duration_since(now).mul_f64(share)), ..self }
    }
}

/// Shares out among rounds an amount of work, or under a deadline the time.
pub struct Pacer {
    deadline: Option<Instant>,
    started: Instant,
    work: f64,
    work_done: f64,
    /// When the last round began, and its work.
    last_round: Option<(Instant, f64)>,
}

impl Pacer {
    pub fn new(clock: Clock, work: f64) -> Self {
        Self { deadline: clock.deadline, started: Instant::now(), work, work_done: 0.0, last_round: None }
    }

    /// The work of a round that begins now, and is to take this share of the whole.
    pub fn begin_round(&mut self, share: f64) -> f64 {
        let now = Instant::now();
        let work = match (self.deadline, self.last_round) {
            (None, _) => share * self.work,
            (Some(_), None) => FIRST_WORK.min(share * self.work),
            (Some(deadline), Some((began, work))) => {
                let seconds = deadline
                    .saturating_duration_since(self.started)
                    .mul_f64(share)
                    .min(deadline.saturating_duration_since(now));
                // A round that had little to do says little about the speed.
                (work * seconds.as_secs_f64() / (now - began).as_secs_f64().max(1e-4)).clamp(1.0, 50.0 * work)
            }
        };
        (self.last_round, self.work_done) = (Some((now, work)), self.work_done + work);
        work
    }

    /// How far the rounds that have begun take it, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let share = match self.deadline {
            Some(deadline) => {
                self.started.elapsed().as_secs_f64() / deadline.saturating_duration_since(self.started).as_secs_f64()
            }
            None => self.work_done / self.work,
        };
        share.min(1.0)
    }
}
