//! CSV files and workbooks: finding the header, and turning rows into features.

mod columns;
mod delimited;
mod header;
mod layout;
mod named_crs;
mod names;
mod workbook;

pub use delimited::read_delimited;
pub use workbook::{OLD_WORKBOOK, read_workbook};

use std::path::Path;

use named_crs::Surroundings;

use super::files::companion;
use super::sheet::Sheet;
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::text::decode;
use crate::base::wording::{counted, listed};

/// Titles and notes above a header are seldom longer than this.
const MAX_TITLE_ROWS: usize = 50;

/// A row that is not empty.
#[derive(Debug, Clone)]
pub struct Row {
    /// The line or row number that an editor shows.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl Row {
    fn texts(&self) -> Vec<String> {
        self.cells.iter().map(Cell::to_string).collect()
    }

    /// Its width without the empty cells at its end.
    fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_null()).map_or(0, |last| last + 1)
    }
}

/// Trimmed, and without the wrapping that keeps leading zeros in a spreadsheet.
fn text_cell(text: &str) -> Cell {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "\u{FEFF}\u{200B}\u{1A}\0".contains(c));
    let unwrapped =
        text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"'));
    Some(unwrapped.unwrap_or(text)).filter(|text| !text.is_empty()).into()
}

/// `path` is the file that they came from.
fn read_rows(sheet: &mut Sheet, mut rows: Vec<Row>, path: &Path) -> Result<()> {
    let widest = || {
        rows.iter()
            .take(MAX_TITLE_ROWS)
            .enumerate()
            .rev()
            .max_by_key(|(_, row)| row.filled_width())
            .map(|(index, _)| index)
    };
    let Some(header_index) = header::find(&sheet.source, &rows).or_else(widest) else { return Ok(()) };
    let has_header = !header::is_data(&rows[header_index])
        || !names::candidates(&rows[header_index].texts()).is_empty()
        || sheet.source.reads_as_first_release;
    if header_index > 0 && has_header {
        sheet.notes.push(format!(
            "the header is on row {}; what stands above it was taken for a title.",
            rows[header_index].number
        ));
    }
    let mut body = rows.split_off(if has_header { header_index + 1 } else { 0 });
    let header = &rows.pop().unwrap_or_else(|| numbered_header(&body[header_index]));
    let names = header::field_names(sheet, &rows, header, &mut body);
    if !has_header {
        refuse_unless_named(sheet, &names, &body[header_index])?;
    } else if !sheet.source.reads_as_first_release {
        header::remove_repeats(sheet, header, &mut body)?;
    }
    let (width, mut fields) = (header.cells.len(), header::distinct(sheet, names, &body));

    // Some programs end every row, or only the header, with a delimiter. One row that differs has a cell too many or too few.
    let mut widths: Vec<_> = body.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let usual_width =
        widths.get(widths.len() / 2).copied().filter(|&usual| usual >= header.filled_width()).unwrap_or(width);
    let count = body.len();
    body.retain_mut(|row| {
        let is_regular = [width, usual_width].contains(&row.cells.len()) && row.filled_width() <= width;
        if !is_regular {
            sheet.skip(
                row.number,
                "ragged_row",
                format!("it has {} where the header has {width}", counted(row.cells.len(), "cell")),
            );
        }
        row.cells.resize(width, Cell::Null);
        is_regular
    });
    if let Some(first) = sheet.left_out.first().filter(|_| 2 * body.len() < count) {
        let cause =
            format!("most rows do not match the header {}; on row {}, {}", listed(&fields), first.row, first.detail);
        return Err(sheet
            .source
            .error(cause, "put quotes round cells that hold the delimiter, or save the table as xlsx."));
    }
    fields.truncate(body.iter().chain([header]).map(Row::filled_width).max().unwrap_or(0));
    sheet.fields = fields.into();
    let prj = companion(path, "prj").and_then(|prj| std::fs::read(prj).ok()).map(|bytes| decode(bytes, None).0);
    place_rows(sheet, body, &Surroundings { title: Vec::from_iter(rows.iter().flat_map(Row::texts)).join(" "), prj })
}

fn numbered_header(row: &Row) -> Row {
    Row { number: 0, cells: (1..=row.cells.len()).map(|number| format!("column_{number}").into()).collect() }
}

/// Without a header, nothing says which number is the latitude.
fn refuse_unless_named(sheet: &Sheet, names: &[String], first: &Row) -> Result<()> {
    if names::has_position(&sheet.source, names) {
        return Ok(());
    }
    let examples = names.iter().zip(first.texts()).take(8).map(|(name, text)| format!("{name} is {text:.20}"));
    Err(sheet.source.error(
        format!("it has no header row (on row {}, {})", first.number, Vec::from_iter(examples).join(", ")),
        format!("add one, or {}", columns::name_them(sheet)),
    ))
}

/// Whether the sheet's fields could hold positions, by their names.
pub fn names_a_position(sheet: &Sheet) -> bool {
    names::has_position(&sheet.source, &sheet.fields)
}

/// For a format that has given the sheet its fields, and a value of each to every record.
pub fn read_records(sheet: &mut Sheet, records: Vec<Vec<Cell>>) -> Result<()> {
    let rows = (1..).zip(records).map(|(number, cells)| Row { number, cells });
    place_rows(sheet, rows.collect(), &Surroundings::default())
}

fn place_rows(sheet: &mut Sheet, rows: Vec<Row>, around: &Surroundings) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let columns = columns::choose(sheet, &rows, around)?;
    for mut row in rows {
        let shape = columns.shape(&row.cells);
        row.cells.truncate(sheet.fields.len());
        sheet.push(row.number, shape, row.cells);
    }
    Ok(())
}
