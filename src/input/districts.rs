//! The districts that a plan is reported by.

use std::collections::BTreeMap;
use std::sync::Arc;

use geo::{Coord, MultiPolygon};

use super::area::Region;
use super::sheet::Sheet;
use crate::base::error::Result;
use crate::base::wording::counted;
use crate::gis::LonLat;
use crate::model::DistrictId;

/// A millimetre or so, at an angle that no boundary has: enough to put a point on a boundary in one district.
const NUDGE_DEG: Coord = Coord { x: 1.1e-8, y: 0.7e-8 };

pub struct District {
    pub id: String,
    pub outline: MultiPolygon,
    region: Region,
}

#[derive(Clone, Default)]
pub struct Districts(pub Arc<[District]>);

impl std::fmt::Debug for Districts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.0.iter().map(|district| &district.id)).finish()
    }
}

impl Districts {
    pub fn of(sheets: &mut [Sheet]) -> Result<Self> {
        let mut all = Vec::new();
        for sheet in sheets {
            sheet.leave_out("no_outline", |record| record.outline.is_none().then(|| "it is not a polygon".into()));
            if sheet.records.is_empty() || all.len() + sheet.records.len() > DistrictId::MAX.into() {
                let cause = format!("it has {}", counted(sheet.records.len(), "polygon"));
                return Err(sheet
                    .source
                    .error(cause, format!("give 1 to {} districts, as polygons.", DistrictId::MAX)));
            }
            all.extend(sheet.ids()?.into_iter().zip(&sheet.records).filter_map(|(id, record)| {
                let outline = record.outline.as_deref()?;
                Some(District { id, outline: outline.clone(), region: Region::new(outline, record.at)? })
            }));
        }
        let mut times = BTreeMap::new();
        for district in &mut all {
            let time = times.entry(district.id.clone()).and_modify(|time| *time += 1).or_insert(1);
            if *time > 1 {
                district.id = format!("{} ({time})", district.id);
            }
        }
        Ok(Self(all.into()))
    }

    /// Those that hold the place, in the order of the layer. It counts for the first.
    pub fn at(&self, place: LonLat) -> impl Iterator<Item = DistrictId> {
        let holding = move |place| (0..).zip(&*self.0).filter(move |(_, district)| district.region.contains(place));
        let nudged =
            [NUDGE_DEG, -NUDGE_DEG].map(|by| place + by).into_iter().find(|&place| holding(place).next().is_some());
        nudged.into_iter().flat_map(holding).map(|(id, _)| id)
    }

    /// The district of each place, with a word to `sheet` on those in none or in several.
    pub fn place_demand(
        &self,
        places: impl Iterator<Item = LonLat>,
        sheet: &mut Sheet,
    ) -> Result<Vec<Option<DistrictId>>> {
        let found = Vec::from_iter(places.map(|place| {
            let mut districts = self.at(place);
            (districts.next(), districts.next().is_some())
        }));
        let outside = found.iter().filter(|(district, _)| district.is_none()).count();
        if outside == found.len() {
            let remedy = format!(
                "check that it is of this city, and its coordinate system ({}).",
                sheet.source.reading.crs.flag()
            );
            return Err(sheet.source.error("no demand lies in any of its districts", remedy));
        }
        if outside > 0 {
            sheet.notes.push(format!("{} in no district, reported together.", counted(outside, "demand point")));
        }
        if let shared @ 1.. = found.iter().filter(|(_, is_shared)| *is_shared).count() {
            sheet.warnings.push(format!(
                "its districts overlap at {}; each counts for the first.",
                counted(shared, "demand point")
            ));
        }
        Ok(found.into_iter().map(|(district, _)| district).collect())
    }
}
