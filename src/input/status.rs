//! Which sites are existing, required or excluded.

use super::area::Area;
use super::nodes::{Ground, Placed};
use super::sheet::{Record, Sheet};
use crate::base::error::Result;
use crate::model::{PointIndex, Role};

/// A point of a status layer this near a site means that site.
const SNAP_M: f64 = 5.0;
/// Sites this near each other are one pole, listed twice.
const SAME_POLE_M: f64 = 0.5;

fn role_named(name: &str) -> Option<Role> {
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
    let field = sheet.option_field("status-field")?;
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

/// Applies one file of the `existing`, `required` or `excluded` layer. An exclusion never undoes the other two.
pub fn apply_layer(sheet: &mut Sheet, ground: &Ground, sites: &mut Vec<Placed>) -> Result<()> {
    let role = role_named(&sheet.source.layer).unwrap_or(Role::Candidate);
    let index = PointIndex::new(sites.iter().map(|site| site.node.at).zip(0..));
    let area = Area::of_polygons(std::slice::from_ref(sheet));
    let marks = if role == Role::Excluded { ground.place(sheet, "pole")? } else { ground.sites(sheet)? };
    let mut is_unmatched = Vec::new();
    for (mut mark, record) in marks.into_iter().zip(&sheet.records) {
        let nearest: Option<(usize, f64)> = index.nearest(mark.node.at).filter(|&(_, distance_m)| distance_m <= SNAP_M);
        is_unmatched.push(nearest.is_none() && record.outline.is_none());
        match (nearest, role) {
            (Some((site, _)), Role::Excluded) if record.outline.is_none() => {
                index.within(sites[site].node.at, SAME_POLE_M).for_each(|site| exclude(&mut sites[site]));
            }
            (_, Role::Excluded) => {}
            (Some((site, _)), _) if !sites[site].node.must_have_router() => sites[site].node.set_role(role),
            (Some(_), Role::Required) => {}
            _ => {
                mark.node.set_role(role);
                sites.push(mark);
            }
        }
    }
    if role == Role::Excluded {
        sites.iter_mut().filter(|site| area.contains(site.label.position)).for_each(exclude);
        sheet.warn_of(is_unmatched.into_iter(), &format!("no site within {SNAP_M} m, so they exclude nothing"));
    }
    Ok(())
}

fn exclude(site: &mut Placed) {
    if site.node.role == Role::Candidate {
        site.node.role = Role::Excluded;
    }
}
