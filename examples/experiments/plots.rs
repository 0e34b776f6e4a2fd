//! The figures, as SVG.

use std::path::Path;

use geo::{Bearing, Distance, Geodesic, Point};
use meshplan::Sketch;
use plotters::prelude::*;

use crate::shared::{GATEWAYS_M, Outcome, TILE_M, origin};

pub type Curve = (String, Vec<(f64, f64)>);

const PANEL_PX: (u32, u32) = (420, 360);
/// Okabe and Ito's colours, which all kinds of colour vision tell apart.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];
const GREY: RGBColor = RGBColor(160, 160, 160);

pub fn panels(path: &Path, x_label: &str, panels: &[(&str, Vec<Curve>)]) -> Outcome<()> {
    let page = SVGBackend::new(path, (PANEL_PX.0 * panels.len() as u32, PANEL_PX.1)).into_drawing_area();
    page.fill(&WHITE)?;
    for (index, (area, (y_label, curves))) in page.split_evenly((1, panels.len())).iter().zip(panels).enumerate() {
        let (xs, top) =
            (&curves[0].1, curves.iter().flat_map(|curve| &curve.1).map(|point| point.1).fold(1.0, f64::max));
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(38)
            .y_label_area_size(48)
            .build_cartesian_2d(xs[0].0..xs[xs.len() - 1].0, 0.0..top * 1.4)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_labels(6)
            .x_desc(x_label)
            .y_desc(*y_label)
            .label_style(("sans-serif", 14))
            .draw()?;
        for ((name, points), colour) in curves.iter().zip(COLOURS.iter().cycle()) {
            let style = if name.starts_with("meshplan") { BLACK } else { *colour }.stroke_width(2);
            let line = chart.draw_series(LineSeries::new(points.clone(), style).point_size(3))?;
            line.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], style));
        }
        if index == 0 {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::UpperLeft)
                .background_style(WHITE)
                .label_font(("sans-serif", 13))
                .draw()?;
        }
    }
    Ok(page.present()?)
}

fn metres(at: [f64; 2]) -> (f64, f64) {
    let (distance_m, bearing) =
        (Geodesic.distance(origin(), Point::from(at)), Geodesic.bearing(origin(), Point::from(at)).to_radians());
    (distance_m * bearing.sin(), distance_m * bearing.cos())
}

pub fn stages(path: &Path, stages: &[Sketch; 3]) -> Outcome<()> {
    let page = SVGBackend::new(path, (PANEL_PX.0 * 3, PANEL_PX.1)).into_drawing_area();
    page.fill(&WHITE)?;
    let titles = ["Figure 3: coverage routers", "Figure 4: aggregation trees", "Figure 5: relays"];
    for ((area, sketch), title) in page.split_evenly((1, 3)).iter().zip(stages).zip(titles) {
        let mut map = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 17))
            .margin(12)
            .build_cartesian_2d(0.0..TILE_M.0, 0.0..TILE_M.1)?;
        map.draw_series([Rectangle::new([(0.0, 0.0), TILE_M], GREY)])?;
        for (pairs, style) in [(&sketch.clients, GREY.stroke_width(1)), (&sketch.routers, COLOURS[0].stroke_width(2))] {
            map.draw_series(
                pairs.iter().filter_map(|&(from, to)| Some(PathElement::new([metres(from), metres(to?)], style))),
            )?;
        }
        map.draw_series(sketch.clients.iter().map(|&(at, _)| Circle::new(metres(at), 2, GREY.filled())))?;
        let is_relay = |at| sketch.clients.iter().all(|client| client.1 != Some(at));
        map.draw_series(
            sketch
                .routers
                .iter()
                .map(|&(at, _)| Circle::new(metres(at), 4, COLOURS[usize::from(is_relay(at))].filled())),
        )?;
        map.draw_series(
            GATEWAYS_M.map(|(x, y)| Rectangle::new([(x - 12.0, y - 12.0), (x + 12.0, y + 12.0)], BLACK.filled())),
        )?;
    }
    Ok(page.present()?)
}
