//! Which columns could hold positions, by their names alone.

use crate::input::field_names::words;
use crate::project::Source;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Pair {
        x: usize,
        y: usize,
    },
    Wkt(usize),
    /// Latitude, then longitude, in one cell.
    Joined(usize),
}

#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub layout: Layout,
    /// Named just `lon` and `lat`, say, and not `cabinet_lon` and `cabinet_lat`.
    pub is_plain: bool,
}

const AXES: [(&[&str], &[&str]); 3] = [
    (
        &["lon", "long", "lng", "longitude", "longitud", "longitudine", "langengrad"],
        &["lat", "latitude", "latitud", "latitudine", "breitengrad"],
    ),
    (
        &["x", "xcoord", "xcoordinate", "coordx", "pointx", "xpos"],
        &["y", "ycoord", "ycoordinate", "coordy", "pointy", "ypos"],
    ),
    (&["easting", "eastings", "east", "rechtswert"], &["northing", "northings", "north", "hochwert"]),
];
const FILLERS: [&str; 14] =
    ["coord", "coordinate", "point", "deg", "degrees", "decimal", "dd", "wgs", "84", "4326", "m", "ft", "n", "e"];
const WKT: [&str; 8] = ["wkt", "geometry", "geom", "thegeom", "shape", "wktgeom", "point", "location"];
const JOINED: [&str; 5] = ["geopoint2d", "latlon", "latlng", "latlong", "latitudelongitude"];

/// The rest of the name, if one of its words is among `axis`.
fn stem(words: &[String], axis: &[&str]) -> Option<Vec<String>> {
    let place = words.iter().position(|word| axis.contains(&word.as_str()))?;
    let rest = words.iter().enumerate().filter(|&(index, word)| index != place && !FILLERS.contains(&word.as_str()));
    Some(rest.map(|(_, word)| word.clone()).collect())
}

pub fn candidates(fields: &[String]) -> Vec<Candidate> {
    let words: Vec<_> = fields.iter().map(|field| words(field)).collect();
    let mut found = Vec::new();
    for (index, words) in words.iter().enumerate() {
        let whole = words.concat();
        if WKT.contains(&whole.as_str()) || words.iter().any(|word| word == "wkt") {
            found.push(Candidate { layout: Layout::Wkt(index), is_plain: true });
        } else if JOINED.contains(&whole.as_str()) {
            found.push(Candidate { layout: Layout::Joined(index), is_plain: true });
        }
    }
    for (x_words, y_words) in AXES {
        let stems = |axis| {
            words
                .iter()
                .enumerate()
                .filter_map(|(index, words)| Some((index, stem(words, axis)?)))
                .take(50)
                .collect::<Vec<_>>()
        };
        let y_stems = stems(y_words);
        for (x, x_stem) in stems(x_words) {
            let partners = y_stems.iter().filter(|(y, y_stem)| *y != x && *y_stem == x_stem);
            found.extend(
                partners.map(|&(y, _)| Candidate { layout: Layout::Pair { x, y }, is_plain: x_stem.is_empty() }),
            );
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
