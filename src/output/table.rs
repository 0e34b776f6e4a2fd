//! An output layer, apart from any format.

use geo::Geometry;

use crate::base::cell::Cell;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Point,
    Line,
    Polygon,
    /// Each feature is a multi-polygon.
    Polygons,
}

#[derive(Debug, Clone, serde::Serialize)]
pub struct Column {
    pub name: String,
    /// What QGIS shows in its place, with the unit.
    pub alias: String,
    #[serde(skip)]
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Whole,
    Real,
    Text,
}

/// What can fill a column. Its type holds even when there are no rows to tell it from.
pub trait Value: Into<Cell> {
    const KIND: Option<Kind>;
}

macro_rules! values {
    ($($type:ty => $kind:expr),*) => {
        $(impl Value for $type {
            const KIND: Option<Kind> = $kind;
        })*
    };
}

values!(usize => Some(Kind::Whole), f64 => Some(Kind::Real), &str => Some(Kind::Text), String => Some(Kind::Text), Cell => None);

impl<T: Value> Value for Option<T> {
    const KIND: Option<Kind> = T::KIND;
}

/// Geometries are in WGS 84.
#[derive(Debug, Clone)]
pub struct Table {
    pub name: &'static str,
    pub title: &'static str,
    pub shape: Shape,
    pub columns: Vec<Column>,
    pub geometries: Vec<Geometry>,
    pub rows: Vec<Vec<Cell>>,
}

/// Builds a table a column at a time, from one item per feature.
pub struct TableBuilder<'i, T> {
    items: &'i [T],
    table: Table,
}

impl Table {
    pub fn build<'i, T>(
        name: &'static str,
        title: &'static str,
        shape: Shape,
        items: &'i [T],
        geometries: Vec<Geometry>,
    ) -> TableBuilder<'i, T> {
        TableBuilder {
            items,
            table: Self { name, title, shape, columns: Vec::new(), geometries, rows: vec![Vec::new(); items.len()] },
        }
    }

    /// The indices of the columns carried over from the planner's own fields, which have no alias.
    pub fn carried(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&index| self.columns[index].alias.is_empty())
    }

    pub fn cell<'r>(&self, row: &'r [Cell], column: &str) -> &'r Cell {
        self.columns.iter().position(|c| c.name == column).map_or(&Cell::Null, |index| &row[index])
    }
}

impl<'i, T> TableBuilder<'i, T> {
    pub fn column<C: Value>(&mut self, name: &str, alias: &str, value: impl Fn(&'i T) -> C) -> &mut Self {
        self.table.rows.iter_mut().zip(self.items).for_each(|(row, item)| row.push(value(item).into()));
        let kind_of = |row: &Vec<Cell>| match row.last()? {
            Cell::Null => None,
            Cell::Whole(_) => Some(Kind::Whole),
            Cell::Real(_) => Some(Kind::Real),
            Cell::Text(_) => Some(Kind::Text),
        };
        let kind = C::KIND.or_else(|| self.table.rows.iter().filter_map(kind_of).max()).unwrap_or(Kind::Text);
        self.table.columns.push(Column { name: name.into(), alias: alias.into(), kind });
        self
    }

    /// Whether a column of this name, in any case, is there already.
    pub fn has_column(&self, name: &str) -> bool {
        self.table.columns.iter().any(|column| column.name.to_lowercase() == name.to_lowercase())
    }

    pub fn finish(self) -> Table {
        self.table
    }
}
