//! MapInfo's TAB and MIF, with their companion files.

use std::path::Path;

use super::ogr;
use crate::base::error::{Error, Result};
use crate::base::text::decode;
use crate::input::files::{companion, ending};
use crate::input::sheet::Sheet;

pub fn read(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let (needed, optional): (&[&str], &[&str]) = if ["mif", "mid"].contains(&ending(path).as_str()) {
        (&["mif"], &["mid"])
    } else {
        (&["tab", "map", "id"], &["dat", "dbf", "ind"])
    };
    if ending(path) == "tab" {
        refuse_views(sheet, path)?;
    }
    // GDAL sees only the copies, so a name in the file leads nowhere.
    let folder = tempfile::tempdir().map_err(Error::internal)?;
    let copy = |part: &str| folder.path().join("layer").with_extension(part);
    for part in needed.iter().chain(optional) {
        match companion(path, part) {
            Some(found) => drop(std::fs::copy(&found, copy(part)).map_err(|cause| Error::unreadable(&found, &cause))?),
            None if needed.contains(part) => {
                return Err(sheet
                    .source
                    .error(format!("its .{part} file is missing"), "copy all of the table's files together."));
            }
            None => {}
        }
    }
    let dataset = ogr::open(&sheet.source, &copy(needed[0]), "MapInfo File", &[])?;
    let mut layer = dataset.layer(0).map_err(|cause| ogr::damaged(&sheet.source, &cause.to_string()))?;
    // GDAL recodes the text unless the table's character set is Neutral.
    let named = sheet.named_encoding()?;
    let text = |bytes: &[u8]| std::str::from_utf8(bytes).map_or_else(|_| decode(bytes.into(), named).0, String::from);
    ogr::read_layer(sheet, &mut layer, ogr::Rows::InOrder, &text)
}

fn refuse_views(sheet: &Sheet, path: &Path) -> Result<()> {
    let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let text = String::from_utf8_lossy(&bytes).to_lowercase();
    let names_a_path = |line: &str| line.trim_start().starts_with("file") && line.contains(['/', '\\']);
    if ["create view", "open table", "isseamless"].iter().any(|words| text.contains(words))
        || text.lines().any(names_a_path)
    {
        return Err(sheet
            .source
            .error("it is a MapInfo table that points to other files", "name the table that holds the data."));
    }
    Ok(())
}
