//! The field that says which devices a site may have.

use super::sheet::{Record, Sheet};
use crate::base::error::Result;
use crate::base::wording::near_matches;
use crate::model::{Allowed, DeviceSet};
use crate::project::{NAME_SEPARATORS, NO_FEEDERS};
use crate::radio::DeviceCatalogue;

/// For each record. Naming routers leaves the feeders free, and naming feeders the routers.
pub fn allowed(sheet: &Sheet, catalogue: Option<&DeviceCatalogue>) -> Result<Vec<Allowed>> {
    let field = catalogue.map(|_| sheet.field_of(&sheet.source.reading.device_field)).transpose()?.flatten();
    let Some((catalogue, field)) = catalogue.zip(field) else {
        return Ok(vec![Allowed::default(); sheet.records.len()]);
    };
    let allowed = |record: &Record| {
        let (text, mut named, mut has_no_feeders) = (record.values[field].to_string(), Vec::new(), false);
        for name in text.split(NAME_SEPARATORS).map(str::trim).filter(|name| !name.is_empty()) {
            match catalogue.named(name).filter(|device| device.index() > 0) {
                Some(device) => named.push(device),
                None if name.to_lowercase() == NO_FEEDERS => has_no_feeders = true,
                None => {
                    let names = Vec::from_iter(
                        catalogue.models[1..].iter().map(|model| model.name.as_str()).chain([NO_FEEDERS]),
                    );
                    return Err(sheet.error_at(
                        record.row,
                        format!("there is no device \"{name}\""),
                        near_matches(name, &names),
                    ));
                }
            }
        }
        let routers = named.iter().copied().filter(|&device| catalogue.model(device).is_router());
        let feeders = match named.iter().any(|&device| !catalogue.model(device).is_router()) {
            _ if has_no_feeders => DeviceSet::NONE,
            true => named.iter().copied().collect(),
            false => DeviceSet::ALL,
        };
        Ok(Allowed { routers: routers.collect(), feeders })
    };
    sheet.records.iter().map(allowed).collect()
}
