//! Where in a row its position stands, and reading it from there.

use gdal::vector::Geometry as OgrGeometry;
use geo::Coord;

use crate::base::cell::Cell;
use crate::gis::gdal_setup;
use crate::input::json_geometry;
use crate::input::quantity::{Compass, Fault, Mark, angle, coordinate, is_missing};
use crate::input::shape::Shape;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    EastFirst,
    NorthFirst,
}

/// Degrees, minutes and seconds run together as one number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// 42.22309
    AfterThePoint,
    /// 422230.9
    Seconds,
    /// 4222.515
    Minutes,
}

impl Packing {
    pub fn degrees(self, packed: f64) -> Option<f64> {
        let as_seconds = match self {
            // The float may lie a hair below the whole minute that was written.
            Self::AfterThePoint => packed.abs() * 1e4 + 1e-7,
            Self::Seconds => packed.abs(),
            Self::Minutes => packed.abs().trunc() * 100.0 + packed.abs().fract() * 60.0,
        };
        let (degrees, minutes, seconds) =
            ((as_seconds / 1e4).trunc(), (as_seconds / 100.0).trunc() % 100.0, as_seconds % 100.0);
        (degrees <= 180.0 && minutes < 60.0 && seconds < 60.001)
            .then(|| (degrees + minutes / 60.0 + seconds / 3600.0).copysign(packed))
    }
}

/// The columns of one coordinate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Axis {
    pub column: usize,
    pub minutes: Option<usize>,
    pub seconds: Option<usize>,
    /// As the header gives it, for values that have no sign.
    pub hemisphere: Option<Compass>,
    pub hemisphere_column: Option<usize>,
    /// What an O means in the header's language.
    pub letter_o: Option<Compass>,
    pub packing: Option<Packing>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Pair {
        x: Axis,
        y: Axis,
    },
    /// WKT, GeoJSON, or both coordinates in one cell; `order` is what the header says of those.
    Whole {
        column: usize,
        order: Option<Order>,
    },
}

impl Layout {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Pair { x, y } => vec![x.column, y.column],
            Self::Whole { column, .. } => vec![column],
        }
    }

    /// The error says why the row has no position.
    pub fn shape(self, cells: &[Cell], mark: Option<Mark>) -> Result<Shape, String> {
        match self {
            Self::Pair { x, y } => Ok(Shape::point(Coord { x: x.read(cells, mark)?, y: y.read(cells, mark)? })),
            Self::Whole { column, order } => whole(&cells.get(column).map(Cell::to_string).unwrap_or_default(), order),
        }
    }
}

impl Axis {
    fn read(self, cells: &[Cell], mark: Option<Mark>) -> Result<f64, String> {
        let cell = |column: usize| cells.get(column).unwrap_or(&Cell::Null);
        let refusal = |column: usize, fault| match fault {
            Fault::Missing => "a coordinate is missing".to_owned(),
            _ => format!("\"{:.40}\" is not a coordinate", cell(column).to_string()),
        };
        let (mut value, own) = match cell(self.column) {
            Cell::Text(text)
                if (text.starts_with('O') || text.ends_with('O')) && angle(text.trim_matches('O'), mark).is_ok() =>
            {
                let compass =
                    self.letter_o.ok_or(format!("the O in \"{text}\" could be east or west; write E or W"))?;
                angle(text.trim_matches('O'), mark).map(|(value, _)| (value, Some(compass)))
            }
            Cell::Text(text) => angle(text, mark),
            number => coordinate(number, mark).map(|value| (value, None)),
        }
        .map_err(|fault| refusal(self.column, fault))?;
        value = self
            .packing
            .map_or(Some(value), |packing| packing.degrees(value))
            .ok_or_else(|| refusal(self.column, Fault::Unreadable))?;
        for (column, per_degree) in [(self.minutes, 60.0), (self.seconds, 3600.0)] {
            let Some(column) = column else { continue };
            let part = coordinate(&cell(column).to_string().replace(',', ".").into(), None);
            let part =
                part.and_then(|part| if (0.0..=60.0).contains(&part) { Ok(part) } else { Err(Fault::Unreadable) });
            value += (part.map_err(|fault| refusal(column, fault))? / per_degree).copysign(value);
        }
        let of_row = match self.hemisphere_column {
            Some(column) if own.is_none() && value > 0.0 => {
                Some(Compass::named(&cell(column).to_string()).ok_or("its hemisphere is missing")?)
            }
            _ => None,
        };
        // A grid's numbers have their own sign, whichever way its axes point.
        let compass = own.or(of_row).or(self.hemisphere).filter(|_| value.abs() <= 360.0);
        Ok(compass.map_or(value, |compass| compass.signed(value)))
    }
}

fn whole(text: &str, order: Option<Order>) -> Result<Shape, String> {
    let unreadable = || format!("\"{text:.40}\" is not a position");
    if is_missing(text) {
        return Err("its position is missing".into());
    }
    if text.starts_with('{') {
        // Python writes its dictionaries with single quotes.
        let value = serde_json::from_str(text).or_else(|_| serde_json::from_str(&text.replace('\'', "\"")));
        return json_geometry::shape(&value.map_err(|_| unreadable())?);
    }
    let wkt = text.rsplit(';').next().unwrap_or_default().trim();
    let geometry = wkt.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| {
        gdal_setup::prepare();
        let geometry = OgrGeometry::from_wkt(wkt).ok();
        gdal_setup::take_failure();
        geometry
    });
    match geometry.flatten() {
        Some(geometry) => Shape::of(Some(&geometry)),
        None => both_coordinates(text, order).map(Shape::point).ok_or_else(unreadable),
    }
}

/// Compass letters settle the order, or else the header. Failing those, degrees are latitude first as maps print them,
/// except in the square brackets of GeoJSON.
fn both_coordinates(text: &str, order: Option<Order>) -> Option<Coord> {
    // Portals put the address before it.
    let bare = text.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')).map_or(text, |(_, inner)| inner);
    let bare = bare.trim_matches(['[', ']', ' ']);
    if bare.len() > 80 {
        return None;
    }
    let halves = |(place, separator): (usize, &str)| {
        let (first, second) = (bare[..place].trim(), bare[place + separator.len()..].trim());
        let read = |half: &str| angle(half, None).or_else(|_| angle(half, Some(Mark::Comma))).ok();
        let (a, b) = (read(first)?, read(second)?);
        // 12,5 is one number, and 12 5 is no position.
        let is_count = |half: &str| half.parse::<i64>().is_ok_and(|count| count.abs() < 1000);
        let is_sound = !is_count(first)
            && !is_count(second)
            && a.1.is_some() == b.1.is_some()
            && (a.0.abs() <= 360.0) == (b.0.abs() <= 360.0);
        is_sound.then_some((a, b))
    };
    let at = |separator: &str| {
        let places = Vec::from_iter(bare.match_indices(separator));
        // Where the separator also parts decimals or minutes, the middle one parts the coordinates.
        places.get(places.len() / 2).filter(|_| places.len() % 2 == 1).copied().and_then(halves)
    };
    let at_letter = || {
        let mut letters = bare.match_indices(['N', 'S', 'E', 'W']).map(|(place, _)| place);
        let first = letters.next()?;
        halves((if first == 0 { letters.next()? } else { first + 1 }, ""))
    };
    let ((a, compass), (b, other)) = [";", "/", "|", ", ", ",", " "].into_iter().find_map(at).or_else(at_letter)?;
    let is_north_first = match (compass, order) {
        (Some(compass), _) if other?.is_of_latitude() == compass.is_of_latitude() => return None,
        (Some(compass), _) => compass.is_of_latitude(),
        (_, Some(order)) => order == Order::NorthFirst,
        _ => a.abs() <= 360.0 && !text.starts_with('['),
    };
    Some(if is_north_first { Coord { x: b, y: a } } else { Coord { x: a, y: b } })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_cell_may_hold_a_whole_position() {
        for text in [
            "(42.5, -71.25)",
            "42.5,-71.25",
            "42,5; -71,25",
            "42,5,-71,25",
            "42.5 -71.25",
            "[-71.25, 42.5]",
            "1 Main St\nCambridge (MA)\n(42.5, -71.25)",
            "42°30'N 71°15'W",
            "W 71 15 00, N 42 30 00",
            "42.5N71.25W",
            "42 30 00 -71 15 00",
            "POINT (-71.25 42.5)",
            r#"{"type": "Point", "coordinates": [-71.25, 42.5]}"#,
            "{'latitude': '42.5', 'longitude': '-71.25'}",
        ] {
            assert_eq!(whole(text, None).map(|shape| shape.points), Ok(vec![Coord { x: -71.25, y: 42.5 }]), "{text}");
        }
        assert_eq!(whole("24.5, 60.5", Some(Order::EastFirst)).unwrap().points, [Coord { x: 24.5, y: 60.5 }]);
        for text in ["12,5", "1,234.5", "Main St, 12", "42.5", "42.5 N, 41.5 N", "12.5, 5805529", "1.5, 2.5, 3.5"] {
            assert!(whole(text, None).is_err(), "{text}");
        }
    }
}
