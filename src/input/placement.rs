//! Finding where the job is, and what does not belong there.

use geo::{Coord, Distance, Haversine, Point};

use super::sheet::Sheet;
use crate::base::error::{Error, Result};
use crate::gis::{LonLat, lon_near, median};

/// Beyond this from the centre, one projection no longer gives ground metres.
const JOB_RADIUS_M: f64 = 150_000.0;
/// Layers whose extents are further apart than this have nothing to do with each other.
const MAX_GAP_M: f64 = 10_000.0;

fn distance_m(a: LonLat, b: LonLat) -> f64 {
    Haversine.distance(Point(a), Point(b))
}

fn positions<'a>(sheets: impl IntoIterator<Item = &'a Sheet>) -> Vec<LonLat> {
    sheets.into_iter().flat_map(|sheet| &sheet.records).map(|record| record.at).collect()
}

/// Leaves out the strays of the main layers' files, and returns the centre of what remains.
pub fn locate(sheets: &mut [&mut Sheet]) -> Result<LonLat> {
    let centres: Vec<_> = sheets.iter().filter_map(|sheet| median(&positions([&**sheet]))).collect();
    // Files vote, not features: one large file in the wrong place must not outvote the rest.
    let support =
        |centre: &&LonLat| centres.iter().filter(|&&other| distance_m(**centre, other) <= JOB_RADIUS_M).count();
    let rough = *centres
        .iter()
        .rev()
        .max_by_key(support)
        .ok_or_else(|| Error::new("no layer has a feature", "check the inputs."))?;
    for sheet in sheets.iter_mut() {
        drop_strays(sheet, rough)?;
    }
    let layer = |name: &str| positions(sheets.iter().filter(|sheet| sheet.source.layer == name).map(|sheet| &**sheet));
    let sites = layer("sites");
    for other in ["gateways", "demand"] {
        let gap_m = gap_m(&sites, &layer(other), rough.x);
        if let Some(sheet) = sheets.iter().find(|sheet| sheet.source.layer == other && gap_m > MAX_GAP_M) {
            return Err(far_apart(sheet, gap_m, "the sites"));
        }
    }
    Ok(median(&positions(sheets.iter().map(|sheet| &**sheet))).unwrap_or(rough))
}

/// Leaves out what lies far from the job. If that is most of the file, the file is wrong.
pub fn drop_strays(sheet: &mut Sheet, centre: LonLat) -> Result<()> {
    let is_near = |at: LonLat| distance_m(at, centre) <= JOB_RADIUS_M;
    let near = sheet.records.iter().filter(|record| is_near(record.at)).count();
    if let Some(own) = median(&positions([&*sheet])).filter(|_| 2 * near < sheet.records.len()) {
        if is_near(Coord { x: own.y, y: own.x }) {
            let cause = "it is far from the other layers, but would be among them with latitude and longitude swapped";
            return Err(sheet
                .source
                .error(cause, format!("add {}.", sheet.source.reading.swap_xy.flag()))
                .blaming(sheet.source.reading.swap_xy.name()));
        }
        if is_near(own) {
            let cause = format!("most of its features are over {} km from the centre of the job", JOB_RADIUS_M / 1e3);
            return Err(sheet.source.error(cause, "clip the job to one city with --area."));
        }
        return Err(far_apart(sheet, distance_m(own, centre), "the other layers"));
    }
    sheet.leave_out("stray", |record| {
        let Coord { x, y } = record.at;
        (!is_near(record.at))
            .then(|| format!("it lies at {x:.5}, {y:.5}, {:.0} km from the rest", distance_m(record.at, centre) / 1e3))
    });
    Ok(())
}

fn far_apart(sheet: &Sheet, gap_m: f64, others: &str) -> Error {
    let Coord { x, y } = median(&positions([sheet])).unwrap_or_default();
    let reading = &sheet.source.reading;
    sheet.source.error(
        format!("its features, around longitude {x:.3}, latitude {y:.3}, are {:.0} km from {others}", gap_m / 1e3),
        format!(
            "check that all layers are of one city, and that each one's coordinate system ({}) and axis order ({}) are right.",
            reading.crs.flag(), reading.swap_xy.flag()
 ),
 ).blaming(if reading.swap_xy.peek().is_some() { reading.swap_xy.name() } else { reading.crs.name() })
}

/// West, south, east and north, with longitudes within half a turn of `reference_lon`.
pub fn extent(positions: &[LonLat], reference_lon: f64) -> Option<[f64; 4]> {
    let corners = positions.iter().map(|at| (lon_near(at.x, reference_lon), at.y)).map(|(x, y)| [x, y, x, y]);
    corners.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
}

fn gap_m(a: &[LonLat], b: &[LonLat], reference_lon: f64) -> f64 {
    let (Some(a), Some(b)) = (extent(a, reference_lon), extent(b, reference_lon)) else { return 0.0 };
    let gap = |axis: usize| (a[axis] - b[axis + 2]).max(b[axis] - a[axis + 2]).max(0.0);
    distance_m(Coord { x: 0.0, y: a[1] }, Coord { x: gap(0), y: (a[1] + gap(1)).min(90.0) })
}
