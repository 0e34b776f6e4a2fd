//! The rarer formats that open-data portals serve.

use std::io::Write;

use serde_json::json;

use crate::common::Town;

#[track_caller]
fn plans_with_ids(town: &Town, file: &str, options: &[&str]) {
    town.plans_the_street(file, options);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "s1", "s2"]), "{file}");
}

#[test]
fn what_gdal_writes_gives_the_same_plan() {
    let town = Town::street();
    town.write("table.csv", town.fill("id,lon,lat\ns1,{lon1},{lat1}\ns2,{lon2},{lat2}\n"));
    town.ogr2ogr("a.ods table.csv");
    plans_with_ids(&town, "a.ods", &[]);
    for (file, options) in [
        ("a.gml", "-t_srs EPSG:26986"),
        ("b.gml", "-dsco FORMAT=GML3.2"),
        ("a.tab", "-t_srs EPSG:32619 -lco BOUNDS=300000,4600000,400000,4700000"),
        ("a.mif", "-t_srs EPSG:32619"),
        ("a.fgb", "-t_srs EPSG:2249"),
        ("a.geojsonl", "-lco COORDINATE_PRECISION=9"),
    ] {
        town.ogr2ogr(&format!("{options} {file} sites.geojson"));
        plans_with_ids(&town, file, &[]);
    }
    town.ogr2ogr("-t_srs EPSG:26986 -skipfailures a.dxf sites.geojson");
    town.plan(&["--sites", "a.dxf"]).refused(&["--sites-crs"]);
    town.plans_the_street("a.dxf", &["--sites-crs", "26986"]);
    for file in ["table.csv", "sites.geojson", "a.fgb"] {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packed.write_all(&town.bytes(file)).unwrap();
        town.write(&format!("{file}.gz"), packed.finish().unwrap());
        plans_with_ids(&town, &format!("{file}.gz"), &[]);
    }
}

#[test]
fn json_from_any_server_gives_the_same_plan() {
    let town = Town::street();
    for text in [
        r#"{"spatialReference":{"wkid":4326},"features":[{"attributes":{"ID":"s1"},"geometry":{"x":{lon1},"y":{lat1}}},
            {"attributes":{"ID":"s2"},"geometry":{"x":{lon2},"y":{lat2}}}]}"#,
        r#"[{"id":"s1","latitude":"{lat1}","longitude":"{lon1}"},{"id":"s2","latitude":"{lat2}","longitude":"{lon2}"}]"#,
        r#"{"meta":{"view":{"columns":[{"name":"id"},{"name":"lon"},{"name":"lat"}]}},"data":[["s1",{lon1},{lat1}],["s2",{lon2},{lat2}]]}"#,
        r#"{"total_count":2,"results":[{"id":"s1","geo_point_2d":{"lon":{lon1},"lat":{lat1}}},
            {"id":"s2","geo_point_2d":{"lon":{lon2},"lat":{lat2}}}]}"#,
        "{\"id\":\"s1\",\"lon\":{lon1},\"lat\":{lat1}}\n{\"id\":\"s2\",\"lon\":{lon2},\"lat\":{lat2},\"watts\":NaN}\n",
    ] {
        town.write("a.json", town.fill(text));
        plans_with_ids(&town, "a.json", &[]);
    }
}

#[test]
fn a_download_that_was_cut_short_says_so() {
    let town = Town::street();
    for (member, value) in [("exceededTransferLimit", json!(true)), ("numberMatched", json!(900))] {
        let mut layer = town.json("sites.geojson");
        layer[member] = value;
        town.write("a.geojson", layer.to_string());
        town.plans_the_street("a.geojson", &[]).says(&["warning:", "incomplete", "3 features"]);
    }
    let mut layer = town.json("sites.geojson");
    layer["numberMatched"] = json!(6);
    ["a.geojson", "b.geojson"].into_iter().for_each(|page| town.write(page, layer.to_string()));
    town.plans_the_street("a.geojson", &["--sites", "b.geojson"]).without_warning();
    town.ogr2ogr("a.gml sites.geojson");
    town.write("a.gml", &town.bytes("a.gml")[..town.bytes("a.gml").len() - 90]);
    town.plan(&["--sites", "a.gml"]).refused(&["breaks off"]);
}

#[test]
fn an_openstreetmap_extract_needs_a_filter_unless_it_is_of_one_kind() {
    let town = Town::street();
    let node =
        |id, at: &str, kind: &str| format!(r#"<node id="{id}" version="1" {at}><tag k="highway" v="{kind}"/></node>"#);
    let lamps = node(11, r#"lat="{lat1}" lon="{lon1}""#, "street_lamp")
        + &node(12, r#"lat="{lat2}" lon="{lon2}""#, "street_lamp");
    let write = |nodes: &str| {
        town.write("a.osm", town.fill(&format!("<?xml version=\"1.0\"?>\n<osm version=\"0.6\">{nodes}</osm>")))
    };
    write(&lamps);
    town.plans_the_street("a.osm", &[]);
    write(&(lamps + &node(13, r#"lat="42.37" lon="-71.0976""#, "bus_stop")));
    town.plan(&["--sites", "a.osm"]).refused(&["many kinds", "--sites-where"]);
    town.plans_the_street("a.osm", &["--sites-where", "highway = 'street_lamp'"]);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "11", "12"]));
}

#[test]
fn an_openstreetmap_library_may_be_a_point_or_an_outline() {
    let (town, tag) = (Town::empty(), r#"<tag k="amenity" v="library"/>"#);
    let node = |(id, lat, lon)| {
        format!(r#"<node id="{id}" version="1" lat="{lat}" lon="{lon}">{}</node>"#, if id == 1 { tag } else { "" })
    };
    let nodes = [(1, 60.1, 24.9), (2, 60.11, 24.91), (3, 60.11, 24.911), (4, 60.111, 24.911)].map(node).concat();
    let way = format!(r#"<way id="7" version="1"><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="2"/>{tag}</way>"#);
    town.write("a.osm", format!("<?xml version=\"1.0\"?>\n<osm version=\"0.6\">{nodes}{way}</osm>"));
    let seen = town.inspect(&["a.osm", "--as", "gateways", "--where", "amenity = 'library'"]);
    assert_eq!((&seen["usable"], &seen["id_field"]), (&json!(2), &json!("osm_id")));
}

#[test]
fn fields_inside_kml_descriptions_are_fields() {
    let town = Town::street();
    let mark = |n: u8| {
        let table = match n {
            1 => "<table><tr><td>POLE_ID</td><td>s1</td></tr><tr><td>Owner</td><td>A &amp; B</td></tr></table>",
            _ => "<table><tr><th>POLE_ID</th><th>Owner</th></tr><tr><td>s2</td><td>A &amp; B</td></tr></table>",
        };
        format!(
            "<Placemark><name>Light</name><description><![CDATA[{table}]]></description><Point><coordinates>{{lon{n}}},{{lat{n}}}</coordinates></Point></Placemark>"
        )
    };
    town.write("a.kml", town.fill(&format!("<kml><Document>{}{}</Document></kml>", mark(1), mark(2))));
    plans_with_ids(&town, "a.kml", &["--sites-where", "Owner = 'A & B'"]);
}

#[test]
fn these_formats_reach_neither_the_network_nor_other_files() {
    let town = Town::street();
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let address = format!("http://{}/a", server.local_addr().unwrap());
    town.ogr2ogr("a.gml sites.geojson");
    let schema = format!("{address}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType");
    town.write("a.gml", town.read("a.gml").replace("a.xsd", &schema));
    plans_with_ids(&town, "a.gml", &[]);
    town.write("b.gml", town.read("a.gml").replacen("?>", "?><!DOCTYPE a [<!ENTITY b SYSTEM \"sites.geojson\">]>", 1));
    town.plan(&["--sites", "b.gml"]).refused(&["other files"]);
    town.write("a.tab", "!table\n!version 300\nOpen Table \"other\" Hide\nCreate View a As Select * From other\n");
    town.plan(&["--sites", "a.tab"]).refused(&["other files"]);
    assert!(server.accept().is_err(), "meshplan connected to the test's server");
}
