//! The numbers that steer the search. Each is declared with `tunable!` beside the code that uses it, and none affects
//! whether a plan is valid.
//!
//! In a release they are constants. A build with debug assertions or the `tuning` feature reads other values from the
//! environment, as in `MESHPLAN_TUNING="EFFORT=0.5 HOT=0.3"`, so that trying one costs no build.

/// Declares numbers of type `f64`, which are read as `*NAME`.
macro_rules! tunable {
    ($($(#[$doc:meta])* $visibility:vis $name:ident = $value:expr;)*) => {$(
        $(#[$doc])*
        #[cfg(not(any(debug_assertions, feature = "tuning")))]
        $visibility const $name: &f64 = &$value;
        $(#[$doc])*
        #[cfg(any(debug_assertions, feature = "tuning"))]
        $visibility static $name: std::sync::LazyLock<f64> =
            std::sync::LazyLock::new(|| $crate::solve::tuning::overridden(&[stringify!($name)]).unwrap_or($value));
    )*};
}
pub(super) use tunable;

/// The value that the environment gives the name which these parts spell. A release has none.
///
/// # Panics
/// If that value is no number. Only a developer's build can get here.
pub fn overridden(name: &[&str]) -> Option<f64> {
    if !cfg!(any(debug_assertions, feature = "tuning")) {
        return None;
    }
    let (assignments, name) = (std::env::var("MESHPLAN_TUNING").ok()?, name.concat());
    let value = assignments.split_whitespace().rev().find_map(|text| text.strip_prefix(&name)?.strip_prefix('='))?;
    Some(value.parse().expect("MESHPLAN_TUNING holds NAME=NUMBER, parted by spaces"))
}
