//! Figures that a few odd values cannot move.

/// The value that this share of the others lie below; `None` if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    let place = ((values.len() as f64 * share) as usize).min(values.len().checked_sub(1)?);
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}

/// Of an even count, the upper of the middle two.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The share that are true; `None` if there are none.
pub fn share(answers: impl IntoIterator<Item = bool>) -> Option<f64> {
    let (yes, all) = answers.into_iter().fold((0u64, 0u64), |(yes, all), answer| (yes + u64::from(answer), all + 1));
    (all > 0).then(|| yes as f64 / all as f64)
}
