//! Counts and money.

use super::{Fault, Mark, is_missing};
use crate::base::cell::Cell;

const CURRENCY_SIGNS: &str = "$€£¥₹₩₪₫₱₴₺₦฿₽円元";
/// None of them is written with three decimals.
const CURRENCY_WORDS: &str = "eur euro euros usd cad aud nzd gbp chf sek nok dkk isk pln czk huf ron bgn uah try ils jpy \
    cny krw inr idr php thb sgd hkd brl mxn ars clp cop zar kes ngn kr zł zl kč lei rs fr sfr rp r";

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
    let mut marks = cells.filter_map(|cell| {
        if let Cell::Text(text) = cell { proven_mark(&compact(split_currency(text).0)) } else { None }
    });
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
    let groups = Vec::from_iter(whole.split(group).skip(1).map(str::len));
    // India groups by twos above the thousands.
    let is_well_grouped = groups
        .split_last()
        .is_none_or(|(&last, above)| last == 3 && [3, 2].iter().any(|size| above.iter().all(|digits| digits == size)))
        && !text[whole.len()..].contains(group);
    plain.parse().ok().filter(|number: &f64| number.is_finite() && is_well_grouped).ok_or(Fault::Unreadable)
}

/// The amount, and the currency written before or after it.
fn split_currency(text: &str) -> (&str, Option<&str>) {
    let (Some(first), Some(last)) = (text.find(|c: char| c.is_ascii_digit()), text.rfind(|c: char| c.is_ascii_digit()))
    else {
        return (text.trim_matches(|c: char| c.is_whitespace() || CURRENCY_SIGNS.contains(c)), None);
    };
    let is_currency = |word: &str| {
        let word = word.trim_end_matches('.').to_lowercase();
        let country = word.trim_end_matches(|c| CURRENCY_SIGNS.contains(c));
        country.len() < word.len() && country.len() <= 3 && country.chars().all(|c| c.is_ascii_alphabetic())
            || CURRENCY_WORDS.split(' ').any(|known| known == word)
    };
    // A point after a sign begins the number, as in $.50; after a word it ends the word.
    let mut before = text[..first].trim_end_matches('-');
    before = before.strip_suffix('.').filter(|rest| !rest.ends_with(char::is_alphabetic)).unwrap_or(before);
    let after = text[last + 1..].trim();
    let no_cents = [",--", ",-", ".-", ",–", ".–", ":-"].iter().find_map(|dash| after.strip_prefix(dash));
    let after = no_cents.unwrap_or(after).trim();
    match [before.trim(), after] {
        ["", ""] if no_cents.is_some() => (&text[before.len()..=last], Some("")),
        words if words != ["", ""] && words.iter().all(|word| word.is_empty() || is_currency(word)) => {
            (&text[before.len()..=last], words.into_iter().rfind(|word| !word.is_empty()))
        }
        _ => (text, None),
    }
}

pub fn currency_of(cell: &Cell) -> Option<&str> {
    if let Cell::Text(text) = cell { split_currency(text).1 } else { None }
}

/// The mark in a value such as 1.250, which could part decimals or thousands.
pub fn mark_before_three_digits(cell: &Cell) -> Option<Mark> {
    let Cell::Text(text) = cell else { return None };
    let text = compact(split_currency(text).0);
    let written = [('.', Mark::Point), (',', Mark::Comma)].into_iter().find(|(sign, _)| text.contains(*sign))?;
    proven_mark(&text).is_none().then_some(written.1)
}

/// A count or an amount of money. Money has no third decimal, so `1.250 €` is thousands unless `mark` says otherwise.
pub fn number(cell: &Cell, mark: Option<Mark>) -> Result<f64, Fault> {
    let Cell::Text(text) = cell else { return cell.as_f64().ok_or(Fault::Missing) };
    let (amount, currency) = split_currency(text);
    let other = |written| if written == Mark::Point { Mark::Comma } else { Mark::Point };
    parse_number(amount, mark.or_else(|| currency.and_then(|_| mark_before_three_digits(cell)).map(other)))
}

/// Whether this is how statistics offices mark a count that they keep back: `*`, `(X)`, `<5`, -1, -99997.
pub fn is_withheld(cell: &Cell) -> bool {
    if let Ok(value) = number(cell, Some(Mark::Point)) {
        let digits = (-value).to_string().into_bytes();
        return [-1.0, -8.0, -9.0].contains(&value) || value <= -99.0 && value.fract() == 0.0 && digits[0] == digits[1];
    }
    let text = cell.to_string().trim().to_lowercase();
    let bare = text.trim_matches(['(', ')', '[', ']']);
    let is_small =
        bare.strip_prefix(['<', '≤']).is_some_and(|rest| rest.trim_start_matches(['=', ' ']).parse::<u8>().is_ok());
    is_small
        || !bare.is_empty() && bare.chars().all(|c| "*.:…".contains(c))
        || ["x", "c", "d", "f", "n", "s", "np", "na", "suppressed", "confidential", "withheld"].contains(&bare)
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
            ("12,34,567", 1234567.0),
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
    fn money_has_a_currency_and_no_third_decimal() {
        for text in ["1.250 €", "€1,250", "US$ 1,250.00", "1 250 kr", "1.250,- Kč", "Rs. 1,250", "1250 EUR", "1.250,-"]
        {
            assert_eq!(number(&text.into(), None), Ok(1250.0), "{text}");
        }
        assert_eq!((number(&"$.50".into(), None), number(&"$-5".into(), None)), (Ok(0.5), Ok(-5.0)));
        assert_eq!(number(&"1.250 €".into(), Some(Mark::Point)), Ok(1.25));
        for text in ["12 ft", "5k €", "€ 3 a month"] {
            assert_eq!(number(&text.into(), None), Err(Fault::Unreadable), "{text}");
        }
    }

    #[test]
    fn withheld_counts_are_told_from_mistakes() {
        for text in ["*", "(X)", "..", "<5", "x", "-1", "-99997", "-666666666"] {
            assert!(is_withheld(&text.into()), "{text}");
        }
        for text in ["-5", "-120", "many", "9999", "", "<many"] {
            assert!(!is_withheld(&text.into()), "{text}");
        }
    }
}
