//! CSV files that open correctly in Excel.

use std::io::{self, Write};

use super::Folder;
use crate::base::cell::Cell;
use crate::base::error::Result;

/// A table that is written as CSV.
pub struct List {
    pub file: &'static str,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// How many of the last columns are the planner's own fields.
    pub carried: usize,
}

impl List {
    pub fn new(file: &'static str, header: &[impl ToString], rows: impl Iterator<Item = Vec<Cell>>) -> Self {
        Self { file, header: header.iter().map(ToString::to_string).collect(), rows: rows.collect(), carried: 0 }
    }

    /// With a column for the currency of its costs, if there is one, before the planner's own.
    pub fn in_currency(mut self, currency: Option<&str>) -> Self {
        let place = self.header.len() - self.carried;
        if let Some(currency) = currency {
            self.header.insert(place, "currency".into());
            self.rows.iter_mut().for_each(|row| row.insert(place, currency.into()));
        }
        self
    }

    pub fn cell<'r>(&self, row: &'r [Cell], column: &str) -> &'r Cell {
        self.header.iter().position(|name| name == column).map_or(&Cell::Null, |index| &row[index])
    }

    pub fn write(self, folder: &Folder) -> Result<()> {
        folder.write(self.file, |file| write_csv(file, &self.header, self.rows))
    }
}

/// The byte-order mark makes Excel read accents, and the apostrophe keeps text from running as a formula.
fn write_csv(
    file: &mut dyn Write,
    header: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Vec<Cell>>,
) -> io::Result<()> {
    file.write_all("\u{FEFF}".as_bytes())?;
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(file);
    writer.write_record(header.iter().map(|name| as_text(name.as_ref())))?;
    for row in rows {
        writer.write_record(
            row.iter().map(|cell| if let Cell::Text(text) = cell { as_text(text) } else { cell.to_string() }),
        )?;
    }
    writer.flush()
}

fn as_text(text: &str) -> String {
    const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let guard = |part: &str| {
        if part.trim_start().starts_with(FORMULA_STARTS) && !is_negative_number(part) {
            format!("'{part}")
        } else {
            part.into()
        }
    };
    // Where Excel expects semicolons, it starts a new cell after each one, quotes or no quotes.
    text.split_inclusive(';').map(guard).collect()
}

/// A table's numbers are carried as text. One with a minus sign is no formula, with either decimal mark.
fn is_negative_number(part: &str) -> bool {
    let Some(digits) = part.trim().trim_end_matches(';').strip_prefix('-') else { return false };
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    mantissa.bytes().any(|byte| byte.is_ascii_digit())
        && mantissa.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
        && exponent.parse::<i16>().is_ok()
}

#[cfg(test)]
mod tests {
    use super::as_text;

    #[test]
    fn a_negative_number_is_a_number_and_a_formula_is_text() {
        for number in ["-3.5", "-58.39836477", "-3,5", "-1,234.5", "-.5", "-1e-3", "-7", "-1;-2"] {
            assert_eq!(as_text(number), number);
        }
        for formula in ["-1+1", "-A1", "-", "-e1", "-1e1+1", "-2-3", "-inf", "=1", "+1", "@a", "-1 -1", "－1"] {
            assert_eq!(as_text(formula), format!("'{formula}"));
        }
        assert_eq!(as_text("-1;=2"), "-1;'=2");
    }
}
