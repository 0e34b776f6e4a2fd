//! The features' properties, gathered into columns.

use rustc_hash::FxHashMap;
use serde_json::value::RawValue;

use crate::base::cell::Cell;
use crate::input::size::MAX_COLUMNS;

#[derive(Default)]
pub struct Columns<'a> {
    pub names: Vec<String>,
    places: FxHashMap<String, usize>,
    rows: Vec<Vec<Option<&'a RawValue>>>,
}

impl<'a> Columns<'a> {
    pub fn push(&mut self, members: impl IntoIterator<Item = (String, &'a RawValue)>) {
        let mut row = vec![None; self.names.len()];
        for (name, raw) in members {
            match self.places.get(&name) {
                Some(&place) => row[place] = Some(raw),
                None if self.is_full() => {}
                None => {
                    self.places.insert(name.clone(), row.len());
                    self.names.push(name);
                    row.push(Some(raw));
                }
            }
        }
        self.rows.push(row);
    }

    pub fn is_full(&self) -> bool {
        self.names.len() >= MAX_COLUMNS
    }

    /// A column with any text is all text, as written. So is one of ids, if a number would not print as it is written.
    pub fn into_rows(self, may_hold_ids: impl Fn(&str) -> bool) -> impl Iterator<Item = Vec<Cell>> {
        let is_text = |(place, name): (usize, &String)| {
            let is_of_ids = may_hold_ids(name);
            let is_altered = |written: &str, number: f64| {
                is_of_ids && written.strip_suffix(".0").unwrap_or(written) != number.to_string()
            };
            self.rows.iter().filter_map(|row| *row.get(place)?).any(|raw| match cell(raw) {
                Cell::Real(number) => is_altered(raw.get(), number),
                other => matches!(other, Cell::Text(_)),
            })
        };
        let are_text = Vec::from_iter(self.names.iter().enumerate().map(is_text));
        self.rows.into_iter().map(move |row| {
            let value = |(place, &is_text): (usize, &bool)| {
                row.get(place)
                    .copied()
                    .flatten()
                    .map_or(Cell::Null, |raw| if is_text { text(raw).into() } else { cell(raw) })
            };
            are_text.iter().enumerate().map(value).collect()
        })
    }
}

/// As written; `None` for null and for blank text.
pub fn text(raw: &RawValue) -> Option<String> {
    let written = raw.get();
    let text = serde_json::from_str(written).unwrap_or_else(|_| written.trim_matches('"').to_owned());
    (written != "null" && !text.trim().is_empty()).then_some(text)
}

fn cell(raw: &RawValue) -> Cell {
    match raw.get() {
        "true" => Cell::Whole(1),
        "false" => Cell::Whole(0),
        written if let Ok(whole) = written.parse() => Cell::Whole(whole),
        // A whole number too long for that stays text.
        written
            if written.contains(['.', 'e', 'E'])
                && let Ok(number) = written.parse::<f64>() =>
        {
            number.into()
        }
        _ => text(raw).into(),
    }
}
