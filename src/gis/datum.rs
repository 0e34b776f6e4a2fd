//! Moving between a file's datum and WGS 84 in a way that any machine can repeat.
//!
//! PROJ picks a transformation by the grids that are installed, and its choices differ by up to metres. A plan packs
//! its links and clients to the centimetre, so it would not hold under another. PROJ's shift is therefore sampled on
//! a lattice, every position is moved by that lattice, and the lattice is saved with the plan.

use std::collections::BTreeMap;

use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};
use geo::{Coord, Distance, Haversine, Point};
use serde::{Deserialize, Serialize};

use super::crs::{self, Transform, WGS84};
use super::operation::operation_name;
use super::{LonLat, lon_near};

/// About 500 m, which is finer than the national grids are.
const LATTICE_PER_DEGREE: f64 = 200.0;
/// Shifts are kept to a hundredth of a millimetre, so that no shift at all is exactly none.
const STEPS_PER_DEGREE: f64 = 1e10;
const NOTICEABLE_M: f64 = 0.01;

type Corner = (i32, i32);

/// The transformation of one CRS.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Datum {
    transformation: String,
    /// Column, row, and the shift east and north in steps. Sorted.
    shifts: Vec<(i32, i32, i64, i64)>,
}

#[derive(Debug, Default)]
struct InUse {
    transformation: Option<String>,
    shifts: BTreeMap<Corner, (i64, i64)>,
    /// The furthest that this machine's own transformation is from the saved one.
    difference_m: f64,
}

/// The transformations of a job, by CRS: those saved with an earlier plan, and else this machine's.
#[derive(Debug, Default)]
pub struct Datums {
    saved: BTreeMap<String, Datum>,
    in_use: BTreeMap<String, InUse>,
}

impl Datums {
    pub fn from_json(text: &str) -> serde_json::Result<Self> {
        Ok(Self { saved: serde_json::from_str(text)?, ..Self::default() })
    }

    /// `None` if every input was on WGS 84.
    pub fn to_json(&self) -> Option<String> {
        let datum = |(name, used): (&String, &InUse)| {
            let transformation =
                self.saved.get(name).map(|saved| &saved.transformation).or(used.transformation.as_ref())?;
            let shifts = used.shifts.iter().map(|(corner, shift)| (corner.0, corner.1, shift.0, shift.1)).collect();
            Some((name.clone(), Datum { transformation: transformation.clone(), shifts }))
        };
        let datums: BTreeMap<_, _> = self.in_use.iter().filter_map(datum).collect();
        serde_json::to_string(&datums).ok().filter(|_| !datums.is_empty())
    }

    /// A warning for each CRS that this machine would place otherwise than the saved plan has it.
    pub fn differences(&self) -> Vec<String> {
        let differing = self.in_use.iter().filter(|(_, used)| used.difference_m > NOTICEABLE_M);
        let warning = |(name, used): (&String, &InUse)| {
            Some(format!(
                "the plan moved {name} to WGS 84 by \"{}\". This machine has other datum grids and would use \"{}\", \
                 which differs by up to {:.2} m. The plan's own transformation is kept.",
                self.saved.get(name)?.transformation,
                used.transformation.as_ref()?,
                used.difference_m
            ))
        };
        differing.filter_map(warning).collect()
    }

    pub fn georeference<'a>(&'a mut self, crs: &'a SpatialRef) -> Option<Georeference<'a>> {
        let wgs84 = crs::parse(WGS84)?;
        let mut own = crs.geog_cs().ok()?;
        own.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
        let name = match crs.authority() {
            Ok(_) => crs::label(crs),
            // Files that mean different things can share a name, such as "unknown".
            Err(_) => format!("{} ({})", crs::label(crs), crs.to_proj4().unwrap_or_default().trim()),
        };
        Some(Georeference {
            crs,
            is_on_wgs84: [WGS84, "EPSG:4979"].contains(&crs::label(&own).as_str()),
            to_own: Transform::between(crs, &own)?,
            from_own: Transform::between(&own, crs)?,
            to_wgs84: Transform::between(crs, &wgs84)?,
            from_wgs84: Transform::between(&wgs84, crs)?,
            saved: self.saved.get(&name).map_or(&[], |datum| &datum.shifts),
            in_use: self.in_use.entry(name).or_default(),
        })
    }
}

/// Between one CRS and WGS 84. "Own" coordinates are longitude and latitude on the CRS's datum, which need no grid.
pub struct Georeference<'a> {
    crs: &'a SpatialRef,
    is_on_wgs84: bool,
    to_own: Transform,
    from_own: Transform,
    /// PROJ's whole way, as this machine has it.
    to_wgs84: Transform,
    from_wgs84: Transform,
    saved: &'a [(i32, i32, i64, i64)],
    in_use: &'a mut InUse,
}

impl Georeference<'_> {
    pub fn place(&mut self, at: Coord) -> Option<LonLat> {
        let by_lattice = |this: &mut Self| {
            let own = this.to_own.apply(at)?;
            Some(own + this.shift_at(own)?)
        };
        (!self.is_on_wgs84).then(|| by_lattice(self)).flatten().or_else(|| self.to_wgs84.apply(at))
    }

    /// The inverse of `place`.
    pub fn locate(&mut self, at: LonLat) -> Option<Coord> {
        const REFINEMENTS: usize = 6;
        let roughly = self.from_wgs84.apply(at)?;
        let by_lattice = |this: &mut Self| {
            let own =
                (0..REFINEMENTS).try_fold(this.to_own.apply(roughly)?, |own, _| Some(at - this.shift_at(own)?))?;
            this.from_own.apply(own)
        };
        (!self.is_on_wgs84).then(|| by_lattice(self)).flatten().or(Some(roughly))
    }

    /// `None` off the Earth, and at the very edge of what the CRS can express.
    fn shift_at(&mut self, own: Coord) -> Option<Coord> {
        let cell = Some(own * LATTICE_PER_DEGREE).filter(|_| own.x.abs() <= 400.0 && own.y.abs() <= 100.0)?;
        let (east, north) = (cell.x - cell.x.floor(), cell.y - cell.y.floor());
        let mut shift = Coord::zero();
        for (column, row, weight) in [
            (0, 0, (1.0 - east) * (1.0 - north)),
            (1, 0, east * (1.0 - north)),
            (0, 1, (1.0 - east) * north),
            (1, 1, east * north),
        ] {
            shift =
                shift + degrees(self.corner((cell.x.floor() as i32 + column, cell.y.floor() as i32 + row))?) * weight;
        }
        Some(shift)
    }

    fn corner(&mut self, corner: Corner) -> Option<(i64, i64)> {
        if let Some(&shift) = self.in_use.shifts.get(&corner) {
            return Some(shift);
        }
        let mut shift = self.measure(corner)?;
        let position = position_of(corner) + degrees(shift);
        self.in_use.transformation.get_or_insert_with(|| operation_name(self.crs, position));
        // Beyond the saved lattice, this machine's shift is offset to meet it.
        let distance = |saved: &&(i32, i32, i64, i64)| {
            (f64::from(saved.0) - f64::from(corner.0)).hypot(f64::from(saved.1) - f64::from(corner.1)).to_bits()
        };
        let exact = self.saved.binary_search_by_key(&corner, |saved| (saved.0, saved.1)).ok();
        if let Some(saved) = exact.map(|index| &self.saved[index]).or_else(|| self.saved.iter().min_by_key(distance)) {
            let here = self.measure((saved.0, saved.1))?;
            let offset = (saved.2.saturating_sub(here.0), saved.3.saturating_sub(here.1));
            shift = (shift.0.saturating_add(offset.0), shift.1.saturating_add(offset.1));
            let difference_m = Haversine.distance(Point(position), Point(position + degrees(offset)));
            self.in_use.difference_m = self.in_use.difference_m.max(difference_m);
        }
        self.in_use.shifts.insert(corner, shift);
        Some(shift)
    }

    /// This machine's shift.
    fn measure(&self, corner: Corner) -> Option<(i64, i64)> {
        let own = position_of(corner);
        let moved = self.to_wgs84.apply(self.from_own.apply(own)?)?;
        let steps = |degrees: f64| (degrees * STEPS_PER_DEGREE).round() as i64;
        Some((steps(lon_near(moved.x, own.x) - own.x), steps(moved.y - own.y)))
    }
}

fn position_of(corner: Corner) -> Coord {
    Coord { x: f64::from(corner.0), y: f64::from(corner.1) } / LATTICE_PER_DEGREE
}

fn degrees(shift: (i64, i64)) -> Coord {
    Coord { x: shift.0 as f64, y: shift.1 as f64 } / STEPS_PER_DEGREE
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lattice_agrees_with_proj_to_a_millimetre_both_ways() {
        // With a grid, in grads from Paris, by seven parameters, with no shift, and on WGS 84 itself.
        for (code, x, y) in [
            ("31467", 3_512_345.0, 5_403_210.0),
            ("27572", 601_234.0, 2_428_765.0),
            ("27700", 530_123.0, 180_456.0),
            ("2249", 762_345.0, 2_961_234.0),
            ("3857", 2_776_543.0, 8_437_654.0),
        ] {
            let (crs, at, mut datums) = (crs::parse(code).unwrap(), Coord { x, y }, Datums::default());
            let mut georeference = datums.georeference(&crs).unwrap();
            let (placed, direct) = (georeference.place(at).unwrap(), georeference.to_wgs84.apply(at).unwrap());
            assert!(Haversine.distance(Point(placed), Point(direct)) < 1e-3, "{code}");
            let back = georeference.locate(placed).unwrap() - at;
            assert!(back.x.hypot(back.y) < 1e-3, "{code}");
            assert_eq!(datums.to_json().is_some(), code != "3857");
        }
    }
}
