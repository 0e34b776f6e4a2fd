//! Tables as people and spreadsheets save them.

use serde_json::json;

use crate::common::Town;

#[test]
fn ordinary_tables_give_the_same_plan() {
    let town = Town::street();
    let clean = town.fill("id,lon,lat\nTöölö,{lon1},{lat1}\n007,{lon2},{lat2}\n");
    let european = clean.replace(',', ";").replace('.', ",");
    let variants: Vec<Vec<u8>> = vec![
        format!("\u{FEFF}{}", clean.replace('\n', "\r\n")).into(),
        format!("\u{FEFF}{}", clean.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        european.chars().map(|c| c as u8).collect(),
        format!("sep=;\n{european}").into(),
        format!("Street lights, 2026\n\n{}", clean.replace('\n', "\n,,\n")).into(),
        clean.replace('\n', ",\r").into(),
        town.fill("LATITUDE,Note,ID,Longitude (deg)\n{lat1},\"two\nlines, one cell\",Töölö,{lon1}\n{lat2}, \"a, b\",=\"007\",{lon2}").into(),
        town.fill("id,X,Y,albers_x,albers_y\nTöölö,{lon1},{lat1},1210833,478461\n007,{lon2},{lat2},1210760,477135\n").into(),
        town.fill("id,the_geom\nTöölö,POINT ({lon1} {lat1})\n007,SRID=4326;POINT Z ({lon2} {lat2} 5)\n").into(),
        town.fill("id;geo_point_2d\nTöölö;{lat1}, {lon1}\n007;{lat2}, {lon2}\n").into(),
    ];
    for (number, variant) in variants.iter().enumerate() {
        town.write("a.csv", variant);
        town.plans_the_street("a.csv", &["--algorithm", "ilsearch"]).says(&["positions are from"]);
        assert_eq!(town.column("routers", "site_id"), json!(["g1", "Töölö", "007"]), "variant {number}");
        assert_eq!(town.summary()["left_out"], json!({}), "variant {number}");
    }
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_has_positions() {
    let town = Town::street();
    town.write("notes.csv", "about,by\npoles,the city\n");
    town.write("poles.csv", town.fill("id,lat,lon\n449,{lat1},{lon1}\n450,{lat2},{lon2}\n"));
    town.ogr2ogr("a.xlsx notes.csv");
    town.ogr2ogr("-update a.xlsx poles.csv -oo AUTODETECT_TYPE=YES");
    town.plans_the_street("a.xlsx", &[]);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "449", "450"]));
}

#[test]
fn two_likely_pairs_are_asked_about_and_can_be_named() {
    let town = Town::street();
    town.write(
        "a.csv",
        town.fill("old_lon,old_lat,new_lon,new_lat\n-71.2,42.3,{lon1},{lat1}\n-71.3,42.3,{lon2},{lat2}\n"),
    );
    town.plan(&["--sites", "a.csv"]).refused(&["\"old_lon\"", "\"new_lon\"", "--sites-x-field"]);
    town.plans_the_street("a.csv", &["--sites-x-field", "NEW_LON", "--sites-y-field", "new_lat"]);
    town.write("b.csv", "id,lon,lat\n1,east,north\n");
    town.plan(&["--sites", "b.csv"]).refused(&["hold no coordinates"]);
}

#[test]
fn ragged_rows_are_reported_and_never_shifted() {
    let town = Town::street();
    let rows =
        "s1,1,{lat1},{lon1},\n\ns2,2,{lat2},{lon2},\nshort,{lat1},{lon1},\nlong,1,5,{lat1},{lon1},\ns9,9,42.4,-71.1,\n";
    town.write("a.csv", town.fill(&format!("id,block,lat,lon,note\n{rows}")));
    town.plans_the_street("a.csv", &[]).says(&["2 features left out", "row 5", "row 6"]);
    assert_eq!(town.summary()["left_out"], json!({"ragged_row": 2}));
    assert!(town.read("out/left-out.csv").contains("sites,a.csv,5,ragged_row,it has 4 cells where the header has 5"));
}

#[test]
fn an_unclosed_quote_does_not_swallow_rows_in_silence() {
    let town = Town::street();
    town.write("a.csv", town.fill("lat,lon,note\n{lat1},{lon1},\"bent\n{lat2},{lon2},fine\n"));
    town.plan(&["--sites", "a.csv"]).refused(&["row 2", "quote"]);
}

#[test]
fn a_table_without_a_header_keeps_its_first_row() {
    let town = Town::street();
    town.write("a.csv", town.fill("s1,{lon1},{lat1}\ns2,{lon2},{lat2}\n"));
    town.plan(&["--sites", "a.csv"]).refused(&["no header row", "--sites-x-field"]);
    town.plans_the_street("a.csv", &["--sites-x-field", "column_2", "--sites-y-field", "column_3"]);
}

#[test]
fn merged_and_repeated_headers_are_not_features() {
    let town = Town::street();
    for table in [
        "Pole,Position,\n,Longitude,Latitude\ns1,{lon1},{lat1}\ns2,{lon2},{lat2}\n",
        "id,lon,lat\ns1,{lon1},{lat1}\nid,lon,lat\ns2,{lon2},{lat2}\n",
        "id,lon,lat,height\n,deg,deg,m\ns1,{lon1},{lat1},6\ns2,{lon2},{lat2},6\n",
    ] {
        town.write("a.csv", town.fill(table));
        town.plans_the_street("a.csv", &[]);
        assert_eq!(town.column("routers", "site_id"), json!(["g1", "s1", "s2"]), "{table}");
        assert_eq!(town.summary()["left_out"], json!({}), "{table}");
    }
}

#[test]
fn money_and_withheld_counts_are_read_as_meant() {
    let town = Town::street();
    let write = |[a, b]: [&str; 2]| {
        town.write("a.csv", town.fill(&format!("lon;lat;n\n{{lon1}};{{lat1}};{a}\n{{lon2}};{{lat2}};{b}\n")))
    };
    let priced = ["--sites", "a.csv", "--sites-cost-field", "n", "--router-cost", "0"];
    for costs in
        [["$1,250.50", "$749.50"], ["1.250 €", "750 €"], ["1 250,50 kr", "749,50 kr"], ["CHF 1'250.-", "CHF 750.-"]]
    {
        write(costs);
        town.plan(&priced).ok();
        assert_eq!(town.summary()["cost"], 2000.0, "{costs:?}");
    }
    write(["1.250", "750"]);
    town.plan(&priced).refused(&["decimals or thousands", "--sites-decimal"]);
    town.plan(&["--demand", "a.csv", "--demand-field", "n"]).refused(&["decimals or thousands", "--demand-decimal"]);
    for sign in ["-666666666", "*", "<5"] {
        write(["3", sign]);
        town.plan(&["--demand", "a.csv", "--demand-field", "n"]).ok().says(&["withheld"]);
        assert_eq!(town.summary()["demand_mbps"], 3.0);
    }
}

#[test]
fn a_filter_compares_dates_as_dates() {
    let town = Town::empty();
    let write = |dates: [&str; 3]| {
        town.write(
            "a.csv",
            format!("lon,lat,built\n{}", dates.map(|date| format!("24.91234,60.12345,{date}\n")).concat()),
        )
    };
    let filter = ["a.csv", "--where", "built >= '2015-03-01'"];
    for dates in [
        ["31/12/2009", "13/03/2015", "01/01/2020"],
        ["12/31/2009", "3/13/2015", "1/1/2020"],
        ["9 Dec 2009", "2015-03-01", "1.1.2020"],
        ["12/31/99", "15-MAR-15", "20200101"],
    ] {
        write(dates);
        assert_eq!(town.inspect(&filter)["usable"], 2, "{dates:?}");
    }
    write(["01/01/2009", "01/04/2015", "01/01/2020"]);
    town.meshplan(&[&["inspect"], &filter[..]].concat()).refused(&["day-first"]);
    assert_eq!(town.inspect(&[&filter[..], &["--date-order", "month-first"]].concat())["usable"], 1);
}

#[test]
fn ids_come_from_a_unique_column_and_stay_as_written() {
    let town = Town::street();
    town.write(
        "a.csv",
        town.fill("Ward Name,Local Authority Asset Number,lon,lat\nSoho,0071,{lon1},{lat1}\nSoho,0072,{lon2},{lat2}\n"),
    );
    town.plans_the_street("a.csv", &[]);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "0071", "0072"]));
    // The first release knew these poles by their ward, and its projects reject them so.
    town.plan(&["--sites", "a.csv", "--reject-site", "Soho"]).ok();
    assert_eq!(town.summary()["routers"], 0);

    let ids = town.read("sites.geojson").replace("\"s1\"", "123456789012345678901234").replace("\"s2\"", "null");
    town.write("a.geojson", ids);
    town.plans_the_street("a.geojson", &[]);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "123456789012345678901234", "row 2"]));
}
