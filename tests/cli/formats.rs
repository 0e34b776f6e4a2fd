//! Every file format, and what a file may not make meshplan do.

use serde_json::{Value, json};

use crate::common::Town;

fn street_ids() -> Value {
    json!(["g1", "s1", "s2"])
}

#[test]
fn every_format_gives_the_same_plan() {
    let town = Town::street();
    for (file, options) in [
        ("a.gpkg", "-t_srs EPSG:26986"),
        ("a.gdb", "-f OpenFileGDB -t_srs EPSG:2249"),
        ("z.shp", "-dim XYZM -nlt MULTIPOINTZM"),
        ("a.kml", "-f KML -dsco NameField=id"),
        ("a.kmz", "-f LIBKML"),
        ("a.csv", "-lco GEOMETRY=AS_WKT"),
    ] {
        town.ogr2ogr(&format!("{options} {file} sites.geojson"));
        town.plans_the_street(file, &[]);
        assert_eq!(town.column("routers", "site_id"), street_ids(), "{file}");
    }
    let waypoints =
        r#"<wpt lat="{lat1}" lon="{lon1}"><name>s1</name></wpt><wpt lat="{lat2}" lon="{lon2}"><name>s2</name></wpt>"#;
    town.write("a.gpx", town.fill(&format!(r#"<?xml version="1.0"?><gpx version="1.1" creator="">{waypoints}</gpx>"#)));
    town.plans_the_street("a.gpx", &[]);
    assert_eq!(town.column("routers", "site_id"), street_ids());
}

#[test]
fn zipped_shapefiles_are_found_in_any_folder_and_case() {
    let town = Town::street();
    town.ogr2ogr("-t_srs EPSG:2249 a.shp sites.geojson");
    let part = |name, ending| (name, town.bytes(&format!("a.{ending}")));
    let shadow = ("__MACOSX/data/._Poles.SHP", b"shadow".to_vec());
    let parts = [
        part("data/Poles.SHP", "shp"),
        part("data/poles.Shx", "shx"),
        part("data/Poles.DBF", "dbf"),
        part("data/Poles.PRJ", "prj"),
    ];
    town.zip("poles.ZIP", &[&parts[..], &[shadow, ("fields.csv", b"a,b".to_vec())]].concat());
    town.plans_the_street("poles.ZIP", &[]);
    town.zip("two.zip", &[&parts[..], &[("other.geojson", town.bytes("demand.geojson"))]].concat());
    town.plan(&["--sites", "two.zip"]).refused(&["\"Poles\", \"other\"", "--sites-layer"]);
    town.plans_the_street("two.zip", &["--sites-layer", "poles"]);
}

#[test]
fn a_layer_is_chosen_by_name() {
    let town = Town::street();
    town.ogr2ogr("city.gpkg demand.geojson -nln homes");
    town.ogr2ogr("-update city.gpkg sites.geojson -nln poles");
    town.plan(&["--sites", "city.gpkg"]).refused(&["\"homes\", \"poles\"", "--sites-layer"]);
    town.plan(&["--sites", "city.gpkg", "--sites-layer", "pols"]).refused(&["did you mean \"poles\""]);
    town.plans_the_street("city.gpkg|layername=poles", &["--demand", "city.gpkg", "--demand-layer", "homes"]);
    town.check().ok();
}

#[test]
fn several_files_make_one_layer_and_a_crs_goes_to_those_without() {
    let town = Town::street();
    town.write("one.csv", town.fill("id,lon,lat\ns1,{lon1},{lat1}\n"));
    town.ogr2ogr("-t_srs EPSG:2249 -lco GEOMETRY=AS_XY -where id='s2' two.csv sites.geojson");
    town.plan(&["--sites", "one.csv", "--sites", "two.csv"]).refused(&["two.csv", "--sites-crs"]);
    town.plans_the_street("one.csv", &["--sites", "two.csv", "--sites-crs", "2249"]);
    assert_eq!(town.column("routers", "site_id"), street_ids());
}

#[test]
fn shapefile_text_and_deleted_rows_are_read_rightly() {
    let town = Town::street();
    town.edit("sites.geojson", |sites| {
        sites[0]["properties"] = json!({"id": "Töölö €", "watts": null});
        sites[1]["properties"] = json!({"id": "007", "watts": 70});
    });
    town.ogr2ogr("-lco ENCODING=CP1252 a.shp sites.geojson");
    let mut table = town.bytes("a.dbf");
    let [header, row] = [8, 10].map(|place| usize::from(u16::from_le_bytes([table[place], table[place + 1]])));
    table[header + 2 * row] = b'*';
    town.write("a.dbf", table);
    town.write("a.cpg", "ANSI 1252");
    for is_guessed in [false, true] {
        assert_eq!(town.plans_the_street("a.shp", &[]).stderr.contains("read as windows-1252"), is_guessed);
        assert_eq!(town.column("routers", "site_id"), json!(["g1", "Töölö €", "007"]));
        assert_eq!(town.column("routers", "watts"), json!([null, null, 70]));
        assert!(town.read("out/left-out.csv").contains("sites,a.shp,3,deleted"));
        std::fs::remove_file(town.path("a.cpg")).ok();
    }
}

#[test]
fn damaged_files_are_refused_and_not_half_read() {
    let town = Town::street();
    town.edit("demand.geojson", |features| features[1]["type"] = json!("feature"));
    town.plan(&[]).refused(&["demand.geojson: row 2"]);
    town.ogr2ogr("a.shp sites.geojson");
    for (file, cut) in [("a.shp", 20), ("sites.geojson", 60)] {
        let bytes = town.bytes(file);
        town.write(file, &bytes[..bytes.len() - cut]);
        town.plan(&["--sites", file]).refused(&[file]);
    }
}

#[test]
fn a_file_cannot_reach_the_network_or_other_files() {
    let town = Town::street();
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let address = format!("http://{}/a", server.local_addr().unwrap());
    let vrt = r#"<OGRVRTDataSource><OGRVRTLayer name="sites"><SrcDataSource>sites.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"#;
    for file in ["a.vrt", "vrt.geojson", "vrt.gpkg", "vrt.kml", "vrt.csv"] {
        town.write(file, vrt);
        town.plan(&["--sites", file]).refused(&["VRT"]);
    }
    town.plan(&["--sites", &format!("/vsicurl/{address}.geojson")]).refused(&["no such file"]);
    town.plan(&["--sites", &format!("{address}.geojson")]).refused(&["no such file"]);
    for crs in [
        json!({"type": "link", "properties": {"href": address}}),
        json!({"type": "name", "properties": {"name": address}}),
    ] {
        let mut layer = town.json("sites.geojson");
        layer["crs"] = crs;
        town.write("linked.geojson", layer.to_string());
        town.plan(&["--sites", "linked.geojson"]).refused(&["--sites-crs"]);
    }
    town.write(
        "a.kml",
        format!("<kml><Document><NetworkLink><Link><href>{address}</href></Link></NetworkLink></Document></kml>"),
    );
    town.plan(&["--sites", "a.kml"]).refused(&["a.kml"]);
    assert!(server.accept().is_err(), "meshplan connected to the test's server");
}

#[test]
fn inspect_shows_what_plan_would_see() {
    let town = Town::street();
    town.write("a.csv", "Pole ID,LAT,LONG\n1,60.1,24.9\n2,60.2,25\n3,,\n4,0,0\n");
    let seen: Value = serde_json::from_str(&town.meshplan(&["inspect", "a.csv", "--json"]).ok().stdout).unwrap();
    assert_eq!([&seen["features"], &seen["usable"], &seen["crs"]], [&json!(4), &json!(2), &json!("EPSG:4326")]);
    assert_eq!(seen["bounds"], json!([24.9, 60.1, 25.0, 60.2]));
    town.meshplan(&["inspect", "a.csv"]).ok().says(&["\"LONG\" (east)", "Pole ID", "row 4: a coordinate is missing"]);
}

#[test]
fn init_writes_a_project_that_runs_and_never_overwrites() {
    let town = Town::street();
    town.meshplan(&["init"]).ok();
    town.meshplan(&["init"]).refused(&["exists already"]);
    let project =
        town.read("meshplan.toml").replace("poles.shp", "sites.geojson").replace("addresses.csv", "demand.geojson");
    town.write("meshplan.toml", format!("\u{FEFF}{}", project.replace("# seed", "seed").replace('\n', "\r\n")));
    town.meshplan(&["plan", "meshplan.toml"]).ok().says(&["2 of 2 points"]);
    town.write("typo.toml", "demand-mpbs = 1");
    town.meshplan(&["plan", "typo.toml"]).refused(&["typo.toml", "did you mean \"demand-mbps\""]);
}
