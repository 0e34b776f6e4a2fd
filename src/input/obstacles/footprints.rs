//! A sheet's features as solids: each part on its own ground, from its base to its top.

use geo::{InteriorPoint, LineString, Polygon};

use crate::base::error::Result;
use crate::base::statistics::share;
use crate::gis::Projection;
use crate::input::field_names::{is_among, plain};
use crate::input::heights::{Heights, Subject};
use crate::input::quantity::{Fault, number};
use crate::input::sheet::{Form, Record, Sheet};
use crate::model::Xy;
use crate::project::ObstacleSettings;
use crate::radio::sight::{Building, Scene};

const STOREY_NAMES: &str = "levels buildinglevels storeys stories floors numfloors numstories numstoreys nofloors \
    floorcount numberoffloors numberofstories storeysaboveground nbetages nombredetages geschosse";
const BASE_NAMES: &str = "minheight minheightm minheightft buildingminheight renderminheight";
const BASE_STOREY_NAMES: &str = "minlevel buildingminlevel minfloor";
const LOWEST_STOREY_M: f64 = 2.0;
const MOST_STOREYS: f64 = 200.0;

/// One polygon of a feature, in the job's metres.
pub struct Part {
    /// The feature's place among the sheet's records.
    pub record: usize,
    pub inside: Xy,
    pub rings: Vec<Vec<Xy>>,
}

/// Leaves out the features that say they are underground, and cuts the rest into parts.
pub fn parts(sheet: &mut Sheet, projection: &Projection) -> Result<Vec<Part>> {
    if !sheet.source.reads_as_first_release {
        leave_out_underground(sheet);
    }
    let ring =
        |ring: &LineString| ring.coords().map(|&corner| projection.to_metres(corner)).collect::<Result<Vec<_>>>();
    let mut parts = Vec::new();
    for (index, record) in sheet.records.iter().enumerate() {
        let polygons: &[Polygon] = record.outline.as_ref().map_or(&[], |outline| &outline.0);
        for polygon in polygons {
            let own = (polygons.len() > 1 && record.form == Form::Polygon).then(|| polygon.interior_point()).flatten();
            parts.push(Part {
                record: index,
                inside: projection.to_metres(own.map_or(record.at, |point| point.0))?,
                rings: [polygon.exterior()].into_iter().chain(polygon.interiors()).map(ring).collect::<Result<_>>()?,
            });
        }
    }
    Ok(parts)
}

fn field_called(sheet: &Sheet, names: &str) -> Option<usize> {
    let plain = Vec::from_iter(sheet.fields.iter().map(|field| plain(field)));
    let is_filled = |&field: &usize| sheet.records.iter().any(|record| !record.values[field].is_null());
    names.split(' ').filter_map(|name| plain.iter().position(|field| field == name)).find(is_filled)
}

/// By the tags of OpenStreetMap and the fields of Overture.
fn leave_out_underground(sheet: &mut Sheet) {
    let [location, flag, above, below] =
        ["location", "isunderground underground", STOREY_NAMES, "buildinglevelsunderground numfloorsunderground"]
            .map(|names| field_called(sheet, names));
    sheet.leave_out("underground", |record| {
        let text =
            |field: Option<usize>| field.map_or(String::new(), |field| record.values[field].to_string().to_lowercase());
        let is_cellar = text(above) == "0" && text(below).parse().is_ok_and(|count: f64| count > 0.0);
        // Beside storeys, such a flag may as well count basements.
        let is_flagged =
            is_among(&text(flag), "yes true 1") && !text(above).parse().is_ok_and(|count: f64| count > 0.0);
        (text(location) == "underground" || is_flagged || is_cellar).then(|| "it is underground".into())
    });
}

/// Counts, which no unit applies to.
fn counts(sheet: &mut Sheet, field: Option<usize>) -> Vec<Option<f64>> {
    let Some(field) = field else { return vec![None; sheet.records.len()] };
    let mark = sheet.mark_of(field);
    let counts = Vec::from_iter(sheet.records.iter().map(|record| number(&record.values[field], mark)));
    let is_wrong =
        counts.iter().map(|count| count.map_or_else(|fault| fault != Fault::Missing, |count| count > MOST_STOREYS));
    let trouble = format!("something other than a number of storeys in \"{}\", which is not used", sheet.fields[field]);
    sheet.warn_of(is_wrong, &trouble);
    counts.into_iter().map(|count| count.ok().filter(|&count| count > 0.0 && count <= MOST_STOREYS)).collect()
}

fn storeys(sheet: &mut Sheet, settings: &ObstacleSettings) -> Result<Vec<Option<f64>>> {
    let field = sheet.field_of(&settings.storeys_field)?.or_else(|| {
        let names = if sheet.source.reads_as_first_release {
            "levels buildinglevels storeys stories floors"
        } else {
            STOREY_NAMES
        };
        let field = field_called(sheet, names)?;
        sheet.notes.push(format!("\"{}\" was taken for {}.", sheet.fields[field], settings.storeys_field.flag()));
        Some(field)
    });
    Ok(counts(sheet, field))
}

/// How far above the ground each feature begins.
fn bases_m(sheet: &mut Sheet, heights: &Heights, settings: &ObstacleSettings) -> Result<Vec<Option<f64>>> {
    let setting = sheet.source.reading.base_field.clone();
    if let Some(named) = sheet.field_of(&setting)? {
        return Ok(heights.alike(sheet, named));
    }
    // Beside a greatest or a mean height, or on most buildings, the least height is that of the roof's lowest point.
    let is_statistic = |name: &String| {
        ["max", "avg", "mean"].iter().any(|word| plain(name).contains(word) && plain(name).contains("height"))
    };
    let is_raised = |bases: &[Option<f64>]| share(bases.iter().map(Option::is_some)).filter(|_| bases.len() >= 10);
    let may_look = !sheet.source.reads_as_first_release;
    let field = field_called(sheet, BASE_NAMES).filter(|_| may_look && !sheet.fields.iter().any(is_statistic));
    let in_metres =
        field.map(|field| heights.alike(sheet, field)).filter(|bases| is_raised(bases).is_none_or(|share| share < 0.8));
    if let Some(field) = field.filter(|_| in_metres.iter().flatten().any(Option::is_some)) {
        sheet.notes.push(format!("\"{}\" was taken for {}.", sheet.fields[field], setting.flag()));
    }
    let in_storeys = counts(sheet, field_called(sheet, BASE_STOREY_NAMES).filter(|_| may_look));
    let base_m = |(index, storeys): (usize, Option<f64>)| {
        in_metres.as_ref().and_then(|bases| bases[index]).or_else(|| Some(storeys? * settings.storey_height_m.get()))
    };
    Ok(in_storeys.into_iter().enumerate().map(base_m).collect())
}

/// One for each part. `is_in_surface` says whether the surface model shows a part, and so gives its height.
pub fn buildings(
    sheet: &mut Sheet,
    parts: Vec<Part>,
    settings: &ObstacleSettings,
    scene: &Scene,
    is_in_surface: impl Fn(&Part) -> bool,
) -> Result<Vec<Building>> {
    let part_ground_m = Vec::from_iter(parts.iter().map(|part| scene.known_ground_m(part.inside)));
    let mut ground_m = vec![None; sheet.records.len()];
    parts.iter().zip(&part_ground_m).for_each(|(part, level)| ground_m[part.record] = ground_m[part.record].or(*level));
    let storeys = storeys(sheet, settings)?;
    let mut heights = Heights::read(sheet, Subject::Building, &ground_m, &storeys)?;
    if !sheet.source.reads_as_first_release {
        let is_squat = |(height_m, storeys): (&mut Option<f64>, &Option<f64>)| {
            height_m
                .take_if(|height_m| storeys.is_some_and(|storeys| *height_m < LOWEST_STOREY_M * (storeys - 1.0)))
                .is_some()
        };
        let is_squat = Vec::from_iter(heights.metres.iter_mut().zip(&storeys).map(is_squat));
        sheet.warn_of(is_squat.into_iter(), "a height far too low for the storeys, which are used in its place");
    }
    let bases_m = bases_m(sheet, &heights, settings)?;
    let has_no_top =
        (0..bases_m.len()).map(|index| bases_m[index].is_some() && heights.metres[index].or(storeys[index]).is_none());
    if sheet.source.reading.base_field.peek().is_some() {
        sheet.warn_of(
            has_no_top,
            &format!("a {} but no height, so they stand on the ground", sheet.source.reading.base_field.flag()),
        );
    }
    let layer = field_called(sheet, "layer").filter(|_| !sheet.source.reads_as_first_release);
    let is_on_lower_layer =
        |record: &Record| layer.is_some_and(|field| number(&record.values[field], None).is_ok_and(|layer| layer < 0.0));

    let (mut is_assumed, mut is_doubtful) = (vec![false; sheet.records.len()], vec![false; sheet.records.len()]);
    let building = |(part, own_ground_m): (Part, Option<f64>)| {
        let (index, record) = (part.record, &sheet.records[part.record]);
        // An elevation is the same for all parts, whatever they stand on.
        let ground_m = heights.ground_of(index, ground_m[index]).or(own_ground_m).unwrap_or(scene.usual_ground_m);
        let mut height_m = heights.metres[index].or_else(|| Some(storeys[index]? * settings.storey_height_m.get()));
        let base_m =
            bases_m[index].filter(|&base_m| base_m > 0.0 && height_m.is_some_and(|height_m| base_m < height_m));
        let may_be_sunken = height_m.is_none() && (heights.is_sunken[index] || is_on_lower_layer(record));
        let is_unknown = record.form == Form::Line || height_m.is_none() && !is_in_surface(&part);
        is_doubtful[index] |= is_unknown && may_be_sunken;
        if is_unknown && !may_be_sunken && record.form != Form::Line {
            (is_assumed[index], height_m) = (true, Some(settings.building_height_m.get()));
        }
        let [top_m, base_m] = [height_m, base_m].map(|metres| Some(ground_m + metres?));
        Building { rings: part.rings, top_m, base_m, is_height_assumed: is_unknown }
    };
    let buildings = parts.into_iter().zip(part_ground_m).map(building).collect();

    let default_m = settings.building_height_m.peek();
    let trouble = format!(
        "no height; they are taken as {default_m} m high (--building-height-m), and links over them need a survey"
    );
    sheet.warn_of(is_assumed.into_iter(), &trouble);
    sheet.warn_of(
        is_doubtful.into_iter(),
        "signs of being underground; they block nothing, but links over them need a survey",
    );
    let is_open = Vec::from_iter(sheet.records.iter().map(|record| record.form == Form::Line));
    sheet.warn_of(is_open.into_iter(), "a line that does not close; links across them need a survey");
    Ok(buildings)
}
