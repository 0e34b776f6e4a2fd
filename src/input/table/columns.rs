//! Choosing the columns that hold positions: by name, confirmed by their values.

use gdal::vector::Geometry as OgrGeometry;
use geo::Coord;

use super::Row;
use super::names::{Layout, candidates};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::listed;
use crate::gis::{crs, gdal_setup};
use crate::input::quantity::{Fault, Mark, column_mark, coordinate};
use crate::input::shape::Shape;
use crate::input::sheet::Sheet;
use crate::project::Setting;

const SAMPLE_ROWS: usize = 200;

pub struct Columns {
    layout: Layout,
    mark: Option<Mark>,
    is_plain: bool,
    /// What they make of a sample of the rows.
    sample: Vec<Option<Shape>>,
}

impl Columns {
    fn new(layout: Layout, is_plain: bool, sheet: &Sheet, rows: &[Row]) -> Self {
        let mark = match layout {
            Layout::Pair { x, y } => {
                let cells = || rows.iter().flat_map(|row| [&row.cells[x], &row.cells[y]]);
                // No city lies within a kilometre of a grid's origin, so 49,273 is degrees and not thousands.
                let all_commas = cells().all(|cell| !cell.to_string().contains('.')).then_some(Mark::Comma);
                sheet
                    .named_mark(cells())
                    .or_else(|| column_mark(cells()))
                    .or(all_commas.filter(|_| cells().any(|cell| cell.to_string().contains(','))))
            }
            _ => None,
        };
        let mut columns = Self { layout, mark, is_plain, sample: Vec::new() };
        columns.sample =
            rows.iter().step_by(rows.len().div_ceil(SAMPLE_ROWS)).map(|row| columns.shape(&row.cells).ok()).collect();
        columns
    }

    pub fn shape(&self, cells: &[Cell]) -> std::result::Result<Shape, String> {
        let read = |cell: &Cell| {
            coordinate(cell, self.mark).map_err(|fault| match fault {
                Fault::Missing => "a coordinate is missing".to_owned(),
                _ => format!("\"{:.40}\" is not a coordinate", cell.to_string()),
            })
        };
        match self.layout {
            Layout::Pair { x, y } => Ok(Shape::point(Coord { x: read(&cells[x])?, y: read(&cells[y])? })),
            Layout::Joined(column) => {
                let text = cells[column].to_string();
                let (lat, lon) =
                    text.trim_matches(['(', ')']).split_once(',').ok_or("its position is not latitude, longitude")?;
                Ok(Shape::point(Coord { x: read(&lon.trim().into())?, y: read(&lat.trim().into())? }))
            }
            Layout::Wkt(column) => {
                gdal_setup::prepare();
                let text = cells[column].to_string();
                let geometry = OgrGeometry::from_wkt(text.rsplit(';').next().unwrap_or_default());
                gdal_setup::take_failure();
                Shape::of(Some(&geometry.map_err(|_| format!("\"{text:.40}\" is not a WKT geometry"))?))
            }
        }
    }

    fn positions(&self) -> impl Iterator<Item = Coord> {
        self.sample.iter().flatten().map(|shape| shape.points[0]).filter(|at| at.x != 0.0 || at.y != 0.0)
    }

    /// In either order: a swap is put right later, for all formats alike.
    fn holds_degrees(&self) -> bool {
        let in_range = |at: &Coord| at.x.abs().max(at.y.abs()) <= 360.0 && at.x.abs().min(at.y.abs()) <= 90.0;
        2 * self.positions().filter(in_range).count() > self.positions().count()
    }

    /// Two copies of one position need no choosing between.
    fn agrees_with(&self, other: &Self) -> bool {
        self.sample.iter().zip(&other.sample).all(|pair| match pair {
            (Some(a), Some(b)) => {
                a.outline.is_some() || (a.points[0] - b.points[0]).x.hypot((a.points[0] - b.points[0]).y) < 1e-4
            }
            _ => true,
        })
    }

    fn names(&self, sheet: &Sheet) -> String {
        match self.layout {
            Layout::Pair { x, y } => format!("\"{}\" (east) and \"{}\" (north)", sheet.fields[x], sheet.fields[y]),
            Layout::Wkt(column) | Layout::Joined(column) => format!("\"{}\"", sheet.fields[column]),
        }
    }
}

fn named_layout(sheet: &Sheet) -> Result<Option<Layout>> {
    let reading = &sheet.source.reading;
    if let Some(column) = sheet.field_of(&reading.wkt_field)? {
        return Ok(Some(Layout::Wkt(column)));
    }
    match (sheet.field_of(&reading.x_field)?, sheet.field_of(&reading.y_field)?) {
        (Some(x), Some(y)) => Ok(Some(Layout::Pair { x, y })),
        (None, None) => Ok(None),
        _ => Err(sheet.source.error("only one coordinate column is named", name_them(sheet))),
    }
}

fn name_them(sheet: &Sheet) -> String {
    let reading = &sheet.source.reading;
    let [x, y, wkt] = [&reading.x_field, &reading.y_field, &reading.wkt_field].map(Setting::flag);
    format!("name the columns with {x} and {y}, or with {wkt}.")
}

/// Also settles the sheet's CRS where the columns hold degrees.
pub fn choose(sheet: &mut Sheet, rows: &[Row]) -> Result<Columns> {
    let mut found: Vec<_> = match named_layout(sheet)? {
        Some(layout) => vec![Columns::new(layout, true, sheet, rows)],
        None => candidates(&sheet.fields)
            .iter()
            .map(|found| Columns::new(found.layout, found.is_plain, sheet, rows))
            .collect(),
    };
    let tried = found.first().map(|first| format!("{} hold no coordinates", first.names(sheet)));
    let fullest = found.iter().map(|columns| columns.positions().count()).max().unwrap_or(0);
    found.retain(|columns| 2 * columns.positions().count() > fullest);

    // Degrees need no CRS, so they win, unless the planner has named a projected one for this very file.
    let is_projected =
        sheet.source.reading.crs.peek().as_deref().and_then(crs::parse).is_some_and(|crs| crs.is_projected());
    let wants_degrees = !is_projected || sheet.source.shares_crs;
    let merit = |columns: &Columns| (columns.holds_degrees() == wants_degrees, columns.is_plain);
    let best = found.iter().map(merit).max();
    found.retain(|columns| Some(merit(columns)) == best);
    if found.is_empty() {
        let cause =
            tried.unwrap_or_else(|| format!("no coordinate columns were found among {}", listed(&sheet.fields)));
        return Err(sheet.source.error(cause, name_them(sheet)));
    }
    let chosen = found.remove(0);
    if let Some(rival) = found.iter().find(|rival| !chosen.agrees_with(rival)) {
        let cause = format!("positions could be in {}, or in {}", chosen.names(sheet), rival.names(sheet));
        return Err(sheet.source.error(cause, name_them(sheet)));
    }
    if chosen.holds_degrees() && !wants_degrees {
        let cause = format!(
            "{} hold degrees, but the coordinate system named for them is a projected one",
            chosen.names(sheet)
        );
        let crs = &sheet.source.reading.crs;
        return Err(sheet.source.error(cause, format!("leave out {}.", crs.flag())).blaming(crs.name()));
    }
    sheet.crs = chosen.holds_degrees().then(|| crs::WGS84.into());
    sheet.mark = chosen.mark;
    sheet.position_columns = Some(chosen.names(sheet));
    sheet.notes.push(format!("positions are from {}.", chosen.names(sheet)));
    Ok(chosen)
}
