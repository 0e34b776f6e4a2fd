//! What a council asks: the money, the households and the districts.

use serde_json::json;

use crate::common::Town;

#[test]
fn costs_have_their_currency_and_take_in_gateways_and_running() {
    let town = Town::street();
    town.edit("gateways.geojson", |gateways| gateways.push(town.point(-900.0, 0.0, json!({"id": "idle"}))));
    town.edit("demand.geojson", |points| points.iter_mut().for_each(|point| point["properties"]["homes"] = json!(8)));
    let prices = ["--router-cost=1000", "--gateway-cost=500", "--router-yearly-cost=40", "--gateway-yearly-cost=300.5"];
    let plan = |options: &[&str]| town.plan(&[&prices[..], &["--households-field=homes"], options].concat());
    plan(&["--currency", "=<b>"]).ok().says(&["Cost: 2,500 =<b>;", "380.50 =<b> a year"]);
    let figures =
        ["cost", "yearly_cost", "served_households", "cost_per_household"].map(|name| town.summary()[name].clone());
    assert_eq!(figures, [2500.0, 380.5, 16.0, 156.25]);
    assert!(town.read("out/materials.csv").contains("Equipment at a gateway that exists,1,500,500,'=<b>"));
    assert!(
        town.read("out/report.html").contains("2,500 =&lt;b&gt;") && !town.read("out/report.html").contains("=<b>")
    );
    town.check().ok();
    plan(&["--currency", "$", "--budget", "2400"]).ok().says(&["Cost: $1,500;"]);
    town.check().ok();
    plan(&["--budget", "900"]).refused(&["--gateway-cost of 2 gateways"]);
}
