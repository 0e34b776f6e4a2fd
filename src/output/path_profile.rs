//! A link from the side: the ground, what stands on it, and the Fresnel zone.

use std::fmt::Write;

use minijinja::context;

use super::{Design, templates};
use crate::base::error::Result;
use crate::base::wording::rounded;
use crate::check::Link;
use crate::model::NodeId;
use crate::radio::sight::{FRESNEL_SHARE, Slice};

pub const WIDTH_PX: f64 = 300.0;
pub const HEIGHT_PX: f64 = 120.0;
/// The plot's left, top, width and height.
const FRAME: [f64; 4] = [40.0, 20.0, 250.0, 82.0];
/// One to a pixel, so that the path's numbers are whole.
const SLICES: usize = FRAME[2] as usize;

/// Runs of slices that are drawn alike, as where each begins and ends, and how it is drawn.
fn runs<T: PartialEq + Copy>(values: impl Iterator<Item = T>) -> Vec<(f64, f64, T)> {
    let (values, mut end) = (Vec::from_iter(values), FRAME[0]);
    let run = |run: &[T]| {
        end += run.len() as f64;
        (end - run.len() as f64, end, run[0])
    };
    values.chunk_by(|a, b| a == b).map(run).collect()
}

/// The content of an SVG of `WIDTH_PX` by `HEIGHT_PX`, with `from` on the left.
pub fn drawing(design: &Design, link: &Link, from: NodeId) -> Result<String> {
    let (problem, [left, top, width, height]) = (design.problem, FRAME);
    let to = if link.child == from { link.parent } else { link.child };
    let (beam, ends) = (problem.beam_of(link.child, link.uplink()), [from, to].map(|end| &problem.instance.nodes[end]));
    let ends_m = [from.min(to), from.max(to)].map(|end| problem.instance.nodes[end].ground_m);
    let unknown = Slice { ground_m: 0.0, obstacle_m: None, is_known: false };
    let mut slices = problem.scene.as_ref().map_or(vec![unknown; SLICES], |scene| scene.section(&beam, ends_m, SLICES));
    if from > to {
        slices.reverse();
    }
    let (radius_m, antennas_m) = (beam.radius_m() / FRESNEL_SHARE, ends.map(|end| end.antenna_m()));
    let lowest_m = slices.iter().map(|slice| slice.ground_m).chain(ends_m).fold(f64::MAX, f64::min).floor();
    let tops_m = slices.iter().filter_map(|slice| Some(slice.obstacle_m?.1)).chain(antennas_m);
    let highest_m = tops_m.fold((antennas_m[0] + antennas_m[1]) / 2.0 + radius_m, f64::max).ceil() + 1.0;
    let px_per_m = height / (highest_m - lowest_m);
    let y = |level_m: f64| top + (highest_m - level_m) * px_per_m;
    let (mut ground, mut obstacles, mut unknown) =
        (format!("M{left} {}", top + height + 3.0), String::new(), String::new());
    for (_, end, level) in runs(slices.iter().map(|slice| y(slice.ground_m).round())) {
        let _ = write!(ground, "V{level}H{end}");
    }
    let spans =
        slices.iter().map(|slice| slice.obstacle_m.map(|(base_m, top_m)| (y(base_m).round(), y(top_m).round())));
    for (start, end, (base, top)) in runs(spans).into_iter().filter_map(|(start, end, span)| Some((start, end, span?)))
    {
        let _ = write!(obstacles, "M{start} {base}V{top}H{end}V{base}z");
    }
    for (start, end, _) in runs(slices.iter().map(|slice| slice.is_known)).into_iter().filter(|run| !run.2) {
        let _ = write!(unknown, "M{start} {top}H{end}v{height}H{start}z");
    }
    let [near, far] = antennas_m.map(|level_m| rounded(y(level_m), 1));
    let context = context! {
        left, top, right => left + width, bottom => top + height, ground, obstacles, unknown, near, far, lowest_m, highest_m,
        feet => ends.map(|end| y(end.ground_m).round()),
        slope => rounded((far - near) / width, 4),
        radii => [radius_m, beam.radius_m()].map(|radius_m| rounded(radius_m * px_per_m, 1)),
        names => [from, to].map(|end| design.name(end)),
        length_m => link.length_m.round(),
        is_confirmed => problem.instance.is_confirmed(from, to),
    };
    templates::render("profile.svg", context)
}

/// A file of its own, with the drawings in rows.
pub fn document(drawings: &[&str], columns: usize, rows: usize) -> String {
    let (width, height) = (columns as f64 * WIDTH_PX, rows as f64 * HEIGHT_PX);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="9">"#
    );
    for (index, drawing) in drawings.iter().enumerate() {
        let (x, y) = ((index % columns) as f64 * WIDTH_PX, (index / columns) as f64 * HEIGHT_PX);
        let _ = write!(svg, r#"<g transform="translate({x} {y})">{drawing}</g>"#);
    }
    svg + "</svg>"
}
