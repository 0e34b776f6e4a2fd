//! Positions in tables, datums, and the shapes of demand.

use serde_json::{Value, json};

use crate::common::{Town, block, feature};

fn bounds(table: &str) -> Value {
    let town = Town::empty();
    town.write("a.csv", table);
    town.inspect(&["a.csv"])["bounds"].clone()
}

#[test]
fn a_position_is_read_however_it_is_spelt() {
    for table in [
        "id,Location\n1,\"(42.37525, -71.11575)\"\n",
        "id,lon_lat\n1,\"-71.11575 42.37525\"\n",
        "id,shape\n1,\"{\"\"type\"\":\"\"Point\"\",\"\"coordinates\"\":[-71.11575,42.37525]}\"\n",
        "id,lat,lon\n1,42 22 30.9 N,71 6 56.7 W\n",
        "id,lat,lon\n1,N42°22.515',W71°06.945'\n",
        "id,lat,lon\n1,42:22:30.9,-71:06:56.7\n",
        "id,Latitude (N),Longitude (W)\n1,42.37525,71.11575\n",
        "id,Latitud Norte,Longitud Oeste\n1,42.37525,71.11575\n",
        "id,Latitud,Longitud\n1,42 22 30.9 N,71 6 56.7 O\n",
        "id,LATITUDE (DD.MMSS),LONGITUDE (DDD.MMSS)\n1,42.22309,-71.06567\n",
        "id,lat,lon\n1,422230.9N,0710656.7W\n",
        "id,lat,lon,datum\n1,4222.515N,07106.945W,NAD83\n",
        "id,lat,NS,lon,EW\n1,42.37525,N,71.11575,W\n",
        "id,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n1,42,22,30.9,-71,6,56.7\n",
        "id,lat,lon,the_geom\n1,42.375,-71.116,POINT (-71.11575 42.37525)\n",
    ] {
        assert_eq!(bounds(table), json!([-71.11575, 42.37525, -71.11575, 42.37525]), "{table}");
    }
}

#[test]
fn a_bare_m_beside_whole_degrees_is_minutes_only_if_both_coordinates_have_them() {
    let town = Town::empty();
    let bounds = |table: &str| {
        town.write("table.csv", table);
        town.inspect(&["table.csv"])["bounds"].clone()
    };
    for table in ["lon,lat,m\n25.5,60,30\n", "lon,lat,min,s\n25.5,60,30,9\n", "lon,m,lat,min\n25,30,60,0\n"] {
        assert_eq!(bounds(table), json!([25.5, 60.0, 25.5, 60.0]), "{table}");
    }
    assert_eq!(bounds("lon,lat,m\n25,60,30\n"), json!([25.0, 60.0, 25.0, 60.0]));
    assert_eq!(bounds("lon,lat_deg,lat_min\n25.5,60,30\n"), json!([25.5, 60.5, 25.5, 60.5]));
}

#[test]
fn a_table_may_name_its_crs_and_a_grid_beats_rounded_degrees() {
    // The origin of UTM zone 31 is on the meridian of 3 degrees.
    for table in [
        "id,x,y,srid\n1,500000,5000000,32631\n",
        "id,X (EPSG:32631),Y (EPSG:32631)\n1,500000,5000000\n",
        "Street lights in EPSG:32631\n\nid,x,y\n1,500000,5000000\n",
        "id,x,y,crs\n1,500000,5000000,WGS 84 / UTM zone 31N\n",
        "Lights (WGS 84 / UTM zone 31N)\n\nid,x,y\n1,500000,5000000\n",
        "id,geom\n1,SRID=32631;POINT(500000 5000000)\n",
        "id,lon,lat,x,y,epsg\n1,3.0,45.15,500000,5000000,32631\n",
    ] {
        assert_eq!(bounds(table), json!([3.0, 45.1534772, 3.0, 45.1534772]), "{table}");
    }
    let town = Town::street();
    town.write("a.csv", "id,lon,lat,x,y\n1,3.0,45.15,500000,5000000\n");
    town.plan(&["--sites", "a.csv"]).refused(&["rounded", "--sites-crs"]);
    town.write("a.csv", "id,x,y,srid\n1,500000,5000000,32631\n2,500000,5000000,32632\n");
    town.plan(&["--sites", "a.csv"]).refused(&["several coordinate systems"]);
}

#[test]
fn a_datum_is_known_by_its_name_or_doubted() {
    let town = Town::empty();
    for (table, crs) in
        [("lat,lon,datum\n35.68,139.76,Tokyo\n", "EPSG:4301"), ("Lat (SAD69),Lon (SAD69)\n-23.5,-46.6\n", "EPSG:4618")]
    {
        town.write("a.csv", table);
        assert_eq!(town.inspect(&["a.csv"])["crs"], crs);
    }
    town.write("a.csv", "lat,lon,datum\n42.37,-71.11,NAD83\n42.38,-71.12,NAD27\n");
    town.meshplan(&["inspect", "a.csv"]).refused(&["several coordinate systems"]);
    town.write("a.csv", "lat,lon,datum\n42.37,-71.11,City survey\n");
    town.meshplan(&["inspect", "a.csv"]).ok().says(&["warning:", "City survey"]);
}

#[test]
fn a_datum_that_is_a_guess_is_warned_of_with_its_error() {
    let town = Town::empty();
    town.write("a.csv", "id,x,y\n1,530000,180000\n");
    let grid = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy";
    let warning = town.inspect(&["a.csv", "--crs", grid])["warnings"][0].to_string();
    assert!(warning.contains("OSGB") && warning.contains("about 12"), "{warning}");
    town.meshplan(&["inspect", "a.csv", "--crs", "EPSG:27700"]).ok().without_warning();
}

#[test]
fn a_cable_among_poles_is_no_pole() {
    let town = Town::street();
    let cable = json!({"type": "LineString", "coordinates": [town.lon_lat(100.0, 0.0), town.lon_lat(290.0, 0.0)]});
    town.edit("sites.geojson", |sites| sites.push(feature(cable, json!({"id": "cable"}))));
    town.plans_the_street("sites.geojson", &[]).says(&["it is a line"]);
    assert_eq!(town.summary()["left_out"], json!({"line": 1}));
}

#[test]
fn a_grid_follows_a_bent_street_and_its_spacing_adds_no_users() {
    let town = Town::street();
    let corners = [(0.0, 0.0), (300.0, 0.0), (300.0, 4.0), (4.0, 4.0), (4.0, 200.0), (0.0, 200.0), (0.0, 0.0)];
    let street = json!({"type": "Polygon", "coordinates": [corners.map(|(x, y)| town.lon_lat(x, y))]});
    town.layer("demand.geojson", vec![feature(street, json!({}))]);
    for spacing in ["40", "2"] {
        town.plan(&["--demand-grid-m", spacing, "--profile", "wifi6"]).ok();
        let summary = town.summary();
        assert_eq!((&summary["served_mbps"], &summary["demand_mbps"]), (&json!(0.512), &json!(0.512)), "{spacing}");
        let points = town.json("out/demand.geojson")["features"].as_array().unwrap().clone();
        for (axis, end) in [(0, town.lon_lat(250.0, 0.0)), (1, town.lon_lat(0.0, 150.0))] {
            assert!(points.iter().any(|point| point["geometry"]["coordinates"][axis].as_f64().unwrap() > end[axis]));
        }
    }
}

#[test]
fn an_area_takes_the_same_share_of_a_polygon_or_a_closed_line_at_any_spacing() {
    let town = Town::street();
    let park = block(&town, [100.0, 0.0, 600.0, 80.0], json!({}));
    let ring = feature(json!({"type": "LineString", "coordinates": park["geometry"]["coordinates"][0]}), json!({}));
    town.layer("area.geojson", vec![block(&town, [-50.0, -50.0, 200.0, 200.0], json!({}))]);
    for (shape, spacing) in [(&park, "30"), (&park, "700"), (&ring, "75")] {
        town.layer("demand.geojson", vec![shape.clone()]);
        town.plan(&["--area", "area.geojson", "--demand-mbps", "10", "--demand-grid-m", spacing]).ok();
        assert!((town.summary()["demand_mbps"].as_f64().unwrap() - 2.0).abs() < 1e-3, "{spacing}");
    }
}
