//! Excel workbooks.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::{MAX_TITLE_ROWS, Row, header, read_rows, text_cell};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::input::formats;
use crate::input::sheet::Sheet;
use crate::input::size::{self, MAX_COLUMNS, MAX_FEATURES};

type Workbook = Xlsx<BufReader<File>>;

pub fn read_workbook(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let source = sheet.source.clone();
    formats::check_unpacked_size(&source, path)?;
    let damaged = |cause: XlsxError| {
        source.error(format!("the workbook cannot be read: {cause}"), "save it again, as xlsx or CSV.")
    };
    let mut workbook: Workbook = calamine::open_workbook(path).map_err(damaged)?;
    let mut names = workbook.sheet_names();
    // Sheets of notes and charts need no choosing between.
    let has_positions = |name: &&String| {
        rows(&mut workbook, name, MAX_TITLE_ROWS).is_ok_and(|head| header::find(&source, &head).is_some())
    };
    let with_positions: Vec<_> = names.iter().filter(has_positions).cloned().collect();
    if source.reading.layer.peek().is_none() && !with_positions.is_empty() {
        names = with_positions;
    }
    let name = &names[formats::choose_layer(sheet, &names)?];
    let mut rows = rows(&mut workbook, name, MAX_FEATURES + MAX_TITLE_ROWS + 1).map_err(damaged)?;
    size::check_features(&source, rows.len().saturating_sub(MAX_TITLE_ROWS))?;
    // Cells have their places in a workbook, so no row is ragged.
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    rows.iter_mut().for_each(|row| row.cells.resize(width, Cell::Null));
    read_rows(sheet, rows, path)
}

/// Cell by cell, so that one far-off cell does not cost the memory of the whole range.
fn rows(workbook: &mut Workbook, name: &str, most: usize) -> std::result::Result<Vec<Row>, XlsxError> {
    let (mut reader, mut rows) = (workbook.worksheet_cells_reader(name)?, Vec::<Row>::new());
    while let Some(cell) = reader.next_cell()?.filter(|_| rows.len() <= most) {
        let (number, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        let value = match cell.get_value() {
            DataRef::Int(number) => Cell::Whole(*number),
            DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => Cell::Whole(*number as i64),
            DataRef::Float(number) => (*number).into(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text_cell(text),
            DataRef::SharedString(text) => text_cell(text),
            DataRef::Bool(flag) => flag.to_string().into(),
            DataRef::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02}").into()
            }
            DataRef::Error(error) => error.to_string().into(),
            DataRef::Empty => Cell::Null,
        };
        if value.is_null() || column >= MAX_COLUMNS {
            continue;
        }
        if rows.last().is_none_or(|row| row.number != number) {
            rows.push(Row { number, cells: Vec::new() });
        }
        if let Some(row) = rows.last_mut() {
            row.cells.resize(row.cells.len().max(column + 1), Cell::Null);
            row.cells[column] = value;
        }
    }
    Ok(rows)
}
