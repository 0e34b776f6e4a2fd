//! Sharing `--time-limit`, which is the time of the whole run, among the search, the bounds and the writing.

use std::time::{Duration, Instant};

/// Writing a plan takes about this many times as long as reading its inputs and linking its sites.
const WRITING_PER_READING: f64 = 1.2;
/// The finishing steps and the bounds get that many times too, but no more than this share of what is left.
const BOUNDS_PER_READING: f64 = 1.5;
const BOUNDS_SHARE: f64 = 0.15;
/// The search gets at least this share of what reading has left, even if writing must then run over.
const LEAST_SEARCH_SHARE: f64 = 0.5;

pub struct Timetable {
    /// When the search must end, and when the writing must begin.
    ends: Option<(Instant, Instant)>,
}

impl Timetable {
    /// `reading` is how long the run has taken until the search begins, which is now.
    pub fn new(limit_s: Option<f64>, reading: Duration) -> Self {
        let (now, reading_s) = (Instant::now(), reading.as_secs_f64());
        let ends = limit_s.map(|limit_s| {
            let (search_s, bounds_s) = seconds_for_search_and_bounds(limit_s, reading_s);
            (now + Duration::from_secs_f64(search_s), now + Duration::from_secs_f64(search_s + bounds_s))
        });
        Self { ends }
    }

    pub fn end_of_search(&self) -> Option<Instant> {
        self.ends.map(|(search, _)| search)
    }

    pub fn is_time_to_write(&self) -> bool {
        self.ends.is_some_and(|(_, bounds)| Instant::now() >= bounds)
    }
}

fn seconds_for_search_and_bounds(limit_s: f64, reading_s: f64) -> (f64, f64) {
    let left_s = (limit_s - reading_s).max(0.0);
    let bounds_s = (BOUNDS_PER_READING * reading_s).min(BOUNDS_SHARE * left_s);
    ((left_s - bounds_s - WRITING_PER_READING * reading_s).max(LEAST_SEARCH_SHARE * left_s), bounds_s)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_gets_what_reading_and_writing_leave() {
        let (search_s, bounds_s) = seconds_for_search_and_bounds(60.0, 2.0);
        assert!((2.0 + search_s + bounds_s + WRITING_PER_READING * 2.0 - 60.0).abs() < 1e-9 && search_s > 50.0);
        assert_eq!(seconds_for_search_and_bounds(1.0, 2.0), (0.0, 0.0));
        assert_eq!(seconds_for_search_and_bounds(3.0, 2.0).0, 0.5);
    }
}
