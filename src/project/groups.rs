//! Every setting, once. The flags, the project file's keys, its template and the typed groups that the stages
//! are handed all come from this list.
//!
//! A setting that only some jobs can use says what it `needs`. If it is given, and the run has not fetched it by the
//! time that the search begins, the planner is told so.

use std::path::PathBuf;
use std::sync::LazyLock;

use super::choices::{DateOrder, DecimalMark, ExactStart, HeightOrigin, LengthUnit, Mount, Rooftops};
use super::lookup::Lookup;
use super::spec::READING_GROUP;
use super::{Kind, Setting, Source, Spec};
use crate::base::error::Result;
use crate::model::Algorithm;

macro_rules! settings {
    ($($group:ident, $title:expr => {
        $($field:ident: $type:ty = $name:literal as $label:literal, $kind:expr, $(default $default:literal,)? $help:literal $(, needs $needs:literal)?;)*
    })*) => {$(
        #[derive(Debug, Clone)]
        pub struct $group {
            $(pub $field: Setting<$type>,)*
        }

        impl $group {
            pub fn specs() -> Vec<Spec> {
                vec![$(Spec {
                    name: $name.into(),
                    label: $label.into(),
                    kind: $kind,
                    default: None$(.or(Some($default)))?,
                    group: $title,
                    help: $help,
                    needs: None$(.or(Some($needs)))?,
                }),*]
            }

            pub(super) fn read(lookup: &mut Lookup) -> Result<Self> {
                let mut specs = Self::specs().into_iter();
                Ok(Self { $($field: lookup.setting(&specs.next().expect("each field has its spec"))?,)* })
            }
        }
    )*};
}

const fn number(least: f64, most: f64) -> Kind {
    Kind::Number { least, most }
}

const fn whole(least: u64, most: u64) -> Kind {
    Kind::Whole { least, most }
}

settings! {
    MainSettings, "Main" => {
        sites: Vec<Source> = "sites" as "Candidate sites", Kind::Sources,
            "Where routers may stand: poles, lights, rooftops";
        gateways: Vec<Source> = "gateways" as "Gateways", Kind::Sources, "Where the mesh reaches the Internet";
        demand: Vec<Source> = "demand" as "Demand", Kind::Sources, "The places to serve";
        out: Option<PathBuf> = "out" as "Plan folder", Kind::Path, "The folder to write the plan to";
        profile: PathBuf = "profile" as "Radios", Kind::Profile, default "wifi6-outdoor",
            "The radios: wifi6-outdoor, wifi5-outdoor, wifi6, wifi5, paper, paper-table1, or a profile file";
        area: Vec<Source> = "area" as "Area", Kind::Sources, "Polygons to clip the job to";
        districts: Vec<Source> = "districts" as "Districts", Kind::Sources, "Polygons to report service and cost by, such as wards";
    }
    DemandSettings, "Demand" => {
        mbps: Option<f64> = "demand-mbps" as "Mbps for each", number(0.0, 1e6),
            "Demand of each point (0.512 unless given); with a demand field, of each unit in it (1 unless given)";
        field: Option<String> = "demand-field" as "Users or households at each", Kind::Text,
            "The field that holds each point's demand, users or households";
        households_field: Option<String> = "households-field" as "Households at each", Kind::Text,
            "The field that counts households, for the report; else the demand field does, or each feature is one";
        priority_field: Option<String> = "priority-field" as "Priority", Kind::Text,
            "The field by which to weigh each point's demand when not all can be served";
        oversubscription: f64 = "oversubscription" as "Oversubscription", number(1.0, 1e4), default "1",
            "Divides the demand, as not all users are active at once";
        grid_m: Option<f64> = "demand-grid-m" as "Grid for polygons (m)", number(1.0, 1e4),
            "Spread each polygon's demand over a grid of this spacing, in place of one point",
            needs "demand that is drawn as polygons";
    }
    RadioSettings, "Radios (each wins over the profile)" => {
        region: Option<String> = "region" as "Region", Kind::Text,
            "Whose channels and power limits to use: a country's code such as ca or de, or us-eu, us-no-dfs or eu";
        channels: Option<String> = "channels" as "Backhaul channels", Kind::Text,
            "Your own backhaul channels, such as 102,110,118";
        headroom_percent: Option<f64> = "headroom" as "Headroom (%)", number(0.0, 90.0),
            "The percentage of airtime kept free for acknowledgements, bursts and other people's networks; the outdoor profiles keep 15",
            needs "a profile that counts airtime, such as wifi6-outdoor";
        max_hops: Option<usize> = "max-hops" as "Most hops", whole(1, 1000),
            "The most links of the mesh between a router and its gateway, or the last feeder";
        gateway_uplink_mbps: Option<f64> = "gateway-uplink-mbps" as "Gateway uplink (Mbps)", number(0.0, 1e9),
            "What each gateway's own connection carries";
        gateway_uplink_field: Option<String> = "gateway-uplink-field" as "Gateway uplink field", Kind::Text,
            "The field that holds that for each gateway", needs "a gateways or fibre layer that has this field";
        gateway_radios: Option<usize> = "gateway-radios" as "Radios at a gateway", whole(1, 16),
            "Backhaul radios at each gateway",
            needs "a profile with channels to choose from, such as wifi6-outdoor";
        gateway_radios_field: Option<String> = "gateway-radios-field" as "Gateway radios field", Kind::Text,
            "The field that holds that for each gateway",
            needs "a profile with channels to choose from, and a gateways or fibre layer that has this field";
    }
    EquipmentSettings, "Equipment" => {
        devices: Option<PathBuf> = "devices" as "Catalogue of devices", Kind::Path,
            "Your catalogue of routers and aimed radios, with their prices; meshplan init writes one to edit";
        feeders: Vec<String> = "feeders" as "Aimed links", Kind::Choices(&["none", "5ghz", "60ghz"]),
            "Allow aimed links in this band, with the catalogue's devices or else a built-in one; both bands may be named";
        feeder_cost: Option<f64> = "feeder-cost" as "Cost of an aimed radio", number(0.0, 1e9),
            "What each built-in aimed radio costs (half a router unless given)", needs "--feeders, in a band that no device of --devices has";
        rain_mm_per_h: f64 = "rain-mm-per-h" as "Rain (mm/h)", number(0.0, 300.0), default "30",
            "The rain that is exceeded for 0.01% of a year", needs "--feeders";
        availability_percent: f64 = "availability" as "Availability (%)", number(99.0, 99.999), default "99.9",
            "The percentage of a year for which aimed links keep their rates in rain", needs "--feeders";
    }
    ObstacleSettings, "Antennas and obstacles" => {
        buildings: Vec<Source> = "buildings" as "Buildings", Kind::Sources,
            "Building footprints, which links must clear";
        storeys_field: Option<String> = "buildings-storeys-field" as "Buildings: storeys field", Kind::Text,
            "The field that holds storeys, for buildings without a height", needs "--buildings";
        storey_height_m: f64 = "storey-height-m" as "Height of a storey (m)", number(1.0, 10.0), default "3.5",
            "The height of a storey",
            needs "--buildings that have storeys and no height";
        building_height_m: f64 = "building-height-m" as "Assumed building height (m)", number(1.0, 500.0), default "20",
            "The height of a building that has neither", needs "--buildings that have neither a height nor storeys";
        dsm: Vec<PathBuf> = "dsm" as "Surface model", Kind::Paths,
            "A surface model raster: ground, buildings and trees. It may be several tiles, or their folder";
        dsm_crs: Option<String> = "dsm-crs" as "Surface model: CRS", Kind::Text,
            "Its coordinate system, where it has none or a wrong one",
            needs "--dsm";
        dsm_unit: Option<LengthUnit> = "dsm-unit" as "Surface model: unit", LengthUnit::KIND,
            "The unit of its heights, where it does not say",
            needs "--dsm";
        dsm_no_data: Vec<String> = "dsm-no-data" as "Surface model: no data", Kind::Texts,
            "A value, or a range such as 0..2, that stands for no data", needs "--dsm";
        dsm_from: Option<HeightOrigin> = "dsm-from" as "Surface model: heights count from", HeightOrigin::KIND,
            "Whether its heights count from the sea, or from the ground and are added to the terrain's", needs "--dsm and --dem";
        dem: Vec<PathBuf> = "dem" as "Terrain model", Kind::Paths, "A terrain raster, or its tiles: the bare ground";
        dem_crs: Option<String> = "dem-crs" as "Terrain model: CRS", Kind::Text,
            "Its coordinate system, where it has none or a wrong one",
            needs "--dem";
        dem_unit: Option<LengthUnit> = "dem-unit" as "Terrain model: unit", LengthUnit::KIND,
            "The unit of its heights, where it does not say",
            needs "--dem";
        dem_no_data: Vec<String> = "dem-no-data" as "Terrain model: no data", Kind::Texts,
            "A value, or a range such as 0..2, that stands for no data", needs "--dem";
        rooftops: Option<Rooftops> = "rooftops" as "Rooftop sites", Rooftops::KIND, "Add sites on the buildings' roofs";
        mast_height_m: f64 = "mast-height-m" as "Antenna above a roof (m)", number(0.1, 100.0), default "3",
            "Antenna height above a roof, where no field gives one",
            needs "a site or a gateway on a known roof, with no height of its own";
        pole_height_m: f64 = "pole-height-m" as "Antenna on a pole (m)", number(0.5, 300.0), default "6",
            "Antenna height above the ground, where no field gives one",
            needs "a site or a gateway on a pole, with no height of its own";
    }
    CostSettings, "Costs and limits" => {
        router_cost: Option<f64> = "router-cost" as "Cost of a router", number(0.0, 1e9),
            "Equipment for each router (1 if no cost of any kind is given)", needs "routers that --devices does not price";
        gateway_cost: Option<f64> = "gateway-cost" as "Cost of a gateway", number(0.0, 1e9),
            "Equipment for each gateway that is used, beside any fibre";
        router_yearly: Option<f64> = "router-yearly-cost" as "Yearly cost of a router", number(0.0, 1e9),
            "Power, rent and upkeep for each router; it is reported, and steers no choice";
        gateway_yearly: Option<f64> = "gateway-yearly-cost" as "Yearly cost of a gateway", number(0.0, 1e9),
            "The same for each gateway that is used, with its connection";
        currency: Option<String> = "currency" as "Currency", Kind::Text, "Shown with every cost, such as EUR or $", needs "a cost";
        category_costs: Vec<String> = "category-cost" as "Costs of categories", Kind::Texts,
            "The site cost of one category, such as leased pole=450; see --sites-category-field",
            needs "the field that holds each site's category, named with --sites-category-field";
        budget: Option<f64> = "budget" as "Budget", number(0.0, 1e12), "Serve the most that this money can";
        max_routers: Option<usize> = "max-routers" as "Most routers", whole(0, 1 << 31),
            "Serve the most that this many routers can, existing ones included";
        coverage_percent: Option<f64> = "coverage" as "Coverage target (%)", number(0.0, 100.0),
            "Serve this percentage of the demand at the least cost";
        district_percent: Option<f64> = "district-coverage" as "Least share of every district (%)", number(0.0, 100.0),
            "Serve at least this percentage of each district's demand, before any more elsewhere", needs "--districts";
        fibre: Vec<Source> = "fibre" as "Fibre points", Kind::Sources,
            "Places that could become gateways, with --fibre-cost or --fibre-cost-field";
        max_new_gateways: usize = "max-new-gateways" as "Most new gateways", whole(0, 10_000), default "1",
            "How many of them to choose at most",
            needs "--fibre";
        phases: usize = "phases" as "Phases", whole(1, 100), default "4", "How many phases to build in";
    }
    ProtectionSettings, "Surviving a failure" => {
        most_lost_mbps: Option<f64> = "protect-mbps" as "Most that a failure may cut off (Mbps)", number(0.0, 1e9),
            "The most that the failure of one link or one router may cut off, that router's own clients aside";
        covers_gateways: Option<bool> = "protect-gateways" as "Survive a gateway's failure", Kind::Flag,
            "Hold the failure of a gateway to that too", needs "--protect-mbps";
    }
    DecidedSettings, "Sites already decided" => {
        existing: Vec<Source> = "existing" as "Existing routers", Kind::Sources,
            "Routers that are up already: kept, and free";
        required: Vec<Source> = "required" as "Required sites", Kind::Sources, "Sites that must have a router";
        excluded: Vec<Source> = "excluded" as "Excluded sites", Kind::Sources,
            "Sites, or polygons of sites, that may not";
        from: Option<PathBuf> = "from" as "Earlier plan", Kind::Path,
            "An earlier plan's folder, to change as little as possible";
        surveys: Vec<PathBuf> = "survey" as "Returned survey", Kind::Paths,
            "A copy of plan.gpkg that a crew has filled in. The earlier plan's own is always read";
        inherits: Option<bool> = "inherit" as "Keep the earlier settings", Kind::Flag,
            "Take over the earlier plan's settings even where all three layers are named anew", needs "--from";
        forgotten: Vec<String> = "forget" as "Earlier settings to drop", Kind::Texts,
            "A setting of the earlier plan not to take over, such as its budget", needs "--from";
        rejected_sites: Vec<String> = "reject-site" as "Sites to reject", Kind::Texts,
            "A site id, or a router id of the earlier plan, not to use";
        rejected_links: Vec<String> = "reject-link" as "Links to reject", Kind::Texts,
            "A link not to use, as two such ids: R4:R7";
        rejected_gateways: Vec<String> = "reject-gateway" as "Gateways to reject", Kind::Texts, "A gateway not to use, by such an id";
        required_sites: Vec<String> = "require-site" as "Sites to require", Kind::Texts, "A site that must have a router, by such an id";
        built_sites: Vec<String> = "built-site" as "Sites that are built", Kind::Texts,
            "A router or gateway that is up, and is then kept and free. With a catalogue, its device may follow: R4=NAME";
        site_heights: Vec<String> = "site-height" as "Measured heights", Kind::Texts,
            "An antenna's measured height above the ground in metres, as R4=7.5";
        confirmed_links: Vec<String> = "confirm-link" as "Links seen clear", Kind::Texts,
            "A link that a survey has seen to be clear, whatever the obstacles say: R4:R7";
    }
    OutputSettings, "Output" => {
        crs: Option<String> = "output-crs" as "CRS of the GeoPackage", Kind::Text,
            "The coordinate system of plan.gpkg and of the QGIS project, such as EPSG:3879";
        basemap: Option<bool> = "basemap" as "Base map", Kind::Flag,
            "Open the QGIS project with its OpenStreetMap layer switched on";
        compass_date: Option<String> = "compass-date" as "Date for magnetic bearings", Kind::Text,
            "The day to give magnetic bearings for, as 2027-05-31 (today unless given)";
    }
    SearchSettings, "Search" => {
        algorithm: Algorithm = "algorithm" as "Algorithm", Algorithm::KIND, default "improve",
            "ILSearch with repair; that, then improved; or the integer program, for small districts";
        seed: u64 = "seed" as "Seed", whole(0, i64::MAX as u64), default "1",
            "Another seed gives another plan of much the same quality";
        time_limit_s: Option<f64> = "time-limit" as "Seconds to search", number(0.0, 1e7),
            "Seconds that the whole run takes, in place of the default amount of work", needs "--algorithm improve or exact";
        threads: Option<usize> = "threads" as "Processor cores", whole(1, 1024),
            "Processor cores to use (all unless given); the plan does not depend on it";
        exact_start: ExactStart = "exact-start" as "Start of the integer program", ExactStart::KIND, default "improved",
            "What the integer program starts from; nothing measures HiGHS alone", needs "--algorithm exact";
        alpha: f64 = "alpha" as "Capacity exponent", number(1.0, 10.0), default "1",
            "The exponent of the paper's network capacity estimate",
            needs "an overloaded plan, as only the library's ilsearch_as_printed gives";
    }
    // The options of every layer: `--sites-crs`, `--demand-crs` and so on.
    ReadingSettings, READING_GROUP => {
        crs: Option<String> = "crs" as "CRS", Kind::Text,
            "Coordinate system, such as EPSG:2249, where a file has none or a wrong one", needs "a file with features";
        layer: Option<String> = "layer" as "layer", Kind::Text, "The layer or sheet, where a file holds several",
            needs "a file that can hold several layers";
        filter: Option<String> = "where" as "filter", Kind::Text,
            "Use only the features that match, such as Owner = 'City'",
            needs "a file with features";
        id_field: Option<String> = "id-field" as "id field", Kind::Text, "The field that holds your own ids",
            needs "a layer of sites, gateways, demand or districts";
        height_field: Option<String> = "height-field" as "height field", Kind::Text,
            "The field that holds heights, where its name does not tell; none to use no field",
            needs "a layer of sites, gateways or buildings";
        height_unit: Option<LengthUnit> = "height-unit" as "unit of heights", LengthUnit::KIND,
            "The unit of heights that are bare numbers, where the file does not say",
            needs "a height field, in a layer of sites, gateways or buildings";
        height_from: Option<HeightOrigin> = "height-from" as "heights count from", HeightOrigin::KIND,
            "Whether heights count from the ground, even on a roof, or are elevations above the sea",
            needs "a height field, in a layer of sites, gateways or buildings";
        ground_field: Option<String> = "ground-field" as "ground field", Kind::Text,
            "The field that holds the ground's elevation, where the height field holds the top's",
            needs "a height field, in a layer of sites, gateways or buildings";
        base_field: Option<String> = "base-field" as "base field", Kind::Text,
            "The field that holds the height of a building's underside, such as a bridge's",
            needs "a layer of buildings";
        mount: Option<Mount> = "mount" as "mounted on", Mount::KIND,
            "Whether heights count from the ground or the roof (sites: pole; gateways: roof, if on one)",
            needs "a layer of sites or gateways, and --buildings or --dsm";
        cost: Option<f64> = "cost" as "cost of each", number(0.0, 1e9),
            "What each of the file's sites costs, beside the router; for buildings, each rooftop",
            needs "new sites, --rooftops or fibre points that have no cost by field or category";
        cost_field: Option<String> = "cost-field" as "cost field", Kind::Text, "The field that holds each one's cost",
            needs "a layer of new sites or fibre points; for buildings, --rooftops";
        category_field: Option<String> = "category-field" as "category field", Kind::Text,
            "The field that holds each one's category, priced by --category-cost",
            needs "--category-cost, and a layer of new sites or fibre points; for buildings, --rooftops";
        status_field: Option<String> = "status-field" as "status field", Kind::Text,
            "The field that says existing, required or excluded", needs "a layer of sites; for buildings, --rooftops";
        device_field: Option<String> = "device-field" as "device field", Kind::Text,
            "The field that names the devices that each may have, or that it has already", needs "--devices or --feeders, and a layer of sites or gateways; for buildings, --rooftops";
        x_field: Option<String> = "x-field" as "X field", Kind::Text, "A table's column of longitudes or eastings",
            needs "a table with no WKT column named";
        y_field: Option<String> = "y-field" as "Y field", Kind::Text, "A table's column of latitudes or northings",
            needs "a table with no WKT column named";
        wkt_field: Option<String> = "wkt-field" as "geometry field", Kind::Text,
            "A table's column of WKT or GeoJSON, or of both coordinates", needs "a table";
        swap_xy: Option<bool> = "swap-xy" as "swap X and Y", Kind::Flag,
            "The file has its two coordinates the wrong way round",
            needs "a file with features";
        encoding: Option<String> = "encoding" as "encoding", Kind::Text, "The text encoding, such as windows-1250",
            needs "a CSV file, GeoJSON or a Shapefile";
        decimal: Option<DecimalMark> = "decimal" as "decimal mark", DecimalMark::KIND,
            "The decimal mark, where values such as 1,234 leave it open", needs "numbers that are held as text";
        date_order: Option<DateOrder> = "date-order" as "order of dates", DateOrder::KIND,
            "How a filter reads dates such as 01/02/2015, where the file leaves it open",
            needs "a filter on dates";
    }
}

fn applies(option: &str, layer: &str) -> bool {
    let holds_sites = ["sites", "buildings"].contains(&layer);
    match option {
        "status-field" => holds_sites,
        "device-field" => holds_sites || ["gateways", "existing", "required"].contains(&layer),
        "cost" | "cost-field" | "category-field" => holds_sites || ["fibre", "required"].contains(&layer),
        "mount" => !["demand", "districts", "area", "excluded", "buildings"].contains(&layer),
        "base-field" => layer == "buildings",
        "height-from" | "ground-field" => !["demand", "districts", "area", "excluded"].contains(&layer),
        "height-field" | "height-unit" => !["districts", "area", "excluded"].contains(&layer),
        _ => true,
    }
}

/// Every setting, in the order of the help text.
pub fn specs() -> &'static [Spec] {
    static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| {
        let mut specs = [
            MainSettings::specs(),
            DemandSettings::specs(),
            RadioSettings::specs(),
            EquipmentSettings::specs(),
            ObstacleSettings::specs(),
            CostSettings::specs(),
            ProtectionSettings::specs(),
            DecidedSettings::specs(),
            OutputSettings::specs(),
            SearchSettings::specs(),
        ]
        .concat();
        let layers = Vec::from_iter(specs.iter().filter(|spec| spec.kind == Kind::Sources).cloned());
        for layer in layers {
            let options = ReadingSettings::specs().into_iter().filter(|option| applies(&option.name, &layer.name));
            specs.extend(options.map(|option| Spec {
                name: format!("{}-{}", layer.name, option.name),
                label: format!("{}: {}", layer.label, option.label),
                ..option
            }));
        }
        specs
    });
    &SPECS
}
