//! What a site or a fibre point costs.

use std::cell::Cell;

use super::quantity::parse_number;
use super::sheet::{Record, Sheet};
use crate::base::error::{Error, Result};
use crate::base::wording::listed;
use crate::model::{Allowed, Offers};
use crate::project::{Config, CostSettings};
use crate::radio::DeviceCatalogue;

struct Category {
    name: String,
    cost: f64,
    is_met: Cell<bool>,
}

pub struct PriceList<'a> {
    /// Equipment, for each router that no catalogue prices.
    router: f64,
    pub offers: Offers,
    settings: &'a CostSettings,
    categories: Vec<Category>,
}

impl<'a> PriceList<'a> {
    pub fn of(config: &'a Config, catalogue: Option<&DeviceCatalogue>) -> Result<Self> {
        let category = |text: &String| {
            let parts = text.rsplit_once('=').and_then(|(name, cost)| Some((name, parse_number(cost, None).ok()?)));
            let (name, cost) = parts.filter(|(_, cost)| (0.0..=1e9).contains(cost)).ok_or_else(|| {
                Error::new(
                    format!("--category-cost \"{text}\" is not a name and a cost"),
                    "write it as \"leased pole=450\".",
                )
            })?;
            Ok(Category { name: name.trim().into(), cost, is_met: false.into() })
        };
        let categories = config.costs.category_costs.peek().iter().map(category).collect::<Result<_>>()?;
        let router = if catalogue.is_some_and(DeviceCatalogue::lists_routers) { 0.0 } else { config.router_cost() };
        Ok(Self {
            router,
            offers: catalogue.map(DeviceCatalogue::offers).unwrap_or_default(),
            settings: &config.costs,
            categories,
        })
    }

    /// The equipment of the cheapest router that such a site may have.
    pub fn router(&self, allowed: Allowed) -> f64 {
        self.router + self.offers.least_price(allowed)
    }

    /// For each record: its cost field, or else its category's cost, or else the file's. `None` if the file has none.
    pub fn site_costs(&self, sheet: &mut Sheet) -> Result<Vec<Option<f64>>> {
        let reading = sheet.source.reading.clone();
        let cost_field = sheet.field_of(&reading.cost_field)?;
        let has_use_for_categories = !self.categories.is_empty() || reading.cost.peek().is_none();
        let category_field = if has_use_for_categories { sheet.field_of(&reading.category_field)? } else { None };
        category_field.inspect(|_| drop(self.settings.category_costs.get()));
        let own = sheet.costs(cost_field, "the cost of their category or file is used")?;
        let otherwise = format!("give a cost for all the rest with {}.", reading.cost.flag());
        let cost = |(record, own): (&Record, Option<f64>)| {
            let category = category_field.map(|field| record.values[field].to_string().trim().to_owned());
            let of_category = category.as_ref().and_then(|name| self.cost_of_category(name));
            match (own.or(of_category).or_else(|| reading.cost.get()), category) {
                (None, Some(name)) => {
                    let known = listed(&Vec::from_iter(self.categories.iter().map(|category| &category.name)));
                    Err(sheet.error_at(
                        record.row,
                        format!("its category \"{name}\" has no cost"),
                        format!("those with a cost are {known}. Add --category-cost \"{name}=COST\", or {otherwise}"),
                    ))
                }
                (None, None) if cost_field.is_some() => {
                    Err(sheet.error_at(record.row, "it has no cost", format!("fill it in, or {otherwise}")))
                }
                (cost, _) => Ok(cost),
            }
        };
        sheet.records.iter().zip(own).map(cost).collect()
    }

    fn cost_of_category(&self, name: &str) -> Option<f64> {
        let category = self.categories.iter().find(|category| category.name.to_lowercase() == name.to_lowercase())?;
        category.is_met.set(true);
        Some(category.cost)
    }

    /// A warning of the prices that no site has taken, as when a category is misspelt or priced twice.
    pub fn unused_categories(&self) -> Option<String> {
        let unmet = self.categories.iter().filter(|category| !category.is_met.get());
        let names: Vec<_> = unmet.map(|category| &category.name).collect();
        (!names.is_empty() && self.settings.category_costs.is_used())
            .then(|| format!("--category-cost is not used for {}: no site is left in that category.", listed(&names)))
    }
}
