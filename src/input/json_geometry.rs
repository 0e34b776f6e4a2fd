//! Geometries in JSON: GeoJSON's, Esri's, and a latitude with a longitude. GDAL never sees them as text, so a link in one
//! leads nowhere.

use geo::{Coord, Geometry, GeometryCollection, LineString, MultiLineString, MultiPoint, MultiPolygon, Polygon};
use serde_json::Value;

use super::shape::Shape;

/// The error says why it gives no position.
pub fn shape(value: &Value) -> Result<Shape, String> {
    let is_empty = value["coordinates"].as_array().is_some_and(Vec::is_empty);
    match geometry(value) {
        Some(geometry) => Shape::of_geo(&geometry),
        None if value.is_null() => Err("it has no geometry".into()),
        None if is_empty => Err("its geometry is empty".into()),
        None => Err("its geometry cannot be read".into()),
    }
}

fn geometry(value: &Value) -> Option<Geometry> {
    let at = &value["coordinates"];
    Some(match value["type"].as_str().unwrap_or_default().to_lowercase().as_str() {
        "point" => Geometry::Point(corner(at)?.into()),
        "multipoint" => MultiPoint::from(list(at, corner)?).into(),
        "linestring" => line(at)?.into(),
        "multilinestring" => MultiLineString(list(at, line)?).into(),
        "polygon" => polygon(at)?.into(),
        "multipolygon" => MultiPolygon(list(at, polygon)?).into(),
        "geometrycollection" => Geometry::GeometryCollection(GeometryCollection(list(&value["geometries"], geometry)?)),
        "feature" => geometry(&value["geometry"])?,
        // Esri's rings come in one list. Mending sorts out which are holes and which stand apart.
        _ if value["rings"].is_array() => polygon(&value["rings"])?.into(),
        _ if value["paths"].is_array() => MultiLineString(list(&value["paths"], line)?).into(),
        _ if value["points"].is_array() => MultiPoint::from(list(&value["points"], corner)?).into(),
        _ => {
            let first_of = |names: &[&str]| names.iter().find_map(|name| number(&value[name]));
            let x = first_of(&["x", "lon", "lng", "long", "longitude"])?;
            Geometry::Point(Coord { x, y: first_of(&["y", "lat", "latitude"])? }.into())
        }
    })
}

fn list<T>(value: &Value, item: fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

fn corner(value: &Value) -> Option<Coord> {
    Some(Coord { x: number(&value[0])?, y: number(&value[1])? })
}

fn line(value: &Value) -> Option<LineString> {
    list(value, corner).map(LineString)
}

fn polygon(value: &Value) -> Option<Polygon> {
    let mut rings = list(value, line)?.into_iter().filter(|ring| !ring.0.is_empty());
    Some(Polygon::new(rings.next().unwrap_or(LineString(Vec::new())), rings.collect()))
}
