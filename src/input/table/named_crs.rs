//! The coordinate system that a table names: in its cells, its header, its title, or a .prj file beside it.

use std::collections::BTreeSet;

use super::Row;
use crate::base::error::Result;
use crate::base::wording::listed;
use crate::gis::{crs, registry};
use crate::input::field_names::{is_among, plain, words};
use crate::input::quantity::is_missing;
use crate::input::sheet::Sheet;

const CRS_FIELDS: &str = "crs srs srid epsg epsgcode wkid projection coordinatesystem coordsystem coordsys \
    coordinatereferencesystem spatialreference datum geodeticdatum horizontaldatum";
/// Names that mean one grid, with its code; then the same for degrees on datums that are far from WGS 84.
const GRIDS: [(&str, u32); 7] = [
    ("lambert93", 2154),
    ("l93", 2154),
    ("lv95", 2056),
    ("osgb36", 27700),
    ("bng", 27700),
    ("tm35fin", 3067),
    ("sweref99tm", 3006),
];
const DATUMS: [(&str, u32); 6] =
    [("nad27", 4267), ("ed50", 4230), ("osgb36", 4277), ("agd66", 4202), ("agd84", 4203), ("nzgd49", 4272)];

/// Datums that are within a metre or two of it.
const LIKE_WGS84: [&str; 9] =
    ["wgs84", "wgs1984", "nad83", "nad1983", "etrs89", "gda94", "gda2020", "nzgd2000", "sirgas"];
/// A column with more values than this holds something else.
const MOST_NAMES: usize = 20;

/// What stands round a table.
#[derive(Default)]
pub struct Surroundings {
    pub title: String,
    pub prj: Option<String>,
}

fn mentioned_in(text: &str, is_degrees: bool) -> Option<String> {
    let words = words(text);
    let by_code = words.windows(2).find(|pair| is_among(&pair[0], "epsg srid") && pair[1].parse::<u32>().is_ok());
    let names = || (1..=3).flat_map(|count| words.windows(count)).map(<[String]>::concat);
    let known: &[_] = if is_degrees { &DATUMS } else { &GRIDS };
    let by_name = || known.iter().find(|(name, _)| names().any(|word| word == *name)).map(|(_, code)| code.to_string());
    by_code.map(|pair| pair[1].clone()).or_else(by_name).map(|code| format!("EPSG:{code}"))
}

/// By its name in PROJ's database: a grid's may stand among other words, but a datum's, such as Tokyo, only alone.
fn registered_as(text: &str, is_degrees: bool) -> Option<String> {
    let text = plain(text).replace("mga94", "gda94mga").replace("mga2020", "gda2020mga");
    if is_degrees && LIKE_WGS84.iter().any(|name| text.starts_with(name)) {
        return Some(crs::WGS84.into());
    }
    // Every grid's name has a number or several words in it.
    let entries = (text.len() >= if is_degrees { 4 } else { 10 })
        .then(registry::all)?
        .iter()
        .filter(|it| it.is_geographic == is_degrees);
    let named = entries.map(|entry| (plain(&entry.name), entry));
    let found = named.filter(|(name, _)| *name == text || !is_degrees && name.len() >= 10 && text.contains(name));
    found.rev().max_by_key(|(name, _)| name.len()).map(|(_, entry)| entry.code.clone())
}

fn said_in_rows(sheet: &Sheet, rows: &[Row]) -> BTreeSet<String> {
    let fields = (0..sheet.fields.len()).filter(|&field| is_among(&plain(&sheet.fields[field]), CRS_FIELDS));
    fields.flat_map(|field| rows.iter().map(move |row| row.cells[field].to_string())).collect()
}

/// A warning for degrees whose rows name something that is no CRS known. In German, a Datum is a date.
pub fn doubt(sheet: &Sheet, rows: &[Row]) -> Option<String> {
    let is_unknown = |text: &String| {
        text.starts_with(char::is_alphabetic)
            && !is_missing(text)
            && mentioned_in(text, false).or_else(|| registered_as(text, false)).is_none()
    };
    let said = said_in_rows(sheet, rows);
    let unknown = said.iter().filter(|_| said.len() <= MOST_NAMES).find(|text| is_unknown(text))?;
    Some(format!(
        "its rows name \"{unknown}\", which is not known, so WGS 84 is assumed; name another with {}.",
        sheet.source.reading.crs.flag()
    ))
}

/// The one for these columns, and where it was found. One for a grid is not for degrees, nor the other way round.
pub fn find(
    sheet: &Sheet,
    rows: &[Row],
    columns: &[usize],
    is_degrees: bool,
    around: &Surroundings,
) -> Result<Option<(String, &'static str)>> {
    let suits =
        |definition: &String| crs::parse(definition).map_or(!is_degrees, |crs| crs.is_geographic() == is_degrees);
    let said = said_in_rows(sheet, rows);
    let prefixes = rows.iter().filter_map(|row| Some(row.cells[columns[0]].to_string().split_once(';')?.0.to_owned()));
    let prefixes = BTreeSet::from_iter(prefixes.filter(|prefix| prefix.to_lowercase().starts_with("srid")));
    let meaning = |text: &String| match text.parse::<u32>() {
        Ok(code) => (1024..32768).contains(&code).then(|| format!("EPSG:{code}")),
        Err(_) => mentioned_in(text, is_degrees).or_else(|| {
            (said.len() <= MOST_NAMES && text.starts_with(char::is_alphabetic))
                .then(|| registered_as(text, is_degrees))?
        }),
    };
    let mut in_rows = BTreeSet::from_iter(said.iter().chain(&prefixes).take(1000).filter_map(meaning));
    in_rows.retain(suits);
    if in_rows.len() > 1 && sheet.source.reading.crs.peek().is_none() {
        let cause = format!("its rows name several coordinate systems: {}", listed(&Vec::from_iter(in_rows)));
        let remedy = format!(
            "save those of each in a file of their own, or name one for all with {}.",
            sheet.source.reading.crs.flag()
        );
        return Err(sheet.source.error(cause, remedy));
    }
    let places = [
        (in_rows.pop_first(), "its rows"),
        (columns.iter().find_map(|&column| mentioned_in(&sheet.fields[column], is_degrees)), "its header"),
        (around.prj.clone(), "the .prj file beside it"),
        (mentioned_in(&around.title, is_degrees), "its title"),
    ];
    let in_brackets = |&column: &usize| registered_as(sheet.fields[column].split_once(['(', '['])?.1, is_degrees);
    let by_name = || {
        let in_header = columns.iter().find_map(in_brackets).map(|definition| (definition, "its header"));
        in_header.or_else(|| Some(((!is_degrees).then(|| registered_as(&around.title, false))??, "its title")))
    };
    Ok(places.into_iter().find_map(|(definition, place)| Some((definition.filter(suits)?, place))).or_else(by_name))
}
