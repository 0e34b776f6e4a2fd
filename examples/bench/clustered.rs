//! A city whose homes are in clusters, and ask for more than its few gateways can carry.

use std::f64::consts::TAU;
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::shared::{Outcome, write_layer};

type Metres = (f64, f64);

const SIDE_M: f64 = 4000.0;
const BLOCK_M: f64 = 100.0;
const POLE_SPACING_M: f64 = 40.0;
const CLUSTERS: usize = 14;
const HOMES: usize = 10_000;
const GATEWAYS: usize = 16;

pub struct City {
    poles: Vec<Metres>,
    homes: Vec<Metres>,
    gateways: Vec<Metres>,
}

impl City {
    /// Poles line a grid of streets. A sixth of the homes lie anywhere, and the rest about centres of uneven size.
    pub fn new(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut unit = || rng.random::<f64>();
        let mut poles = Vec::new();
        for street in 0..=(SIDE_M / BLOCK_M) as u32 {
            for pole in 0..(SIDE_M / POLE_SPACING_M) as u32 {
                let mut place =
                    || ((f64::from(pole) + 0.2 + 0.6 * unit()) * POLE_SPACING_M, f64::from(street) * BLOCK_M + 6.0);
                let (along_east, (north, east)) = (place(), place());
                poles.extend([along_east, (east - 12.0, north)]);
            }
        }
        let clusters = Vec::from_iter(
            (0..CLUSTERS).map(|_| ([(); 2].map(|()| SIDE_M * (0.1 + 0.8 * unit())), 100.0 + 250.0 * unit())),
        );
        let mut home = |index: usize| {
            let ([x, y], spread_m) = clusters[index % CLUSTERS];
            let (distance_m, (sin, cos)) = (spread_m * (-2.0 * (1.0 - unit()).ln()).sqrt(), (TAU * unit()).sin_cos());
            if unit() < 1.0 / 6.0 {
                (SIDE_M * unit(), SIDE_M * unit())
            } else {
                (x + distance_m * cos, y + distance_m * sin)
            }
        };
        let homes = (0..).map(&mut home).filter(|&(x, y)| x.min(y) > 0.0 && x.max(y) < SIDE_M).take(HOMES).collect();
        Self { poles, homes, gateways: (0..GATEWAYS).map(|_| (SIDE_M * unit(), SIDE_M * unit())).collect() }
    }

    pub fn write(&self, folder: &Path) -> Outcome<()> {
        write_layer(folder, "sites", &self.poles)?;
        write_layer(folder, "demand", &self.homes)?;
        write_layer(folder, "gateways", &self.gateways)
    }

    /// The poles nearest to so many k-means centres of the homes, by Lloyd's method.
    pub fn poles_at_centres(&self, count: usize) -> Vec<Metres> {
        let nearest = |places: &[Metres], to: Metres| {
            let distance_sq =
                |&index: &usize| ((places[index].0 - to.0).powi(2) + (places[index].1 - to.1).powi(2)).to_bits();
            (0..places.len()).min_by_key(distance_sq).unwrap_or(0)
        };
        let mut centres = self.homes[..count].to_vec();
        for _ in 0..50 {
            let mut sums = vec![(0.0, 0.0, 0.0); count];
            for &home in &self.homes {
                let sum = &mut sums[nearest(&centres, home)];
                *sum = (sum.0 + home.0, sum.1 + home.1, sum.2 + 1.0);
            }
            for (centre, (x, y, homes)) in centres.iter_mut().zip(sums).filter(|(_, sum)| sum.2 > 0.0) {
                *centre = (x / homes, y / homes);
            }
        }
        centres.into_iter().map(|centre| self.poles[nearest(&self.poles, centre)]).collect()
    }
}
