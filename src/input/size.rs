//! How much meshplan reads. Each limit is well above what a large city brings.

use crate::base::error::Result;
use crate::base::wording::counted;
use crate::project::Source;

pub const MAX_FEATURES: usize = 2_000_000;
pub const MAX_COLUMNS: usize = 1_000;
pub const MAX_GRID_POINTS: usize = 1_000_000;
pub const MAX_RASTER_CELLS: usize = 300_000_000;
/// Text formats are read whole.
pub const MAX_TEXT_BYTES: u64 = 1 << 30;
pub const MAX_UNPACKED_BYTES: u64 = 2 << 30;
pub const MAX_ARCHIVE_ENTRIES: usize = 10_000;

pub fn check_features(source: &Source, count: usize) -> Result<()> {
    if count > MAX_FEATURES {
        return Err(source.error(
            format!("it has more than {}", counted(MAX_FEATURES, "feature")),
            "clip it to the city in QGIS first.",
        ));
    }
    Ok(())
}
