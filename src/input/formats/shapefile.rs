//! Shapefiles, with their companion files and code pages.

use std::collections::BTreeSet;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use gdal::Metadata;

use super::ogr;
use crate::base::cell::Cell;
use crate::base::error::{Error, Result};
use crate::base::text::{decode, encoding_named, guess_encoding};
use crate::input::files::companion;
use crate::input::sheet::{LeftOut, Sheet};

pub fn read(sheet: &mut Sheet, path: &Path) -> Result<()> {
    // GDAL finds companions only in all lower or all upper case, so it is given copies with plain names.
    let folder = tempfile::tempdir().map_err(Error::internal)?;
    for part in ["shp", "shx", "dbf", "prj"] {
        let copy = folder.path().join("layer").with_extension(part);
        match (companion(path, part), part) {
            (Some(found), _) => drop(std::fs::copy(&found, copy).map_err(|cause| Error::unreadable(&found, &cause))?),
            (None, "prj") => {}
            (None, "dbf") => {
                sheet.warnings.push("its .dbf file is missing, so it has no ids or other attributes.".into())
            }
            (None, _) => {
                return Err(sheet
                    .source
                    .error(format!("its .{part} file is missing"), "copy all of the Shapefile's files together."));
            }
        }
    }
    let table_path = folder.path().join("layer.dbf");
    let mut table = std::fs::read(&table_path).unwrap_or_default();
    let long_numbers = retype_long_numbers(&mut table);
    if !long_numbers.is_empty() {
        // The copy is as read-only as its original.
        let rewritten = std::fs::remove_file(&table_path).and_then(|()| std::fs::write(&table_path, &table));
        rewritten.map_err(|cause| Error::unwritable(&table_path, cause))?;
    }
    // An empty encoding makes GDAL hand over the bytes as they are.
    let dataset = ogr::open(&sheet.source, &folder.path().join("layer.shp"), "ESRI Shapefile", &["ENCODING="])?;
    let mut layer = dataset.layer(0).map_err(|cause| ogr::damaged(&sheet.source, &cause.to_string()))?;

    // Nearly every program writes the language code for Latin-1, whatever the text is, so that one says nothing.
    let by_language_code = layer.metadata_item("ENCODING_FROM_LDID", "SHAPEFILE").filter(|name| name != "ISO-8859-1");
    let encoding = choose_encoding(sheet, path, &table, by_language_code)?;
    ogr::read_layer(sheet, &mut layer, ogr::Rows::ById, &|bytes| encoding.decode_without_bom_handling(bytes).0.into())?;
    for record in sheet.records.iter_mut().filter(|_| !long_numbers.is_empty()) {
        let value = |(field, cell): (usize, &Cell)| match cell {
            Cell::Text(text) if long_numbers.contains(&field) && text.starts_with('*') => Cell::Null,
            Cell::Text(text) if long_numbers.contains(&field) => {
                text.parse().map_or_else(|_| cell.clone(), Cell::Whole)
            }
            _ => cell.clone(),
        };
        record.values = record.values.iter().enumerate().map(value).collect();
    }
    let rows = table.get(4..8).and_then(|count| count.try_into().ok()).map_or(0, u32::from_le_bytes);
    let seen: BTreeSet<_> = sheet.records.iter().map(|r| r.row).chain(sheet.left_out.iter().map(|l| l.row)).collect();
    for row in (1..=(rows as usize).min(table.len())).filter(|row| !seen.contains(row)) {
        sheet.left_out.push(LeftOut { row, reason: "deleted", detail: "it is marked as deleted".into() });
    }
    Ok(())
}

fn choose_encoding(
    sheet: &mut Sheet,
    path: &Path,
    table: &[u8],
    by_language_code: Option<String>,
) -> Result<&'static Encoding> {
    let rows = table.get(header_bytes(table)..).unwrap_or_default();
    // A field's width can cut a character in two, so a few faults do not rule UTF-8 out.
    let is_utf8 = rows.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
        <= rows.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let code_page = companion(path, "cpg")
        .and_then(|cpg| std::fs::read(cpg).ok())
        .and_then(|name| encoding_named(&decode(name, None).0));
    let declared = code_page.filter(|&encoding| encoding != UTF_8 || is_utf8).or(is_utf8.then_some(UTF_8));
    Ok(sheet.named_encoding()?.or(declared).or_else(|| encoding_named(&by_language_code?)).unwrap_or_else(|| {
        let guess = guess_encoding(rows);
        sheet.warn_of_guessed_encoding(guess);
        guess
    }))
}

/// GDAL reads whole numbers of 19 digits or more as floats, which rounds ids. Marks such fields as text, and lists them.
fn retype_long_numbers(table: &mut [u8]) -> Vec<usize> {
    const KIND: usize = 11;
    const WIDTH: usize = 16;
    const DECIMALS: usize = 17;
    let header_bytes = header_bytes(table).min(table.len());
    let fields = table[..header_bytes].as_chunks_mut::<32>().0.iter_mut().skip(1).take_while(|field| field[0] != b'\r');
    let long =
        fields.enumerate().filter(|(_, field)| field[KIND] == b'N' && field[WIDTH] >= 19 && field[DECIMALS] == 0);
    let retyped = |(index, field): (usize, &mut [u8; 32])| {
        field[KIND] = b'C';
        index
    };
    long.map(retyped).collect()
}

fn header_bytes(table: &[u8]) -> usize {
    table.get(8..10).and_then(|size| size.try_into().ok()).map_or(0, u16::from_le_bytes).into()
}
