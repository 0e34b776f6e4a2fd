//! Cutting a set cover problem into blocks whose optima add up to a bound on the whole.
//!
//! A site that serves several blocks has its cost shared among them, so no plan is charged more than it costs.
//! Sharing by the prices keeps the sum at least as high as the prices' own bound.

use std::collections::BTreeMap;

use super::dual::{Column, Cover, undominated};
use crate::model::Xy;
use crate::network::Network;

const TOWN_ENTRIES: usize = 12_000;
const BLOCK_ENTRIES: usize = 2_500;

pub struct Block {
    rows: Vec<u32>,
    pub columns: Vec<Column>,
}

impl Block {
    pub fn undominated(&self) -> Vec<&Column> {
        undominated(&self.columns)
    }

    pub fn price_bound(&self, prices: &[f64]) -> f64 {
        let profit: f64 = self.undominated().iter().map(|column| (column.price(prices) - column.cost).max(0.0)).sum();
        self.rows.iter().map(|&row| prices[row as usize]).sum::<f64>() - profit
    }
}

pub fn split(network: &Network, cover: &Cover, prices: &[f64]) -> Vec<Block> {
    let mut places: Vec<_> = (0..).zip(cover.sets).map(|(row, set)| (network.node(set[0].site()).at, row)).collect();
    let mut blocks = Vec::new();
    // The time that HiGHS takes grows steeply with the entries of a block, and a town can afford more than a city.
    let entries: usize = undominated(&cover.columns).iter().map(|column| column.rows.len()).sum();
    let most_entries = if entries <= TOWN_ENTRIES { TOWN_ENTRIES } else { BLOCK_ENTRIES };
    halve(&mut places, (cover.sets.len() * most_entries / entries.max(1)).max(1), &mut blocks);
    let mut block_of = vec![0; cover.sets.len()];
    for (index, block) in blocks.iter().enumerate() {
        block.rows.iter().for_each(|&row| block_of[row as usize] = index);
    }
    // A dominated site may be left out of a split problem, as another can always stand in for it.
    for column in if blocks.len() == 1 { cover.columns.iter().collect() } else { undominated(&cover.columns) } {
        let mut parts = BTreeMap::<usize, Column>::new();
        for &row in &column.rows {
            parts
                .entry(block_of[row as usize])
                .or_insert_with(|| Column { rows: Vec::new(), ..*column })
                .rows
                .push(row);
        }
        let (price, count) = (column.price(prices), parts.len() as f64);
        for (index, mut part) in parts {
            let own = part.price(prices);
            part.cost =
                if price > column.cost { column.cost * own / price } else { own + (column.cost - price) / count };
            blocks[index].columns.push(part);
        }
    }
    blocks
}

fn halve(places: &mut [(Xy, u32)], most_rows: usize, blocks: &mut Vec<Block>) {
    if places.len() <= most_rows {
        blocks.extend(
            (!places.is_empty())
                .then(|| Block { rows: places.iter().map(|place| place.1).collect(), columns: Vec::new() }),
        );
        return;
    }
    let (low, high) = Xy::bounds(places.iter().map(|place| place.0)).unwrap_or_default();
    let along = |at: Xy| if high.x - low.x > high.y - low.y { at.x } else { at.y };
    places.sort_by(|a, b| along(a.0).total_cmp(&along(b.0)));
    let (one, other) = places.split_at_mut(places.len() / 2);
    halve(one, most_rows, blocks);
    halve(other, most_rows, blocks);
}
