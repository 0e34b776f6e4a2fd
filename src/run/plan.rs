//! Making a plan.

use super::earlier::{Earlier, inherit};
use super::saved::SavedPlan;
use super::stopwatch::Stopwatch;
use super::{cautions, rejections};
use crate::analysis::{BuildOrder, gateway_sites};
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::base::wording::{listed, rounded};
use crate::check::{Evaluation, Subject, Topic};
use crate::input::{Inputs, Job};
use crate::model::{Algorithm, NodeId};
use crate::network::{Network, refuse_if_too_dense, unserved_reasons};
use crate::output::{self, Design, Folder, SETTINGS_FILE, Summary, TRANSFORMATIONS_FILE, name_stations};
use crate::project::{Config, ExactStart, ProfileText, SearchSettings, Settings};
use crate::radio::spread_access_channels;
use crate::solve::{self, Solution, Start};

const PROFILE_FILE: &str = "profile.toml";

/// Reads the inputs, plans, checks the plan, and writes it to the folder that the `out` setting names.
///
/// # Errors
/// If an input is unusable or the folder cannot be written. The folder's earlier plan is then left whole.
pub fn plan(settings: &Settings, observer: &dyn Observer) -> Result<Summary> {
    plan_from(&mut Inputs::default(), settings, observer)
}

pub(super) fn plan_from(inputs: &mut Inputs, settings: &Settings, observer: &dyn Observer) -> Result<Summary> {
    let (mut settings, observer) = (inherit(settings)?, &Stopwatch::new(observer));
    let config = Config::of(&settings)?;
    let out = config.out()?;
    output::output_crs(&config.output)?;
    observer.stage("Reading inputs");
    let mut as_earlier = config.decided.from.get().as_deref().map(SavedPlan::inputs).transpose()?;
    let mut job = as_earlier.as_mut().unwrap_or(inputs).load(&config, observer)?;
    let earlier = config.decided.from.get().map(|folder| Earlier::read(&folder, &mut job)).transpose()?;
    rejections::apply(
        &mut job,
        &config.decided,
        &mut settings,
        earlier.as_ref().map(|earlier| &earlier.matched),
        observer,
    )?;
    let options = solver_options(&config.search);
    cautions::warn(&job.problem, &config, observer);
    refuse_if_too_dense(&job.problem)?;
    if observer.should_stop() {
        return Err(Error::new(
            "the run was interrupted before it had a plan, so nothing was written",
            "run it again.",
        ));
    }
    let folder = Folder::claim(&out, &settings.input_paths())?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(config.search.threads.get().unwrap_or(0)).build();
    let pool =
        pool.map_err(|cause| Error::new(format!("threads cannot be started: {cause}"), "use fewer, with --threads."))?;
    pool.install(|| solve_and_write(job, earlier.as_ref(), options, &config, &settings, folder, observer))
}

fn solve_and_write(
    mut job: Job,
    earlier: Option<&Earlier>,
    mut options: solve::Options,
    config: &Config,
    settings: &Settings,
    mut folder: Folder,
    observer: &Stopwatch,
) -> Result<Summary> {
    options.start = match earlier {
        Some(earlier) => Start::Earlier(earlier.matched.plan.clone()),
        None => solve::choose_gateways(&mut job.problem, options.seed, observer).map_or(Start::IlSearch, Start::Draft),
    };
    let Job { problem, catalogue, transformations } = &job;
    observer.stage("Finding possible links");
    let mut network = Network::build(problem);
    let given_up = earlier.map(|earlier| earlier.given_up(&job, settings)).unwrap_or_default();
    network.set_aside(given_up.keys().copied());
    let Solution { plan, unlimited, bound, proof } = solve::solve(&network, &options, observer)?;

    observer.stage("Checking the plan");
    let evaluation = Evaluation::of(problem, &plan);
    refuse_if_invalid(&job, &evaluation)?;
    let mut reasons = unserved_reasons(&network, &plan, unlimited.as_ref());
    given_up.iter().for_each(|(&point, &reason)| reasons[point] = Some(reason));
    let (names, access_channels) =
        earlier.map(|e| (e.matched.names.clone(), e.matched.access_channels.clone())).unwrap_or_default();
    let phases = config.costs.phases.get();
    let mut design = Design {
        names: name_stations(&evaluation, &names, &earlier.map(Earlier::retired_names).unwrap_or_default()),
        access_channels: spread_access_channels(
            problem,
            &Vec::from_iter(evaluation.stations.keys().copied()),
            &access_channels,
        ),
        order: BuildOrder::of(&problem.instance, &plan, &evaluation, phases),
        unlimited_order: unlimited
            .map(|plan| BuildOrder::of(&problem.instance, &plan, &Evaluation::of(problem, &plan), phases)),
        gateway_sites: gateway_sites(problem, &reasons),
        reasons,
        ..Design::new(problem, catalogue, &plan, &evaluation)
    };
    design.changes = earlier.map(|earlier| earlier.changes(&design));

    observer.stage("Writing the plan");
    let mut summary = Summary::of(&design, config);
    (summary.lower_bound, summary.cost_lower_bound) = (bound.routers, rounded(bound.cost, 2).min(summary.cost));
    summary.optimal = proof.map(|proof| proof.is_optimal);
    summary.gap = proof.map(|_| rounded(1.0 - bound.cost / plan.cost(&problem.instance), 4).max(0.0));
    summary.stopped_early = observer.should_stop();
    output::write_plan(&design, &summary, config, &mut folder)?;
    keep_settings(config, settings, &mut folder)?;
    transformations.iter().try_for_each(|json| folder.write_text(TRANSFORMATIONS_FILE, json))?;
    summary.stage_seconds = observer.seconds();
    folder.publish(&summary)?;
    Ok(summary)
}

/// The solver gives a valid plan unless the planner has asked for what cannot be had.
fn refuse_if_invalid(job: &Job, evaluation: &Evaluation) -> Result<()> {
    let Some(first) = evaluation.violations.first() else { return Ok(()) };
    let is_fixed = |node: NodeId| job.problem.instance.nodes[node].must_have_router();
    let unconnected = evaluation.violations.iter().filter_map(|violation| match (violation.topic, violation.subject) {
        (Topic::Site, Subject::Node(node)) if is_fixed(node) => Some(&job.catalogue.nodes[node].id),
        _ => None,
    });
    Err(match Vec::from_iter(unconnected) {
        sites if !sites.is_empty() => Error::new(
            format!("no way was found to connect these existing or required sites to a gateway: {}", listed(&sites)),
            "add sites or a gateway near them, allow more hops, or drop their status.",
        ),
        _ if first.subject == Subject::Plan && job.problem.instance.node_ids().any(is_fixed) => Error::new(
            format!("with only the existing and required sites and their relays, the plan {}", first.detail),
            "raise the limit, or require fewer sites.",
        ),
        _ if first.subject == Subject::Plan => Error::new(
            format!("the earlier plan's new gateways alone put it over a limit: it {}", first.detail),
            "raise the limit.",
        ),
        _ => Error::internal(format!("the plan fails its own check, so nothing was written: {first:?}")),
    })
}

fn solver_options(settings: &SearchSettings) -> solve::Options {
    let algorithm = settings.algorithm.get();
    solve::Options {
        algorithm,
        start: Start::IlSearch,
        is_cold: algorithm == Algorithm::Exact && settings.exact_start.get() == ExactStart::Nothing,
        seed: settings.seed.get(),
        seconds: (algorithm != Algorithm::IlSearch).then(|| settings.time_limit_s.get()).flatten(),
    }
}

/// The planner's own profile may change later, so the settings point to the folder's copy of it.
fn keep_settings(config: &Config, settings: &Settings, folder: &mut Folder) -> Result<()> {
    let (profile, mut kept) = (config.profile_text()?, settings.clone());
    folder.write_text(PROFILE_FILE, &profile.toml)?;
    if !ProfileText::is_built_in(&profile.name) {
        kept.set(config.main.profile.name(), folder.path().join(PROFILE_FILE).display())?;
    }
    folder.write_text(SETTINGS_FILE, &kept.to_toml(folder.path()))
}
