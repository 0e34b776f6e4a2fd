//! A small chart as SVG, with both axes from zero.

use minijinja::context;

use super::templates;
use crate::base::error::Result;
use crate::base::wording::{grouped, rounded};

/// The plot's left, top, width and height, in pixels.
const FRAME: [f64; 4] = [60.0, 16.0, 480.0, 280.0];
/// Okabe and Ito's colours. Series are numbered too, so colour is never the only sign.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#b87f00"];

/// A line, or a numbered dot if it has one point.
pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

pub struct Chart {
    pub x_label: String,
    pub y_label: &'static str,
    pub series: Vec<Series>,
}

/// Round values from zero to `most` or just past it.
pub fn ticks(most: f64) -> Vec<f64> {
    let most = if most > 0.0 { most } else { 1.0 };
    let power = 10f64.powf((most / 6.0).log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|step| 6.0 * step >= most).unwrap_or(10.0 * power);
    (0..=(most / step - 1e-9).ceil() as u32).map(|index| f64::from(index) * step).collect()
}

impl Chart {
    pub fn to_svg(&self) -> Result<String> {
        let [left, top, width, height] = FRAME;
        let most = |of: fn(&(f64, f64)) -> f64| {
            self.series.iter().flat_map(|series| &series.points).map(of).fold(0.0, f64::max)
        };
        let (x_ticks, y_ticks) = (ticks(most(|point| point.0)), ticks(most(|point| point.1)));
        let x = |value: f64| rounded(left + width * value / x_ticks[x_ticks.len() - 1], 1);
        let y = |value: f64| rounded(top + height * (1.0 - value / y_ticks[y_ticks.len() - 1]), 1);
        let series = self.series.iter().zip(COLOURS.iter().cycle()).map(|(series, colour)| {
            let mut points: Vec<_> = series.points.iter().map(|point| (x(point.0), y(point.1))).collect();
            points.dedup();
            context! { name => series.name, colour, points }
        });
        let context = context! {
            left, top, right => left + width, bottom => top + height,
            x_label => self.x_label,
            y_label => self.y_label,
            x_ticks => x_ticks.iter().map(|&tick| (x(tick), grouped(tick))).collect::<Vec<_>>(),
            y_ticks => y_ticks.iter().map(|&tick| (y(tick), grouped(tick))).collect::<Vec<_>>(),
            series => series.collect::<Vec<_>>(),
        };
        templates::render("chart.svg", context)
    }
}
