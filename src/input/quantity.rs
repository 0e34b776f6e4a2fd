//! Numbers, lengths and angles as people type them.

use crate::base::cell::Cell;
pub use crate::project::DecimalMark as Mark;

pub const FOOT_M: f64 = 0.3048;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// Empty, or a word such as N/A.
    Missing,
    Unreadable,
    /// Such as 1,234, where nothing says which mark is the decimal one.
    Ambiguous,
}

pub fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 13] =
        ["", "n/a", "na", "n.a.", "#n/a", "null", "<null>", "none", "nan", "unknown", "-", "–", "?"];
    WORDS.iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

/// The decimal mark that this number proves, if it proves one.
fn proven_mark(text: &str) -> Option<Mark> {
    let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
    let digits = digits.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').next()?;
    let last = digits.rfind(['.', ','])?;
    let (sign, mark, other) =
        if digits[last..].starts_with('.') { ('.', Mark::Point, Mark::Comma) } else { (',', Mark::Comma, Mark::Point) };
    let (before, after) = (&digits[..last], &digits[last + 1..]);
    if before.contains(sign) {
        return Some(other);
    }
    let could_group = after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0');
    (!could_group).then_some(mark)
}

/// The one decimal mark that a column's values prove.
pub fn column_mark<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<Mark> {
    let mut marks =
        cells.filter_map(|cell| if let Cell::Text(text) = cell { proven_mark(&compact(text)) } else { None });
    marks.next().filter(|&first| marks.all(|mark| mark == first))
}

/// Without the spaces and apostrophes that group thousands, and with a plain minus sign.
fn compact(text: &str) -> String {
    let characters: Vec<_> = text.trim().trim_start_matches('\'').chars().collect();
    let groups = |index: usize| {
        let digits_after = characters[index + 1..].iter().take(4).take_while(|c| c.is_ascii_digit()).count();
        " \u{A0}\u{202F}'’".contains(characters[index])
            && index > 0
            && characters[index - 1].is_ascii_digit()
            && digits_after == 3
    };
    let kept = (0..characters.len()).filter(|&index| !groups(index)).map(|index| characters[index]);
    let plain = |c: char| match c {
        '−' | '–' => '-',
        // The full-width forms of East Asian keyboards.
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
        _ => c,
    };
    kept.map(plain).collect()
}

/// `mark` settles values such as 1,234. Without one, a point is a decimal point.
pub fn parse_number(text: &str, mark: Option<Mark>) -> Result<f64, Fault> {
    if is_missing(text) {
        return Err(Fault::Missing);
    }
    let text = compact(text);
    let (decimal, group) = match proven_mark(&text).or(mark) {
        Some(Mark::Comma) => (',', '.'),
        None if text.contains(',') => {
            return Err(parse_number(&text, Some(Mark::Point)).err().unwrap_or(Fault::Ambiguous));
        }
        _ => ('.', ','),
    };
    let whole = text.split(decimal).next().unwrap_or_default();
    let plain = text.replace(group, "").replace(decimal, ".");
    let is_well_grouped =
        whole.split(group).skip(1).all(|digits| digits.len() == 3) && !text[whole.len()..].contains(group);
    plain.parse().ok().filter(|number: &f64| number.is_finite() && is_well_grouped).ok_or(Fault::Unreadable)
}

/// A count or an amount of money; a currency sign is passed over.
pub fn number(cell: &Cell, mark: Option<Mark>) -> Result<f64, Fault> {
    match cell {
        Cell::Text(text) => parse_number(text.trim_matches(|c: char| c.is_whitespace() || "$€£".contains(c)), mark),
        _ => cell.as_f64().ok_or(Fault::Missing),
    }
}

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

/// A coordinate: a number, perhaps with a compass letter, or degrees, minutes and seconds.
pub fn coordinate(cell: &Cell, mark: Option<Mark>) -> Result<f64, Fault> {
    let Cell::Text(text) = cell else { return number(cell, mark) };
    if mark != Some(Mark::Comma)
        && let Some(plain) = text.parse().ok().filter(|number: &f64| number.is_finite())
    {
        return Ok(plain);
    }
    let bare = text.trim_matches(|c: char| c.is_whitespace() || "NSEW".contains(c));
    if is_missing(text) || !(bare.contains(['°', 'º']) || bare.len() < text.trim().len()) {
        return parse_number(text, mark);
    }
    let parts: Vec<_> =
        bare.split(|c: char| c.is_whitespace() || "°º'’′\"″".contains(c)).filter(|part| !part.is_empty()).collect();
    let values = parts
        .iter()
        .map(|part| parse_number(&part.replace(',', "."), Some(Mark::Point)))
        .collect::<Result<Vec<_>, _>>()?;
    if !(1..=3).contains(&values.len()) || values[1..].iter().any(|part| !(0.0..60.0).contains(part)) {
        return Err(Fault::Unreadable);
    }
    let degrees: f64 = values.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part.abs() / per_degree).sum();
    Ok(if values[0].is_sign_negative() || text.contains(['S', 'W']) { -degrees } else { degrees })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_in_either_convention() {
        for (text, value) in [
            ("1.5", 1.5),
            (" 1,5 ", 1.5),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1 234,5", 1234.5),
            ("1,234,567", 1234567.0),
            ("−0,125", -0.125),
            ("1e3", 1000.0),
            ("1'234", 1234.0),
        ] {
            assert_eq!(parse_number(text, None), Ok(value), "{text}");
        }
        assert_eq!(parse_number("1,234", None), Err(Fault::Ambiguous));
        assert_eq!(parse_number("1,234", Some(Mark::Comma)), Ok(1.234));
        assert_eq!(parse_number("1,234", Some(Mark::Point)), Ok(1234.0));
        assert_eq!(parse_number("N/A", None), Err(Fault::Missing));
        for text in ["12 poles", "inf", "1,2,3", "1 2", "5-6"] {
            assert_eq!(parse_number(text, None), Err(Fault::Unreadable), "{text}");
        }
    }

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

    #[test]
    fn damaged_quantities_give_a_fault_or_a_finite_number() {
        crate::testing::fuzz::fuzz(
            &["1 234,5", "$1,234.50", "16' 6\"", "12.13 m", "49°15'36\"N", "-1e3"],
            50.0,
            |bytes| {
                let cell = Cell::from(String::from_utf8_lossy(bytes).as_ref());
                for mark in [None, Some(Mark::Point), Some(Mark::Comma), column_mark([&cell].into_iter())] {
                    assert!(
                        [number(&cell, mark), length_m(&cell, mark, 1.0), coordinate(&cell, mark)]
                            .into_iter()
                            .flatten()
                            .all(f64::is_finite)
                    );
                }
            },
        );
    }

    #[test]
    fn angles_may_have_minutes_and_compass_letters() {
        for (text, value) in [("49°15'36\"N", 49.26), ("123.5 W", -123.5), ("-0°30'", -0.5), ("S 33,25", -33.25)] {
            assert!((coordinate(&text.into(), None).unwrap() - value).abs() < 1e-9, "{text}");
        }
    }
}
