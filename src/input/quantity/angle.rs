//! Coordinates: plain numbers, and degrees, minutes and seconds.

use super::{Fault, Mark, parse_number};
use crate::base::cell::Cell;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compass {
    North,
    South,
    East,
    West,
}

impl Compass {
    /// Never O, which is east in German and west in French.
    pub fn named(word: &str) -> Option<Self> {
        match word.trim().to_lowercase().as_str() {
            "n" | "north" | "norte" | "nord" => Some(Self::North),
            "s" | "south" | "sur" | "sul" | "sud" => Some(Self::South),
            "e" | "east" | "este" | "leste" | "ost" => Some(Self::East),
            "w" | "west" | "oeste" | "ouest" | "ovest" => Some(Self::West),
            _ => None,
        }
    }

    pub fn is_of_latitude(self) -> bool {
        matches!(self, Self::North | Self::South)
    }

    /// A minus sign and a W together still mean west.
    pub fn signed(self, degrees: f64) -> f64 {
        if matches!(self, Self::South | Self::West) { -degrees.abs() } else { degrees }
    }
}

/// A number, perhaps with a compass letter, or degrees, minutes and seconds.
pub fn coordinate(cell: &Cell, mark: Option<Mark>) -> Result<f64, Fault> {
    let Cell::Text(text) = cell else { return cell.as_f64().ok_or(Fault::Missing) };
    angle(text, mark).map(|(value, _)| value)
}

/// The signed value, and the compass point that the text names.
pub fn angle(text: &str, mark: Option<Mark>) -> Result<(f64, Option<Compass>), Fault> {
    if mark != Some(Mark::Comma)
        && let Some(plain) = text.parse().ok().filter(|number: &f64| number.is_finite())
    {
        return Ok((plain, None));
    }
    match parse_number(text, mark) {
        Err(Fault::Unreadable) => sexagesimal(text).ok_or(Fault::Unreadable),
        plain => Ok((plain?, None)),
    }
}

fn sexagesimal(text: &str) -> Option<(f64, Option<Compass>)> {
    const SEPARATORS: &str = "°º˚'’‘′´`\"″”“:-−–_*";
    let text = text.trim().to_lowercase().replace('º', "°");
    let (mut rest, mut parts, mut compass) = (text.as_str(), Vec::new(), None);
    let (mut is_negative, mut awaits_seconds) = (false, false);
    let is_numeral = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    while let Some(next) = rest.chars().next() {
        let run = |is_part: &dyn Fn(char) -> bool| &rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())];
        let token = match next {
            _ if next.is_ascii_digit() => run(&is_numeral),
            _ if next.is_ascii_alphabetic() => run(&|c| c.is_ascii_alphabetic()),
            _ if next.is_whitespace() || SEPARATORS.contains(next) => &rest[..next.len_utf8()],
            _ => return None,
        };
        rest = &rest[token.len()..];
        match token {
            _ if next.is_ascii_digit() => parts.push(token.replace(',', ".").parse::<f64>().ok()?),
            "-" | "−" | "–" if parts.is_empty() => is_negative = true,
            "d" | "deg" | "degrees" if parts.len() == 1 => {}
            "m" | "min" if parts.len() == 2 => awaits_seconds = true,
            "sec" if parts.len() == 3 => awaits_seconds = false,
            _ if next.is_ascii_alphabetic() => {
                // In 33d55m12s the s is seconds, and only a second one is south.
                let after_seconds =
                    token.strip_prefix('s').filter(|rest| awaits_seconds && parts.len() == 3 && rest.len() <= 1);
                awaits_seconds &= after_seconds.is_none();
                let word = after_seconds.unwrap_or(token);
                if !word.is_empty() && compass.replace(Compass::named(word)?).is_some() {
                    return None;
                }
            }
            _ => {}
        }
    }
    let (_, leading) = parts.split_last().filter(|_| parts.len() <= 3)?;
    let is_sound = leading.iter().all(|part| part.fract() == 0.0 && *part <= 360.0)
        // Seconds are often rounded up to 60.
        && parts[1..].iter().all(|part| *part <= 60.0);
    let degrees: f64 = parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
    let degrees = if is_negative { -degrees } else { degrees };
    (is_sound && degrees.is_finite()).then(|| (compass.map_or(degrees, |compass| compass.signed(degrees)), compass))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_are_read_in_their_usual_spellings() {
        let north =
            ["49°15'36\"N", "49 15 36", "49:15:36.0", "49-15-36 n", "49d15m36s", "N49°15,6′", "49 deg 15' 36\" N"];
        let south = ["-49 15 36", "49d15m36sS", "49 15 36 s", "S 49,26", "49.26° South", "49S15'36''", "-49.26 W"];
        for (texts, value) in [(north, 49.26), (south, -49.26)] {
            for text in texts {
                assert!((coordinate(&text.into(), None).unwrap() - value).abs() < 1e-9, "{text}");
            }
        }
        assert_eq!(coordinate(&"-0°30'".into(), None), Ok(-0.5));
        for text in ["49 75 00", "49.5 15", "2021-03-04", "49 N 15 W", "3°42' O", "12 Main St", "1 2 3 4"] {
            assert_eq!(coordinate(&text.into(), None), Err(Fault::Unreadable), "{text}");
        }
    }
}
