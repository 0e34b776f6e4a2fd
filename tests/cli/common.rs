//! A scratch town to plan, laid out in metres.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use geo::{Destination, Geodesic, Point};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

pub const HELSINKI: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data/helsinki");
pub const LAYERS: [&str; 6] =
    ["--sites", "sites.geojson", "--gateways", "gateways.geojson", "--demand", "demand.geojson"];

/// The program built with these tests, unless another is named, such as a bundle's.
pub fn program() -> &'static str {
    static NAMED: LazyLock<Option<String>> = LazyLock::new(|| std::env::var("MESHPLAN_UNDER_TEST").ok());
    NAMED.as_deref().unwrap_or(env!("CARGO_BIN_EXE_meshplan"))
}

pub struct Town {
    folder: tempfile::TempDir,
    pub origin: Point,
    /// The share of its usual work that the search does. A released program takes no notice of it.
    effort: f64,
}

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, 0, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        for word in words {
            assert!(self.stdout.contains(word) || self.stderr.contains(word), "no {word:?} in {self:#?}");
        }
        self
    }

    #[track_caller]
    pub fn without_warning(self) -> Self {
        assert!(!self.stderr.contains("warning:"), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn refused(self, words: &[&str]) {
        assert_eq!(self.code, 2, "{self:#?}");
        self.says(words).says(&["What to do:"]);
    }
}

impl Town {
    pub fn empty() -> Self {
        Self { effort: 1.0, folder: tempfile::tempdir().unwrap(), origin: Point::new(-71.1, 42.37) }
    }

    /// For a test of something other than how good the plans are.
    pub fn in_a_hurry(self) -> Self {
        Self { effort: 0.05, ..self }
    }

    /// A gateway and three poles along a street. The one plan for it uses poles s1 and s2.
    pub fn street() -> Self {
        Self::empty().with_street()
    }

    /// A gateway, and one pole 200 m east of it that its client needs.
    pub fn with_one_link(self) -> Self {
        self.lay_out(&[(0.0, 0.0)], &[(200.0, 0.0)], &[(230.0, 0.0)])
    }

    /// What today's radios make of the one link: `clear`, `unknown` or `blocked`.
    #[track_caller]
    pub fn sight(&self, options: &[&str]) -> (String, Run) {
        let run = self.plan(&[&["--profile", "wifi6"], options].concat()).ok();
        (self.column("links", "sight")[0].as_str().unwrap_or("blocked").into(), run)
    }

    #[track_caller]
    pub fn inspect(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.meshplan(&[&["inspect", "--json"], arguments].concat()).ok().stdout).unwrap()
    }

    pub fn with_street(self) -> Self {
        self.lay_out(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0), (0.0, 180.0)], &[(160.0, 20.0), (380.0, 0.0)])
    }

    pub fn lay_out(self, gateways: &[(f64, f64)], sites: &[(f64, f64)], demand: &[(f64, f64)]) -> Self {
        for (name, points) in [("gateways", gateways), ("sites", sites), ("demand", demand)] {
            let point =
                |(number, &(x, y)): (usize, _)| self.point(x, y, json!({"id": format!("{}{number}", &name[..1])}));
            self.layer(&format!("{name}.geojson"), (1..).zip(points).map(point).collect());
        }
        self
    }

    /// Gateways, sites and demand scattered over a square.
    pub fn scattered(seed: u64, [gateways, sites, demand]: [usize; 3], side_m: f64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut scatter = |count| -> Vec<_> {
            (0..count).map(|_| (rng.random_range(0.0..side_m), rng.random_range(0.0..side_m))).collect()
        };
        Self::empty().lay_out(&scatter(gateways), &scatter(sites), &scatter(demand))
    }

    pub fn lon_lat(&self, east_m: f64, north_m: f64) -> [f64; 2] {
        let at = Geodesic.destination(self.origin, east_m.atan2(north_m).to_degrees(), east_m.hypot(north_m));
        [at.x(), at.y()]
    }

    pub fn point(&self, east_m: f64, north_m: f64, properties: Value) -> Value {
        feature(json!({"type": "Point", "coordinates": self.lon_lat(east_m, north_m)}), properties)
    }

    pub fn layer(&self, name: &str, features: Vec<Value>) {
        self.write(name, json!({"type": "FeatureCollection", "features": features}).to_string());
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(self.folder.path())
            .env("MESHPLAN_TUNING", format!("EFFORT={}", self.effort));
        command
    }

    pub fn meshplan(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(program(), arguments))
    }

    /// Plans into `out` on the `paper` profile, with the town's own files for the layers that `options` leaves out.
    pub fn plan(&self, options: &[&str]) -> Run {
        let layers = LAYERS.chunks(2).filter(|layer| !options.contains(&layer[0])).flatten().copied();
        let arguments: Vec<_> = ["plan", "--out", "out", "--profile", "paper"].into_iter().chain(layers).collect();
        self.meshplan(&[&arguments, options].concat())
    }

    /// Sets `out` aside as `earlier`, and plans from that into `out`.
    pub fn plan_again(&self, options: &[&str]) -> Run {
        let _ = std::fs::remove_dir_all(self.path("earlier"));
        std::fs::rename(self.path("out"), self.path("earlier")).unwrap();
        self.meshplan(&[&["plan", "--from", "earlier", "--out", "out"], options].concat())
    }

    pub fn check(&self) -> Run {
        self.meshplan(&["check", "out"])
    }

    /// Takes its arguments as one line, split at spaces.
    pub fn ogr2ogr(&self, arguments: &str) {
        self.gdal("ogr2ogr", arguments, &[]);
    }

    /// The same for any of GDAL's tools. `whole` are arguments that hold spaces.
    pub fn gdal(&self, program: &str, arguments: &str, whole: &[&str]) {
        Run::of(self.command(program, whole).args(arguments.split(' '))).ok();
    }

    /// The street's plan must come out, whatever form its sites take.
    #[track_caller]
    pub fn plans_the_street(&self, sites: &str, options: &[&str]) -> Run {
        let run = self.plan(&[&["--sites", sites], options].concat()).ok();
        assert_eq!(self.column("links", "length_m"), json!([150.0, 150.0]), "{run:#?}");
        run
    }

    /// Fills `{lon1}`, `{lat1}`, `{lon2}` and `{lat2}` with the positions of the street's two useful poles.
    pub fn fill(&self, template: &str) -> String {
        [("1", 150.0), ("2", 300.0)].iter().fold(template.into(), |text, &(number, east_m)| {
            let [lon, lat] = self.lon_lat(east_m, 0.0).map(|degrees| format!("{degrees:.8}"));
            text.replace(&format!("{{lon{number}}}"), &lon).replace(&format!("{{lat{number}}}"), &lat)
        })
    }

    pub fn zip(&self, name: &str, entries: &[(&str, Vec<u8>)]) {
        let mut zip = zip::ZipWriter::new(std::fs::File::create(self.path(name)).unwrap());
        for (name, content) in entries {
            zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            std::io::Write::write_all(&mut zip, content).unwrap();
        }
        zip.finish().unwrap();
    }

    /// An ASCII grid from 50 m west and south of the origin to 150 m north and `east_m`. Gives its CRS, which is centred there.
    pub fn raster(&self, name: &str, cell_m: f64, east_m: f64, height_at: impl Fn(f64, f64) -> f64) -> String {
        let centres = |end_m: f64| {
            (0..((end_m + 50.0) / cell_m).ceil() as u32).map(|index| (f64::from(index) + 0.5) * cell_m - 50.0)
        };
        let row = |y| Vec::from_iter(centres(east_m).map(|x| height_at(x, y).to_string())).join(" ");
        let (columns, rows) = (centres(east_m).count(), Vec::from_iter(centres(150.0).rev().map(row)));
        let header = format!("ncols {columns}\nnrows {}\nxllcorner -50\nyllcorner -50\ncellsize {cell_m}", rows.len());
        self.write(name, format!("{header}\n{}\n", rows.join("\n")));
        format!("+proj=tmerc +lon_0={} +lat_0={} +datum=WGS84", self.origin.x(), self.origin.y())
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// One property of every feature of an output layer.
    pub fn column(&self, layer: &str, name: &str) -> Value {
        let layer = self.json(&format!("out/{layer}.geojson"));
        layer["features"].as_array().unwrap().iter().map(|feature| feature["properties"][name].clone()).collect()
    }

    /// The properties of the plan's router or gateway on that site; null if it has none.
    pub fn router_at(&self, site_id: &str) -> Value {
        let layer = self.json("out/routers.geojson");
        let mut routers = layer["features"].as_array().unwrap().iter().map(|feature| &feature["properties"]);
        routers.find(|router| router["site_id"] == site_id).cloned().unwrap_or_default()
    }

    pub fn summary(&self) -> Value {
        self.json("out/summary.json")
    }

    /// Changes the features of a layer, as a planner might in QGIS.
    pub fn edit(&self, name: &str, change: impl FnOnce(&mut Vec<Value>)) {
        let mut layer = self.json(name);
        change(layer["features"].as_array_mut().unwrap());
        self.write(name, layer.to_string());
    }
}

pub fn feature(geometry: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
}

/// A rectangle from its west, south, east and north edges in metres.
pub fn block(town: &Town, [west, south, east, north]: [f64; 4], properties: Value) -> Value {
    let ring =
        [(west, south), (east, south), (east, north), (west, north), (west, south)].map(|(x, y)| town.lon_lat(x, y));
    feature(json!({"type": "Polygon", "coordinates": [ring]}), properties)
}
