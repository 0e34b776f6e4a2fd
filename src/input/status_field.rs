//! The field that says which sites are existing, required or excluded.

use super::sheet::{Record, Sheet};
use crate::base::error::Result;
use crate::model::Role;

pub fn role_named(name: &str) -> Option<Role> {
    match name.trim().to_lowercase().as_str() {
        "" | "candidate" => Some(Role::Candidate),
        "existing" => Some(Role::Existing),
        "required" => Some(Role::Required),
        "excluded" => Some(Role::Excluded),
        _ => None,
    }
}

/// For each record, from the file's status field.
pub fn roles(sheet: &Sheet) -> Result<Vec<Role>> {
    let field = sheet.field_of(&sheet.source.reading.status_field)?;
    let role = |record: &Record| {
        let name = field.map_or(String::new(), |field| record.values[field].to_string());
        role_named(&name).ok_or_else(|| {
            sheet.error_at(
                record.row,
                format!("\"{name}\" is not a status"),
                "use existing, required, excluded or candidate, or leave it empty.",
            )
        })
    };
    sheet.records.iter().map(role).collect()
}
