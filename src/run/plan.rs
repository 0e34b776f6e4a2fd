//! Making a plan.

use super::advice::tested_advice;
use super::earlier::EarlierPlan;
use super::fingerprint::fingerprint;
use super::inheritance::Inheritance;
use super::naming::Names;
use super::saved::{PROFILE_FILE, SavedPlan};
use super::stopwatch::Stopwatch;
use super::threads::on_own_threads;
use super::timetable::Timetable;
use super::{cautions, changes, decided, feedback};
use crate::analysis::BuildOrder;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::base::wording::listed;
use crate::check::{Evaluation, Subject, Topic};
use crate::gis::Compass;
use crate::input::{Inputs, Job};
use crate::model::{Algorithm, DemandId, NodeId};
use crate::network::{Network, refuse_if_too_dense, unserved_reasons};
use crate::output::{self, Design, Fingerprint, Folder, SETTINGS_FILE, Summary, TRANSFORMATIONS_FILE, name_stations};
use crate::project::{Config, ExactStart, ProfileText, SearchSettings, Settings};
use crate::radio::spread_access_channels;
use crate::solve::bound::{lower_bound, service_bound};
use crate::solve::{self, Solution};

/// The planner's own profile as it was given, where the settings changed it.
const GIVEN_PROFILE_FILE: &str = "profile-as-given.toml";
/// The copy of the planner's catalogue.
const DEVICES_FILE: &str = "devices-as-planned.toml";
/// Set this in the environment to be told what each move of the search did.
const COUNT_MOVES: &str = "MESHPLAN_COUNT_MOVES";

/// A job that has been read, and is ready to plan.
struct Brief {
    /// With what was inherited, and with single poles and links named by position.
    settings: Settings,
    config: Config,
    job: Job,
    fingerprint: Fingerprint,
    earlier: Option<EarlierPlan>,
    compass: Compass,
}

/// Reads the inputs, plans, checks the plan, and writes it to the folder that the `out` setting names.
///
/// # Errors
/// If an input is unusable or the folder cannot be written. The folder's earlier plan is then left whole.
pub fn plan(settings: &Settings, observer: &dyn Observer) -> Result<Summary> {
    plan_from(&mut Inputs::default(), settings, observer)
}

pub(super) fn plan_from(inputs: &mut Inputs, settings: &Settings, observer: &dyn Observer) -> Result<Summary> {
    let observer = &Stopwatch::new(observer);
    observer.stage("Reading inputs");
    let brief = read(inputs, settings, observer)?;
    cautions::warn(&brief.job.problem, &brief.config, observer);
    refuse_if_too_dense(&brief.job.problem)?;
    if observer.should_stop() {
        return Err(Error::new(
            "the run was interrupted before it had a plan, so nothing was written",
            "run it again.",
        ));
    }
    let folder = Folder::claim(&brief.config.out()?, &brief.settings.input_paths())?;
    on_own_threads(brief.config.search.threads.get(), || solve_and_write(brief, folder, observer))
}

fn read(inputs: &mut Inputs, own: &Settings, observer: &dyn Observer) -> Result<Brief> {
    let saved = Config::of(own)?.decided.from.get().as_deref().map(SavedPlan::read).transpose()?;
    if let Some(saved) = &saved {
        saved.edited_record(&Config::of(&saved.settings)?).inspect(|warning| observer.warning(warning));
    }
    let mut inheritance = Inheritance::of(own, saved.as_ref(), observer)?;
    let (config, mut job) = loop {
        let config = Config::of(&inheritance.merged)?;
        config.out()?;
        output::output_crs(&config.output)?;
        let mut as_earlier = saved.as_ref().map(SavedPlan::inputs).transpose()?;
        match as_earlier.as_mut().unwrap_or(inputs).load(&config, observer) {
            Ok(job) => break (config, job),
            Err(error) => inheritance.give_up_for(error, observer)?,
        }
    };
    let (mut settings, fingerprint) = (inheritance.merged, fingerprint(&job, &config)?);
    let mut earlier =
        saved.map(|saved| EarlierPlan::new(saved, &mut job, &fingerprint, &settings, observer)).transpose()?;
    let names = Names::new(&job, earlier.as_ref().map(|plan| &plan.matched))?;
    let moves = earlier.as_ref().map_or(&[][..], |plan| &plan.moves);
    let (decisions, remarks) = feedback::gather(&config, inheritance.decided.as_ref(), moves, &names, observer)?;
    decided::record(&decisions, &job, &config.decided, &mut settings)?;
    if let Some(earlier) = &mut earlier {
        earlier.notice_decisions(&settings, &job.problem.instance.limits)?;
    }
    decided::apply(decisions, &mut job);
    job.catalogue.remarks = remarks;
    let compass = compass(&config, &job, observer)?;
    Ok(Brief { settings, config, job, fingerprint, earlier, compass })
}

fn solve_and_write(brief: Brief, folder: Folder, observer: &Stopwatch) -> Result<Summary> {
    let Brief { settings, config, mut job, mut fingerprint, earlier, compass } = brief;
    let (problem, instance, earlier) = (&job.problem, &job.problem.instance, earlier.as_ref());
    observer.stage("Finding possible links");
    let network = Network::build(problem);
    let timetable = Timetable::new(config.search.time_limit_s.get(), observer.elapsed());
    let options = solver_options(&config.search, earlier.map(|earlier| earlier.for_solver(problem)), &timetable);
    let bounds_are_due = || observer.should_stop() || timetable.is_time_to_write();
    let Solution { mut plan, unlimited, hindrances, proof, move_counts } = solve::solve(&network, &options, observer)?;
    std::env::var_os(COUNT_MOVES).inspect(|_| observer.note(&format!("the search's moves:\n{move_counts}")));

    plan.access_channels = spread_access_channels(problem, &plan, earlier.map(|earlier| &earlier.matched.plan));

    observer.stage("Checking the plan");
    let evaluation = Evaluation::of(problem, &plan);
    refuse_if_invalid(&job, &evaluation)?;

    observer.stage("Proving a lower bound");
    let mut bound = lower_bound(&network, &plan, options.algorithm, &bounds_are_due);
    proof.inspect(|proof| bound.raise_to(&network, proof.least_cost));
    observer.stage("Proving how much could be served");
    let service = service_bound(&network, &plan, &bounds_are_due);

    observer.stage("Writing the plan");
    job.catalogue.name_new_gateways(&plan);
    let hindrance = |point: DemandId| earlier.and_then(|plan| plan.hindrance(point)).or(hindrances[point]);
    let (reasons, phases) = (unserved_reasons(&network, &plan, hindrance), config.costs.phases.get());
    let mut design = Design::new(&network, &job.catalogue, &plan, &evaluation, reasons, &config);
    let (names, numbers) = earlier.map(|old| (old.kept_names(instance, &plan), old.last_numbers())).unwrap_or_default();
    design.compass = compass;
    design.names = name_stations(&evaluation, &names, numbers);
    fingerprint.last_numbers = output::last_numbers(numbers, design.names.values());
    design.unlimited_order =
        unlimited.as_ref().map(|plan| BuildOrder::of(instance, plan, &Evaluation::of(problem, plan), phases));
    design.changes = earlier.map(|earlier| changes::changes(earlier, &design));
    if let Some(warning) = earlier.and_then(|earlier| changes::lost_service(earlier, &design)) {
        observer.warning(&warning);
    }

    let mut summary = Summary::of(&design, &config);
    summary.state_bounds(bound.routers, bound.cost, proof.map(|proof| proof.is_optimal))?;
    summary.state_service_bounds(service.most_mbps, service.target_cost)?;
    summary.tested_advice = tested_advice(&design);
    (summary.job, summary.stopped_early) = (Some(fingerprint), observer.should_stop());
    output::write_plan(&design, &summary, &config, &folder)?;
    keep_settings(&config, &settings, &folder)?;
    job.transformations.iter().try_for_each(|json| folder.write_text(TRANSFORMATIONS_FILE, json))?;
    summary.stage_seconds = observer.seconds();
    folder.publish(&summary)?;
    Ok(summary)
}

/// The solver gives a valid plan unless the planner has asked for what cannot be had.
fn refuse_if_invalid(job: &Job, evaluation: &Evaluation) -> Result<()> {
    let Some(first) = evaluation.violations.first() else { return Ok(()) };
    let is_fixed = |node: NodeId| job.problem.instance.nodes[node].must_have_station();
    let unconnected = evaluation.violations.iter().filter_map(|violation| match (violation.topic, violation.subject) {
        (Topic::Site, Subject::Node(node)) if is_fixed(node) => Some(&job.catalogue.nodes[node].id),
        _ => None,
    });
    Err(match Vec::from_iter(unconnected) {
        sites if !sites.is_empty() => Error::new(
            format!("no way was found to connect these existing or required sites to a gateway: {}", listed(&sites)),
            "add sites or a gateway near them, allow more hops, or drop their status or their mark.",
        ),
        _ if first.subject == Subject::Plan && job.problem.instance.node_ids().any(is_fixed) => Error::new(
            format!("with only the existing and required sites and their relays, the plan {}", first.detail),
            "raise the limit, or require fewer sites.",
        ),
        _ => Error::internal(format!("the plan fails its own check, so nothing was written: {first:?}")),
    })
}

fn compass(config: &Config, job: &Job, observer: &dyn Observer) -> Result<Compass> {
    let setting = &config.output.compass_date;
    let named = |date: String| {
        Compass::on(&date)
            .ok_or_else(|| Error::new(format!("{} \"{date}\" is no date", setting.flag()), "write it as 2027-05-31."))
    };
    let compass = setting.get().map_or(Ok(Compass::today()), named)?;
    if compass.declination_deg(job.catalogue.centre).is_none() {
        observer.warning(&format!(
            "there are no magnetic bearings, as the World Magnetic Model does not hold here on {}.",
            compass.date()
        ));
    }
    Ok(compass)
}

fn solver_options(settings: &SearchSettings, earlier: Option<solve::Earlier>, timetable: &Timetable) -> solve::Options {
    let algorithm = settings.algorithm.get();
    solve::Options {
        earlier,
        is_cold: algorithm == Algorithm::Exact && settings.exact_start.get() == ExactStart::Nothing,
        deadline: timetable.end_of_search(),
        ..solve::Options::new(algorithm, settings.seed.get())
    }
}

/// The planner's own profile and catalogue may change later, so the settings point to the folder's copies of them.
fn keep_settings(config: &Config, settings: &Settings, folder: &Folder) -> Result<()> {
    let (profile, mut kept) = (config.profile_text()?, settings.clone());
    // Its answers are among the other settings now.
    kept.unset(config.decided.surveys.name());
    let as_planned = profile.as_planned(&config.radios)?;
    folder.write_text(PROFILE_FILE, &as_planned)?;
    if !ProfileText::is_built_in(&profile.name) {
        let copy = if as_planned == profile.toml { PROFILE_FILE } else { GIVEN_PROFILE_FILE };
        (copy != PROFILE_FILE).then(|| folder.write_text(copy, &profile.toml)).transpose()?;
        kept.set(config.main.profile.name(), folder.path().join(copy).display())?;
    }
    if let Some(toml) = config.devices_text()? {
        folder.write_text(DEVICES_FILE, &toml)?;
        kept.set(config.equipment.devices.name(), folder.path().join(DEVICES_FILE).display())?;
    }
    folder.write_text(SETTINGS_FILE, &kept.to_toml(folder.path()))
}
