//! Files to sheets of features in WGS 84, each read once.

use std::collections::BTreeMap;
use std::path::Path;

use super::sheet::{Form, Record, Sheet};
use super::{filter, formats, georeference};
use crate::base::cell::Cell;
use crate::base::error::{Error, Result};
use crate::gis::{Datums, LonLat};
use crate::project::{Setting, Source};

/// The files that have been read, kept only where several runs will want them.
#[derive(Default)]
pub struct Inputs {
    cache: Option<Vec<(Source, Sheet)>>,
    pub datums: Datums,
    pub(super) reads_as_first_release: bool,
}

impl Inputs {
    pub fn remembering() -> Self {
        Self { cache: Some(Vec::new()), ..Self::default() }
    }

    /// Places the files as a saved plan did.
    pub fn on(datums: Datums) -> Self {
        Self { datums, ..Self::default() }
    }

    /// Makes the choices that the first release made, such as which field holds ids, to check a plan that it wrote.
    pub fn like_first_release(self) -> Self {
        Self { reads_as_first_release: true, ..self }
    }

    fn sheet(&mut self, source: &Source) -> Result<Sheet> {
        let source = &Source { reads_as_first_release: self.reads_as_first_release, ..source.clone() };
        let mut sheet = match self.cache.iter().flatten().find(|(known, _)| source.can_reuse(known)) {
            Some((_, sheet)) => sheet.clone(),
            None => {
                let mut sheet = formats::read(source)?;
                georeference::move_to_wgs84(&mut sheet, &mut self.datums)?;
                self.cache.iter_mut().for_each(|cache| cache.push((source.clone(), sheet.clone())));
                sheet
            }
        };
        sheet.source = source.clone();
        select(&mut sheet)?;
        Ok(sheet)
    }

    /// The files of a layer; none if it is not named.
    pub(super) fn layer(&mut self, layer: &Setting<Vec<Source>>) -> Result<Vec<Sheet>> {
        let mut sheets = layer.get().iter().map(|source| self.sheet(source)).collect::<Result<Vec<_>>>()?;
        if let Some(first) =
            sheets.first().filter(|first| first.source.shares_crs && first.source.reading.crs.peek().is_some())
            && sheets.iter().all(|sheet| sheet.keeps_own_crs)
        {
            let cause = format!(
                "{} would change nothing, as every file of the layer has a coordinate system",
                first.source.reading.crs.flag()
            );
            return Err(Error::new(
                cause,
                "leave it out, or name it for the file whose own is wrong: \"FILE|crs=EPSG:CODE\".",
            )
            .blaming(first.source.reading.crs.name()));
        }
        let pages = Vec::from_iter(sheets.iter().map(|sheet| (sheet.stated_total, sheet.features as u64)));
        let is_whole =
            |total: u64| pages.iter().filter(|page| page.0 == Some(total)).map(|page| page.1).sum::<u64>() >= total;
        for sheet in sheets.iter_mut().filter(|sheet| sheet.stated_total.is_some_and(is_whole)) {
            sheet.warnings.retain(|warning| !warning.starts_with(formats::INCOMPLETE));
        }
        // A survey that has rejected nothing yet is no fault.
        if !["existing", "required", "excluded"].contains(&layer.name()) {
            refuse_if_empty(&sheets)?;
        }
        let empty = sheets.iter_mut().filter(|sheet| sheet.features == 0);
        empty.for_each(|sheet| sheet.warnings.push("it has no features.".into()));
        Ok(sheets)
    }
}

/// Leaves out what the filter turns down, and the cables and streets that are drawn among poles.
pub fn select(sheet: &mut Sheet) -> Result<()> {
    filter::apply(sheet)?;
    if !sheet.source.holds_poles() || sheet.source.reads_as_first_release {
        return Ok(());
    }
    if sheet.records.iter().any(|record| record.form != Form::Line) {
        sheet.leave_out("line", |record| (record.form == Form::Line).then(|| "it is a line, and no pole".into()));
    }
    let is_line = Vec::from_iter(sheet.records.iter().map(|record| record.form == Form::Line));
    sheet.warn_of(is_line.into_iter(), "a line for a position; each is taken to stand at its middle");
    Ok(())
}

pub fn refuse_if_empty(sheets: &[Sheet]) -> Result<()> {
    let Some(sheet) = sheets.first().filter(|_| sheets.iter().all(|sheet| sheet.records.is_empty())) else {
        return Ok(());
    };
    let layer = &sheet.source.layer;
    Err(match sheet.left_out.last() {
        Some(last) => sheet.source.error(
            format!("the {layer} layer has no usable feature (row {}: {})", last.row, last.detail),
            "check the file, and any filter or area.",
        ),
        None => sheet.source.error(format!("the {layer} layer is empty"), "give a file that has features."),
    })
}

/// The fields of each feature of one layer of a file.
pub fn read_fields(path: &Path, layer: &str) -> Result<Vec<BTreeMap<String, Cell>>> {
    let sheet = formats::read(&Source::of_layer(path, layer)?)?;
    Ok(sheet.records.iter().map(|record| named_values(&sheet, record)).collect())
}

/// A feature of a layer that meshplan wrote, and that others have filled in.
pub struct FormRow {
    pub number: usize,
    pub position: LonLat,
    pub fields: BTreeMap<String, Cell>,
}

/// `None` if the file has no such layer.
pub fn read_form(path: &Path, layer: &str) -> Result<Option<Vec<FormRow>>> {
    let mut sheet = match formats::read(&Source::of_layer(path, layer)?) {
        Ok(sheet) if sheet.layers.iter().any(|name| name == layer) => sheet,
        Err(error) if error.blamed_setting().is_none() => return Err(error),
        _ => return Ok(None),
    };
    georeference::move_to_wgs84(&mut sheet, &mut Datums::default())?;
    if let Some(lost) = sheet.left_out.first() {
        return Err(sheet.error_at(
            lost.row,
            format!("in {layer}, {}", lost.detail),
            "put it in its place, or delete it.",
        ));
    }
    let row =
        |record: &Record| FormRow { number: record.row, position: record.at, fields: named_values(&sheet, record) };
    Ok(Some(sheet.one_per_feature().map(row).collect()))
}

fn named_values(sheet: &Sheet, record: &Record) -> BTreeMap<String, Cell> {
    sheet.fields.iter().cloned().zip(record.values.iter().cloned()).collect()
}
