//! One pole is one site, however many files, rows or roles name it.

use rustc_hash::FxHashMap;

use super::catalogue::{Label, OtherRows, Placed};
use super::sheet::{LeftOut, SAME_POLE, Sheet};
use crate::model::{Node, Role, Xy};

/// Rows this near each other are one pole.
pub const SAME_POLE_M: f64 = 0.5;

pub struct Pole {
    /// The row that gives it its id, position and cost, with the role and the connection of all its rows.
    pub row: Placed,
    pub others: OtherRows,
    /// False if only the fibre layer names it.
    pub is_site: bool,
}

#[derive(Default)]
pub struct Poles {
    pub all: Vec<Pole>,
    /// Where each pole was first named, by square metre. An R-tree would not take millions of rows one by one.
    squares: FxHashMap<[i64; 2], Vec<(Xy, usize)>>,
}

/// Of two rows for one pole, the firmer word on it holds.
pub fn firmness(role: Role) -> u8 {
    match role {
        Role::Candidate => 0,
        Role::Excluded => 1,
        Role::Required => 2,
        Role::Existing => 3,
        Role::Gateway => 4,
    }
}

impl Poles {
    /// `rows` are the sheet's records, in order. Gateways must come first.
    pub fn add_all(&mut self, sheet: &mut Sheet, rows: Vec<Placed>) {
        for (index, row) in rows.into_iter().enumerate() {
            if let Some(same) = self.add(row) {
                count_once(sheet, index, &same);
            }
        }
    }

    /// If the row adds no pole and no role, gives the row that it repeats.
    pub fn add(&mut self, row: Placed) -> Option<Label> {
        let (at, is_fibre) = (row.node.at, row.node.is_fibre_point());
        let Some(index) = self.find(at) else {
            self.squares.entry(square(at, 0.0, 0.0)).or_default().push((at, self.all.len()));
            self.all.push(Pole { row, others: OtherRows::default(), is_site: !is_fibre });
            return None;
        };
        let pole = &mut self.all[index];
        match pole.row.node.role {
            Role::Gateway => {
                pole.others.rows.extend(row.node.is_existing_gateway().then_some(row));
                Some(pole.row.label.clone())
            }
            _ if is_fibre => pole.add_fibre(row),
            _ => pole.add_site(row),
        }
    }

    /// The nearest pole that is the same as one here.
    pub fn find(&self, at: Xy) -> Option<usize> {
        let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)];
        let near = corners.into_iter().filter_map(|(east, north)| self.squares.get(&square(at, east, north))).flatten();
        let nearest = near.min_by(|a, b| a.0.distance_sq(at).total_cmp(&b.0.distance_sq(at)));
        nearest.filter(|(other, _)| other.distance_m(at) <= SAME_POLE_M).map(|&(_, index)| index)
    }

    /// Gateways first, then along a Z-order curve, so that the search finds neighbours close together in memory.
    pub fn finish(mut self) -> Vec<Pole> {
        let excluded = self.all.iter_mut().filter(|pole| pole.is_site && pole.row.node.role == Role::Excluded);
        excluded.for_each(|pole| pole.row.node.exclude());
        let z_order = |node: &Node| {
            let [x, y] = node.at.array().map(|metres| (metres + 1e6) as u64);
            (0..21).fold(1, |code, bit| code | (x >> bit & 1) << (2 * bit + 1) | (y >> bit & 1) << (2 * bit + 2))
        };
        self.all.sort_by_cached_key(
            |pole| if pole.row.node.is_existing_gateway() { 0u64 } else { z_order(&pole.row.node) },
        );
        self.all
    }
}

fn square(at: Xy, east: f64, north: f64) -> [i64; 2] {
    [at.x + east * SAME_POLE_M, at.y + north * SAME_POLE_M].map(|metres| (metres / (2.0 * SAME_POLE_M)).floor() as i64)
}

/// Lists the sheet's record as one that names a pole again.
pub fn count_once(sheet: &mut Sheet, index: usize, same: &Label) {
    let detail = format!("it is the same pole as \"{}\" of {}, and the two count once", same.id, same.file);
    sheet.left_out.push(LeftOut { row: sheet.records[index].row, reason: SAME_POLE, detail });
}

impl Pole {
    /// The row with the firmer status stands for both, or else the cheaper.
    fn add_site(&mut self, mut row: Placed) -> Option<Label> {
        let repeated = self.is_site.then(|| self.row.label.clone());
        let merit = |node: &Node| (firmness(node.role), -node.router_cost);
        if !std::mem::replace(&mut self.is_site, true) {
            self.others.fibre = Some(self.row.label.clone());
        }
        if repeated.is_none() || merit(&row.node) > merit(&self.row.node) {
            row.node.connection = self.row.node.connection.clone();
            std::mem::swap(&mut self.row, &mut row);
        }
        self.keep_other(row);
        repeated
    }

    /// The cheaper connection stands for both.
    fn add_fibre(&mut self, mut row: Placed) -> Option<Label> {
        let cost = |row: &Placed| row.node.connection.as_ref().map(|connection| connection.cost);
        let repeated = cost(&self.row).map(|_| self.others.fibre.as_ref().unwrap_or(&self.row.label).clone());
        if repeated.is_none() || cost(&row) < cost(&self.row) {
            if self.is_site {
                (self.row.node.connection, self.others.fibre) = (row.node.connection.clone(), Some(row.label.clone()));
            } else {
                std::mem::swap(&mut self.row, &mut row);
            }
        }
        self.keep_other(row);
        repeated
    }

    /// A height that a row states beats a default.
    fn keep_other(&mut self, row: Placed) {
        if row.states_height && !self.row.states_height {
            self.others.rows.push(self.row.clone());
            self.take_height(&row);
        }
        self.others.rows.push(row);
    }

    pub fn take_height(&mut self, row: &Placed) {
        (self.row.node.height_m, self.row.label.roof_m, self.row.states_height) =
            (row.node.height_m, row.label.roof_m, true);
    }
}
