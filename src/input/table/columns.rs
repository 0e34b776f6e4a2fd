//! Choosing the columns that hold positions: by name, confirmed by their values.

use geo::Coord;

use super::Row;
use super::layout::{Axis, Layout, Order, Packing};
use super::named_crs::{self, Surroundings};
use super::names::{self, Candidate};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::{grouped, listed};
use crate::gis::crs;
use crate::input::field_names::words;
use crate::input::precision::{self, USELESS_DEG};
use crate::input::quantity::{Compass, Mark, angle, column_mark, coordinate};
use crate::input::shape::Shape;
use crate::input::sheet::Sheet;
use crate::project::Setting;

const SAMPLE_ROWS: usize = 200;
/// About 10 m: two copies of a position agree within this, and a grid is better than degrees this coarse.
const NEAR_DEG: f64 = 1e-4;

#[derive(Clone)]
pub struct Columns {
    layout: Layout,
    mark: Option<Mark>,
    is_plain: bool,
    /// What they make of a sample of the rows.
    sample: Vec<Option<Shape>>,
}

fn sample(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().step_by(rows.len().div_ceil(SAMPLE_ROWS))
}

/// Keeps only the minutes that follow whole degrees, and adds a column of compass letters that stands beside them.
fn confirmed(mut axis: Axis, is_latitude: bool, rows: &[Row]) -> Axis {
    let filled =
        |column: usize| sample(rows).filter_map(move |row| row.cells.get(column)).filter(|cell| !cell.is_null());
    let value = |cell: &Cell| coordinate(&cell.to_string().replace(',', ".").into(), None);
    if filled(axis.column).any(|cell| value(cell).is_ok_and(|degrees| degrees.fract() != 0.0 || degrees.abs() > 360.0))
    {
        (axis.minutes, axis.seconds) = (None, None);
    }
    let holds_letters = |&column: &usize| {
        let letters = || filled(column).map(|cell| Compass::named(&cell.to_string()));
        letters().next().is_some()
            && letters().all(|compass| compass.is_some_and(|it| it.is_of_latitude() == is_latitude))
    };
    // Beside signed values, the letters are something else, such as the side of the street.
    let is_unsigned = filled(axis.column).all(|cell| !cell.to_string().starts_with(['-', '−']));
    let beside = [axis.seconds.or(axis.minutes).unwrap_or(axis.column) + 1, axis.column.wrapping_sub(1)];
    Axis { hemisphere_column: beside.into_iter().filter(|_| is_unsigned).find(holds_letters), ..axis }
}

/// Whether the axis takes its minutes from a column with a bare name, such as `m`, while the other axis has none.
/// A table writes both coordinates in one notation, so that column holds something else.
fn has_stray_minutes(axis: Axis, other: Axis, sheet: &Sheet) -> bool {
    other.minutes.is_none() && axis.minutes.is_some_and(|column| words(&sheet.fields[column]).len() == 1)
}

/// As in 0710657.6W and 422230.9N: each has its compass letter, and a longitude has one digit more.
fn packing_shown(columns: [usize; 2], rows: &[Row]) -> Option<Packing> {
    let fits = |&(packing, digits): &(Packing, [usize; 2])| {
        let is_packed = |(cell, digits): (&Cell, usize)| {
            let text = cell.to_string();
            let whole = text
                .trim_start_matches(char::is_alphabetic)
                .trim_start()
                .chars()
                .take_while(char::is_ascii_digit)
                .count();
            cell.is_null()
                || whole == digits
                    && angle(&text, None)
                        .is_ok_and(|(value, compass)| compass.is_some() && packing.degrees(value).is_some())
        };
        sample(rows).all(|row| columns.map(|column| &row.cells[column]).into_iter().zip(digits).all(is_packed))
    };
    [(Packing::Seconds, [7, 6]), (Packing::Minutes, [5, 4])].into_iter().find(fits).map(|(packing, _)| packing)
}

impl Columns {
    fn new(Candidate { mut layout, is_plain }: Candidate, sheet: &Sheet, rows: &[Row]) -> Self {
        let mut mark = None;
        if let Layout::Pair { x, y } = &mut layout {
            (*x, *y) = (confirmed(*x, false, rows), confirmed(*y, true, rows));
            for (axis, other, is_latitude) in [(*x, *y, false), (*y, *x, true)] {
                if has_stray_minutes(axis, other, sheet) {
                    let in_degrees = confirmed(Axis { minutes: None, seconds: None, ..axis }, is_latitude, rows);
                    *(if is_latitude { &mut *y } else { &mut *x }) = in_degrees;
                }
            }
            let packing = packing_shown([x.column, y.column], rows);
            for axis in [&mut *x, &mut *y] {
                axis.packing = axis.packing.or(packing);
                axis.hemisphere_column =
                    axis.hemisphere_column.filter(|&column| names::may_hold_hemispheres(&sheet.fields[column]));
            }
            let cells = || rows.iter().flat_map(|row| [&row.cells[x.column], &row.cells[y.column]]);
            // No city lies within a kilometre of a grid's origin, so 49,273 is degrees and not thousands.
            let all_commas = cells().all(|cell| !cell.to_string().contains('.')).then_some(Mark::Comma);
            mark = (sheet.named_mark(cells()).or_else(|| column_mark(cells())))
                .or(all_commas.filter(|_| cells().any(|cell| cell.to_string().contains(','))));
        }
        Self { layout, mark, is_plain, sample: sample(rows).map(|row| layout.shape(&row.cells, mark).ok()).collect() }
    }

    pub fn shape(&self, cells: &[Cell]) -> std::result::Result<Shape, String> {
        self.layout.shape(cells, self.mark)
    }

    fn positions(&self) -> impl Iterator<Item = Coord> + Clone {
        self.sample.iter().flatten().map(|shape| shape.points[0]).filter(|at| at.x != 0.0 || at.y != 0.0)
    }

    /// In either order: a swap is put right later, for all formats alike.
    fn holds_degrees(&self) -> bool {
        let in_range = |at: &Coord| at.x.abs().max(at.y.abs()) <= 360.0 && at.x.abs().min(at.y.abs()) <= 90.0;
        2 * self.positions().filter(in_range).count() > self.positions().count()
    }

    fn holds_shapes(&self) -> bool {
        self.sample.iter().flatten().any(|shape| shape.outline.is_some() || !shape.lines.is_empty())
    }

    fn step_deg(&self) -> f64 {
        if self.holds_degrees() { precision::step_deg(self.positions()) } else { 0.0 }
    }

    /// Two copies of one position need no choosing between, though one is rounded.
    fn agrees_with(&self, other: &Self) -> bool {
        let rounding = self.step_deg().max(other.step_deg()).min(0.01);
        let slack = if self.holds_degrees() { NEAR_DEG.max(1.5 * rounding) } else { 1.5 };
        let is_near = |a: Coord, b: Coord| (a.x - b.x).hypot(a.y - b.y) < slack;
        let mut pairs = self.sample.iter().zip(&other.sample).filter_map(|(a, b)| a.as_ref().zip(b.as_ref()));
        self.holds_shapes() || other.holds_shapes() || pairs.all(|(a, b)| is_near(a.points[0], b.points[0]))
    }

    fn names(&self, sheet: &Sheet) -> String {
        let name = |axis: Axis, way: &str| {
            let way = match axis.hemisphere {
                Some(Compass::West) => "west",
                Some(Compass::South) => "south",
                _ => way,
            };
            format!("\"{}\" ({way})", sheet.fields[axis.column])
        };
        match self.layout {
            Layout::Pair { x, y } => format!("{} and {}", name(x, "east"), name(y, "north")),
            Layout::Whole { column, .. } => format!("\"{}\"", sheet.fields[column]),
        }
    }

    /// The same column the other way round, where its header leaves that open.
    fn turned(&self, sheet: &Sheet, rows: &[Row]) -> Vec<Self> {
        let Layout::Whole { column, order: None } = self.layout else { return Vec::new() };
        let layouts = [Order::EastFirst, Order::NorthFirst].map(|order| Layout::Whole { column, order: Some(order) });
        layouts.map(|layout| Self::new(Candidate { layout, is_plain: self.is_plain }, sheet, rows)).into()
    }
}

fn named_layout(sheet: &Sheet) -> Result<Option<Layout>> {
    let (reading, fields) = (&sheet.source.reading, &sheet.fields);
    if let Some(column) = sheet.field_of(&reading.wkt_field)? {
        return Ok(Some(Layout::Whole { column, order: names::order_in(&fields[column]) }));
    }
    match (sheet.field_of(&reading.x_field)?, sheet.field_of(&reading.y_field)?) {
        (Some(x), Some(y)) => {
            Ok(Some(Layout::Pair { x: names::axis(fields, x, false), y: names::axis(fields, y, true) }))
        }
        (None, None) => Ok(None),
        _ => Err(sheet.source.error("only one coordinate column is named", name_them(sheet))),
    }
}

pub fn name_them(sheet: &Sheet) -> String {
    let reading = &sheet.source.reading;
    let [x, y, wkt] = [&reading.x_field, &reading.y_field, &reading.wkt_field].map(Setting::flag);
    format!("name the columns with {x} and {y}, or with {wkt}.")
}

/// The layouts that give most rows a position.
fn find(sheet: &Sheet, rows: &[Row]) -> Result<Vec<Columns>> {
    let named = named_layout(sheet)?.map(|layout| vec![Candidate { layout, is_plain: true }]);
    let candidates = named.clone().unwrap_or_else(|| names::candidates(&sheet.fields));
    let mut found = Vec::from_iter(candidates.iter().map(|&candidate| Columns::new(candidate, sheet, rows)));
    if named.is_none() && found.iter().all(|columns| columns.positions().next().is_none()) {
        // Whatever its name, a column of geometries or of pairs of fine degrees can be nothing else.
        let whole = |column| Candidate { layout: Layout::Whole { column, order: None }, is_plain: false };
        let all = (0..sheet.fields.len()).map(|column| Columns::new(whole(column), sheet, rows));
        found.extend(all.filter(|it| 2 * it.positions().count() > it.sample.len() && it.step_deg() < USELESS_DEG));
    }
    let fullest = found.iter().map(|columns| columns.positions().count()).max().unwrap_or(0);
    if fullest == 0 {
        let cause = match found.first() {
            Some(first) => {
                let example = first.shape(&rows[0].cells).err().unwrap_or("it lies at 0, 0".into());
                format!("{} hold no coordinates (row {}: {example})", first.names(sheet), rows[0].number)
            }
            None => format!("no coordinate columns were found among {}", listed(&sheet.fields)),
        };
        let remedy =
            if named.is_some() { "correct the values, or name other columns.".into() } else { name_them(sheet) };
        return Err(sheet.source.error(cause, remedy));
    }
    found.retain(|columns| 2 * columns.positions().count() > fullest);
    Ok(found)
}

/// The likeliest of those that hold degrees, or of those that do not; or else a finer copy of it.
fn best<'c>(found: &'c [Columns], is_degrees: bool, sheet: &Sheet, rows: &[Row]) -> Result<Option<&'c Columns>> {
    let alike = || found.iter().filter(|columns| columns.holds_degrees() == is_degrees);
    // A cell with two bare numbers does not say which is which, so any other layout is surer.
    let merit = |columns: &Columns| {
        let is_open = columns.turned(sheet, rows).iter().any(|turned| !turned.positions().eq(columns.positions()));
        (columns.is_plain, !is_open)
    };
    let most = alike().map(merit).max();
    let likeliest = Vec::from_iter(alike().filter(|columns| Some(merit(columns)) == most));
    let Some(&first) = likeliest.first() else { return Ok(None) };
    if let Some(rival) = likeliest.iter().find(|rival| !first.agrees_with(rival)) {
        let cause = format!("positions could be in {}, or in {}", first.names(sheet), rival.names(sheet));
        return Err(sheet.source.error(cause, name_them(sheet)));
    }
    if sheet.source.reads_as_first_release {
        return Ok(Some(first));
    }
    let wants_shapes = !sheet.source.holds_poles();
    let is_as_full = |other: &&Columns| other.positions().count() >= first.positions().count();
    let copies = alike()
        .filter(is_as_full)
        .filter(|other| first.agrees_with(other) && (other.is_plain || !other.holds_shapes() && !first.holds_shapes()));
    let flaws = |columns: &&Columns| (columns.holds_shapes() != wants_shapes, columns.step_deg().to_bits());
    Ok([first].into_iter().chain(copies).min_by_key(flaws))
}

/// Also settles the sheet's CRS where the columns hold degrees, or the table names one.
pub fn choose(sheet: &mut Sheet, rows: &[Row], around: &Surroundings) -> Result<Columns> {
    let (found, setting) = (find(sheet, rows)?, sheet.source.reading.crs.clone());
    let named_for = |columns: &Columns| match sheet.source.reads_as_first_release {
        true => Ok(None),
        false => named_crs::find(sheet, rows, &columns.layout.columns(), columns.holds_degrees(), around),
    };
    // Degrees need no CRS, so they win, unless the planner has named a projected one for this very file.
    let is_projected = setting.peek().as_deref().and_then(crs::parse).is_some_and(|crs| crs.is_projected());
    let wants_degrees = !is_projected || sheet.source.shares_crs;
    let chosen = best(&found, wants_degrees, sheet, rows)?
        .map_or_else(|| best(&found, !wants_degrees, sheet, rows), |it| Ok(Some(it)))?;
    let (mut chosen, mut warning) = (chosen.unwrap_or(&found[0]), None);
    if chosen.holds_degrees() && !wants_degrees {
        let cause = format!(
            "{} hold degrees, but the coordinate system named for them is a projected one",
            chosen.names(sheet)
        );
        return Err(sheet.source.error(cause, format!("leave out {}.", setting.flag())).blaming(setting.name()));
    }
    let is_rounded = chosen.step_deg() >= NEAR_DEG && !sheet.source.reads_as_first_release;
    if let Some(grid) = is_rounded.then(|| best(&found, false, sheet, rows).ok().flatten()).flatten() {
        let (step_m, finer) = (grouped(precision::step_m(chosen.step_deg())), grid.names(sheet));
        let cause = format!(
            "{} are rounded to steps of {step_m} m, and {finer} have no coordinate system",
            chosen.names(sheet)
        );
        let remedy = format!("name it with {} EPSG:CODE", setting.flag());
        if is_projected || named_for(grid)?.is_some() {
            chosen = grid;
        } else if chosen.step_deg() >= USELESS_DEG {
            return Err(sheet.source.error(cause, format!("{remedy}; or, to use the degrees, {}", name_them(sheet))));
        } else {
            warning = Some(format!("{cause}; to use those, {remedy}."));
        }
    }
    let (named, names) = (named_for(chosen)?, chosen.names(sheet));
    let label = |(definition, place): &(String, &str)| {
        Some(format!(", in {} by {place}", crs::label(&crs::parse(definition)?)))
    };
    let source = named.as_ref().filter(|_| setting.peek().is_none()).and_then(label).unwrap_or_default();
    sheet.notes.push(format!("positions are from {names}{source}."));
    sheet.warnings.extend(warning);
    if named.is_none() && chosen.holds_degrees() && setting.peek().is_none() {
        sheet.warnings.extend(named_crs::doubt(sheet, rows));
    }
    sheet.crs = named.map(|(definition, _)| definition).or(chosen.holds_degrees().then(|| crs::WGS84.into()));
    (sheet.mark, sheet.position_columns) = (chosen.mark, Some(names));
    Ok(chosen.clone())
}
