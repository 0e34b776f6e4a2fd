//! The transformation that PROJ takes at a place, which GDAL does not tell.

use std::ffi::{CStr, CString};
use std::ptr::null;

use gdal::spatial_ref::SpatialRef;
use proj_sys::*;

use super::LonLat;
use super::crs::definition_of;

pub struct Operation {
    name: String,
    /// PROJ knows no shift, and makes none.
    pub is_guess: bool,
    /// Negative where it is not known.
    pub accuracy_m: f64,
}

pub fn operation(crs: &SpatialRef, at: LonLat) -> Option<Operation> {
    best_operation(&CString::new(definition_of(crs)?).ok()?, at)
}

pub fn operation_name(crs: &SpatialRef, at: LonLat) -> String {
    let name = operation(crs, at).map(|operation| operation.name);
    // The projection and the order of axes are steps too, and the same on every machine.
    let is_of_datum = |step: &&str| step.contains(" to ") || step.contains("geographic offset");
    let steps = name.as_deref().unwrap_or_default().split(" + ").filter(is_of_datum).collect::<Vec<_>>().join(" + ");
    if steps.is_empty() { "no named transformation".into() } else { steps }
}

/// The most accurate one whose grids are installed.
fn best_operation(wkt: &CStr, at: LonLat) -> Option<Operation> {
    // SAFETY: every pointer is checked for null before use and freed once, and the name is copied before its owner goes.
    unsafe {
        let context = Some(proj_context_create()).filter(|context| !context.is_null())?;
        proj_log_level(context, PJ_LOG_LEVEL_PJ_LOG_NONE);
        proj_context_set_enable_network(context, 0);
        let (from, to) = (proj_create(context, wkt.as_ptr()), proj_create(context, c"EPSG:4326".as_ptr()));
        let factory = proj_create_operation_factory_context(context, null());
        let mut found = None;
        if !from.is_null() && !to.is_null() && !factory.is_null() {
            // PROJ finds nothing to cover an area of no size.
            proj_operation_factory_context_set_area_of_interest(context, factory, at.x, at.y, at.x + 1e-6, at.y + 1e-6);
            proj_operation_factory_context_set_spatial_criterion(
                context,
                factory,
                PROJ_SPATIAL_CRITERION_PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION,
            );
            proj_operation_factory_context_set_grid_availability_use(
                context,
                factory,
                PROJ_GRID_AVAILABILITY_USE_PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID,
            );
            let operations = proj_create_operations(context, from, to, factory);
            if !operations.is_null() && proj_list_get_count(operations) > 0 {
                let best = proj_list_get(context, operations, 0);
                let text = if best.is_null() { null() } else { proj_get_name(best) };
                found = (!text.is_null()).then(|| Operation {
                    name: CStr::from_ptr(text).to_string_lossy().into_owned(),
                    is_guess: proj_coordoperation_has_ballpark_transformation(context, best) != 0,
                    accuracy_m: proj_coordoperation_get_accuracy(context, best),
                });
                proj_destroy(best);
            }
            proj_list_destroy(operations);
        }
        proj_operation_factory_context_destroy(factory);
        proj_destroy(from);
        proj_destroy(to);
        proj_context_destroy(context);
        found
    }
}
