//! `inspect` says of a file what `plan` would.

use crate::common::{Run, Town, program};

#[test]
fn inspect_gives_the_warnings_and_refusals_of_plan() {
    let town = Town::street();
    town.write("a.csv", town.fill("id,lon,lat,h,price\ns1,{lon1},{lat1},45,10\ns2,{lon2},{lat2},7,dear\n"));
    let warnings = |run: Run| {
        Vec::from_iter(run.stderr.lines().filter(|line| line.starts_with("warning: a.csv")).map(String::from))
    };
    let planned = warnings(town.plan(&["--sites", "a.csv", "--sites-height-field", "h"]).ok());
    assert!(planned.len() == 1 && planned[0].contains("implausible"), "{planned:?}");
    for flag in ["--sites-height-field", "--height-field"] {
        assert_eq!(warnings(town.meshplan(&["inspect", "a.csv", flag, "h"]).ok()), planned);
    }
    town.meshplan(&["inspect", "a.csv", "--sites-cost-field", "price"]).refused(&["row 3", "\"dear\""]);
    assert_eq!(town.inspect(&["a.csv", "--where", "h < 10"])["usable"], 1);
}

#[test]
fn a_broken_installation_is_not_blamed_on_the_file() {
    let town = Town::street();
    town.ogr2ogr("a.fgb sites.geojson");
    let inspect = || town.command(program(), &["inspect", "a.fgb"]);
    Run::of(inspect().env("GDAL_SKIP", "FlatGeobuf")).refused(&["no FlatGeobuf driver", "not at fault"]);
    town.write("proj/proj.db", "not a database");
    let elsewhere = ["PROJ_DATA", "PROJ_LIB"].map(|name| (name, town.path("proj")));
    Run::of(inspect().envs(elsewhere)).refused(&["proj.db", "not at fault"]);
}
