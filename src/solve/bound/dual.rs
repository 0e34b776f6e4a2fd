//! Lagrangian prices for a set cover problem. Any prices give a true bound; good ones approach the linear program's.

use super::Purchase;
use super::demands::is_subset;
use crate::network::Network;

const MAX_STEPS: usize = 600;
const PATIENCE: usize = 12;

#[derive(Debug, Clone)]
pub struct Column {
    pub purchase: Purchase,
    pub cost: f64,
    /// The sets that it is in, sorted.
    pub rows: Vec<u32>,
}

impl Column {
    pub fn price(&self, prices: &[f64]) -> f64 {
        self.rows.iter().map(|&row| prices[row as usize]).sum()
    }
}

pub struct Cover<'a> {
    pub sets: &'a [Vec<Purchase>],
    pub columns: Vec<Column>,
}

/// The columns for which no other covers as much for as little.
pub fn undominated(columns: &[Column]) -> Vec<&Column> {
    let mut by_merit: Vec<_> = columns.iter().collect();
    by_merit.sort_by(|a, b| b.rows.len().cmp(&a.rows.len()).then(a.cost.total_cmp(&b.cost)));
    let mut kept_in_row = rustc_hash::FxHashMap::<u32, Vec<&Column>>::default();
    by_merit.retain(|&column| {
        let rivals = kept_in_row.get(&column.rows[0]).map_or(&[][..], Vec::as_slice);
        let is_kept = !rivals.iter().any(|rival| rival.cost <= column.cost && is_subset(&column.rows, &rival.rows));
        if is_kept {
            column.rows.iter().for_each(|&row| kept_in_row.entry(row).or_default().push(column));
        }
        is_kept
    });
    by_merit
}

impl<'a> Cover<'a> {
    pub fn new(network: &Network, sets: &'a [Vec<Purchase>], cost: &dyn Fn(Purchase) -> f64) -> Self {
        let mut rows_of = Vec::from_iter(Purchase::numbers(network).map(|_| Vec::new()));
        for (row, set) in (0..).zip(sets) {
            set.iter().for_each(|purchase| rows_of[purchase.index()].push(row));
        }
        let columns = Purchase::numbers(network).zip(rows_of).filter(|(_, rows)| !rows.is_empty());
        Self {
            sets,
            columns: columns.map(|(purchase, rows)| Column { purchase, cost: cost(purchase), rows }).collect(),
        }
    }

    /// The best bound found by subgradient steps, and its prices. `known_cost` is that of a cover.
    pub fn price(&self, known_cost: f64) -> (f64, Vec<f64>) {
        let mut columns = undominated(&self.columns);
        columns.sort_by_key(|column| column.purchase);
        let columns: Vec<_> = columns.into_iter().cloned().collect();
        let mut prices = vec![f64::MAX; self.sets.len()];
        for column in &self.columns {
            let even_share = column.cost / column.rows.len() as f64;
            column.rows.iter().for_each(|&row| prices[row as usize] = prices[row as usize].min(even_share));
        }
        let (mut best, mut step_size, mut stalled) = ((0.0, vec![0.0; prices.len()]), 0.5, 0);
        let mut direction = vec![0.0; prices.len()];
        for _ in 0..MAX_STEPS {
            let mut bound: f64 = prices.iter().sum();
            // Keeping part of the last direction damps the zigzag of plain subgradient steps.
            direction.iter_mut().for_each(|slope| *slope = 0.7 * *slope + 1.0);
            for column in &columns {
                let profit = column.price(&prices) - column.cost;
                if profit > 0.0 {
                    bound -= profit;
                    column.rows.iter().for_each(|&row| direction[row as usize] -= 1.0);
                }
            }
            if bound > best.0 {
                (best, stalled) = ((bound, prices.clone()), 0);
            } else if stalled == PATIENCE {
                (step_size, stalled) = (step_size / 2.0, 0);
            } else {
                stalled += 1;
            }
            let usable = direction.iter().zip(&prices).filter(|&(&slope, &price)| slope > 0.0 || price > 0.0);
            let steepness: f64 = usable.map(|(slope, _)| slope * slope).sum();
            if steepness < 1e-9 || bound >= known_cost || step_size < 1e-4 {
                break;
            }
            let step = step_size * (known_cost - bound) / steepness;
            prices.iter_mut().zip(&direction).for_each(|(price, slope)| *price = (*price + step * slope).max(0.0));
        }
        best
    }
}
