use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

/// At this wavelength, 60% of the first Fresnel zone is 0.6 × √(0.05 × 100 × 100 / 200) = 0.9487 m at the middle of 200 m.
const WAVELENGTH_M: f64 = 0.05;

fn antenna(x: f64, y: f64, z_m: f64) -> Antenna {
    Antenna { at: Xy { x, y }, z_m }
}

fn block([west, south, east, north]: [f64; 4], top_m: f64) -> Building {
    let ring = [(west, south), (east, south), (east, north), (west, north), (west, south)].map(|(x, y)| Xy { x, y });
    Building { rings: vec![ring.into()], top_m: Some(top_m), ..Building::default() }
}

/// The buildings, and four posts that stake out the mapped area.
fn scene(mut buildings: Vec<Building>) -> Scene {
    buildings.extend(
        [(-50.0, -50.0), (250.0, -50.0), (250.0, 50.0), (-50.0, 50.0)]
            .map(|(x, y)| block([x, y, x + 1.0, y + 1.0], 1.0)),
    );
    let mut scene = Scene::default();
    scene.set_buildings(buildings);
    scene
}

fn street_sight(building: Building) -> Sight {
    scene(vec![building]).sight(&Beam::new(antenna(0.0, 0.0, 10.0), antenna(200.0, 0.0, 10.0), WAVELENGTH_M))
}

#[test]
fn fresnel_clearance_matches_the_case_worked_on_paper() {
    assert_eq!(street_sight(block([90.0, -10.0, 110.0, 10.0], 9.05)), Sight::Clear);
    assert_eq!(street_sight(block([90.0, -10.0, 110.0, 10.0], 9.06)), Sight::Blocked);
    assert_eq!(street_sight(block([90.0, 0.95, 110.0, 10.0], 30.0)), Sight::Clear);
    assert_eq!(street_sight(block([90.0, 0.94, 110.0, 10.0], 30.0)), Sight::Blocked);
    // 20 m from an end the radius is 0.6 × √(0.05 × 20 × 180 / 200) = 0.5692 m.
    assert_eq!(street_sight(block([10.0, -10.0, 20.0, 10.0], 9.43)), Sight::Clear);
    assert_eq!(street_sight(block([10.0, -10.0, 20.0, 10.0], 9.44)), Sight::Blocked);
}

#[test]
fn a_beam_passes_under_a_bridge_with_the_same_clearance() {
    let bridge = |base_m| Building { base_m: Some(base_m), ..block([90.0, -10.0, 110.0, 10.0], 20.0) };
    assert_eq!([10.95, 10.94].map(bridge).map(street_sight), [Sight::Clear, Sight::Blocked]);
}

#[test]
fn a_pole_just_inside_a_wall_sees_out_but_not_through() {
    assert_eq!(street_sight(block([-20.0, -10.0, 1.0, 10.0], 30.0)), Sight::Clear);
    assert_eq!(street_sight(block([-1.0, -10.0, 20.0, 10.0], 30.0)), Sight::Blocked);
}

#[test]
fn what_is_not_known_is_not_clear() {
    assert_eq!(
        street_sight(Building { is_height_assumed: true, ..block([90.0, -10.0, 110.0, 10.0], 5.0) }),
        Sight::Unknown
    );
    let leaving_the_map = Beam::new(antenna(200.0, 0.0, 10.0), antenna(400.0, 0.0, 10.0), WAVELENGTH_M);
    assert_eq!(scene(vec![]).sight(&leaving_the_map), Sight::Unknown);
}

/// Tries points all through the beam, its radius scaled by `scale`.
fn sampling_finds_a_block(beam: &Beam, scale: f64, top_at: &dyn Fn(Xy) -> f64) -> bool {
    let (from, to) = (beam.from.at, beam.to.at);
    let length_3d_m = beam.length_m.hypot(beam.to.z_m - beam.from.z_m);
    (1..3000).map(|step| f64::from(step) / 3000.0).any(|t| {
        let radius_m = 0.6 * (WAVELENGTH_M * length_3d_m * t * (1.0 - t)).sqrt() * scale + (scale - 1.0);
        (0..=16).map(|step| (f64::from(step) * std::f64::consts::PI / 16.0).sin_cos()).any(|(down, aside)| {
            let side = aside * radius_m / beam.length_m;
            let at = Xy {
                x: from.x + t * (to.x - from.x) - side * (to.y - from.y),
                y: from.y + t * (to.y - from.y) + side * (to.x - from.x),
            };
            top_at(at) > beam.z_m(t) - down * radius_m
        })
    })
}

/// Sampling cannot judge a graze, so it brackets the answer with a slightly thinner and a slightly fatter beam.
fn matches_brute_force(scene: &Scene, rng: &mut Xoshiro256PlusPlus, top_at: &dyn Fn(Xy) -> f64) {
    let mut blocked = 0;
    for _ in 0..150 {
        let mut end =
            || antenna(rng.random_range(0.0..200.0), rng.random_range(0.0..200.0), rng.random_range(6.0..22.0));
        let beam = Beam::new(end(), end(), WAVELENGTH_M);
        let is_blocked = scene.blocks(&beam, [false; 2]);
        assert_eq!(sampling_finds_a_block(&beam, if is_blocked { 1.06 } else { 1.0 }, top_at), is_blocked, "{beam:?}");
        blocked += usize::from(is_blocked);
    }
    assert!((20..130).contains(&blocked), "{blocked}");
}

#[test]
fn footprints_match_brute_force() {
    for seed in 0..3 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut star = || {
            let (x, y) = (rng.random_range(0.0..200.0), rng.random_range(0.0..200.0));
            let corner = |step: i32| (f64::from(step) * std::f64::consts::TAU / 7.0).sin_cos();
            let mut ring: Vec<_> = (0..7)
                .map(corner)
                .map(|(sin, cos)| (sin, cos, rng.random_range(4.0..25.0)))
                .map(|(sin, cos, r)| Xy { x: x + r * cos, y: y + r * sin })
                .collect();
            ring.push(ring[0]);
            Building { rings: vec![ring], top_m: Some(rng.random_range(5.0..20.0)), ..Building::default() }
        };
        let buildings: Vec<_> = (0..14).map(|_| star()).collect();
        let near =
            |building: &&Building, at: Xy| building.rings[0][0].distance_sq(at) < 2500.0 && building.contains(at);
        let top_at =
            |at: Xy| buildings.iter().filter(|building| near(building, at)).filter_map(|b| b.top_m).fold(0.0, f64::max);
        matches_brute_force(&scene(buildings.clone()), &mut rng, &top_at);
    }
}

#[test]
fn rasters_match_brute_force() {
    for seed in 0..3 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Cells of 2 by 3 m, turned and mirrored.
        let cell_at =
            |at: Xy| Xy { x: (0.8 * at.x + 0.6 * at.y) / 2.0 + 20.0, y: (0.6 * at.x - 0.8 * at.y) / 3.0 + 100.0 };
        let corners = [(0.0, 0.0), (200.0, 0.0), (0.0, 200.0), (200.0, 200.0)].map(|(x, y)| cell_at(Xy { x, y }));
        let lattice = Lattice { origin: Xy::default(), spacing_m: 200.0, columns: 2, cells: corners.into() };
        let heights: Box<[f32]> =
            (0..TILE * TILE).map(|_| if rng.random_bool(0.025) { rng.random_range(5.0..20.0) } else { 0.0 }).collect();
        let top_at = |at: Xy| f64::from(heights[cell_at(at).y as usize * TILE + cell_at(at).x as usize]);
        let surface = Some(Raster::of(vec![Grid {
            lattice,
            tiles: [((0, 0), heights.clone())].into_iter().collect(),
            pieces: Vec::new(),
        }]));
        matches_brute_force(&Scene { surface, ..Scene::default() }, &mut rng, &top_at);
    }
}

/// Square cells from 100 m west and south of the origin.
fn raster(cell_m: f64, height_at: impl Fn(f64, f64) -> f64) -> Raster {
    let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)].map(|(x, y)| Xy { x, y });
    let lattice = Lattice { origin: Xy { x: -100.0, y: -100.0 }, spacing_m: cell_m, columns: 2, cells: corners.into() };
    let centre_m = |index: usize| (index as f64 + 0.5) * cell_m - 100.0;
    let heights = (0..TILE * TILE).map(|index| height_at(centre_m(index % TILE), centre_m(index / TILE)) as f32);
    Raster::of(vec![Grid { lattice, tiles: [((0, 0), heights.collect())].into_iter().collect(), pieces: Vec::new() }])
}

#[test]
fn terrain_is_a_surface_and_not_a_stair() {
    let slope = |x: f64, y: f64| 0.3 * x + 0.1 * y;
    let scene = Scene { terrain: Some(raster(30.0, slope)), ..Scene::default() };
    for x in [0.0, 19.0, 21.0, 133.0] {
        assert!((scene.ground_m(Xy { x, y: 7.0 }) - slope(x, 7.0)).abs() < 1e-4);
    }
    let along =
        |height_m: f64| Beam::new(antenna(0.0, 0.0, height_m), antenna(200.0, 0.0, 60.0 + height_m), WAVELENGTH_M);
    assert_eq!([1.0, 0.9].map(|height_m| scene.blocks(&along(height_m), [false; 2])), [false, true]);
}

#[test]
fn the_ground_under_a_surface_model_follows_the_slope() {
    let hill = |x: f64, y: f64| 0.2 * x - 0.001 * y * y;
    let house = |x: f64, y: f64| if (40.0..56.0).contains(&x) && y.abs() < 8.0 { 7.0 } else { 0.0 };
    let scene = Scene { surface: Some(raster(1.0, |x, y| hill(x, y) + house(x, y))), ..Scene::default() };
    for (x, error_m) in [(0.0, 0.11), (36.0, 0.11), (48.0, 0.9)] {
        assert!((scene.ground_m(Xy { x, y: 0.0 }) - hill(x, 0.0)).abs() < error_m, "{x}");
    }
    assert_eq!([0.0, 48.0].map(|x| scene.roof_m(Xy { x, y: 0.0 }).is_some()), [false, true]);
}
