//! A field of lengths, and the unit of those that are bare numbers.

use super::{Subject, names};
use crate::base::error::{Error, Result};
use crate::base::statistics::median;
use crate::input::quantity::{Fault, Length, length};
use crate::input::sheet::{Record, Sheet};
use crate::project::LengthUnit;

/// What a storey measures, in metres. In feet it is well above this.
const STOREY_M: std::ops::Range<f64> = 2.0..6.5;

pub struct Column {
    pub field: usize,
    /// One for each record.
    pub lengths: Vec<std::result::Result<Length, Fault>>,
    /// What the planner or the file says that bare numbers are in.
    pub stated_unit: Option<LengthUnit>,
}

impl Column {
    pub fn read(sheet: &Sheet, field: usize) -> Self {
        let (mark, named) = (sheet.mark_of(field), sheet.source.reading.height_unit.get());
        let unit_in = |record: &Record, field: usize| LengthUnit::named(&record.values[field].to_string());
        let holds_units = |&other: &usize| {
            names::is_of_units(&sheet.fields[other])
                && sheet.records.iter().any(|record| unit_in(record, other).is_some())
        };
        let may_look = named.is_none() && !sheet.source.reads_as_first_release;
        // Where there are several, each follows its own height.
        let unit_field = (field..sheet.fields.len()).chain(0..field).filter(|_| may_look).find(holds_units);
        let in_name = names::unit_in(&sheet.fields[field]).or(sheet.units.get(&field).copied());
        let read = |record: &Record| {
            let of_row = || unit_in(record, unit_field.filter(|_| in_name.is_none())?);
            length(&record.values[field], mark).map(|length| Length { unit: length.unit.or_else(of_row), ..length })
        };
        let lengths = Vec::from_iter(sheet.records.iter().map(read));
        let given = || lengths.iter().flatten();
        let of_most = LengthUnit::all()
            .into_iter()
            .find(|&unit| may_look && 2 * given().filter(|length| length.unit == Some(unit)).count() > given().count());
        Self { field, stated_unit: named.or(in_name).or(of_most), lengths }
    }

    pub fn metres(&self, if_bare: LengthUnit) -> Vec<Option<f64>> {
        self.lengths.iter().map(|length| Some(length.ok()?.metres(if_bare))).collect()
    }

    fn bare(&self) -> impl Iterator<Item = Option<f64>> {
        let amount = |length: Length| Some(length.amount).filter(|&amount| length.unit.is_none() && amount > 0.0);
        self.lengths.iter().map(move |length| amount(length.ok()?))
    }

    /// The unit of bare heights above the ground. Metres are assumed only where nothing speaks against them.
    pub fn settle_unit(&self, sheet: &Sheet, subject: Subject, storeys: &[Option<f64>]) -> Result<LengthUnit> {
        let (None, Some(usual)) = (self.stated_unit, median(self.bare().flatten())) else {
            return Ok(self.stated_unit.unwrap_or(LengthUnit::Metres));
        };
        let per_storey = median(self.bare().zip(storeys).filter_map(|(height, storeys)| Some(height? / (*storeys)?)));
        let fits = |unit: LengthUnit| match per_storey {
            Some(per_storey) => STOREY_M.contains(&(per_storey * unit.metres())),
            None => (subject.plausible_m().0..=subject.plausible_m().1).contains(&(usual * unit.metres())),
        };
        let (metres, feet) = (LengthUnit::Metres, LengthUnit::Feet);
        // A planner who names the field may have masts; odd values are then only pointed out.
        let is_named = sheet.source.reading.height_field.peek().is_some();
        let is_possible = usual <= subject.most_m() && (is_named || subject != Subject::Pole);
        match (sheet.is_in_feet, fits(metres), fits(feet)) {
            (true, false, true) => Ok(feet),
            (true, true, false) if per_storey.is_some() => Ok(metres),
            (true, ..) => Err(self.ask(sheet, "could be metres, or feet as its coordinates are", &[feet, metres])),
            (false, false, true) if per_storey.is_some() => {
                Err(self.ask(sheet, "are too great for the storeys to be metres", &[feet, metres]))
            }
            (false, ..) if is_possible || usual <= subject.plausible_m().1 => Ok(metres),
            _ => {
                let mut units = Vec::from_iter(LengthUnit::all().into_iter().filter(|&unit| fits(unit)));
                units.extend((usual <= subject.most_m() || units.is_empty()).then_some(metres));
                Err(self.ask(sheet, &format!("are about {usual}, which is too high for metres"), &units))
            }
        }
    }

    pub fn ask(&self, sheet: &Sheet, doubt: &str, units: &[LengthUnit]) -> Error {
        let reading = &sheet.source.reading;
        let options =
            Vec::from_iter(units.iter().map(|unit| format!("{} {}", reading.height_unit.flag(), unit.symbol())));
        sheet.source.error(
            format!("the heights in \"{}\" {doubt}", sheet.fields[self.field]),
            format!(
                "add {}. If they count from the sea, add {} sea; to do without them, {} none.",
                options.join(" or "),
                reading.height_from.flag(),
                reading.height_field.flag()
            ),
        )
    }
}
