//! Comparing the saved CSV files with those that the plan's decisions give.

use std::path::Path;

use super::Verdict;
use super::layers::{NOT_A_FIGURE, slack};
use crate::output::{List, UNLIMITED_CURVE, WORK_ORDERS_FILE};
use crate::run::saved::read_list;

/// A crew may add columns, and sort the work orders.
pub fn compare(list: &List, folder: &Path, verdict: &mut Verdict) {
    let Some((header, mut rows)) = read_list(&folder.join(list.file)) else { return };
    let Some(first) = header.iter().position(|name| *name == list.header[0]) else {
        return verdict.warnings.push(format!("{} was not checked, as it has been saved in another form.", list.file));
    };
    rows.retain(|row| row.get(first) != Some(UNLIMITED_CURVE));
    if list.file == WORK_ORDERS_FILE {
        rows.sort_by_key(|row| row.get(first).and_then(|order| order.parse::<u64>().ok()));
    }
    if rows.len() != list.rows.len() {
        return verdict.wrong_figures.push(format!(
            "{}: has {} rows, and the plan {}",
            list.file,
            rows.len(),
            list.rows.len()
        ));
    }
    let own = list.header.len() - list.carried;
    let figures = list.header.iter().enumerate().take(own).filter(|(_, name)| *name != NOT_A_FIGURE);
    for (index, name, place) in
        figures.filter_map(|(index, name)| Some((index, name, header.iter().position(|own| own == name)?)))
    {
        for (said, row) in rows.iter().zip(&list.rows) {
            let (line, said, is) = (
                said.position().map_or(0, |at| at.record() + 1),
                said.get(place).unwrap_or_default(),
                row[index].to_string(),
            );
            if !agree(said, &is, slack(name)) {
                verdict
                    .wrong_figures
                    .push(format!("{}, row {line}: {name} says \"{said}\" but is \"{is}\"", list.file));
            }
        }
    }
}

/// Word by word, and without the apostrophes that keep text from running as a formula.
fn agree(said: &str, is: &str, slack: f64) -> bool {
    let words = |text: &str| {
        Vec::from_iter(
            text.replace('\'', "").split([' ', '°', ',', '\r', '\n']).filter(|word| !word.is_empty()).map(String::from),
        )
    };
    let (said, is) = (words(said), words(is));
    let is_near = |a: &String, b: &String| {
        a.parse::<f64>().ok().zip(b.parse::<f64>().ok()).is_some_and(|(a, b)| (a - b).abs() <= slack)
    };
    said.len() == is.len() && said.iter().zip(&is).all(|(a, b)| a == b || is_near(a, b))
}
