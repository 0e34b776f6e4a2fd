//! The layers that say which sites are existing, required or excluded.

use super::area::Area;
use super::nodes::Ground;
use super::poles::{Pole, Poles, count_once, firmness};
use super::sheet::Sheet;
use crate::base::error::Result;
use crate::model::{Allowed, PointIndex, Role, Xy};

/// A point of a status layer this near a site means that site.
const SNAP_M: f64 = 5.0;

/// Applies one file of the `existing`, `required` or `excluded` layer. An exclusion never undoes the other two.
pub fn apply_layer(sheet: &mut Sheet, role: Role, ground: &Ground, poles: &mut Poles) -> Result<()> {
    let sites = poles.all.iter().zip(0..).filter(|(pole, _)| pole.is_site && !pole.row.node.is_existing_gateway());
    let sites = PointIndex::new(sites.map(|(pole, index)| (pole.row.node.at, index)));
    let named = |poles: &Poles, at: Xy| {
        let nearest = || sites.nearest(at).filter(|&(_, distance_m)| distance_m <= SNAP_M).map(|(index, _)| index);
        poles.find(at).filter(|&index| poles.all[index].is_site).or_else(nearest)
    };
    if role == Role::Excluded { exclude(sheet, ground, poles, named) } else { fix(sheet, role, ground, poles, named) }
}

/// What the layer says of a pole's id, height or cost wins over the sites layer.
fn fix(
    sheet: &mut Sheet,
    role: Role,
    ground: &Ground,
    poles: &mut Poles,
    named: impl Fn(&Poles, Xy) -> Option<usize>,
) -> Result<()> {
    let marks = ground.poles(sheet)?;
    let costs = if role == Role::Required { ground.prices.site_costs(sheet)? } else { vec![None; marks.len()] };
    for (index, (mut mark, cost)) in marks.into_iter().zip(costs).enumerate() {
        mark.node.router_cost = ground.prices.router(mark.node.allowed) + cost.unwrap_or(0.0);
        mark.node.set_role(role);
        let Some(pole) = named(poles, mark.node.at).map(|index| &mut poles.all[index]) else {
            poles.add(mark);
            continue;
        };
        if firmness(pole.row.node.role) >= firmness(role) {
            count_once(sheet, index, &pole.row.label);
        }
        if pole.row.node.is_existing_gateway() {
            continue;
        }
        pole.others.rows.push(pole.row.clone());
        if mark.states_height {
            pole.take_height(&mark);
        }
        if sheet.source.reading.id_field.peek().is_some() {
            pole.row.label.id = mark.label.id;
        }
        if firmness(pole.row.node.role) <= firmness(role) {
            let node = &mut pole.row.node;
            let site_cost = cost.unwrap_or((node.router_cost - ground.prices.router(node.allowed)).max(0.0));
            if mark.node.allowed != Allowed::default() || cost.is_some() {
                node.allowed = if mark.node.allowed == Allowed::default() { node.allowed } else { mark.node.allowed };
                node.router_cost = ground.prices.router(node.allowed) + site_cost;
            }
            pole.row.node.set_role(role);
        }
    }
    Ok(())
}

fn exclude(
    sheet: &mut Sheet,
    ground: &Ground,
    poles: &mut Poles,
    named: impl Fn(&Poles, Xy) -> Option<usize>,
) -> Result<()> {
    let exclude = |pole: &mut Pole| {
        if pole.row.node.role == Role::Candidate {
            pole.row.node.role = Role::Excluded;
        }
    };
    let mut is_unmatched = Vec::new();
    for record in &sheet.records {
        let at = ground.projection.to_metres(record.at)?;
        // A point on a fibre point itself rules that out.
        let pole = poles.find(at).or_else(|| named(poles, at)).filter(|_| record.outline.is_none());
        if let Some(pole) = pole.map(|index| &mut poles.all[index]) {
            pole.is_site = true;
            exclude(pole);
        }
        is_unmatched
            .push(record.outline.is_none() && pole.is_none_or(|index| poles.all[index].row.node.is_existing_gateway()));
    }
    let area = Area::of_polygons(std::slice::from_ref(sheet));
    poles.all.iter_mut().filter(|pole| area.contains(pole.row.label.position)).for_each(exclude);
    sheet.warn_of(is_unmatched.into_iter(), &format!("no site within {SNAP_M} m, so they exclude nothing"));
    Ok(())
}
