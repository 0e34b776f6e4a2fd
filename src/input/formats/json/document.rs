//! Finding the list of features or records in a JSON document, and what the document says of them.

use serde_json::Value;
use serde_json::value::RawValue;

use super::members::{Members, items};
use crate::base::error::Result;
use crate::gis::crs::{self, WGS84};
use crate::project::Source;

/// Under these, portals wrap their records.
const WRAPPERS: [&str; 9] = ["records", "results", "result", "data", "items", "elements", "value", "rows", "layers"];
/// Under these, they count all that they have.
const TOTALS: [&str; 7] =
    ["numberMatched", "totalFeatures", "total_count", "nhits", "total", "totalCount", "@odata.count"];
const MAX_WRAPPING: usize = 3;

#[derive(Default)]
pub struct Document<'a> {
    pub items: Vec<&'a RawValue>,
    /// They stand under `features`, so each must be one.
    pub are_features: bool,
    /// The names of the columns, where records are bare lists.
    pub columns: Vec<String>,
    /// Esri counts these in milliseconds.
    pub date_fields: Vec<String>,
    /// One for each part that speaks of it; `None` for one that cannot be used.
    pub crs: Vec<Option<String>>,
    pub is_cut_short: bool,
    pub total: Option<u64>,
}

impl<'a> Document<'a> {
    /// `is_alone` unless the file is a sequence, of which this is one line.
    pub fn gather(&mut self, raw: &'a RawValue, is_alone: bool, source: &Source, depth: usize) -> Result<()> {
        let Some(members) = Members::of(raw) else {
            self.items.extend(items(raw).filter(|_| is_alone).unwrap_or(vec![raw]));
            return Ok(());
        };
        if members.value("type") == "Topology"
            || members.raw("spatialReference").and(members.raw("transform")).is_some()
        {
            return Err(source
                .error("it is TopoJSON, or has its positions packed alike", "export it from QGIS as a GeoPackage."));
        }
        if let Some(features) = members.raw("features").and_then(items) {
            self.note(&members);
            self.crs.extend(declared_crs(&members));
            self.are_features = true;
            self.items.extend(features);
            return Ok(());
        }
        if let Some(error) = members.raw("error").filter(|error| is_alone && error.get().len() > "false".len()) {
            let cause = format!("it holds a server's error message, and no features: {:.200}", error.get());
            return Err(source.error(cause, "download it again."));
        }
        let holds_records =
            |raw: &&RawValue| raw.get().starts_with('[') || depth < MAX_WRAPPING && raw.get().starts_with('{');
        let is_wrapper = is_alone && members.raw("geometry").is_none();
        let wrapped = WRAPPERS.iter().filter_map(|name| members.raw(name)).find(holds_records).or_else(|| {
            let lists = members
                .0
                .iter()
                .map(|(_, raw)| *raw)
                .filter(|raw| raw.get().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{')));
            <[_; 1]>::try_from(Vec::from_iter(lists))
                .ok()
                .map(|[only]| only)
                .filter(|_| members.raw("geometries").is_none())
        });
        match wrapped.filter(|_| is_wrapper) {
            Some(inner) => {
                self.note(&members);
                self.gather(inner, true, source, depth + 1)
            }
            None => {
                self.items.push(raw);
                Ok(())
            }
        }
    }

    fn note(&mut self, members: &Members) {
        let links = members.value("links");
        let has_next = links.as_array().into_iter().flatten().any(|link| link["rel"] == "next");
        let is_exceeded =
            [members.value("exceededTransferLimit"), members.value("properties")["exceededTransferLimit"].take()]
                .contains(&true.into());
        // Only the last of several pages tells.
        self.is_cut_short = is_exceeded
            || has_next
            || members.value("@odata.nextLink").is_string()
            || members.value("remark").as_str().is_some_and(|remark| remark.contains("error"));
        self.total = TOTALS.iter().find_map(|name| members.value(name).as_u64()).or(self.total);
        // Socrata keeps them further down.
        let fields = Some(members.value("fields"))
            .filter(Value::is_array)
            .unwrap_or_else(|| members.value("meta")["view"]["columns"].take());
        for field in fields.as_array().into_iter().flatten() {
            let name = field["name"].as_str().or(field["id"].as_str()).unwrap_or_default();
            self.columns.push(name.into());
            self.date_fields.extend((field["type"] == "esriFieldTypeDate").then(|| name.into()));
        }
    }
}

/// What GeoJSON's old `crs` member or Esri's `spatialReference` says, if there is one. A link is never followed.
pub fn declared_crs(members: &Members) -> Option<Option<String>> {
    crs_in(&members.value("crs"), &members.value("spatialReference"))
}

pub fn crs_in(geojson: &Value, esri: &Value) -> Option<Option<String>> {
    if let Some(code) = esri["latestWkid"].as_u64().or(esri["wkid"].as_u64()) {
        return Some(Some(format!("{}:{code}", if code < 32768 { "EPSG" } else { "ESRI" })));
    }
    let code = Some(&geojson["properties"]["code"])
        .filter(|code| !code.is_null())
        .map(|code| code.to_string().replace('"', ""));
    let name = geojson["properties"]["name"].as_str().or(geojson.as_str()).or(esri["wkt"].as_str());
    (!geojson.is_null() || !esri.is_null()).then(|| name.map(String::from).or(code))
}

/// Whether two definitions are the same CRS, however each is spelt.
pub fn is_same_crs(a: &Option<String>, b: &Option<String>) -> bool {
    let label =
        |definition: &Option<String>| crs::parse(definition.as_deref().unwrap_or(WGS84)).map(|crs| crs::label(&crs));
    a == b || a.is_some() == b.is_some() && label(a) == label(b)
}
