//! CSV and its kin.

use std::path::Path;

use super::{MAX_TITLE_ROWS, Row, header, read_rows, text_cell};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::input::sheet::Sheet;
use crate::input::{formats, size};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

pub fn read_delimited(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let text = formats::read_text(sheet, path)?.replace("\r\n", "\n").replace('\r', "\n");
    let merit = |&delimiter: &u8| {
        let head: Vec<_> = rows(&text, delimiter).take(2 * MAX_TITLE_ROWS).collect();
        let header = header::find(&sheet.source, &head);
        let width = head.get(header.unwrap_or(head.len() / 2)).map_or(0, |row| row.cells.len());
        let regular = head.iter().filter(|row| row.cells.len() == width).count();
        // Left unsplit, a whole header line can pass for the name of one column of positions.
        (
            header.is_some() && width > 1,
            header.is_some() || width > 1 && regular == head.len(),
            width > 1,
            regular,
            width,
        )
    };
    let delimiter = DELIMITERS.into_iter().rev().max_by_key(merit).unwrap_or(b',');
    size::check_features(&sheet.source, text.lines().count().saturating_sub(MAX_TITLE_ROWS))?;
    let rows: Vec<_> = rows(&text, delimiter).collect();
    let width = header::find(&sheet.source, &rows).map_or(0, |header| rows[header].cells.len());
    if let Some(row) = rows.iter().find(|row| row.cells.iter().any(|cell| has_swallowed_rows(cell, delimiter, width))) {
        return Err(sheet.error_at(
            row.number,
            "a quote opens and swallows the rows after it",
            "close or remove that quote.",
        ));
    }
    read_rows(sheet, rows, path)
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = move |record: csv::StringRecord| {
        // The reader's position is where it began to look, before any blank lines.
        let start = record.position().map_or((1, 0), |position| (position.line() as usize, position.byte() as usize));
        let number = start.0 + text.as_bytes()[start.1..].iter().take_while(|&&byte| byte == b'\n').count();
        Row { number, cells: rejoin_quoted(&record, delimiter) }
    };
    reader.into_records().flatten().map(row).filter(|row| row.filled_width() > 0)
}

/// A space after the delimiter hides a cell's opening quote from the reader, which then splits the cell.
fn rejoin_quoted(record: &csv::StringRecord, delimiter: u8) -> Vec<Cell> {
    let parts: Vec<_> = record.iter().collect();
    let (mut cells, mut start) = (Vec::with_capacity(parts.len()), 0);
    while let Some(part) = parts.get(start) {
        let joined = |end: usize| parts[start..=end].join(&char::from(delimiter).to_string());
        let is_closed =
            |&end: &usize| parts[end].trim_end().ends_with('"') && joined(end).matches('"').count() % 2 == 0;
        let is_quoted = part.starts_with(' ') && part.trim_start().starts_with('"');
        match (start..parts.len().min(start + 50)).take_while(|_| is_quoted).find(is_closed) {
            Some(end) => {
                let whole = joined(end);
                cells.push(text_cell(&whole.trim()[1..whole.trim().len() - 1].replace("\"\"", "\"")));
                start = end;
            }
            None => cells.push(text_cell(part)),
        }
        start += 1;
    }
    cells
}

/// Whether a cell with line breaks holds what looks like a whole row of the table, numbers and all.
fn has_swallowed_rows(cell: &Cell, delimiter: u8, width: usize) -> bool {
    let Cell::Text(text) = cell else { return false };
    text.lines().skip(1).any(|line| {
        let parts = || line.split(char::from(delimiter));
        width > 1
            && parts().count() == width
            && parts().filter(|part| part.trim().replace(',', ".").parse::<f64>().is_ok()).count() >= 2
    })
}
