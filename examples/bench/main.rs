//! `make bench`: quality, bound, time by stage and peak memory, as Markdown tables.
//! Each run is a process of its own, so that its peak memory is its own.

mod clustered;
#[path = "../shared/mod.rs"]
mod shared;

use std::path::Path;
use std::process::Command;

use meshplan::{Settings, Summary};
use shared::{LAYERS, Outcome, SITES_PER_TILE, write_instance, write_layer};

struct Case {
    name: &'static str,
    seeds: u64,
    tiles: (usize, usize),
    /// Sites and clients a tile.
    counts: (usize, usize),
    mbps: &'static str,
    methods: &'static [Method],
}

type Method = (&'static str, &'static [&'static str]);

const ILSEARCH: Method = ("ilsearch", &["profile=paper", "algorithm=ilsearch"]);
const IMPROVE: Method = ("improve", &["profile=paper"]);
const EXACT: Method = ("exact", &["profile=paper", "algorithm=exact", "time-limit=20"]);
const HIGHS: Method = ("HiGHS alone", &["profile=paper", "algorithm=exact", "exact-start=nothing", "time-limit=20"]);
const WIFI6: Method = ("improve, wifi6", &["profile=wifi6"]);
const DEFAULT: Method = ("improve, wifi6-outdoor", &["profile=wifi6-outdoor"]);
const PAPER: (usize, usize) = (SITES_PER_TILE, 70);

#[rustfmt::skip]
const CASES: &[Case] = &[
    Case { name: "District, 50 sites", seeds: 3, tiles: (1, 1), counts: (50, 20), mbps: "1", methods: &[ILSEARCH, IMPROVE, EXACT, HIGHS] },
    Case { name: "Tile, 0.1 Mbps", seeds: 10, tiles: (1, 1), counts: PAPER, mbps: "0.1", methods: &[ILSEARCH, IMPROVE] },
    Case { name: "Tile, 0.512 Mbps", seeds: 10, tiles: (1, 1), counts: PAPER, mbps: "0.512", methods: &[ILSEARCH, IMPROVE] },
    Case { name: "Tile, 1 Mbps", seeds: 10, tiles: (1, 1), counts: PAPER, mbps: "1", methods: &[ILSEARCH, IMPROVE] },
    Case { name: "Town, 20 tiles", seeds: 1, tiles: (5, 4), counts: PAPER, mbps: "0.512", methods: &[ILSEARCH, IMPROVE] },
    Case { name: "City, 200 tiles", seeds: 1, tiles: (20, 10), counts: PAPER, mbps: "0.512", methods: &[ILSEARCH, IMPROVE, WIFI6, DEFAULT] },
];

/// Columns of the table, and the first words of the stages that each adds up.
const STAGES: [(&str, &[&str]); 6] = [
    ("Read", &["Reading"]),
    ("Links", &["Finding"]),
    ("ILSearch", &["Running", "Repairing"]),
    ("Search", &["Choosing", "Improving", "Solving", "Finishing"]),
    ("Proof", &["Proving"]),
    ("Check, write", &["Checking", "Writing"]),
];

/// The child's part: plans, then prints the summary and its own peak memory in MiB, where the system tells it.
fn plan_once(assignments: &[String]) -> Outcome<()> {
    let mut settings = Settings::new();
    for (name, value) in assignments.iter().filter_map(|text| text.split_once('=')) {
        settings.set(name, value)?;
    }
    let summary = meshplan::plan(&settings, &())?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak_kib =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok());
    println!("{}", serde_json::to_string(&(summary, peak_kib.map(|kib| kib / 1024)))?);
    Ok(())
}

fn run(folder: &Path, mbps: &str, settings: &[&str]) -> Outcome<(Summary, Option<u64>)> {
    let output = Command::new(std::env::current_exe()?)
        .args(LAYERS.map(|layer| format!("{layer}={layer}.geojson")))
        .args(["out=plan", &format!("demand-mbps={mbps}")])
        .args(settings)
        .current_dir(folder)
        .output()?;
    serde_json::from_slice(&output.stdout).map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned().into())
}

fn main() -> Outcome<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if !arguments.is_empty() {
        return plan_once(&arguments);
    }
    let scratch = tempfile::tempdir()?;
    if std::env::var_os("BENCH_CLUSTERED_ONLY").is_none() {
        papers_setting(scratch.path())?;
    }
    clustered_city(&scratch.path().join("clustered"))
}

/// The baselines put fibre, or routers, at k-means centres of the demand, and leave the rest to meshplan.
fn clustered_city(folder: &Path) -> Outcome<()> {
    let city = clustered::City::new(1);
    city.write(folder)?;
    println!(
        "\n| Question | Method | Served | Routers | New gateways | Cost | All (s) | Peak (MiB) |\n|{}",
        "---|".repeat(8)
    );
    let row = |question: &str, method: &str, settings: &[&str]| -> Outcome<Summary> {
        let (summary, peak_mib) = run(folder, "0.512", &[&["profile=wifi6", "router-cost=1000"], settings].concat())?;
        let Summary { served_points, demand_points, routers, cost, .. } = summary;
        let (gateways, seconds) =
            (summary.new_gateways.len(), summary.stage_seconds.iter().map(|stage| stage.1).sum::<f64>());
        let peak_mib = peak_mib.map_or("unknown".into(), |mib| mib.to_string());
        println!(
            "| {question} | {method} | {served_points} of {demand_points} | {routers} | {gateways} | {cost} | {seconds:.1} | {peak_mib} |"
        );
        Ok(summary)
    };
    row("Serve the most", "ilsearch", &["algorithm=ilsearch"])?;
    let routers = row("Serve the most", "improve", &[])?.routers;
    write_layer(folder, "centres", &city.poles_at_centres(2 * routers))?;
    row("Serve the most", &format!("sites at {} k-means centres", 2 * routers), &["sites=centres.geojson"])?;

    let with_fibre = |method: &str, layer: &str| {
        row("90% with fibre", method, &[layer, "fibre-cost=10000", "max-new-gateways=500", "coverage=90"])
    };
    let gateways = with_fibre("improve, any pole", "fibre=sites.geojson")?.new_gateways.len();
    for count in [gateways, gateways * 5 / 4] {
        write_layer(folder, "centres", &city.poles_at_centres(count))?;
        with_fibre(&format!("fibre at {count} k-means centres"), "fibre=centres.geojson")?;
    }
    Ok(())
}

fn papers_setting(scratch: &Path) -> Outcome<()> {
    let stage_names = STAGES.map(|stage| stage.0).join(" | ");
    println!("| Case | Runs | Method | Served | Routers | Bound | {stage_names} | All (s) | Peak (MiB) |");
    println!("|{}", "---|".repeat(8 + STAGES.len()));
    for case in CASES {
        (1..=case.seeds)
            .try_for_each(|seed| write_instance(&scratch.join(seed.to_string()), seed, case.tiles, case.counts))?;
        for method in case.methods {
            let runs = (1..=case.seeds).map(|seed| run(&scratch.join(seed.to_string()), case.mbps, method.1));
            let runs = runs.collect::<Outcome<Vec<_>>>()?;
            let total = |of: fn(&Summary) -> usize| runs.iter().map(|run| of(&run.0)).sum::<usize>();
            let seconds = |words: &[&str]| {
                let stages = runs.iter().flat_map(|run| &run.0.stage_seconds);
                let chosen = stages.filter(|(name, _)| words.iter().any(|word| name.starts_with(word)));
                format!("{:.2}", chosen.fold(0.0, |sum, stage| sum + stage.1) / runs.len() as f64)
            };
            println!(
                "| {} | {} | {} | {} of {} | {} | {} | {} | {} | {} |",
                case.name,
                case.seeds,
                method.0,
                total(|summary| summary.served_points),
                total(|summary| summary.demand_points),
                total(|summary| summary.routers),
                total(|summary| summary.lower_bound),
                STAGES.map(|stage| seconds(stage.1)).join(" | "),
                seconds(&[""]),
                runs.iter().filter_map(|run| run.1).max().map_or("unknown".into(), |mib| mib.to_string()),
            );
        }
    }
    Ok(())
}
