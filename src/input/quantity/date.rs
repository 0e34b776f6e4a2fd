//! Dates and times of day.

use crate::project::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Moment {
    /// Year, month and day.
    date: [u32; 3],
    /// Hour, minute and second.
    time: Option<[u32; 3]>,
}

impl Moment {
    /// A year of two digits comes last, and is from 1950 to 2049. `order` settles dates such as 01/02/2015.
    pub fn parse(text: &str, order: DateOrder) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let time_start = text.find(':').map(|colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let (date, time) = text.split_at(time_start.unwrap_or(text.len()));
        let date = date.strip_suffix('t').unwrap_or(date);
        let parts = Vec::from_iter(date.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty()));
        let named = |part: &str| {
            (1..).zip(MONTHS).find(|(_, month)| part.len() >= 3 && month.starts_with(part)).map(|(number, _)| number)
        };
        let [year, month, day] = match *parts.as_slice() {
            [year, month, day] if year.len() == 4 && named(year).is_none() => [year, month, day],
            [month, day, year] if named(month).is_some() => [year, month, day],
            // Only Americans put the month first, and they do not write points.
            [day, month, year] if named(month).is_some() || order == DateOrder::DayFirst || date.contains('.') => {
                [year, month, day]
            }
            [month, day, year] => [year, month, day],
            _ => return None,
        };
        // With dashes and no month's name, 21-03-15 may as well begin with its year.
        let is_short = year.len() == 2 && (!date.contains('-') || named(month).is_some());
        let year = year.parse().ok().map(|year: u32| if is_short { 1950 + (year + 50) % 100 } else { year })?;
        let date = [year, named(month).or(month.parse().ok())?, day.parse().ok()?];
        let is_sound = (1000..=9999).contains(&date[0]) && (1..=12).contains(&date[1]) && (1..=31).contains(&date[2]);
        is_sound.then_some(Self { date, time: if time.is_empty() { None } else { Some(time_of_day(time)?) } })
    }

    pub fn has_time(self) -> bool {
        self.time.is_some()
    }

    /// As text that sorts in order of time.
    pub fn sortable(self, with_time: bool) -> String {
        let ([year, month, day], [hour, minute, second]) = (self.date, self.time.unwrap_or_default());
        let time = if with_time { format!(" {hour:02}:{minute:02}:{second:02}") } else { String::new() };
        format!("{year}-{month:02}-{day:02}{time}")
    }

    /// From milliseconds since 1970, as Esri counts.
    pub fn from_epoch_ms(milliseconds: i64) -> Option<Self> {
        let is_leap = |year: u32| year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        const SECONDS_FROM_1600_TO_1970: i64 = 135_140 * 86_400;
        let seconds = u64::try_from(milliseconds.div_euclid(1000) + SECONDS_FROM_1600_TO_1970).ok()?;
        let (mut days, second) = (seconds / 86_400, (seconds % 86_400) as u32);
        let mut falls_within = |length: u64| days.checked_sub(length).map(|rest| days = rest).is_none();
        let year = (1600..=9999).find(|&year| falls_within(365 + u64::from(is_leap(year))))?;
        let lengths = [31, 28 + u64::from(is_leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let month = lengths.into_iter().position(falls_within)? as u32 + 1;
        let time = (second > 0).then_some([second / 3600, second / 60 % 60, second % 60]);
        Some(Self { date: [year, month, days as u32 + 1], time })
    }
}

/// Fractions of a second and the time zone are passed over.
fn time_of_day(text: &str) -> Option<[u32; 3]> {
    let clock = text.split(|c: char| !c.is_ascii_digit() && c != ':').next()?;
    let mut parts = clock.split(':').map(str::parse::<u32>);
    let (hour, minute, second) = (parts.next()?.ok()?, parts.next()?.ok()?, parts.next().unwrap_or(Ok(0)).ok()?);
    let half = [("am", 0), ("pm", 12)].into_iter().find(|(half, _)| text.contains(half));
    Some([half.map_or(hour, |(_, start)| hour % 12 + start), minute, second])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_in_their_usual_spellings() {
        let read = |text, order| Moment::parse(text, order).map(|moment| moment.sortable(moment.has_time()));
        for text in ["2015-08-03", "2015/8/3", "3.8.2015", "08/03/2015", "8/3/15", "3-Aug-2015", "August 3, 2015"] {
            assert_eq!(read(text, DateOrder::MonthFirst).as_deref(), Some("2015-08-03"), "{text}");
        }
        for text in ["2015-08-03T13:05:00.000Z", "03/08/2015 1:05 PM", "2015/08/03 13:05:00+02"] {
            assert_eq!(read(text, DateOrder::DayFirst).as_deref(), Some("2015-08-03 13:05:00"), "{text}");
        }
        assert_eq!(
            ["13/13/2015", "21-03-15", "2015", "P-1-2015"].map(|text| read(text, DateOrder::DayFirst)),
            [const { None }; 4]
        );
        let counted = [0, 1_709_210_096_000, -86_400_000].map(|ms| Moment::from_epoch_ms(ms).unwrap().sortable(true));
        assert_eq!(counted, ["1970-01-01 00:00:00", "2024-02-29 12:34:56", "1969-12-31 00:00:00"]);
    }
}
