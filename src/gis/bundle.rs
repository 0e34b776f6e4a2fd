//! The GDAL and PROJ that travel with the program. They take nothing from another installation, such as QGIS's, whose
//! database may be of another version.

use std::ffi::{CString, OsStr};
use std::path::Path;
use std::ptr::{null, null_mut};

/// Beside the program, in a bundle.
const DATA_FOLDER: &str = "share";
/// In that. It has GDAL ignore the environment.
const GDAL_SETTINGS: &str = "gdalrc";

/// Does nothing outside a bundle.
///
/// # Safety
/// It changes the environment, so no other thread may be running.
pub unsafe fn use_own_data() {
    let folder = std::env::current_exe().map(|program| program.with_file_name(DATA_FOLDER));
    let Some(folder) = folder.ok().filter(|folder| folder.join(GDAL_SETTINGS).is_file()) else { return };
    let text = |path: &Path| CString::new(path.to_string_lossy().as_bytes()).unwrap_or_default();
    let [settings, gdal, proj] = [GDAL_SETTINGS, "gdal", "proj"].map(|name| text(&folder.join(name)));
    let scratch = text(&std::env::temp_dir());
    // PROJ has no such switch, and GDAL overflows its stack in logging that it ignores CPL_DEBUG.
    let is_foreign =
        |name: &OsStr| ["PROJ_", "CPL_"].iter().any(|start| name.to_string_lossy().to_uppercase().starts_with(start));
    // SAFETY: the caller vouches for the environment. The libraries copy each string, and the list ends with a null.
    unsafe {
        std::env::vars_os().filter(|(name, _)| is_foreign(name)).for_each(|(name, _)| unset(&name));
        for (key, value) in [(c"GDAL_CONFIG_FILE", &settings), (c"GDAL_DATA", &gdal), (c"CPL_TMPDIR", &scratch)] {
            gdal_sys::CPLSetConfigOption(key.as_ptr(), value.as_ptr());
        }
        gdal_sys::CPLLoadConfigOptionsFromFile(settings.as_ptr(), 1);
        let paths = [proj.as_ptr(), null()];
        gdal_sys::OSRSetPROJSearchPaths(paths.as_ptr());
        // Every context that is made later starts as a copy of this one.
        proj_sys::proj_context_set_search_paths(null_mut(), 1, paths.as_ptr());
    }
}

#[cfg(not(windows))]
unsafe fn unset(name: &OsStr) {
    // SAFETY: as for `use_own_data`.
    unsafe { std::env::remove_var(name) }
}

/// The C runtime of the DLLs has a copy of the environment, which Rust does not reach.
#[cfg(windows)]
unsafe fn unset(name: &OsStr) {
    use std::os::windows::ffi::OsStrExt;

    #[link(name = "api-ms-win-crt-environment-l1-1-0", kind = "raw-dylib")]
    unsafe extern "C" {
        fn _wputenv_s(name: *const u16, value: *const u16) -> i32;
    }
    // SAFETY: both strings end with a null. An empty value removes the variable.
    unsafe { _wputenv_s(Vec::from_iter(name.encode_wide().chain([0])).as_ptr(), &0) };
}
