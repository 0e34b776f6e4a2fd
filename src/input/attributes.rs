//! A field's values as amounts, one for each record.

use std::collections::BTreeSet;

use super::quantity::{Fault, currency_of, is_withheld, mark_before_three_digits, number};
use super::sheet::{Record, Sheet};
use crate::base::cell::Cell;
use crate::base::error::{Error, Result};
use crate::base::wording::{counted, listed};

impl Sheet {
    /// Numbers of zero or more; `None` where there is no field, or its value is missing. `instead` says what then counts.
    pub fn amounts(&mut self, field: Option<usize>, instead: &str) -> Result<Vec<Option<f64>>> {
        self.quantities(field, instead, false)
    }

    /// The same for money, where a third decimal is too odd to take on the word of the coordinates.
    pub fn costs(&mut self, field: Option<usize>, instead: &str) -> Result<Vec<Option<f64>>> {
        let written =
            field.iter().flat_map(|&field| self.records.iter().filter_map(move |r| currency_of(&r.values[field])));
        let currencies = BTreeSet::from_iter(written.filter(|currency| !currency.is_empty()).map(str::to_uppercase));
        if currencies.len() > 1 {
            let currencies = listed(&Vec::from_iter(currencies));
            self.warnings.push(format!("its costs are written in {currencies}, and are all taken as one currency."));
        }
        self.quantities(field, instead, true)
    }

    fn quantities(&mut self, field: Option<usize>, instead: &str, is_money: bool) -> Result<Vec<Option<f64>>> {
        let Some(field) = field else { return Ok(vec![None; self.records.len()]) };
        let (own_mark, name) = (self.own_mark_of(field), &self.fields[field]);
        // Beside 900, 1.250 is no decimal that a program wrote.
        let texts = || self.records.iter().map(|record| record.values[field].to_string());
        let has_hundreds = || texts().any(|text| text.parse::<u16>().is_ok_and(|whole| (100..1000).contains(&whole)));
        let may_be_grouped = is_money || own_mark.is_none() && has_hundreds();
        let read = |cell: &Cell| match mark_before_three_digits(cell).filter(|_| own_mark.is_none()) {
            _ if is_withheld(cell) => Err(Fault::Missing),
            _ if self.source.reads_as_first_release => number(cell, own_mark.or(self.mark)),
            _ if currency_of(cell).is_some() => number(cell, own_mark),
            Some(written) if self.mark.is_none_or(|mark| may_be_grouped && mark == written) => {
                number(cell, Some(written)).and(Err(Fault::Ambiguous))
            }
            _ => number(cell, own_mark.or(self.mark)),
        };
        let amount = |record: &Record| match read(&record.values[field]) {
            Ok(amount) if (0.0..=1e9).contains(&amount) => Ok(Some(amount)),
            Ok(_) => Err(self.wrong_value(record, field, "is not from zero to a billion", "correct it.")),
            Err(Fault::Missing) => Ok(None),
            Err(Fault::Unreadable) => {
                Err(self.wrong_value(record, field, "is not a number", "correct it, or empty the cell."))
            }
            Err(Fault::Ambiguous) => Err(self.ask_for_mark(record, field)),
        };
        let amounts = self.records.iter().map(amount).collect::<Result<Vec<_>>>()?;
        let withheld = self.records.iter().map(|record| &record.values[field]).find(|cell| is_withheld(cell));
        let withheld =
            withheld.map_or(String::new(), |cell| format!(", or a sign such as \"{cell}\" that it is withheld"));
        self.warn_of(amounts.iter().map(Option::is_none), &format!("no value in \"{name}\"{withheld}; {instead}"));
        Ok(amounts)
    }

    fn wrong_value(&self, record: &Record, field: usize, cause: &str, remedy: &str) -> Error {
        self.error_at(record.row, format!("\"{}\" in \"{}\" {cause}", record.values[field], self.fields[field]), remedy)
    }

    pub fn ask_for_mark(&self, record: &Record, field: usize) -> Error {
        let remedy = format!("name the decimal mark: add {0} comma or {0} point.", self.source.reading.decimal.flag());
        self.wrong_value(record, field, "could hold decimals or thousands", &remedy)
    }

    /// One warning for all the records that `is_affected` marks.
    pub fn warn_of(&mut self, is_affected: impl Iterator<Item = bool>, trouble: &str) {
        self.warnings.extend(self.count_of(is_affected, trouble));
    }

    /// The sentence that counts them, if there are any.
    pub fn count_of(&self, is_affected: impl Iterator<Item = bool>, trouble: &str) -> Option<String> {
        let affected = self.records.iter().zip(is_affected).filter(|(_, is_affected)| *is_affected);
        let mut rows = Vec::from_iter(affected.map(|(record, _)| record.row));
        rows.dedup();
        Some(format!("{} (first on row {}) with {trouble}.", counted(rows.len(), "feature"), rows.first()?))
    }
}
