//! Which sites are existing, required or excluded.

use super::area::Area;
use super::nodes::{Ground, Placed};
use super::sheet::Sheet;
use crate::base::error::Result;
use crate::model::{PointIndex, Role};
use crate::project::Mount;

/// A point of a status layer this near a site means that site.
const SNAP_M: f64 = 5.0;
/// Sites this near each other are one pole, listed twice.
const SAME_POLE_M: f64 = 0.5;

/// Applies one file of the `existing`, `required` or `excluded` layer. An exclusion never undoes the other two.
pub fn apply_layer(sheet: &mut Sheet, role: Role, ground: &Ground, sites: &mut Vec<Placed>) -> Result<()> {
    let index = PointIndex::new(sites.iter().map(|site| site.node.at).zip(0..));
    let area = Area::of_polygons(std::slice::from_ref(sheet));
    let marks = if role == Role::Excluded { ground.place(sheet, Mount::Pole)? } else { ground.sites(sheet)? };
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
