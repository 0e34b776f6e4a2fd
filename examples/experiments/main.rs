//! The paper's experiments: `cargo run --release --example experiments -- FOLDER`.
//! Prints their tables as Markdown, and draws figures 3 to 8 into the folder.

mod plots;
#[path = "../shared/mod.rs"]
mod shared;

use std::path::{Path, PathBuf};

use meshplan::Settings;
use plots::Curve;
use shared::{LAYERS, Outcome, SITES_PER_TILE, write_instance};

const SEEDS: u64 = 10;
const MULTI_RATE: (&str, Option<&str>) = ("Multi-rate", None);
const SLOW: (&str, Option<&str>) = ("6 Mbps to 198 m", Some("[198, 6]"));
const SHORT: (&str, Option<&str>) = ("54 Mbps to 34 m", Some("[34, 54]"));
const IDEAL: (&str, Option<&str>) = ("Ideal: 54 Mbps to 198 m", Some("[198, 54]"));

/// Means over the seeds.
#[derive(Default, Clone, Copy)]
struct Means {
    routers: f64,
    overloaded_links: f64,
    stranded_clients: f64,
    network_capacity: f64,
}

fn settings(scratch: &Path, seed: u64, clients: usize, mbps: f64, fixed_rate: Option<&str>) -> Outcome<Settings> {
    write_instance(scratch, seed, (1, 1), (SITES_PER_TILE, clients))?;
    let mut settings = Settings::new();
    for layer in LAYERS {
        settings.set(layer, scratch.join(format!("{layer}.geojson")).display())?;
    }
    settings.set("demand-mbps", mbps)?.set("profile", "paper")?.set("out", scratch.join("plan").display())?;
    if let Some(rate) = fixed_rate {
        let profile = scratch.join("fixed.toml");
        std::fs::write(&profile, format!("[table]\nrates = [{rate}]\nrho = 2\n[access]\nrange_m = 100\n"))?;
        settings.set("profile", profile.display())?;
    }
    Ok(settings)
}

fn mean_over_seeds(run: impl Fn(u64) -> Outcome<Means>) -> Outcome<Means> {
    let runs = (1..=SEEDS).map(run).collect::<Outcome<Vec<_>>>()?;
    let mean = |of: fn(&Means) -> f64| runs.iter().map(of).sum::<f64>() / SEEDS as f64;
    Ok(Means {
        routers: mean(|run| run.routers),
        overloaded_links: mean(|run| run.overloaded_links),
        stranded_clients: mean(|run| run.stranded_clients),
        network_capacity: mean(|run| run.network_capacity),
    })
}

fn as_printed(settings: &Settings) -> Outcome<Means> {
    let plan = meshplan::ilsearch_as_printed(settings)?;
    Ok(Means {
        routers: plan.stages[2].routers.len() as f64,
        overloaded_links: plan.overloaded_links as f64,
        stranded_clients: plan.stranded_clients as f64,
        network_capacity: plan.network_capacity,
    })
}

fn improved(settings: &Settings) -> Outcome<Means> {
    let summary = meshplan::plan(settings, &())?;
    let stranded_clients = (summary.demand_points - summary.served_points) as f64;
    Ok(Means {
        routers: summary.routers as f64,
        overloaded_links: 0.0,
        stranded_clients,
        network_capacity: summary.network_capacity,
    })
}

type Series = (String, Vec<(f64, Means)>);

/// One row for each scheme as printed, and one for meshplan's own valid plans.
fn sweep(
    scratch: &Path,
    schemes: &[(&str, Option<&str>)],
    steps: &[f64],
    job: fn(f64) -> (usize, f64),
) -> Outcome<Vec<Series>> {
    type Method = fn(&Settings) -> Outcome<Means>;
    let methods = schemes.iter().map(|&(name, rate)| (name, rate, as_printed as Method));
    let mut all = Vec::new();
    println!("| Scheme | {} |", steps.iter().map(f64::to_string).collect::<Vec<_>>().join(" | "));
    println!("|---|{}", "---|".repeat(steps.len()));
    for (name, rate, method) in methods.chain([("meshplan (valid)", None, improved as Method)]) {
        let point = |&step: &f64| {
            Ok((step, mean_over_seeds(|seed| method(&settings(scratch, seed, job(step).0, job(step).1, rate)?))?))
        };
        let points = steps.iter().map(point).collect::<Outcome<Vec<_>>>()?;
        let cell = |(_, means): &(f64, Means)| {
            format!("{:.1} / {:.1} / {:.1}", means.routers, means.overloaded_links, means.stranded_clients)
        };
        println!("| {name} | {} |", points.iter().map(cell).collect::<Vec<_>>().join(" | "));
        all.push((name.to_owned(), points));
    }
    println!();
    Ok(all)
}

fn curves(series: &[Series], value: fn(&Means) -> f64) -> Vec<Curve> {
    series
        .iter()
        .map(|(name, points)| (name.clone(), points.iter().map(|(x, means)| (*x, value(means))).collect()))
        .collect()
}

fn main() -> Outcome<()> {
    let folder = PathBuf::from(std::env::args().nth(1).unwrap_or("out/experiments".into()));
    std::fs::create_dir_all(&folder)?;
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();

    let plans = (1..=SEEDS).map(|seed| Ok(meshplan::ilsearch_as_printed(&settings(scratch, seed, 70, 0.512, None)?)?));
    let plans = plans.collect::<Outcome<Vec<_>>>()?;
    plots::stages(&folder.join("figures-3-to-5.svg"), &plans[0].stages)?;
    let mean_routers =
        |stage: usize| plans.iter().map(|plan| plan.stages[stage].routers.len() as f64).sum::<f64>() / SEEDS as f64;
    println!(
        "Figures 3 to 5: {:.1} coverage routers and {:.1} relays.\n",
        mean_routers(0),
        mean_routers(2) - mean_routers(0)
    );

    println!("Cells are routers / overloaded links / unserved clients.\n\nFigure 6, by Mbps a client:\n");
    let by_demand = sweep(scratch, &[MULTI_RATE, SLOW, IDEAL], &[0.1, 0.25, 0.512, 0.75, 1.0], |mbps| (70, mbps))?;
    println!("Figure 7, by clients of 2 Mbps:\n");
    let steps = [50.0, 75.0, 100.0, 125.0, 150.0];
    let by_clients = sweep(scratch, &[MULTI_RATE, SLOW, IDEAL, SHORT], &steps, |clients| (clients as usize, 2.0))?;
    for (file, x_label, series) in
        [("figure-6.svg", "Mbps a client", &by_demand), ("figure-7.svg", "Clients of 2 Mbps", &by_clients)]
    {
        let panels = [
            ("Routers", curves(series, |means| means.routers)),
            ("Overloaded links", curves(series, |means| means.overloaded_links)),
            ("Unserved clients", curves(series, |means| means.stranded_clients)),
        ];
        plots::panels(&folder.join(file), x_label, &panels)?;
    }

    let capacity = curves(&by_clients[2..3], |means| means.network_capacity);
    println!("Figure 8, network capacity of the ideal plan: {:.2?}", capacity[0].1);
    plots::panels(&folder.join("figure-8.svg"), "Clients of 2 Mbps", &[("Network capacity", capacity)])
}
