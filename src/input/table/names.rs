//! Which columns could hold positions, by their names alone.

use super::layout::{Axis, Layout, Order, Packing};
use crate::input::field_names::{is_among, spelt_from, words};
use crate::input::quantity::Compass;
use crate::project::Source;

#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub layout: Layout,
    /// Named just `lon` and `lat`, say, and not `cabinet_lon` and `cabinet_lat`.
    pub is_plain: bool,
}

/// The words for east, and those for north.
const AXES: [(&str, &str); 3] = [
    (
        "lon long lng longitude longitud longitudine langengrad laengengrad lengtegraad pituusaste dlugosc долгота 経度 经度",
        "lat latitude latitud latitudine breitengrad breedtegraad leveysaste szerokosc широта 緯度 纬度",
    ),
    ("x xcoord xcoordinate coordx pointx xpos", "y ycoord ycoordinate coordy pointy ypos"),
    ("easting eastings east rechtswert ostwert", "northing northings north hochwert nordwert"),
];
const FILLERS: &str = "coord coordinate point d deg degrees decimal dd dms wgs 84 4326 m ft n e s w o north east south west \
    norte nord sur sul sud este leste ost oeste ouest ovest";
/// Plain names of columns that hold a whole position.
const WHOLE: &str = "wkt geometry geom thegeom shape wktgeom point location geopoint2d geoshape geojson geo coordinates \
    coords position gps geolocation";

/// The rest of the name, if one of its words is among `axis`.
fn stem(words: &[String], axis: &str) -> Option<Vec<String>> {
    let place = words.iter().position(|word| is_among(word, axis))?;
    let rest = words.iter().enumerate().filter(|&(index, word)| {
        index != place && !is_among(word, FILLERS) && !word.chars().all(|c| "dms".contains(c))
    });
    Some(rest.map(|(_, word)| word.clone()).collect())
}

/// The order of the two coordinates, if the name mentions both.
pub fn order_in(name: &str) -> Option<Order> {
    let (spaced, all) = (words(name), AXES.map(|(east, north)| [east, north]).concat());
    let words = spelt_from(&spaced.concat(), &all).unwrap_or_else(|| spaced.iter().map(String::as_str).collect());
    AXES.into_iter().find_map(|(east, north)| {
        let place = |axis| words.iter().position(|word| is_among(word, axis));
        Some(if place(east)? < place(north)? { Order::EastFirst } else { Order::NorthFirst })
    })
}

/// A column with the minutes and seconds that follow it, and the hemisphere that its name gives.
pub fn axis(fields: &[String], column: usize, is_latitude: bool) -> Axis {
    let ends_in = |column: usize, list: &str| {
        let name = words(fields.get(column)?);
        let (last, rest) = name.split_last()?;
        let own = words(&fields[column - 1]);
        (is_among(last, list) && rest.iter().all(|word| own.contains(word))).then_some(column)
    };
    let minutes = ends_in(column + 1, "m min mins minute minutes");
    let named = words(&fields[column]).iter().skip(1).rev().find_map(|word| Compass::named(word));
    let before = || words(&fields[column]).first().filter(|word| word.len() > 1).and_then(|word| Compass::named(word));
    let has = |list: &str| words(&fields[column]).iter().any(|word| is_among(word, list));
    let letter_o =
        [("longitud longitudine", Compass::West), ("langengrad laengengrad lange lengtegraad", Compass::East)];
    let letter_o = letter_o.into_iter().find(|(names, _)| has(names)).map(|(_, compass)| compass);
    let packings = [("d.mmss", Packing::AfterThePoint), ("dmmss", Packing::Seconds), ("dmm.m", Packing::Minutes)];
    let packing = packings
        .into_iter()
        .find(|(pattern, _)| fields[column].to_lowercase().contains(pattern))
        .map(|(_, packing)| packing);
    Axis {
        column,
        minutes,
        seconds: minutes.and_then(|_| ends_in(column + 2, "s sec secs second seconds")),
        hemisphere: named
            .or_else(before)
            .or(letter_o.filter(|_| has("o")))
            .filter(|compass| compass.is_of_latitude() == is_latitude),
        letter_o,
        packing,
        hemisphere_column: None,
    }
}

/// Whether compass letters under this name could be hemispheres, and not the side of a street or the way a lamp faces.
pub fn may_hold_hemispheres(name: &str) -> bool {
    const WORDS: &str = "hemisphere hemi hem h ns ew n s e w ref dir direction column";
    let words = words(name);
    let names_axis = words.iter().any(|word| is_among(word, AXES[0].0) || is_among(word, AXES[0].1));
    names_axis
        || words.iter().all(|word| is_among(word, WORDS) || word.parse::<u16>().is_ok())
            && !is_among(&words.concat(), "dir direction")
}

pub fn candidates(fields: &[String]) -> Vec<Candidate> {
    let words: Vec<_> = fields.iter().map(|field| words(field)).collect();
    let mut found = Vec::new();
    for (column, words) in words.iter().enumerate() {
        let order = order_in(&fields[column]);
        if is_among(&words.concat(), WHOLE) || words.iter().any(|word| word == "wkt") || order.is_some() {
            found.push(Candidate { layout: Layout::Whole { column, order }, is_plain: true });
        }
    }
    for (x_words, y_words) in AXES {
        let axes = |list, is_latitude| {
            let stems = words.iter().enumerate().filter_map(|(column, words)| Some((column, stem(words, list)?)));
            let all = Vec::from_iter(stems.take(50).map(|(column, stem)| (axis(fields, column, is_latitude), stem)));
            let is_part = |column| all.iter().any(|(axis, _)| [axis.minutes, axis.seconds].contains(&Some(column)));
            Vec::from_iter(all.iter().filter(|(axis, _)| !is_part(axis.column)).cloned())
        };
        let norths = axes(y_words, true);
        for (x, x_stem) in axes(x_words, false) {
            let partners = norths.iter().filter(|(y, y_stem)| y.column != x.column && *y_stem == x_stem);
            // The second of two columns with one name is as likely as the first.
            let is_plain = x_stem.is_empty() || fields[x.column].ends_with(" (2)") && x_stem.len() == 1;
            found.extend(partners.map(|&(y, _)| Candidate { layout: Layout::Pair { x, y }, is_plain }));
        }
    }
    found
}

/// Whether these could be the names in a header.
pub fn has_position(source: &Source, fields: &[String]) -> bool {
    match source.reading.wkt_field.peek().as_ref().or(source.reading.x_field.peek().as_ref()) {
        Some(named) => fields.iter().any(|field| field.to_lowercase() == named.to_lowercase()),
        None => !candidates(fields).is_empty(),
    }
}
