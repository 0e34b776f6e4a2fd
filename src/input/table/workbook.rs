//! Workbooks: xlsx, xlsb, xls and ods.

use std::fs::File;
use std::io::BufReader;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use calamine::{Data, Reader, Sheets, open_workbook};

use super::{MAX_TITLE_ROWS, Row, header, read_rows, text_cell};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::input::files::head;
use crate::input::formats;
use crate::input::sheet::Sheet;
use crate::input::size::{self, MAX_COLUMNS, MAX_FEATURES};
use crate::project::Source;

/// How an xls file begins, and any workbook that has a password.
pub const OLD_WORKBOOK: &[u8] = b"\xD0\xCF\x11\xE0";

type Workbook = Sheets<BufReader<File>>;

/// calamine trusts the offsets in the older formats, and panics on damaged ones.
fn guarded<T>(source: &Source, read: impl FnOnce() -> std::result::Result<T, calamine::Error>) -> Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(read)).unwrap_or(Err(calamine::Error::Msg("it is damaged")));
    outcome.map_err(|cause| {
        source.error(
            format!("the workbook cannot be read: {cause}"),
            "save it again, as xlsx or CSV and without a password.",
        )
    })
}

/// By what it holds, whatever its name.
fn open(source: &Source, path: &Path) -> Result<Workbook> {
    if head(path)?.starts_with(OLD_WORKBOOK) {
        return guarded(source, || Ok(Sheets::Xls(open_workbook(path)?)));
    }
    let archive = formats::check_unpacked_size(source, path)?;
    let holds = |name: &str| archive.index_for_name(name).is_some();
    guarded(source, || match () {
        _ if holds("content.xml") => Ok(Sheets::Ods(open_workbook(path)?)),
        _ if holds("xl/workbook.bin") => Ok(Sheets::Xlsb(open_workbook(path)?)),
        _ => Ok(Sheets::Xlsx(open_workbook(path)?)),
    })
}

pub fn read_workbook(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let source = sheet.source.clone();
    let mut workbook = open(&source, path)?;
    let mut names = workbook.sheet_names();
    // Sheets of notes and charts need no choosing between.
    let has_positions = |name: &&String| {
        guarded(&source, || rows(&mut workbook, name, MAX_TITLE_ROWS))
            .is_ok_and(|head| header::find(&source, &head).is_some())
    };
    let with_positions: Vec<_> = names.iter().filter(has_positions).cloned().collect();
    if source.reading.layer.peek().is_none() && !with_positions.is_empty() {
        names = with_positions;
    }
    let name = &names[formats::choose_layer(sheet, &names)?];
    let mut rows = guarded(&source, || rows(&mut workbook, name, MAX_FEATURES + MAX_TITLE_ROWS + 1))?;
    size::check_features(&source, rows.len().saturating_sub(MAX_TITLE_ROWS))?;
    // Cells have their places in a workbook, so no row is ragged.
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    rows.iter_mut().for_each(|row| row.cells.resize(width, Cell::Null));
    read_rows(sheet, rows, path)
}

fn rows(workbook: &mut Workbook, name: &str, most: usize) -> std::result::Result<Vec<Row>, calamine::Error> {
    let mut rows = Vec::new();
    // Cell by cell where the format allows, so that one far-off cell does not cost the memory of the whole range.
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell()?.filter(|_| rows.len() <= most) {
            let (row, column) = cell.get_position();
            put(&mut rows, row as usize, column as usize, &cell.get_value().clone().into());
        }
        return Ok(rows);
    }
    let range = workbook.worksheet_range(name)?;
    let (first_row, first_column) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        if rows.len() <= most {
            put(&mut rows, first_row as usize + row, first_column as usize + column, value);
        }
    }
    Ok(rows)
}

/// Cells come row by row, and count from 0.
fn put(rows: &mut Vec<Row>, row: usize, column: usize, value: &Data) {
    let value = match value {
        Data::Int(number) => Cell::Whole(*number),
        Data::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => Cell::Whole(*number as i64),
        Data::Float(number) => (*number).into(),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text_cell(text),
        Data::Bool(flag) => flag.to_string().into(),
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}").into()
        }
        Data::Error(error) => error.to_string().into(),
        Data::Empty => Cell::Null,
    };
    if value.is_null() || column >= MAX_COLUMNS {
        return;
    }
    if rows.last().is_none_or(|last| last.number != row + 1) {
        rows.push(Row { number: row + 1, cells: Vec::new() });
    }
    if let Some(last) = rows.last_mut() {
        last.cells.resize(last.cells.len().max(column + 1), Cell::Null);
        last.cells[column] = value;
    }
}
