//! The coordinate systems that PROJ's database lists.

use std::ffi::CStr;
use std::sync::LazyLock;

use gdal_sys::OSRCRSType::{OSR_CRS_TYPE_GEOGRAPHIC_2D, OSR_CRS_TYPE_PROJECTED};

use super::LonLat;

pub struct Entry {
    pub code: String,
    pub name: String,
    /// Else it is projected.
    pub is_geographic: bool,
    /// West, south, east and north.
    bounds: [f64; 4],
}

impl Entry {
    pub fn is_used_at(&self, at: LonLat) -> bool {
        let [west, south, east, north] = self.bounds;
        (at.x - west).rem_euclid(360.0) <= (east - west).rem_euclid(360.0) && (south..=north).contains(&at.y)
    }
}

/// EPSG's, and then Esri's grids. Listing them takes a moment, so ask only where nothing else will do.
pub fn all() -> &'static [Entry] {
    static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        of(c"EPSG").into_iter().chain(of(c"ESRI").into_iter().filter(|entry| !entry.is_geographic)).collect()
    });
    &ALL
}

fn of(authority: &CStr) -> Vec<Entry> {
    let mut count = 0;
    // SAFETY: the list is read within its count, and its strings are copied before it is freed.
    unsafe {
        let list = gdal_sys::OSRGetCRSInfoListFromDatabase(authority.as_ptr(), std::ptr::null(), &mut count);
        let infos = (0..count as usize).filter(|_| !list.is_null()).map(|index| &**list.add(index));
        let infos = infos.filter(|info| [OSR_CRS_TYPE_GEOGRAPHIC_2D, OSR_CRS_TYPE_PROJECTED].contains(&info.eType));
        // Esri's names live on in files, though its codes have given way to EPSG's.
        let entries = infos.filter(|info| info.bDeprecated == 0 || authority == c"ESRI").map(|info| Entry {
            code: format!("{}:{}", authority.to_string_lossy(), CStr::from_ptr(info.pszCode).to_string_lossy()),
            name: CStr::from_ptr(info.pszName).to_string_lossy().into(),
            is_geographic: info.eType == OSR_CRS_TYPE_GEOGRAPHIC_2D,
            bounds: [
                info.dfWestLongitudeDeg,
                info.dfSouthLatitudeDeg,
                info.dfEastLongitudeDeg,
                info.dfNorthLatitudeDeg,
            ],
        });
        let entries = entries.collect();
        gdal_sys::OSRDestroyCRSInfoList(list);
        entries
    }
}
