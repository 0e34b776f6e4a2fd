//! Dates in a filter. They are rewritten, in the filter and in the fields, as text that sorts in order of time.

use std::collections::BTreeMap;

use crate::base::statistics::share;
use crate::input::quantity::{Moment, is_missing};
use crate::input::sheet::Sheet;
use crate::project::DateOrder;

const ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];

/// One way to read the filter.
#[derive(Default, PartialEq)]
pub struct Reading {
    pub filter: String,
    /// For each field of dates, a value for each record.
    pub dates: BTreeMap<usize, Vec<Option<String>>>,
}

/// The ways that the file leaves open: one or two.
pub fn readings(sheet: &mut Sheet, filter: &str, mentioned: &[usize]) -> Vec<Reading> {
    // Every second piece is a quoted value.
    let pieces = || filter.split('\'').zip([false, true].into_iter().cycle());
    let any_way = |text: &str| ORDERS.into_iter().find_map(|order| Moment::parse(text, order));
    let named = Vec::from_iter(pieces().filter(|(_, is_value)| *is_value).filter_map(|(text, _)| any_way(text)));
    let code = String::from_iter(pieces().filter(|(_, is_value)| !is_value).map(|(text, _)| text.to_lowercase()));
    let compares = code.replace("<>", "").contains(['<', '>']) || code.contains("between");

    // Only beside a date is 20210315 one.
    let spaced =
        |text: String| match text.len() == 8 && !named.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
            true => format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]),
            false => text,
        };
    let texts = |field: usize| sheet.records.iter().map(move |record| spaced(record.values[field].to_string()));
    let share_read = |field, order| {
        share(texts(field).filter(|text| !is_missing(text)).map(|text| Moment::parse(&text, order).is_some()))
    };
    let mut fields = Vec::from_iter(
        mentioned.iter().map(|&field| (field, ORDERS.map(|order| share_read(field, order).unwrap_or(0.0)))),
    );
    fields.retain(|(_, shares)| shares[0].max(shares[1]) > 0.5);
    if fields.is_empty() || code.contains("like") || named.is_empty() && !compares {
        if compares && (!fields.is_empty() || pieces().any(|(text, is_value)| is_value && is_like_a_date(text))) {
            sheet.warnings.push(
                "the dates in its filter are compared as text, which is right only if all are written as 2015-01-31."
                    .into(),
            );
        }
        return vec![Reading { filter: filter.into(), ..Reading::default() }];
    }

    let with_time = named.iter().any(|moment| moment.has_time());
    let reading = |order: DateOrder| {
        // A date that can be read in only one way is read in that way.
        let sortable = |text: &str| Some(Moment::parse(text, order).or_else(|| any_way(text))?.sortable(with_time));
        let piece = |(text, is_value): (&str, bool)| sortable(text).filter(|_| is_value).unwrap_or(text.into());
        let column = |&(field, _): &(usize, _)| (field, texts(field).map(|text| sortable(&text)).collect());
        Reading { filter: Vec::from_iter(pieces().map(piece)).join("'"), dates: fields.iter().map(column).collect() }
    };
    let [day_first, month_first] = [0, 1].map(|order| fields.iter().map(|(_, shares)| shares[order]).sum::<f64>());
    let shown = (day_first != month_first).then(|| ORDERS[usize::from(month_first > day_first)]);
    let mut readings = Vec::from_iter(
        sheet
            .source
            .reading
            .date_order
            .get()
            .or(shown)
            .map_or(ORDERS.into(), |order| vec![order])
            .into_iter()
            .map(reading),
    );
    readings.dedup();
    for (&field, dates) in &readings[0].dates {
        let is_lost = sheet
            .records
            .iter()
            .zip(dates)
            .map(|(record, date)| date.is_none() && !is_missing(&record.values[field].to_string()));
        let warning = sheet.count_of(
            is_lost,
            &format!("something other than a date in \"{}\"; the filter takes it as empty", sheet.fields[field]),
        );
        sheet.warnings.extend(warning);
    }
    readings
}

fn is_like_a_date(text: &str) -> bool {
    text.split(['-', '/', '.', ' ']).count() >= 3 && text.chars().filter(char::is_ascii_digit).count() >= 3
}
