//! CSV files that open correctly in Excel.

use std::io::{self, Write};

use crate::base::cell::Cell;

/// The byte-order mark makes Excel read accents, and the apostrophe keeps text from running as a formula.
pub fn write_csv(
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
    let guard =
        |part: &str| if part.trim_start().starts_with(FORMULA_STARTS) { format!("'{part}") } else { part.into() };
    // Where Excel expects semicolons, it starts a new cell after each one, quotes or no quotes.
    text.split_inclusive(';').map(guard).collect()
}
