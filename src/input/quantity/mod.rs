//! Numbers, lengths, angles and dates as people type them.

mod angle;
mod date;
mod length;
mod number;

pub use angle::{Compass, angle, coordinate};
pub use date::Moment;
pub use length::{Length, length};
pub use number::{column_mark, currency_of, is_withheld, mark_before_three_digits, number, parse_number};

pub use crate::project::DecimalMark as Mark;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// Empty, or a word such as N/A.
    Missing,
    Unreadable,
    /// Such as 1,234, where nothing says which mark is the decimal one.
    Ambiguous,
}

pub fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 19] = [
        "", "n/a", "na", "n.a.", "#n/a", "null", "<null>", "none", "nan", "unknown", "-", "–", "—", "--", "?", "n.d.",
        "k.a.", "tbd", "\\n",
    ];
    WORDS.iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cell::Cell;

    #[test]
    fn damaged_quantities_give_a_fault_or_a_finite_number() {
        let samples = ["1 234,5", "US$1,234.50", "16' 6\"", "12.13 m", "49°15'36\"N", "-1e3", "1.250,- Kč"];
        crate::testing::fuzz::fuzz(&samples, 50.0, |bytes| {
            let cell = Cell::from(String::from_utf8_lossy(bytes).as_ref());
            for mark in [None, Some(Mark::Point), Some(Mark::Comma), column_mark([&cell].into_iter())] {
                let read =
                    [number(&cell, mark), length(&cell, mark).map(|length| length.amount), coordinate(&cell, mark)];
                assert!(read.into_iter().flatten().all(f64::is_finite));
            }
        });
    }
}
