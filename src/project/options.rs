//! Every setting, once. The flags, the project file's keys and its template all come from this list.

use std::sync::LazyLock;

use crate::radio::REGIONS;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// Vector files, each with optional `|key=value` options of its own.
    Sources,
    Path,
    /// A built-in profile's name, or a path.
    Profile,
    Text,
    /// Text that may be given several times.
    Texts,
    /// True or false; as a flag, it needs no value.
    Flag,
    Choice(&'static [&'static str]),
    Number {
        least: f64,
        most: f64,
    },
    Whole {
        least: u64,
        most: u64,
    },
}

#[derive(Debug, Clone)]
pub struct Spec {
    pub name: String,
    pub kind: Kind,
    pub default: Option<&'static str>,
    pub group: &'static str,
    pub help: String,
}

const READING_GROUP: &str = "Reading layers";

impl Spec {
    pub fn is_reading_option(&self) -> bool {
        self.group == READING_GROUP
    }
}

const fn number(least: f64, most: f64) -> Kind {
    Kind::Number { least, most }
}

type Row = (&'static str, Kind, Option<&'static str>, &'static str);

#[rustfmt::skip]
const GROUPS: &[(&str, &[Row])] = &[
    ("Main", &[
        ("sites", Kind::Sources, None, "Where routers may stand: poles, lights, rooftops"),
        ("gateways", Kind::Sources, None, "Where the mesh reaches the Internet"),
        ("demand", Kind::Sources, None, "The places to serve"),
        ("out", Kind::Path, None, "The folder to write the plan to"),
        ("profile", Kind::Profile, Some("wifi6"), "The radios: wifi6, wifi5, paper, paper-table1, or a profile file"),
        ("area", Kind::Sources, None, "Polygons to clip the job to"),
    ]),
    ("Demand", &[
        ("demand-mbps", number(0.0, 1e6), None, "Demand of each point (0.512 unless given); with a demand field, of each unit in it (1 unless given)"),
        ("demand-field", Kind::Text, None, "The field that holds each point's demand, users or households"),
        ("priority-field", Kind::Text, None, "The field by which to weigh each point's demand when not all can be served"),
        ("oversubscription", number(1.0, 1e4), Some("1"), "Divides the demand, as not all users are active at once"),
        ("demand-grid-m", number(1.0, 1e4), None, "Spread each polygon's demand over a grid of this spacing, in place of one point"),
    ]),
    ("Radios (each wins over the profile)", &[
        ("region", Kind::Choice(REGIONS), None, "Whose channels and power limit to use; us-eu are those lawful in both"),
        ("channels", Kind::Text, None, "Your own backhaul channels, such as 102,110,118"),
        ("max-hops", Kind::Whole { least: 1, most: 1000 }, None, "The most links between a router and its gateway"),
        ("gateway-uplink-mbps", number(0.0, 1e9), None, "What each gateway's own connection carries"),
        ("gateway-uplink-field", Kind::Text, None, "The field that holds that for each gateway"),
        ("gateway-radios", Kind::Whole { least: 1, most: 16 }, None, "Backhaul radios at each gateway"),
        ("gateway-radios-field", Kind::Text, None, "The field that holds that for each gateway"),
    ]),
    ("Antennas and obstacles", &[
        ("buildings", Kind::Sources, None, "Building footprints, which links must clear"),
        ("buildings-storeys-field", Kind::Text, None, "The field that holds storeys, for buildings without a height"),
        ("storey-height-m", number(1.0, 10.0), Some("3.5"), "The height of a storey"),
        ("building-height-m", number(1.0, 500.0), Some("20"), "The height of a building that has neither"),
        ("dsm", Kind::Path, None, "A surface model raster: ground, buildings and trees"),
        ("dsm-crs", Kind::Text, None, "Its coordinate system, where it has none or a wrong one"),
        ("dsm-unit", Kind::Choice(&["m", "ft"]), None, "The unit of its heights, where it does not say"),
        ("dem", Kind::Path, None, "A terrain raster: the bare ground"),
        ("dem-crs", Kind::Text, None, "Its coordinate system, where it has none or a wrong one"),
        ("dem-unit", Kind::Choice(&["m", "ft"]), None, "The unit of its heights, where it does not say"),
        ("rooftops", Kind::Choice(&["highest", "corners"]), None, "Add sites on the buildings' roofs"),
        ("mast-height-m", number(0.1, 100.0), Some("3"), "Antenna height above a roof, where no field gives one"),
        ("pole-height-m", number(0.5, 300.0), Some("6"), "Antenna height above the ground, where no field gives one"),
    ]),
    ("Costs and limits", &[
        ("router-cost", number(0.0, 1e9), None, "Equipment for each router (1 if no cost of any kind is given)"),
        ("category-cost", Kind::Texts, None, "The site cost of one category, such as leased pole=450; see sites-category-field"),
        ("budget", number(0.0, 1e12), None, "Serve the most that this money can"),
        ("max-routers", Kind::Whole { least: 0, most: 1 << 31 }, None, "Serve the most that this many routers can, existing ones included"),
        ("coverage", number(0.0, 100.0), None, "Serve this percentage of the demand at the least cost"),
        ("fibre", Kind::Sources, None, "Places that could become gateways, with fibre-cost or fibre-cost-field"),
        ("max-new-gateways", Kind::Whole { least: 0, most: 100 }, Some("1"), "How many of them to choose at most"),
        ("phases", Kind::Whole { least: 1, most: 100 }, Some("4"), "How many phases to build in"),
    ]),
    ("Sites already decided", &[
        ("existing", Kind::Sources, None, "Routers that are up already: kept, and free"),
        ("required", Kind::Sources, None, "Sites that must have a router"),
        ("excluded", Kind::Sources, None, "Sites, or polygons of sites, that may not"),
        ("from", Kind::Path, None, "An earlier plan's folder, to change as little as possible"),
        ("reject-site", Kind::Texts, None, "A site id, or a router id of the earlier plan, not to use"),
        ("reject-link", Kind::Texts, None, "A link not to use, as two such ids: R4:R7"),
    ]),
    ("Output", &[
        ("output-crs", Kind::Text, None, "The coordinate system of plan.gpkg and of the QGIS project, such as EPSG:3879"),
        ("basemap", Kind::Flag, None, "Open the QGIS project with its OpenStreetMap layer switched on"),
    ]),
    ("Search", &[
        ("algorithm", Kind::Choice(&["ilsearch", "improve", "exact"]), Some("improve"), "ILSearch with repair; that, then improved; or the integer program, for small districts"),
        ("seed", Kind::Whole { least: 0, most: i64::MAX as u64 }, Some("1"), "Another seed gives another plan of much the same quality"),
        ("time-limit", number(0.0, 1e7), None, "Seconds to search for, in place of the default amount of work"),
        ("threads", Kind::Whole { least: 1, most: 1024 }, None, "Processor cores to use (all unless given); the plan does not depend on it"),
        ("exact-start", Kind::Choice(&["improved", "nothing"]), Some("improved"), "What the integer program starts from; nothing measures HiGHS alone"),
        ("alpha", number(1.0, 10.0), Some("1"), "The exponent of the paper's network capacity estimate"),
    ]),
];

/// The options of every layer: `--sites-crs`, `--demand-crs` and so on.
#[rustfmt::skip]
pub const READING: &[(&str, Kind, &str)] = &[
    ("crs", Kind::Text, "Coordinate system, such as EPSG:2249, where a file has none or a wrong one"),
    ("layer", Kind::Text, "The layer or sheet, where a file holds several"),
    ("where", Kind::Text, "Use only the features that match, such as Owner = 'City'"),
    ("id-field", Kind::Text, "The field that holds your own ids"),
    ("height-field", Kind::Text, "The field that holds heights"),
    ("height-unit", Kind::Choice(&["m", "ft"]), "The unit of heights that are bare numbers (m unless given, or the field's name says ft)"),
    ("mount", Kind::Choice(&["pole", "roof"]), "Whether heights count from the ground or the roof (sites: pole; gateways: roof, if on one)"),
    ("cost", number(0.0, 1e9), "What each of the file's sites costs, beside the router; for buildings, each rooftop"),
    ("cost-field", Kind::Text, "The field that holds each one's cost"),
    ("category-field", Kind::Text, "The field that holds each one's category, priced by category-cost"),
    ("status-field", Kind::Text, "The field that says existing, required or excluded"),
    ("x-field", Kind::Text, "A table's column of longitudes or eastings"),
    ("y-field", Kind::Text, "A table's column of latitudes or northings"),
    ("wkt-field", Kind::Text, "A table's column of WKT geometries"),
    ("swap-xy", Kind::Flag, "The file has its two coordinates the wrong way round"),
    ("encoding", Kind::Text, "The text encoding, such as windows-1250"),
    ("decimal", Kind::Choice(&["point", "comma"]), "The decimal mark, where values such as 1,234 leave it open"),
];

fn applies(option: &str, layer: &str) -> bool {
    let holds_sites = ["sites", "buildings"].contains(&layer);
    match option {
        "status-field" => holds_sites,
        "cost" | "cost-field" | "category-field" => holds_sites || ["fibre", "required"].contains(&layer),
        "mount" => !["demand", "area", "excluded", "buildings"].contains(&layer),
        "height-field" | "height-unit" => !["area", "excluded"].contains(&layer),
        _ => true,
    }
}

/// Every setting, in the order of the help text.
pub fn specs() -> &'static [Spec] {
    static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| {
        let mut specs = Vec::new();
        for &(group, rows) in GROUPS {
            specs.extend(rows.iter().map(|&(name, kind, default, help)| Spec {
                name: name.into(),
                kind,
                default,
                group,
                help: help.into(),
            }));
        }
        let layers: Vec<_> =
            specs.iter().filter(|spec| spec.kind == Kind::Sources).map(|spec| spec.name.clone()).collect();
        for layer in layers {
            specs.extend(READING.iter().filter(|option| applies(option.0, &layer)).map(|&(option, kind, help)| Spec {
                name: format!("{layer}-{option}"),
                kind,
                default: None,
                group: READING_GROUP,
                help: help.into(),
            }));
        }
        specs
    });
    &SPECS
}

impl Kind {
    pub fn repeats(self) -> bool {
        matches!(self, Self::Sources | Self::Texts)
    }

    pub fn placeholder(self) -> &'static str {
        match self {
            Self::Sources => "FILE",
            Self::Path => "PATH",
            Self::Profile => "NAME|FILE",
            Self::Text | Self::Texts => "TEXT",
            Self::Flag => "true|false",
            Self::Choice(_) => "NAME",
            Self::Number { .. } => "X",
            Self::Whole { .. } => "N",
        }
    }
}
