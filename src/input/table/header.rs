//! Finding a table's header, and the names that it gives the columns.

use super::layout::Layout;
use super::{MAX_TITLE_ROWS, Row, names};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::counted;
use crate::input::field_names::is_among;
use crate::input::quantity::{Mark, coordinate};
use crate::input::sheet::Sheet;
use crate::project::{LengthUnit, Source};

/// The first row that names coordinate columns. A lone "Location" may be a title, so a row with positions under it wins.
pub fn find(source: &Source, rows: &[Row]) -> Option<usize> {
    let named =
        || (0..rows.len().min(MAX_TITLE_ROWS)).filter(|&index| names::has_position(source, &rows[index].texts()));
    let has_positions_under = |&index: &usize| {
        let layouts = names::candidates(&rows[index].texts());
        let is_placed =
            |row: &Row| layouts.iter().any(|found| found.layout.shape(&row.cells, Some(Mark::Comma)).is_ok());
        layouts.is_empty() || rows[index + 1..].iter().take(MAX_TITLE_ROWS).any(is_placed)
    };
    named().find(has_positions_under).or_else(|| named().next())
}

/// Whether it holds a position, or what could be one.
pub fn is_data(row: &Row) -> bool {
    let is_coordinate = |cell: &&Cell| {
        let value = coordinate(cell, None).or_else(|_| coordinate(cell, Some(Mark::Comma)));
        value.is_ok_and(|value| value.fract() != 0.0 || value.abs() >= 1e4)
    };
    row.cells.iter().filter(is_coordinate).count() >= 2
        || (0..row.cells.len()).any(|column| Layout::Whole { column, order: None }.shape(&row.cells, None).is_ok())
}

/// The names in a header, with those of cells that are merged with the rows above or below. Takes such a row from `body`.
pub fn field_names(sheet: &mut Sheet, above: &[Row], header: &Row, body: &mut Vec<Row>) -> Vec<String> {
    let mut names = header.texts();
    if sheet.source.reads_as_first_release {
        return names;
    }
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_null()).count();
    let touching =
        above.iter().rev().zip(1..=2).take_while(|(row, up)| row.number + up == header.number && filled(row) > 1);
    for (row, _) in touching {
        names.iter_mut().zip(row.texts()).filter(|(name, _)| name.is_empty()).for_each(|(name, text)| *name = text);
    }
    let has_no_numbers = |row: &&Row| row.texts().iter().all(|text| !text.contains(|c: char| c.is_ascii_digit()));
    let Some(below) = body.first().filter(has_no_numbers).map(Row::texts) else { return names };
    let is_unit = |text: &String| {
        let word = text.trim_matches(['(', ')', '[', ']', '.']).to_lowercase();
        LengthUnit::named(text).is_some()
            || is_among(&word, "° deg degree degrees dd w watt watts mbps % $ € £ eur usd")
    };
    let is_blank = |text: &String| text.trim_matches(['-', '[', ']']).is_empty();
    if below.iter().any(is_unit) && below.iter().all(|text| is_unit(text) || is_blank(text)) {
        sheet.units =
            below.iter().enumerate().filter_map(|(field, text)| Some((field, LengthUnit::named(text)?))).collect();
    } else if names.iter().zip(&below).any(|(name, text)| name.is_empty() && !text.is_empty()) {
        let mut group = String::new();
        for (name, text) in names.iter_mut().zip(below) {
            group = if name.is_empty() { group } else { name.clone() };
            if !text.is_empty() {
                *name = format!("{group} {text}").trim().into();
            }
        }
    } else {
        return names;
    }
    body.remove(0);
    names
}

/// Numbers the columns that have no name, and those whose name is taken.
pub fn distinct(sheet: &mut Sheet, names: Vec<String>, body: &[Row]) -> Vec<String> {
    let mut fields: Vec<String> = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let mut same = (0..index).filter(|&earlier| names[earlier] == *name && !sheet.source.reads_as_first_release);
        fields.push(match same.next() {
            _ if name.is_empty() => format!("column_{}", index + 1),
            None => name.clone(),
            Some(first) => {
                let own = format!("{name} ({})", 2 + same.count());
                if body.iter().any(|row| row.cells.get(first) != row.cells.get(index)) {
                    sheet.warnings.push(format!(
                        "two columns have the same name, \"{name}\"; the later one is called \"{own}\"."
                    ));
                }
                own
            }
        });
    }
    fields
}

/// Takes out the header where it comes again, as on each page of a report.
pub fn remove_repeats(sheet: &mut Sheet, header: &Row, body: &mut Vec<Row>) -> Result<()> {
    let spelt =
        |row: &Row| Vec::from_iter(row.texts().into_iter().take(row.filled_width()).map(|text| text.to_lowercase()));
    let could_be_header = |row: &Row| {
        let is_name = |cell: &Cell| matches!(cell, Cell::Text(text) if header.cells.iter().any(|name| matches!(name, Cell::Text(name) if name.eq_ignore_ascii_case(text))));
        row.cells.iter().filter(|cell| is_name(cell)).count() >= header.filled_width().min(2)
    };
    let (own, count) = (spelt(header), body.len());
    body.retain(|row| !could_be_header(row) || spelt(row) != own);
    let is_other =
        |row: &&Row| could_be_header(row) && !is_data(row) && names::has_position(&sheet.source, &row.texts());
    if let Some(other) = body.iter().find(is_other) {
        let cause = "a second header begins here, with other columns than the first";
        return Err(sheet.error_at(other.number, cause, "save each table as a file of its own."));
    }
    if body.len() < count {
        sheet.notes.push(format!("the header comes again in {}, passed over.", counted(count - body.len(), "row")));
    }
    Ok(())
}
