//! Lengths, with or without a unit.

use super::{Fault, Mark, is_missing, parse_number};
use crate::base::cell::Cell;
use crate::input::field_names::is_among;
use crate::project::LengthUnit;

/// Each unit with its length, and its names, of which the options take the first.
const UNITS: [(LengthUnit, f64, &str); 6] = [
    (LengthUnit::Metres, 1.0, "m metre metres meter meters mtr mtrs metros metri mètre mètres м"),
    (LengthUnit::Feet, 0.3048, "ft feet foot ftus usft pieds ' ’ ′"),
    (LengthUnit::Centimetres, 0.01, "cm centimetre centimetres centimeter centimeters"),
    (LengthUnit::Millimetres, 0.001, "mm millimetre millimetres millimeter millimeters"),
    (LengthUnit::Decimetres, 0.1, "dm decimetre decimetres decimeter decimeters"),
    (LengthUnit::Inches, 0.0254, "in inch inches \" ” ″ ''"),
];

impl LengthUnit {
    /// The commonest first.
    pub fn all() -> [Self; 6] {
        UNITS.map(|(unit, ..)| unit)
    }

    /// From a word such as `ft`, `(cm)` or `Metres`.
    pub fn named(word: &str) -> Option<Self> {
        let word = word.to_lowercase();
        let word = word.trim_matches([' ', '.', '-', '(', ')', '[', ']']);
        UNITS.iter().find(|(.., names)| is_among(word, names)).map(|&(unit, ..)| unit)
    }

    pub fn metres(self) -> f64 {
        UNITS.iter().find(|(unit, ..)| *unit == self).map_or(1.0, |&(_, metres, _)| metres)
    }

    pub fn symbol(self) -> &'static str {
        UNITS.iter().find(|(unit, ..)| *unit == self).and_then(|(.., names)| names.split(' ').next()).unwrap_or("m")
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Length {
    pub amount: f64,
    /// `None` for a bare number.
    pub unit: Option<LengthUnit>,
}

impl Length {
    pub fn metres(self, if_bare: LengthUnit) -> f64 {
        self.amount * self.unit.unwrap_or(if_bare).metres()
    }
}

/// From `16 ft`, `16' 6"`, `12.13 m`, or a bare number.
pub fn length(cell: &Cell, mark: Option<Mark>) -> Result<Length, Fault> {
    let bare = |amount| Length { amount, unit: None };
    let Cell::Text(text) = cell else { return cell.as_f64().map(bare).ok_or(Fault::Missing) };
    let is_of_unit = |c: char| c.is_alphabetic() || "'’′\"″”".contains(c);
    let (plain, text) = (parse_number(text, mark), text.trim());
    let Some(unit_start) = text.find(is_of_unit).filter(|_| plain.is_err() && !is_missing(text)) else {
        return plain.map(bare);
    };
    let (amount, rest) = text.split_at(unit_start);
    let (unit, inches) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
    let unit = LengthUnit::named(unit).ok_or(Fault::Unreadable)?;
    let (inches, inch_sign) = inches.split_at(inches.find(is_of_unit).unwrap_or(inches.len()));
    let is_inches = inch_sign.is_empty() || LengthUnit::named(inch_sign) == Some(LengthUnit::Inches);
    let inches = match inches {
        "" => 0.0,
        inches if unit == LengthUnit::Feet && is_inches => parse_number(inches, mark)?,
        _ => return Err(Fault::Unreadable),
    };
    let amount =
        parse_number(amount, mark).map_err(|fault| if fault == Fault::Missing { Fault::Unreadable } else { fault })?;
    Ok(Length { amount: amount + inches / 12.0, unit: Some(unit) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_carry_their_units() {
        let metres =
            |text: &str, unit| length(&text.into(), None).map(|length| (length.metres(unit) * 1e4).round() / 1e4);
        for (text, value) in [
            ("16 ft", 4.8768),
            ("16'", 4.8768),
            ("16' 6\"", 5.0292),
            ("16 FT 6 IN", 5.0292),
            ("16'-6''", 5.0292),
            ("12.13 m", 12.13),
            ("7,5m", 7.5),
            ("8", 8.0),
            ("80 dm", 8.0),
            ("800cm", 8.0),
            ("8 000 mm", 8.0),
            ("240\"", 6.096),
            ("240 inches", 6.096),
        ] {
            assert_eq!(metres(text, LengthUnit::Metres), Ok(value), "{text}");
        }
        assert_eq!(["10", "10 m"].map(|text| metres(text, LengthUnit::Feet)), [Ok(3.048), Ok(10.0)]);
        assert_eq!(metres("N/A", LengthUnit::Metres), Err(Fault::Missing));
        for text in ["tall", "m", "8 m 5", "20 ft 30 ft"] {
            assert_eq!(metres(text, LengthUnit::Metres), Err(Fault::Unreadable), "{text}");
        }
    }
}
