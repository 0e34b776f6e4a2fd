//! The features of one file, whatever its format.

use std::collections::BTreeMap;
use std::sync::Arc;

use encoding_rs::Encoding;
use geo::{Coord, MultiPolygon};

use super::quantity::{Mark, column_mark};
use super::shape::Shape;
use super::size::MAX_COLUMNS;
use crate::base::cell::Cell;
use crate::base::error::{Error, Result};
use crate::base::text::encoding_named;
use crate::base::wording::near_matches;
use crate::project::{LengthUnit, Setting, Source};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Point,
    /// Among buildings, its outline is a wall of no thickness.
    Line,
    Polygon,
    /// One of the points that a polygon of demand is spread over.
    GridPoint,
}

/// A feature, or one point of a multi-point feature.
#[derive(Debug, Clone)]
pub struct Record {
    /// From 1: the line of a table, or the feature's place in its layer.
    pub row: usize,
    /// In the file's CRS at first, and in WGS 84 once the sheet is read.
    pub at: Coord,
    pub form: Form,
    pub outline: Option<Box<MultiPolygon>>,
    /// Its part of the feature's demand.
    pub share: f64,
    pub values: Arc<[Cell]>,
}

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct LeftOut {
    pub row: usize,
    /// A short name for the kind of trouble.
    pub reason: &'static str,
    pub detail: String,
}

/// The reason of a row that names a pole again.
pub const SAME_POLE: &str = "same_pole";

impl LeftOut {
    /// Whether the planner asked for it, or loses nothing by it.
    pub fn is_harmless(&self) -> bool {
        ["filtered", "outside_area", "underground", "label", SAME_POLE].contains(&self.reason)
    }
}

#[derive(Debug, Clone)]
pub struct Sheet {
    pub source: Source,
    pub fields: Arc<[String]>,
    pub records: Vec<Record>,
    /// How many features the file holds, usable or not.
    pub features: usize,
    /// How many there are in all, if it says that it is only one page of them.
    pub stated_total: Option<u64>,
    pub left_out: Vec<LeftOut>,
    /// As the file declares it, in any form that GDAL takes; then, once read, as it was taken.
    pub crs: Option<String>,
    /// A CRS was named for the layer, but is taken to be meant for its other files.
    pub keeps_own_crs: bool,
    /// Whether its CRS measures in feet, as its heights then may.
    pub is_in_feet: bool,
    /// The units that a row beneath a table's header gives, by field.
    pub units: BTreeMap<usize, LengthUnit>,
    /// The layers that the file offers.
    pub layers: Vec<String>,
    /// The features' own ids by row, where the format has them and they are not just the rows.
    pub feature_ids: BTreeMap<usize, String>,
    pub position_columns: Option<String>,
    /// The decimal mark of a table's coordinates.
    pub mark: Option<Mark>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Sheet {
    pub fn new(source: &Source) -> Self {
        Self {
            source: source.clone(),
            fields: Arc::default(),
            records: Vec::new(),
            features: 0,
            stated_total: None,
            left_out: Vec::new(),
            crs: None,
            keeps_own_crs: false,
            is_in_feet: false,
            units: BTreeMap::new(),
            layers: Vec::new(),
            feature_ids: BTreeMap::new(),
            position_columns: None,
            mark: None,
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Adds a feature, or lists it as left out with the reason that it has no position.
    pub fn push(&mut self, row: usize, shape: std::result::Result<Shape, String>, values: Vec<Cell>) {
        let mut shape = match shape {
            Ok(shape) => shape,
            Err(detail) => return self.skip(row, "no_position", detail),
        };
        if !shape.lines.is_empty() && self.source.holds_outlines() && !self.source.reads_as_first_release {
            let walls = (self.source.layer == "buildings").then(|| shape.as_walls());
            shape = shape.enclosed().unwrap_or(Shape { outline: walls, ..shape });
        }
        if !shape.lines.is_empty() && self.source.layer == "demand" && !self.source.reads_as_first_release {
            // It stays a line unless a grid is laid over it.
            shape.outline = shape.enclosed().and_then(|enclosed| enclosed.outline);
        }
        let form = match &shape {
            Shape { lines, .. } if !lines.is_empty() => Form::Line,
            Shape { outline: Some(_), .. } => Form::Polygon,
            _ => Form::Point,
        };
        let (points, outline) = (shape.points, shape.outline.map(Box::new));
        self.features += 1;
        let (share, values) = (1.0 / points.len() as f64, Arc::<[Cell]>::from(values));
        let record = |at| Record { row, at, form, outline: outline.clone(), share, values: values.clone() };
        self.records.extend(points.into_iter().map(record));
    }

    /// Counts a feature that cannot be read at all.
    pub fn skip(&mut self, row: usize, reason: &'static str, detail: String) {
        self.features += 1;
        self.left_out.push(LeftOut { row, reason, detail });
    }

    /// Leaves out the records for which `fault` has something to say. A feature is listed once, however many points it has.
    pub fn leave_out(&mut self, reason: &'static str, mut fault: impl FnMut(&Record) -> Option<String>) {
        let (before, lists_points) = (self.left_out.len(), self.source.reads_as_first_release);
        self.records.retain(|record| {
            let detail = fault(record);
            let is_kept = detail.is_none();
            let is_listed = !lists_points && self.left_out[before..].last().is_some_and(|last| last.row == record.row);
            self.left_out.extend(detail.filter(|_| !is_listed).map(|detail| LeftOut {
                row: record.row,
                reason,
                detail,
            }));
            is_kept
        });
        for feature in self.left_out[before..].iter_mut().filter(|_| !lists_points) {
            if self.records.binary_search_by_key(&feature.row, |record| record.row).is_ok() {
                feature.detail.insert_str(0, "in part, ");
            }
        }
    }

    /// Adds the fields that `found` gives, which is a list of names and values for each record.
    pub fn add_fields(&mut self, names: Vec<String>, found: Vec<Vec<(String, String)>>) {
        let is_new = |name: &String| self.find_field(name).is_none();
        let names = Vec::from_iter(names.into_iter().filter(is_new).take(MAX_COLUMNS));
        for (record, found) in self.records.iter_mut().zip(found) {
            let value = |name: &String| {
                found.iter().find(|(own, text)| own == name && !text.is_empty()).map(|(_, text)| text.as_str())
            };
            record.values = record.values.iter().cloned().chain(names.iter().map(value).map(Cell::from)).collect();
        }
        self.fields = self.fields.iter().cloned().chain(names).collect();
    }

    /// Drops the fields that are among `unwanted`, and those that no record fills.
    pub fn drop_fields(&mut self, unwanted: &[&str]) {
        let is_used = |field: usize| {
            self.records.iter().any(|record| record.values.get(field).is_some_and(|value| !value.is_null()))
        };
        let kept = Vec::from_iter(
            (0..self.fields.len()).filter(|&field| !unwanted.contains(&self.fields[field].as_str()) && is_used(field)),
        );
        self.fields = kept.iter().map(|&field| self.fields[field].clone()).collect();
        for record in &mut self.records {
            record.values = kept.iter().map(|&field| record.values.get(field).cloned().unwrap_or_default()).collect();
        }
    }

    /// The first record of each feature.
    pub fn one_per_feature(&self) -> impl Iterator<Item = &Record> {
        self.records.chunk_by(|a, b| a.row == b.row).map(|records| &records[0])
    }

    /// The field of this name; in another case if there is none in this one.
    pub fn find_field(&self, name: &str) -> Option<usize> {
        let loosely = || self.fields.iter().position(|field| field.trim().to_lowercase() == name.trim().to_lowercase());
        self.fields.iter().position(|field| field == name).or_else(loosely)
    }

    /// The field that a setting names, if it is given.
    pub fn field_of(&self, setting: &Setting<Option<String>>) -> Result<Option<usize>> {
        let missing = |name: &str| {
            let cause = format!("it has no field \"{name}\" (from {})", setting.flag());
            self.source.error(cause, self.remedy_for_field(name)).blaming(setting.name())
        };
        setting.get().map(|name| self.find_field(&name).ok_or_else(|| missing(&name))).transpose()
    }

    pub fn remedy_for_field(&self, name: &str) -> String {
        let for_one_file = " To give an option to one file only, write it after the name: \"FILE|where=...\".";
        near_matches(name, &self.fields) + if self.source.shares_crs { for_one_file } else { "" }
    }

    pub fn error_at(&self, row: usize, cause: impl std::fmt::Display, remedy: impl std::fmt::Display) -> Error {
        self.source.error(format!("row {row}: {cause}"), remedy)
    }

    pub fn named_encoding(&self) -> Result<Option<&'static Encoding>> {
        let unknown = |name| {
            self.source.error(format!("the encoding \"{name}\" is unknown"), "name one such as utf-8 or windows-1250.")
        };
        self.source.reading.encoding.get().map(|name| encoding_named(&name).ok_or_else(|| unknown(name))).transpose()
    }

    pub fn warn_of_guessed_encoding(&mut self, guess: &'static Encoding) {
        let flag = self.source.reading.encoding.flag();
        self.warnings.push(format!(
            "it is not UTF-8, and was read as {}. If names look wrong, give the encoding with {flag}.",
            guess.name()
        ));
    }

    /// The decimal mark of a field: as named, as its values prove, or as the coordinates have it.
    pub fn mark_of(&self, field: usize) -> Option<Mark> {
        self.own_mark_of(field).or(self.mark)
    }

    pub fn own_mark_of(&self, field: usize) -> Option<Mark> {
        let cells = || self.records.iter().map(|record| &record.values[field]);
        self.named_mark(cells()).or_else(|| column_mark(cells()))
    }

    /// The mark that the planner named, where any of the cells is text for it to apply to.
    pub fn named_mark<'c>(&self, mut cells: impl Iterator<Item = &'c Cell>) -> Option<Mark> {
        cells.find(|cell| matches!(cell, Cell::Text(_))).and_then(|_| self.source.reading.decimal.get())
    }
}
