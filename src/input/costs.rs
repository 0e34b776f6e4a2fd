//! What a site or a fibre point costs.

use super::quantity::parse_number;
use super::sheet::{Record, Sheet};
use crate::base::error::{Error, Result};
use crate::base::wording::listed;
use crate::project::Settings;

/// Equipment: 1 a router where no cost of any kind is given, so that cost counts routers.
pub fn router_cost(settings: &Settings) -> f64 {
    settings.number("router-cost").unwrap_or(if settings.has_costs() { 0.0 } else { 1.0 })
}

fn category_costs(settings: &Settings) -> Result<Vec<(String, f64)>> {
    let entry = |text: &String| {
        let cost = text
            .rsplit_once('=')
            .and_then(|(name, cost)| Some((name.trim().to_owned(), parse_number(cost, None).ok()?)));
        cost.filter(|(_, cost)| (0.0..=1e9).contains(cost)).ok_or_else(|| {
            Error::new(
                format!("--category-cost \"{text}\" is not a name and a cost"),
                "write it as \"leased pole=450\".",
            )
        })
    };
    settings.all("category-cost").iter().map(entry).collect()
}

/// For each record: its cost field, or else its category's cost, or else the file's.
pub fn site_costs(sheet: &mut Sheet, settings: &Settings) -> Result<Vec<f64>> {
    let (cost_field, category_field) = (sheet.option_field("cost-field")?, sheet.option_field("category-field")?);
    let (own, categories) =
        (sheet.amounts(cost_field, "the cost of their category or file is used")?, category_costs(settings)?);
    let of_file = sheet.source.option("cost").and_then(|cost| cost.parse().ok());
    let cost = |(record, own): (&Record, Option<f64>)| {
        let category = category_field.map(|field| record.values[field].to_string().trim().to_owned());
        let of_category = category
            .as_ref()
            .and_then(|name| categories.iter().find(|entry| entry.0.to_lowercase() == name.to_lowercase()));
        let otherwise = format!("give a cost for all the rest with {}.", sheet.source.flag("cost"));
        match (own.or(of_category.map(|entry| entry.1)).or(of_file), category) {
            (Some(cost), _) => Ok(cost),
            (None, Some(name)) => {
                let known = listed(&Vec::from_iter(categories.iter().map(|entry| &entry.0)));
                Err(sheet.error_at(
                    record.row,
                    format!("its category \"{name}\" has no cost"),
                    format!("those with a cost are {known}. Add --category-cost \"{name}=COST\", or {otherwise}"),
                ))
            }
            (None, None) if cost_field.is_some() => {
                Err(sheet.error_at(record.row, "it has no cost", format!("fill it in, or {otherwise}")))
            }
            (None, None) => Ok(0.0),
        }
    };
    sheet.records.iter().zip(own).map(cost).collect()
}
