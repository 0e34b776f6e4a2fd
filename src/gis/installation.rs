//! Faults of the GDAL and PROJ that are installed, which must not be blamed on a planner's file.

use std::sync::LazyLock;

use gdal::DriverManager;

use super::{crs, gdal_setup};
use crate::base::error::{Error, Result};

/// PROJ's database, and the drivers without which no plan can be filtered or written.
pub fn check() -> Result<()> {
    static FINDING: LazyLock<Result<()>> = LazyLock::new(|| {
        // GDAL knows WGS 84 by heart, so it takes another code to tell.
        if crs::parse("EPSG:32633").is_none() {
            return Err(Error::new(
                "the installation is broken: PROJ cannot use its database, proj.db. Your files are not at fault",
                "if PROJ_DATA or PROJ_LIB is set, as other programs do, unset it. Otherwise install meshplan again.",
            ));
        }
        ["Memory", "GPKG", "GTiff"].into_iter().try_for_each(require_driver)
    });
    FINDING.clone()
}

pub fn require_driver(name: &str) -> Result<()> {
    gdal_setup::prepare();
    DriverManager::get_driver_by_name(name).map(drop).map_err(|_| {
        Error::new(
            format!("the GDAL that is installed has no {name} driver. Your files are not at fault"),
            "install a GDAL that has it, and see that GDAL_SKIP is not set; or save the layer in another format.",
        )
    })
}

/// One of the files in which GDAL keeps what a driver needs to know.
pub fn require_data_file(name: &std::ffi::CStr) -> Result<()> {
    gdal_setup::prepare();
    // SAFETY: both strings outlive the call, and the result is only tested.
    match unsafe { gdal_sys::CPLFindFile(c"gdal".as_ptr(), name.as_ptr()) }.is_null() {
        true => Err(Error::new(
            format!(
                "the installation is broken: GDAL cannot find its file {}. Your files are not at fault",
                name.to_string_lossy()
            ),
            "if GDAL_DATA is set, unset it. Otherwise install meshplan again.",
        )),
        false => Ok(()),
    }
}
