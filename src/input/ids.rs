//! What crews know each feature as.

use std::collections::BTreeSet;

use super::field_names::{is_among, plain, spelt_from, words};
use super::sheet::{Record, Sheet};
use crate::base::error::Result;

/// Plain names of fields that hold ids, likeliest first.
const ID_NAMES: &str = "siteid poleid assetid gatewayid demandid id facilityid name osmid geoid geoid20";
/// Numbers that a database handed out mean least to a crew.
const SERIALS: &str = "objectid fid globalid ogcfid gmlid entityhandle";
const ID_WORDS: &str =
    "id no nr num number numero nummer ref reference code tag uid uuid identifier identifiant tunnus";
const ASSETS: &str = "site pole asset column lamp light streetlight mast post unit feature structure equipment facility \
    inventory gateway node luminaire support poteau poste";
/// A field that names one of these is about something else, even where it happens not to repeat.
const OTHER_THINGS: &str = "ward street road district borough city town county state country parish zone area region \
    neighborhood neighbourhood owner operator authority manufacturer model type class status user file layer block \
    postal post zip phone house circuit feeder project contract of";
/// The shares of a field's values that must differ; inventories do hold a few rows twice.
const DISTINCT_SHARES: [f64; 2] = [0.95, 0.9];

/// How much a field's name suggests ids, from 0 for the most.
pub fn likelihood(name: &str) -> Option<usize> {
    let (plain, last) = (plain(name), ID_NAMES.split(' ').count());
    let words = spelt_from(&plain, &[ASSETS, ID_WORDS])
        .map_or_else(|| words(name), |w| w.into_iter().map(String::from).collect());
    let has = |list: &str| words.iter().any(|word| is_among(word, list));
    let names_an_asset = words.windows(2).any(|pair| {
        let is = |first, second| is_among(&pair[0], first) && is_among(&pair[1], second);
        is(ASSETS, ID_WORDS) && plain != "postcode" || is("id numero ref code", ASSETS)
    });
    ID_NAMES.split(' ').position(|known| known == plain).or(match () {
        _ if is_among(&plain, SERIALS) => None,
        _ if names_an_asset => Some(last),
        _ if has(OTHER_THINGS) || OTHER_THINGS.split(' ').any(|thing| plain.strip_suffix("name") == Some(thing)) => {
            None
        }
        _ if plain.ends_with("name") => Some(last + 1),
        _ => has(ID_WORDS).then_some(last + 2),
    })
}

impl Sheet {
    /// The field that holds the planner's ids: the one named, or else the likeliest whose values do not repeat.
    pub fn id_field(&self) -> Result<Option<usize>> {
        if let Some(named) = self.field_of(&self.source.reading.id_field)? {
            return Ok(Some(named));
        }
        let names = Vec::from_iter(self.fields.iter().map(|field| plain(field)));
        let called =
            |list: &'static str| list.split(' ').filter_map(|known| names.iter().position(|name| name == known));
        if self.source.reads_as_first_release {
            return Ok(self.former_id_field());
        }
        if let Some(name) = (self.source.layer == "districts").then(|| self.name_field(&names)).flatten() {
            return Ok(Some(name));
        }
        let mut likely =
            Vec::from_iter((0..names.len()).filter_map(|field| Some((likelihood(&self.fields[field])?, field))));
        likely.sort_unstable();
        let is_distinct = |field: usize, least: f64| self.distinct_share(field).is_some_and(|share| share >= least);
        let by_name = |least| likely.iter().map(|&(_, field)| field).find(|&field| is_distinct(field, least));
        let by_values = || (0..names.len()).find(|&field| !is_among(&names[field], SERIALS) && self.holds_codes(field));
        // A field called id is the planner's id even if it repeats.
        let repeating =
            || called(ID_NAMES).find(|&field| is_distinct(field, if names[field] == "name" { 0.5 } else { 0.0 }));
        let serial = || called(SERIALS).find(|&field| is_distinct(field, 1.0));
        Ok(DISTINCT_SHARES.into_iter().find_map(by_name).or_else(by_values).or_else(serial).or_else(repeating))
    }

    /// People know a district by its name, not by its code.
    fn name_field(&self, plain_names: &[String]) -> Option<usize> {
        const NAMES: [&str; 6] = ["name", "nom", "naam", "nimi", "namn", "navn"];
        let is_words = |text: String| {
            text.chars().filter(|c| c.is_alphabetic()).count() > 2 * text.chars().filter(char::is_ascii_digit).count()
        };
        let unique = (0..plain_names.len()).filter(|&field| self.distinct_share(field) == Some(1.0));
        let unique =
            unique.filter(|&field| self.filled_texts(field).all(is_words) && !is_among(&plain_names[field], SERIALS));
        let names = unique.filter(|&field| {
            is_among(&plain_names[field], OTHER_THINGS) || NAMES.iter().any(|name| plain_names[field].contains(name))
        });
        names.min_by_key(|&field| plain_names[field] != "name")
    }

    /// The first release went by names alone.
    fn former_id_field(&self) -> Option<usize> {
        let names = Vec::from_iter(self.fields.iter().map(|field| plain(field)));
        let called =
            |list: &'static str| list.split(' ').filter_map(|known| names.iter().position(|name| name == known));
        let any_name = names.iter().position(|name| name.ends_with("name") && !name.contains("street"));
        let mut fields = called(ID_NAMES).chain(any_name).chain(called("objectid fid globalid"));
        fields.find(|&field| self.distinct_share(field).is_some())
    }

    /// Each record's id in the first release, if that took them from elsewhere. Projects of that time reject sites by them.
    pub fn former_ids(&self) -> Result<Vec<Option<String>>> {
        let field = self.former_id_field();
        let differs = self.source.reading.id_field.peek().is_none() && field != self.id_field()?;
        let former = |record: &Record| match field {
            Some(field) => record.values[field].to_string().trim().to_owned(),
            None => self.feature_ids.get(&record.row).cloned().unwrap_or(record.row.to_string()),
        };
        Ok(self.records.iter().map(|record| differs.then(|| former(record))).collect())
    }

    /// The filled values of a field, one for each feature.
    fn filled_texts(&self, field: usize) -> impl Iterator<Item = String> {
        self.one_per_feature().map(move |record| record.values[field].to_string()).filter(|text| !text.is_empty())
    }

    /// `None` for a field that is mostly empty, which identifies little whatever its name.
    fn distinct_share(&self, field: usize) -> Option<f64> {
        let texts = Vec::from_iter(self.filled_texts(field));
        let is_filled = 2 * texts.len() >= self.one_per_feature().count();
        is_filled.then(|| BTreeSet::from_iter(&texts).len() as f64 / texts.len().max(1) as f64)
    }

    /// Whether the values read like SL-101, and each is another.
    fn holds_codes(&self, field: usize) -> bool {
        let is_code = |text: String| {
            text.len() <= 20
                && text.starts_with(char::is_alphabetic)
                && text.contains(|c: char| c.is_ascii_digit())
                && text.chars().all(|c| c.is_alphanumeric() || "-_/".contains(c))
        };
        !words(&self.fields[field]).iter().any(|word| is_among(word, OTHER_THINGS))
            && self.filled_texts(field).nth(1).is_some()
            && self.filled_texts(field).all(is_code)
            && self.distinct_share(field) == Some(1.0)
    }

    /// The planner's ids as text. They may repeat. A feature without one is known by its row.
    pub fn ids(&mut self) -> Result<Vec<String>> {
        let Some(field) = self.id_field()? else {
            let own = |record: &Record| match self.feature_ids.get(&record.row) {
                Some(id) => id.clone(),
                None if self.feature_ids.is_empty() => record.row.to_string(),
                None => format!("row {}", record.row),
            };
            return Ok(self.records.iter().map(own).collect());
        };
        let (name, flag) = (self.fields[field].clone(), self.source.reading.id_field.flag());
        if self.source.reading.id_field.peek().is_none() {
            self.notes.push(format!("ids are from \"{name}\"; choose another field with {flag}."));
        }
        let filled = Vec::from_iter(self.filled_texts(field));
        if let repeats @ 1.. = filled.len() - BTreeSet::from_iter(filled.iter().map(|id| id.trim())).len()
            && self.source.layer != "demand"
        {
            let effect =
                if self.source.layer == "districts" { "they are numbered" } else { "crews must go by the coordinates" };
            self.notes.push(format!("{repeats} of its ids repeat an earlier one, so {effect}."));
        }
        let texts =
            Vec::from_iter(self.records.iter().map(|record| record.values[field].to_string().trim().to_owned()));
        let is_rounded = |id: &String| id.contains("E+") && id.replace(',', ".").parse::<f64>().is_ok();
        let trouble = format!("an id in \"{name}\" that a spreadsheet has rounded; export that column as text");
        self.warn_of(texts.iter().map(is_rounded), &trouble);
        // Whole numbers that went through a spreadsheet as 449.0.
        let are_floats = texts
            .iter()
            .all(|id| id.is_empty() || id.strip_suffix(".0").is_some_and(|whole| whole.parse::<i64>().is_ok()));
        let id = |(text, record): (String, &Record)| match text {
            text if text.is_empty() => format!("row {}", record.row),
            text if are_floats => text[..text.len() - 2].into(),
            text => text,
        };
        Ok(texts.into_iter().zip(&self.records).map(id).collect())
    }
}
