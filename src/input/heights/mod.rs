//! The heights of poles, masts and buildings: which field holds them, in what unit, and counted from what.

mod column;
mod elevation;
mod names;

use column::Column;

use super::quantity::{Fault, length};
use super::sheet::Sheet;
use crate::base::error::Result;
use crate::base::statistics::share;
use crate::project::LengthUnit;

/// In place of a field's name, it says that the file has no heights to use.
pub const NO_FIELD: &str = "none";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Pole,
    /// An antenna that may be on a roof, where a plain "height" could be the building's.
    Mast,
    Building,
}

impl Subject {
    /// Outside these, a height is pointed out.
    fn plausible_m(self) -> (f64, f64) {
        if self == Self::Building { (1.5, 350.0) } else { (1.0, 20.0) }
    }

    /// Above this, it is not planned with.
    fn most_m(self) -> f64 {
        match self {
            Self::Pole => 60.0,
            Self::Mast => 350.0,
            Self::Building => 850.0,
        }
    }
}

pub struct Heights {
    /// For each record; `None` where it has none that can be used.
    pub metres: Vec<Option<f64>>,
    /// For each record, whether its top lies below the ground.
    pub is_sunken: Vec<bool>,
    /// The planner has said that they count from the ground or the sea, and so not from a roof.
    pub ignore_roofs: bool,
    unit: LengthUnit,
    /// What was taken from each value, where those were elevations.
    ground_m: Option<Vec<Option<f64>>>,
}

impl Heights {
    /// `known_ground_m` and `storeys` are by record, and empty where there are none.
    pub fn read(
        sheet: &mut Sheet,
        subject: Subject,
        known_ground_m: &[Option<f64>],
        storeys: &[Option<f64>],
    ) -> Result<Self> {
        let count = sheet.records.len();
        let mut heights = Self {
            metres: vec![None; count],
            is_sunken: vec![false; count],
            ignore_roofs: false,
            unit: LengthUnit::Metres,
            ground_m: None,
        };
        let Some(field) = find_field(sheet, subject)? else { return Ok(heights) };
        let column = Column::read(sheet, field);
        if sheet.source.reads_as_first_release {
            heights.metres = column.metres(column.stated_unit.unwrap_or(LengthUnit::Metres));
            heights
                .metres
                .iter_mut()
                .for_each(|height| *height = height.filter(|&metres| metres > 0.0 && metres <= 1000.0));
            return Ok(heights);
        }
        if let Some(index) = column.lengths.iter().position(|length| *length == Err(Fault::Ambiguous)) {
            return Err(sheet.ask_for_mark(&sheet.records[index], field));
        }
        match elevation::stated_ground(sheet, &column, known_ground_m)? {
            Some((unit, ground_m)) => (heights.unit, heights.ground_m) = (unit, Some(ground_m)),
            None => {
                elevation::question(sheet, &column, subject, known_ground_m)?;
                heights.unit = column.settle_unit(sheet, subject, storeys)?;
            }
        }
        heights.ignore_roofs = heights.ground_m.is_some() || sheet.source.reading.height_from.peek().is_some();
        heights.take(sheet, &column, subject);
        Ok(heights)
    }

    /// Another field of the same features, such as their base, which is measured as their heights are.
    pub fn alike(&self, sheet: &Sheet, field: usize) -> Vec<Option<f64>> {
        let column = Column::read(sheet, field);
        self.above_ground(column.metres(column.stated_unit.unwrap_or(self.unit)))
    }

    /// The level that the record's height counts from, if that was worked out from an elevation and this level.
    pub fn ground_of(&self, index: usize, known_ground_m: Option<f64>) -> Option<f64> {
        known_ground_m.filter(|_| self.ground_m.as_ref().is_some_and(|levels| levels[index] == known_ground_m))
    }

    /// Zero stands for no value, as databases write it.
    fn above_ground(&self, values_m: Vec<Option<f64>>) -> Vec<Option<f64>> {
        let ground_m = |index: usize| self.ground_m.as_ref().map_or(Some(0.0), |levels| levels[index]);
        let height =
            |(index, value): (usize, Option<f64>)| Some(value.filter(|&metres| metres != 0.0)? - ground_m(index)?);
        values_m.into_iter().enumerate().map(height).collect()
    }

    /// Keeps the values that can be heights, and speaks of the rest.
    fn take(&mut self, sheet: &mut Sheet, column: &Column, subject: Subject) {
        let (name, flag) = (sheet.fields[column.field].clone(), sheet.source.reading.height_unit.flag());
        // From the ground, an antenna may be as high as any roof.
        let subject = if self.ignore_roofs && subject == Subject::Pole && self.ground_m.is_none() {
            Subject::Mast
        } else {
            subject
        };
        let ((low, high), most) = (subject.plausible_m(), subject.most_m());
        let values_m = self.above_ground(column.metres(self.unit));
        // -1, -99 and -9999 stand for no value.
        let is_marker = |index: usize| column.lengths[index].is_ok_and(|l| l.amount == -1.0 || l.amount <= -99.0);
        self.is_sunken = (0..values_m.len()).map(|i| values_m[i].is_some_and(|m| m <= 0.0) && !is_marker(i)).collect();
        self.metres = values_m.iter().map(|value| value.filter(|&metres| metres > 0.0 && metres <= most)).collect();
        let is_wrong = Vec::from_iter((0..values_m.len()).map(|index| {
            column.lengths[index] == Err(Fault::Unreadable)
                || values_m[index].is_some_and(|metres| metres > most)
                || self.is_sunken[index] && subject != Subject::Building
        }));
        let trouble = format!("something in \"{name}\" that is no height of up to {most} m; the default is used");
        sheet.warn_of(is_wrong.iter().copied(), &trouble);
        let high = if self.ignore_roofs && subject == Subject::Mast { most } else { high };
        let hint =
            if column.stated_unit.is_none() { format!("; if these are feet, add {flag} ft") } else { String::new() };
        sheet.warn_of(
            self.metres.iter().map(|height| height.is_some_and(|metres| !(low..=high).contains(&metres))),
            &format!("an implausible height in \"{name}\", outside {low} to {high} m{hint}"),
        );
        let reading = sheet.source.reading.clone();
        if reading.height_field.peek().is_none() || column.stated_unit.is_none() && self.unit != LengthUnit::Metres {
            let is_bare = column.lengths.iter().flatten().any(|length| length.unit.is_none());
            let unit = if is_bare { format!(", in {}", self.unit.symbol()) } else { String::new() };
            sheet.notes.push(format!(
                "heights are from \"{name}\"{unit}; choose another field with {}.",
                reading.height_field.flag()
            ));
        }
        // A building without one has its storeys or the surface model to fall back on.
        if subject != Subject::Building {
            let is_missing = self.metres.iter().zip(is_wrong).map(|(height, is_wrong)| height.is_none() && !is_wrong);
            let note = sheet.count_of(is_missing, &format!("no height in \"{name}\"; the default is used"));
            sheet.notes.extend(note);
        }
    }
}

/// The field named, or else the one whose name and values tell.
fn find_field(sheet: &mut Sheet, subject: Subject) -> Result<Option<usize>> {
    let setting = sheet.source.reading.height_field.clone();
    match setting.get() {
        Some(name) if name.eq_ignore_ascii_case(NO_FIELD) && sheet.find_field(&name).is_none() => return Ok(None),
        Some(_) => return sheet.field_of(&setting),
        None if sheet.source.reads_as_first_release => {
            let names = ["height_m", "height", "height_ft", "building:height", "hauteur"];
            return Ok(names.iter().find_map(|name| sheet.find_field(name)).filter(|_| subject == Subject::Building));
        }
        None => {}
    }
    let values = |field: usize| {
        let mark = sheet.mark_of(field);
        let lengths = sheet.records.iter().map(move |record| length(&record.values[field], mark));
        lengths.filter(|length| length.map_or_else(|fault| fault != Fault::Missing, |length| length.amount != 0.0))
    };
    let fields = || (0..sheet.fields.len()).map(|field| (field, &sheet.fields[field]));
    let holds_lengths =
        |field| share(values(field).map(|length| length != Err(Fault::Unreadable))).is_some_and(|share| share >= 0.5);
    let ranked = fields().filter_map(|(field, name)| Some((names::rank(name, subject)?, field)));
    let usable = Vec::from_iter(
        ranked.filter(|&(_, field)| holds_lengths(field)).map(|(rank, field)| (values(field).count(), rank, field)),
    );
    // A better name does not make up for being mostly empty.
    let fullest = usable.iter().map(|&(count, ..)| count).max().unwrap_or(0);
    let best = usable.iter().filter(|(count, ..)| 2 * count >= fullest).map(|&(_, rank, field)| (rank, field)).min();
    let is_passed_over = |&(field, name): &(usize, &String)| {
        (names::mentions_height(name) || names::rank(name, subject).is_some()) && values(field).next().is_some()
    };
    if let Some((_, name)) = fields().filter(|_| best.is_none()).find(is_passed_over) {
        let what = match subject {
            Subject::Pole => "the antennas' heights",
            Subject::Mast => "the antennas' heights, above the roof if they are on one",
            Subject::Building => "the buildings' heights",
        };
        sheet.notes.push(format!("\"{name}\" is not used; if it holds {what}, name it with {}.", setting.flag()));
    }
    Ok(best.map(|(_, field)| field))
}
