//! The local search behind `repair` and `improve`: annealing in windows, many windows at once.

mod anneal;
mod edits;
mod goal;
mod moves;
mod prices;
mod sweep;
mod window;

pub use anneal::Effort;
pub use edits::Editor;
pub use goal::Goal;
pub use sweep::Search;
pub use window::Window;

pub fn tune(index: usize, default: f64) -> f64 {
    static T: std::sync::LazyLock<Vec<Option<f64>>> = std::sync::LazyLock::new(|| {
        (0..40).map(|i| std::env::var(format!("T{i}")).ok().map(|v| v.parse().unwrap())).collect()
    });
    T[index].unwrap_or(default)
}
