//! Lengths, with or without a unit.

use super::{Fault, Mark, is_missing, number, parse_number};
use crate::base::cell::Cell;

pub const FOOT_M: f64 = 0.3048;

/// In metres, from `16 ft`, `16' 6"`, `12.13 m`, or a bare number of units that are `unit_m` long.
pub fn length_m(cell: &Cell, mark: Option<Mark>, unit_m: f64) -> Result<f64, Fault> {
    let Cell::Text(text) = cell else { return Ok(number(cell, mark)? * unit_m) };
    let text = text.trim().to_lowercase();
    let Some(unit_start) =
        text.find(|c: char| c.is_alphabetic() || "'’′\"″".contains(c)).filter(|_| !is_missing(&text))
    else {
        return Ok(parse_number(&text, mark)? * unit_m);
    };
    let (amount, rest) = text.split_at(unit_start);
    let (unit, inches) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
    let unit_m = match unit.trim_end_matches([' ', '.', '-']) {
        "m" | "meter" | "meters" | "metre" | "metres" => 1.0,
        "cm" => 0.01,
        "ft" | "feet" | "foot" | "'" | "’" | "′" => FOOT_M,
        _ => return Err(Fault::Unreadable),
    };
    let inches = match inches.trim_end_matches(|c: char| " \"″”'inches.".contains(c)) {
        "" => 0.0,
        inches if unit_m == FOOT_M => parse_number(inches, mark)?,
        _ => return Err(Fault::Unreadable),
    };
    Ok(parse_number(amount, mark).map_err(|fault| if fault == Fault::Missing { Fault::Unreadable } else { fault })?
        * unit_m
        + inches * FOOT_M / 12.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_carry_their_units() {
        let metres =
            |text: &str, unit_m| length_m(&text.into(), None, unit_m).map(|metres| (metres * 1e4).round() / 1e4);
        for (text, value) in
            [("16 ft", 4.8768), ("16'", 4.8768), ("16' 6\"", 5.0292), ("12.13 m", 12.13), ("7,5m", 7.5), ("8", 8.0)]
        {
            assert_eq!(metres(text, 1.0), Ok(value), "{text}");
        }
        assert_eq!((metres("10", FOOT_M), metres("10 m", FOOT_M)), (Ok(3.048), Ok(10.0)));
        assert_eq!(
            (metres("N/A", 1.0), metres("tall", 1.0), metres("m", 1.0)),
            (Err(Fault::Missing), Err(Fault::Unreadable), Err(Fault::Unreadable))
        );
    }
}
