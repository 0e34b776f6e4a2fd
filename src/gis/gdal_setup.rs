//! Keeps GDAL quiet, local and to the formats that meshplan reads.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::sync::Once;

use gdal::{Dataset, DatasetOptions, GdalOpenFlags};
use gdal_sys::{CPLErr, CPLErrorNum};

use crate::base::windows_paths;

type FetchCallback = unsafe extern "C" fn(
    *const c_char,
    *mut *mut c_char,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
) -> *mut c_void;

unsafe extern "C" {
    // From cpl_http.h, which gdal-sys does not bind.
    fn CPLHTTPSetFetchCallback(callback: Option<FetchCallback>, user_data: *mut c_void);
}

thread_local! {
    static FIRST_FAILURE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Answers every request with an empty, failed `CPLHTTPResult`. A null would make GDAL fetch it after all.
unsafe extern "C" fn refuse_fetch(
    _: *const c_char,
    _: *mut *mut c_char,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
) -> *mut c_void {
    // SAFETY: the block is zeroed and larger than the struct, whose first member is its status. GDAL frees it.
    unsafe {
        let result = gdal_sys::CPLCalloc(1, 256);
        result.cast::<c_int>().write(1);
        result
    }
}

unsafe extern "C" fn remember_failure(class: CPLErr::Type, _: CPLErrorNum, message: *const c_char) {
    if class >= CPLErr::CE_Failure && !message.is_null() {
        // SAFETY: GDAL passes a C string that outlives this call.
        let message = unsafe { CStr::from_ptr(message) }.to_string_lossy();
        FIRST_FAILURE.set(FIRST_FAILURE.take().or_else(|| Some(message.trim().into())));
    }
}

/// The first failure that GDAL has reported on this thread since the last call. Its readers report a damaged
/// file this way and carry on, which would lose features in silence.
pub fn take_failure() -> Option<String> {
    FIRST_FAILURE.take()
}

pub fn prepare() {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        gdal::DriverManager::register_all();
        // SAFETY: both callbacks have the signatures that GDAL declares, and live for the whole process.
        unsafe {
            gdal_sys::CPLSetErrorHandler(Some(remember_failure));
            CPLHTTPSetFetchCallback(Some(refuse_fetch), std::ptr::null_mut());
            // Rasters are copied tile by tile, so a large cache would only hold them twice.
            gdal_sys::GDALSetCacheMax64(128 << 20);
            gdal_sys::OSRSetPROJEnableNetwork(0);
        }
    });
}

/// Has GDAL write a file. Some failures, such as a full disk when the file closes, show only as a message.
pub fn written(write: impl FnOnce() -> gdal::errors::Result<()>) -> std::io::Result<()> {
    prepare();
    take_failure();
    let outcome = write();
    match take_failure() {
        Some(message) => Err(std::io::Error::other(format!("{message:.200}"))),
        None => outcome.map_err(std::io::Error::other),
    }
}

/// One of GDAL's settings, which holds on this thread for as long as this lives.
pub struct Configured(&'static str);

impl Configured {
    pub fn with(key: &'static str, value: &str) -> Self {
        // It fails only on a NUL, which no setting of ours holds.
        let _ = gdal::config::set_thread_local_config_option(key, value);
        Self(key)
    }
}

impl Drop for Configured {
    fn drop(&mut self) {
        let _ = gdal::config::clear_thread_local_config_option(self.0);
    }
}

/// Opens a file with one of `drivers` and no other, so that a VRT under another name stays shut.
pub fn open(path: &Path, kind: GdalOpenFlags, drivers: &[&str], options: &[&str]) -> Result<Dataset, String> {
    open_among(path, kind, drivers, options, None)
}

/// The same, but GDAL sees no files beside it other than `siblings`.
pub fn open_among(
    path: &Path,
    kind: GdalOpenFlags,
    drivers: &[&str],
    options: &[&str],
    siblings: Option<&[&str]>,
) -> Result<Dataset, String> {
    prepare();
    take_failure();
    let options = DatasetOptions {
        open_flags: kind,
        allowed_drivers: Some(drivers),
        open_options: Some(options),
        sibling_files: siblings,
    };
    Dataset::open_ex(windows_paths::of_any_length(path), options)
        .map_err(|_| take_failure().unwrap_or_else(|| "its content is not what its name says".into()))
}
